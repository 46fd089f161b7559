"""The integral over a site, from the runs at some of its conditions."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from mudline.arrays import Floats
from mudline.design.integration import estimator_for, integrate_columns
from mudline.design.steering import METHOD
from mudline.loadcases.case import CONDITION
from mudline.loadcases.downtime import parts_of
from mudline.loadcases.load_case import LoadCase, OperatingState
from mudline.loadcases.names import IDLING
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import ChaosFit, ConvergenceStep, Integration
from mudline.results.lifetime import governing_azimuth
from mudline.results.rates import DamageRates
from mudline.results.records import finite
from mudline.study.analysis import correction
from mudline.study.analysis.averaging import MeanRates, RunSpectra, mean_rates, runs_of
from mudline.study.analysis.correction import ReferenceRuns
from mudline.study.analysis.drivers import site_sensitivity
from mudline.study.analysis.life.integral import Integral, Stationary
from mudline.study.analysis.life.parts import Part
from mudline.study.analysis.plans.conditions import selection_of, space_of
from mudline.study.analysis.systems import Ratios, SystemRuns
from mudline.study.basis.details import Detail
from mudline.study.study import Study
from mudline.units import YEAR

_INTERIM_SPECTRA = 150
_PARTS = (0.125, 0.25, 0.375, 0.5, 0.75)  # Of the conditions, to show the convergence.


class SiteIntegral(Integral):
    """With the runs of a `reference` solver, a detail's damage is corrected to that solver's.

    One that `is_interim` has the exact damage, but takes the spectra's shape from some of the runs.
    """

    def __init__(
        self,
        study: Study,
        site: SiteConditions,
        plan: SimulationPlan,
        rates: DamageRates,
        reference: ReferenceRuns | None = None,
        *,
        is_interim: bool = False,
    ) -> None:
        self._most_spectra = _INTERIM_SPECTRA if is_interim else None
        rows, selection = selection_of(study, site, plan)
        self.run_set, self.rates, self._reference = (
            study.main,
            rates.nominal_in(plan.data),
            reference,
        )
        self._study, self._selection, self._names = study, selection, site.variables
        life, self._space = study.config.fatigue.lifetime_years * YEAR, space_of(selection)
        self.seconds = life * len(rows) / site.data.sizes["row"]
        settings, design = study.config.design, selection.design
        count = len(design.points)
        least = len(settings.cycles[0]) if settings.learns else 4
        self._systems = None
        if design.draws:
            least = int(np.sum(design.draws.credit == design.draws.credit[0]))
            if plan.data.sizes["system_point"] > 1:
                self._systems = SystemRuns(study.main, plan, rates, selection.weights)
        sizes = sorted({max(least, round(part * count)) for part in _PARTS})
        self._smaller = {
            size: replace(selection, design=design.first(size))
            for size in sizes
            if size < count and design.indices is not None
        }

    @property
    def is_whole_site(self) -> bool:
        """Whether each different condition of the site is simulated, as of a scatter table."""
        there, simulated = self._selection.candidates, self._selection.design.points
        return len(np.unique(there, axis=0)) <= len(np.unique(simulated, axis=0))

    @cached_property
    def exposure(self) -> pd.DataFrame:
        """A failed run hands its time to the other seeds of its condition and its load case."""
        repetitions, tables = self.run_set.repetitions, []
        is_done = self.rates.durations[: len(self._space) * repetitions] > 0
        points = self._selection.design.points[:, : len(CONDITION)].repeat(repetitions, axis=0)
        runs = pd.DataFrame(points, columns=CONDITION).rename_axis("run").reset_index()
        for name, load_case, share in self._parts:
            planned = self._by_run(load_case, self._shares * share * self.seconds)
            planned, done = (each.reshape(-1, repetitions) for each in (planned, planned * is_done))
            done *= (planned.sum(axis=1) / np.maximum(done.sum(axis=1), 1e-300))[:, None]
            seconds = done.ravel() * planned.sum() / (done.sum() or 1.0)
            tables.append(runs.assign(part=name, seconds=seconds, is_event=False)[seconds > 0])
        return pd.concat(tables, ignore_index=True)

    def integrate(self, detail: Detail, *, is_brief: bool) -> Stationary:
        study, rates = self._study, self.rates
        is_nominal = is_brief and not self._reference
        runs = runs_of(study.main, detail, rates, len(self._space), nominal=is_nominal)
        systems = None if is_nominal else self._systems
        ratios = systems.ratios(detail, runs) if systems else None
        if not self._reference:
            return self._over_site(detail, runs, ratios)
        runs = ratios.at_all_points(runs, systems.time) if ratios and systems else runs
        corrected = correction.correct(study, detail, self._selection, rates, runs, self._reference)
        found = self._over_site(detail, corrected.runs, ratios)
        result = correction.widened(found.result, corrected, detail)
        return replace(found, result=result, corrected=corrected)

    def calibration(self, rates: Floats) -> Floats:
        mean, estimator = self._mean(rates), self._study.config.design.estimator
        scale = mean.nominal.max() or 1.0
        columns = mean.nominal / scale, mean.noise / scale**2
        estimated = integrate_columns(self._selection, *columns, estimator)[1].means
        summed = self.exposure["seconds"].to_numpy() @ rates[self.exposure["run"]]
        estimated = estimated * scale * self.seconds
        return np.divide(estimated, summed, out=np.ones_like(summed), where=summed > 0)

    def reach(self, rates: Floats) -> Floats:
        """As if the conditions were a random sample, which is wider than a detail's interval."""
        values, count = self._mean(rates).nominal, len(self._space)
        if count == 1:
            return np.full(rates.shape[1], np.inf)
        squares = self._shares**2 @ (values - self._shares @ values) ** 2 * count / (count - 1)
        return self.seconds * special.stdtrit(count - 1, 0.975) * np.sqrt(squares)

    def _mean(self, rates: Floats) -> MeanRates:
        count = len(self._space) * self.run_set.repetitions
        runs = np.where(self.rates.durations[:count, None] > 0, rates[:count], np.nan)
        runs = runs.reshape(len(self._space), -1, 1, rates.shape[1])
        return mean_rates(self.run_set, rates.shape[1], runs, self._space)

    @cached_property
    def _shares(self) -> Floats:
        """Each condition's share of the time. Learned ones have it from the first detail."""
        if not self._study.config.design.learns:
            return self._selection.weights
        return self.integrate(self._study.details[0], is_brief=True).result["condition_weight"].data

    @cached_property
    def _parts(self) -> list[tuple[str, LoadCase, Floats]]:
        """The name of each part of each load case, and the share of each condition that it has."""
        speed = self._selection.design.points[:, 0]
        is_in_range, found = self._study.outline.operation.range.covers(speed), []
        for load_case in self.run_set.load_cases:
            shares = parts_of(self._study.config, load_case).items()
            found += [(name, load_case, share * is_in_range) for name, share in shares]
            found.append((IDLING, load_case, 1.0 * ~is_in_range))
        return [part for part in found if part[2].any()]

    def _by_run(self, load_case: LoadCase, time: Floats) -> Floats:
        """The conditions' `time`, as that of the nominal system's runs of one load case."""
        cases = self.run_set.load_cases
        shares = [case.share / case.seeds * (case is load_case) for case in cases]
        return np.outer(time, np.repeat(shares, [case.seeds for case in cases])).ravel()

    def _over_site(self, detail: Detail, runs: Floats, ratios: Ratios | None) -> Stationary:
        """The `runs` may be those of the nominal system alone, if there are `ratios`."""
        study, selection, seconds = self._study, self._selection, self.seconds
        rates = mean_rates(study.main, detail.azimuths, runs, self._space)
        nominal, noise = rates.nominal * seconds, rates.noise * seconds**2
        estimator = study.config.design.estimator
        estimates, fit = integrate_columns(selection, nominal, noise, estimator)
        low, high = np.array([(estimate.low, estimate.high) for estimate in estimates]).T
        low = np.maximum(low - seconds * fit.shares @ rates.less, 0.0)
        high = high + seconds * fit.shares @ rates.more
        # The estimator's correction of the nominal system holds for all, in the same weather.
        plain = fit.shares @ nominal
        factor = seconds * np.divide(fit.means, plain, out=np.ones_like(plain), where=plain > 0)
        means = factor * np.tensordot(fit.shares, rates.means, 1)
        means = (
            means * ratios.values.reshape(-1, *means.shape[1:])
            if ratios and len(means) == 1
            else means
        )
        spectra, parts, idling = RunSpectra(study.main, detail, self.rates), [], 0 * plain
        for name, load_case, share in self._parts:
            time = fit.shares * share
            damage = factor * (time @ rates.by_case[load_case.name])
            spectrum = spectra.summed(self._by_run(load_case, time), self._most_spectra)
            parts.append(Part(name, damage, *spectrum))
            idling += damage * (name == IDLING or load_case.state is OperatingState.IDLING)

        def explain() -> Integration:
            worst, steps = governing_azimuth(fit.means), {}
            for size, first in self._smaller.items():
                columns = nominal[:size, [worst]], noise[:size, [worst]]
                steps[size] = integrate_columns(first, *columns, estimator)[0][0]
            final = steps[len(nominal)] = replace(
                estimates[worst], low=low[worst], high=high[worst]
            )
            by_seed = factor[worst] * fit.shares @ rates.by_seed[:, :, worst]
            running = (
                np.cumsum(by_seed) / np.arange(1, len(by_seed) + 1) + final.value - by_seed.mean()
            )
            drivers = site_sensitivity(selection, nominal[:, [worst]], noise[:, worst], self._names)
            return Integration(
                method=METHOD if selection.design.draws else study.config.design.method,
                estimator=estimator_for(selection.design, estimator),
                standard_error=finite(final.error),
                seed_error=finite(final.seed_error),
                by_conditions=[
                    ConvergenceStep(
                        conditions=size, value=at.value, low=at.low, high=finite(at.high)
                    )
                    for size, at in steps.items()
                ],
                by_seeds=running.tolist(),
                sensitivity=drivers,
                chaos=ChaosFit(**fit.facts, inputs=self._names) if fit.facts else None,
            )

        def around(values: Floats) -> Floats:
            """A channel has no azimuth, and has the same value at each."""
            return np.broadcast_to(values, (*values.shape[:-1], study.config.fatigue.azimuths))

        normal = means[:, -1] if detail.is_section else np.nan * means[:, 0]
        variables = {
            "damage": (("system_point", "azimuth"), around(means[:, 0])),
            "normal_stress_damage": (("system_point", "azimuth"), around(normal)),
            "low": ("azimuth", around(low)),
            "high": ("azimuth", around(high)),
            "condition_damage": (("condition", "azimuth"), around(nominal)),
            "condition_weight": ("condition", fit.shares),
            "idling_damage": ("azimuth", around(idling)),
        }
        if ratios:
            variables["system_noise"] = "system_point", ratios.noise
        return Stationary(xr.Dataset(variables), parts, explain, ratios=ratios)
