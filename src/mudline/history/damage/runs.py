"""A study's runs as a history needs them: in the turbine frame, and weighted for its downtime."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from mudline.arrays import Floats, Indices
from mudline.config.findings import GaugeSettings
from mudline.fatigue import Curve
from mudline.fatigue.moments import between_directions
from mudline.fatigue.section import angles_of_azimuths
from mudline.fatigue.spectrum import spectrum_damage
from mudline.history.damage.turning import ANGLES, Side
from mudline.loadcases.load_case import PRODUCTION
from mudline.results.conditions import SiteConditions
from mudline.site.scada.times import TEN_MINUTES
from mudline.study.analysis.averaging import RunSpectra
from mudline.study.analysis.life.integral import Integral
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.lifetime import Life
from mudline.study.basis.details import Detail

_LEAST_SHARE, _MOST_SPECTRA = 0.02, 400
_MOMENT = 1e7  # N m, as a unit in which high powers stay small.


class ServiceRuns:
    """The runs of a `life`, for a turbine that is down for that share of the time."""

    def __init__(self, life: Life, site: SiteConditions, downtime: float) -> None:
        config, share = life.study.config, min(max(downtime, _LEAST_SHARE), 1 - _LEAST_SHARE)
        operation = {"downtime": share, "commissioning_years": 0}
        blocks = {
            "operation": config.operation.model_copy(update=operation),
            "design": config.design.model_copy(update={"downtime_seeds": config.downtime_seeds}),
        }
        self.study = replace(life.study, config=config.model_copy(update=blocks))
        self.events, self._plan = life.events, life.plan
        self.main = SiteIntegral(self.study, site, life.plan, life.main.rates.whole)
        #: The nominal system's runs that succeeded, with their `seconds` in the life.
        self.table = self.main.exposure.assign(
            condition=lambda rows: rows["run"] // config.repetitions,
            is_idling=lambda rows: rows["part"] != PRODUCTION,
        )

    def damage(self, runs: Integral, place: Detail) -> Floats:
        """The rates (run, angle) of the nominal system's `runs` at the `ANGLES`, with 0 if
        failed."""
        rows = slice(None, None, runs.run_set.points)
        if place.is_interpolated:
            return _folded(runs.rates.of(place.name, "by_direction").data[rows])
        return self._turned(runs, runs.rates.of(place.name, "rate").data[rows, 0])

    def loads(self, gauge: GaugeSettings, place: Detail) -> Floats:
        """The fourth power (run, angle) of the moment's DEL at a gauge, in N m. Without a height it
        is at the section of that `place`."""
        rates, slope = self.main.rates, gauge.slope
        curve = Curve((slope,), (slope * np.log10(_MOMENT),))

        def powers(sums: Floats) -> Floats:
            return _MOMENT**4 * (sums * TEN_MINUTES / gauge.cycles) ** (4 / slope)

        if gauge.height is not None or place.is_interpolated:
            height = place.height if gauge.height is None else gauge.height
            return powers(_folded(rates.moments.damage_rates(height, curve)))
        peaks, cycles = (rates.of(place.name, name).data for name in ("peaks", "cycles"))
        sums = spectrum_damage(peaks / place.stress_per_moment, cycles, curve)
        return self._turned(self.main, powers(sums))

    def spectrum(self, runs: Integral, place: Detail, seconds: Floats) -> tuple[Floats, Floats]:
        """The ranges and the cycles (azimuth, range) of runs that last so many `seconds`."""
        return RunSpectra(runs.run_set, place, runs.rates).summed(seconds, _MOST_SPECTRA)

    def slope(self, place: Detail, seconds: Floats) -> float:
        """The power of the stress with which the damage of those stationary runs grows."""
        ranges, cycles = self.spectrum(self.main, place, seconds)
        more, usual = (place.curve().damage(factor * ranges, cycles).max() for factor in (1.01, 1))
        return float(np.log(more / usual) / np.log(1.01))

    @cached_property
    def seconds(self) -> Floats:
        """Those of each stationary run of the nominal system."""
        runs = len(self.main.rates.durations)
        return np.bincount(self.table["run"], self.table["seconds"], runs).astype(float)

    @cached_property
    def producing(self) -> Floats:
        """The `seconds`, but none for a run that idles."""
        return self.seconds * ~np.isin(
            np.arange(len(self.seconds)), self.table["run"][self.table["is_idling"]]
        )

    def by_system(
        self, place: Detail, sides: Sequence[Side], seconds: Floats, power: float = 1.0
    ) -> Floats:
        """The sum (system point, side) of the damage to that `power` over the nominal system's, or
        NaN. The runs at both are in the same weather, and last for so many `seconds` (nominal run).
        """
        (numbers, realisations, points), rates = self._listed, self.main.rates.whole
        winds = self._winds(self.main)[realisations]
        if place.is_interpolated:
            values, where = rates.of(place.name, "by_direction").data, Side.angles
        else:
            values, where = rates.of(place.name, "rate").data[:, 0], Side.azimuths
        angles = np.column_stack([where(side, winds) for side in sides])
        damage = between_directions(values[numbers].astype(float), angles, 0.5) ** power
        nominal = np.full((len(seconds), len(sides)), np.nan)
        nominal[realisations[points == 0]] = damage[points == 0]
        time = seconds[realisations] * np.isfinite(damage + nominal[realisations])[:, 0]
        shape = self._plan.data.sizes["system_point"], len(points)
        summing = sparse.csr_array((time, (points, np.arange(len(points)))), shape)
        there, usual = (summing @ np.nan_to_num(of) for of in (damage, nominal[realisations]))
        return there / np.where(usual > 0, usual, np.nan)

    def like(self, state: int, weights: Floats) -> Floats:
        """The seconds of each nominal run, if that state's conditions have these `weights`."""
        rows = self.table[self.table["is_idling"] == state]
        conditions = rows.groupby("condition")
        shares = rows["seconds"] / conditions["seconds"].transform("sum")
        seconds = np.bincount(rows["run"], shares * weights[conditions.ngroup()], len(self.seconds))
        return seconds.astype(float)

    @cached_property
    def _listed(self) -> tuple[Indices, Indices, Indices]:
        """Each run's number, its realisation and its system point."""
        if "realisation" not in (plan := self._plan.data):
            numbers = np.arange(len(self.seconds) * self.main.run_set.points)
            return numbers, *np.divmod(numbers, self.main.run_set.points)
        numbers = np.flatnonzero(plan["point"].data >= 0)
        return numbers, plan["realisation"].data[numbers], plan["point"].data[numbers]

    def _turned(self, runs: Integral, values: Floats) -> Floats:
        """From even azimuths to the turbine frame. A channel has the same value at every angle."""
        if values.shape[1] == 1:
            return np.nan_to_num(values).repeat(len(ANGLES), axis=1)
        azimuths = angles_of_azimuths(np.r_[ANGLES, ANGLES + 180], self._winds(runs)[:, None])
        return _folded(between_directions(np.nan_to_num(values), azimuths, 0.5))

    def _winds(self, runs: Integral) -> Floats:
        """The wind's direction in each of the nominal system's runs that succeeded."""
        table = runs.exposure.drop_duplicates("run").set_index("run")["wind_direction"]
        return table.reindex(range(len(runs.rates.durations)), fill_value=0.0).to_numpy()


def _folded(values: Floats) -> Floats:
    return np.nan_to_num(values.astype(float)).reshape(len(values), 2, -1).mean(axis=1)
