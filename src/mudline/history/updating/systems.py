"""How the system variables and the load factor set each place's level of stress."""

import math
from collections.abc import Iterator

import numpy as np

from mudline.arrays import Floats
from mudline.config.reliability import RECOMMENDED, ReliabilitySettings
from mudline.history.damage.consumption import Consumption
from mudline.history.damage.runs import ServiceRuns
from mudline.history.damage.turning import Side
from mudline.history.updating.posterior import LOAD, Posterior
from mudline.identity import derive_seed
from mudline.reliability import Variable
from mudline.results.lifetime import LifetimeDamage
from mudline.results.records import REACH
from mudline.results.reliability import SystemSurrogates
from mudline.study.analysis.limit_states import system_variables, variable_of
from mudline.surrogate import Surrogate

# All places have their ratios from the same runs, so most of the surrogate's error is common to
# them, and a gauge measures it too. This share of its standard deviation is each place's own.
_OWN, _COMMON = 0.5, "the surrogate's error"
_ROUGH, _LEAST_SCALE = 0.1, 0.2
_SIDES = 9  # Azimuths, half around a tube.
_OF_A_DEL = 4  # The power with which DELs are averaged.


class Systems:
    """The variables that all places share, and their `posterior`.

    Each place's damage is a Gaussian process over the system points, with the kernel that the study
    fitted to the place that `lead`s. A gauge needs a load factor, so a model without one has that
    of the recommended model.
    """

    def __init__(
        self, runs: ServiceRuns, lifetime: LifetimeDamage, surrogates: SystemSurrogates, lead: str
    ) -> None:
        config = runs.study.config
        self._runs, self._kernel = runs, surrogates.of(lead)
        self._fits: dict[str, Surrogate | None] = {}
        self._is_simulated = np.isfinite(lifetime.of(lead).data["damage"].data[:, 0])
        variables = system_variables(runs.study, self._kernel)
        self.names = list(variables)
        self._point = self._nominal = np.array([config.design.nominal[name] for name in variables])
        load = config.reliability.models[config.reliability.verdict_model].stress_factors.get(LOAD)
        if not load and config.history and config.history.gauges:
            load = ReliabilitySettings().models[RECOMMENDED].stress_factors[LOAD]
        variables |= {LOAD: variable_of(load)} if load else {}
        variables[_COMMON] = Variable.normal(0, 1)
        self.posterior = Posterior(variables, derive_seed("history", config.design.seed))

    @property
    def samples(self) -> Floats:
        """(sample, variable), of the system variables alone."""
        return self.posterior.values[:, : len(self.names)]

    @property
    def gauged(self) -> set[str]:
        """The variables that a gauge tells of. A yaw error changes the loads by less than the
        surrogate's own error, and what it does is measured as a part of the load factor."""
        return {*self.names, LOAD} - {"yaw"}

    def settle(self) -> None:
        """From now on, the surrogate's error is that at the system which the posterior expects."""
        is_known = [name in self.posterior.informed for name in self.names]
        self._point = np.where(is_known, self.posterior.weights @ self.samples, self._nominal)

    def levels(self, place: Consumption, *, as_measured: bool = False) -> Floats:
        """Each sample's level of stress. `as_measured` leaves all that no measurement has told of
        at its nominal value."""
        free = self.posterior.informed if as_measured else set(self.posterior.names)
        ratios = np.exp(self._logs(self._of_place(place), free))
        return place.level_of(ratios) + self._load(free)

    def error(self, place: Consumption) -> float:
        """Half the 95% interval of the place's own part of the surrogate's error in log damage."""
        return _OWN * self._error(self._of_place(place))

    def doubts(self, place: Consumption) -> Iterator[str]:
        """The study's system points are where failures are likely, and seldom on stiffer soil."""
        if (error := math.expm1(self._error(self._of_place(place)))) > _ROUGH:
            moved = zip(self.names, self._point, self._nominal, strict=True)
            point = ", ".join(f"{name}: {at:.3g}" for name, at, usual in moved if at != usual)
            yield (
                f"Few runs are near the system that was measured, so the damage of "
                f"{place.place.name} is known there only to ±{error:.0%}. Runs at it narrow that: "
                f"add {{{point}}} to design.added_points."
            )

    def at_gauge(self, near: Consumption, side: Side, seconds: Floats) -> tuple[Floats, float]:
        """Each sample's log factor on a gauge's DEL, and the standard deviation of its own error.

        The gauge is `near` that place, at that `side`, and its weather is that of the runs that
        last so many `seconds`. Stiffer soil helps less along the wind than across it, and less in
        production, so the place's own ratios would not do.
        """
        free, slope = self.gauged, self._runs.slope(near.place, seconds)
        power = _OF_A_DEL / slope
        fit = self._fitted(
            self._runs.by_system(near.place, [side], seconds, power)[:, 0] ** (1 / power)
        )
        own = _OWN * self._error(fit) / REACH
        return self._logs(fit, free) / slope + self._load(free), own / slope

    def _load(self, free: set[str]) -> Floats | float:
        is_random = LOAD in free and LOAD in self.posterior.names
        return np.log(self.posterior.column(LOAD).clip(1e-9)) if is_random else 0.0

    def _logs(self, fit: Surrogate | None, free: set[str]) -> Floats:
        """Each sample's damage over the nominal system's, as a logarithm."""
        if not (fit and free & set(self.names)):
            return np.zeros(len(self.samples))
        points = np.where([name in free for name in self.names], self.samples, self._nominal)
        common = math.sqrt(1 - _OWN**2) * self._error(fit) / REACH * self.posterior.column(_COMMON)
        return fit.predict(points) - fit.predict(self._nominal) + common

    def _error(self, fit: Surrogate | None) -> float:
        if not fit or (self._point == self._nominal).all():
            return 0.0
        change = np.array([1.0, -1.0])
        variance = change @ fit.covariance([self._point, self._nominal]) @ change
        return fit.reach * math.sqrt(abs(variance))

    def _of_place(self, place: Consumption) -> Surrogate | None:
        """Each system has its own governing azimuth. Long cycles and events are swings of the
        thrust, and follow production along the wind."""
        runs, account, detail = self._runs, place.account, place.place
        if self._kernel and detail.name not in self._fits:
            damage = account.monthly.sum(axis=0)
            some = np.unique(account.worst + np.arange(_SIDES) * len(damage) // (2 * _SIDES)) % len(
                damage
            )
            sides = [Side(0.0 if detail.bearings is None else detail.bearings[i]) for i in some]
            stationary = runs.by_system(detail, sides, runs.seconds)
            along = runs.by_system(detail, [Side(0.0, turns=True)], runs.producing)
            ratios = stationary + account.in_swings[some] * (along - stationary)
            self._fits[detail.name] = self._fitted(
                (ratios * damage[some]).max(axis=1) / damage.max()
            )
        return self._fits.get(detail.name)

    def _fitted(self, ratios: Floats) -> Surrogate | None:
        """A quantity that follows the system less than the leading damage also errs less."""
        if not (kernel := self._kernel):
            return None
        is_known = (ratios := ratios[self._is_simulated]) > 0
        values, usual = np.log(ratios[is_known]), kernel.values[is_known].std()
        scale = max(values.std() / usual, _LEAST_SCALE) if usual > 0 else 1.0
        return Surrogate(
            kernel.inputs[is_known],
            values,
            kernel.scales,
            scale * kernel.amplitude,
            scale**2 * kernel.noise[is_known],
        )
