"""Each detail's damage over the site and the lifetime, with its 95% interval."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.estimators import Selection
from mudline.design.integration import estimator_for, integrate_columns
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import ChaosFit, ConvergenceStep, Integration
from mudline.results.lifetime import DetailDamage, LifetimeDamage, governing_azimuth
from mudline.results.rates import DamageRates
from mudline.results.records import finite
from mudline.study.analysis import correction
from mudline.study.analysis.averaging import (
    lifetime_spectrum,
    mean_rates,
    runs_of,
    tolerated_failures,
)
from mudline.study.analysis.conditions import selection_of, space_of
from mudline.study.analysis.correction import CorrectedRuns, ReferenceRuns
from mudline.study.analysis.drivers import site_sensitivity
from mudline.study.analysis.warnings import detail_warnings, dominance_warnings, study_warnings
from mudline.study.analysis.welds import check_weld, governing, weld_warnings
from mudline.study.basis.details import Detail, even_azimuths
from mudline.study.study import Study
from mudline.units import YEAR

_PARTS = (0.125, 0.25, 0.375, 0.5, 0.75)  # Of the conditions, to show the convergence.


def lifetime_damage(
    study: Study,
    site: SiteConditions,
    plan: SimulationPlan,
    rates: DamageRates,
    reference: ReferenceRuns | None = None,
) -> LifetimeDamage:
    """With the runs of a `reference` solver, the damage is corrected to that solver's."""
    config, count = study.config, plan.conditions
    rows, selection = selection_of(study, site, plan)
    seconds = config.fatigue.lifetime_years * YEAR * len(rows) / site.data.sizes["row"]
    failed = tolerated_failures(config, rates, count * study.main.runs_per_condition)
    warnings = list(study_warnings(study, plan, rates))
    if reference:
        lost, more = correction.reference_failures(config, reference)
        failed, warnings = failed + lost, warnings + more
    integral = _Integral(study, selection, seconds, site.variables, rates, reference)
    details, stored = list(study.details), {}
    if settings := config.fatigue.welds:
        years = config.fatigue.lifetime_years
        checked = [check_weld(weld, integral.in_brief(weld), years) for weld in study.welds]
        details += study.assessed(governing(checked, settings.governing))
        stored["welds"] = [weld.summary for weld in checked]
        warnings += weld_warnings(study, stored["welds"])
    results, integrations, corrections = [], {}, {}
    for detail in details:
        result, integrations[detail.name], fit = integral.in_full(detail)
        if fit:
            damage, integration = DetailDamage(result), integrations[detail.name]
            corrections[detail.name] = correction.correction_summary(
                study, fit, damage, integration
            )
            warnings += correction.correction_warnings(detail.name, corrections[detail.name])
        warnings += detail_warnings(detail, result, rates)
        results.append(result)
    data = xr.concat(results, "detail")
    for variable in data.data_vars.values():
        variable.attrs["units"] = "1"
    data["ranges"].attrs["units"] = "MPa at a section, and else the channel's SI unit"
    data = data.assign_coords(
        detail=[detail.name for detail in details],
        azimuth=("azimuth", even_azimuths(config.fatigue.azimuths), {"units": "deg"}),
    ).assign_coords({name: plan.data[name] for name in (*config.design.nominal, *site.variables)})
    return LifetimeDamage(
        data=data,
        failed=failed,
        warnings=warnings + dominance_warnings(data, is_whole_site=_is_whole_site(selection)),
        integration=integrations,
        correction=corrections,
        learning=plan.learning,
        seconds=seconds,
        **stored,
    )


def _is_whole_site(selection: Selection) -> bool:
    """Whether each different condition of the site is simulated, as of a small scatter table."""
    there, simulated = selection.candidates, selection.design.points
    return len(np.unique(there, axis=0)) <= len(np.unique(simulated, axis=0))


class _Integral:
    """Over the site's conditions, whose variables have these `names`, and so many `seconds`."""

    def __init__(
        self,
        study: Study,
        selection: Selection,
        seconds: float,
        names: list[str],
        rates: DamageRates,
        reference: ReferenceRuns | None,
    ) -> None:
        self._rates, self._reference, self._space = rates, reference, space_of(selection)
        self._study, self._selection, self._seconds, self._names = study, selection, seconds, names
        settings, design = study.config.design, selection.design
        count = len(design.points)
        least = len(settings.cycles[0]) if settings.learns else 4
        sizes = sorted({max(least, round(part * count)) for part in _PARTS})
        self._smaller = {
            size: replace(selection, design=design.first(size))
            for size in sizes
            if size < count and design.indices is not None
        }

    def in_brief(self, detail: Detail) -> DetailDamage:
        """The nominal system's damage alone."""
        return DetailDamage(self._integrate(detail, is_brief=True)[0])

    def in_full(self, detail: Detail) -> tuple[xr.Dataset, Integration, CorrectedRuns | None]:
        """The damage, how its estimate at the governing azimuth came about, and any correction."""
        result, explain, corrected = self._integrate(detail, is_brief=False)
        return result, explain(), corrected

    def _integrate(
        self, detail: Detail, *, is_brief: bool
    ) -> tuple[xr.Dataset, Callable[[], Integration], CorrectedRuns | None]:
        study, rates, corrected = self._study, self._rates, None
        if self._reference:
            corrected = correction.correct(study, detail, self._selection, rates, self._reference)
            runs = corrected.runs
        else:
            runs = runs_of(study.main, detail, rates, len(self._space), nominal=is_brief)
        result, explain = self._over_site(detail, runs)
        result = correction.widened(result, corrected, detail) if corrected else result
        time, damage = result["condition_weight"].data, result["damage"].data[0, : detail.azimuths]
        ranges, cycles = lifetime_spectrum(study.main, detail, rates, time, damage)
        around = study.config.fatigue.azimuths, len(ranges)
        result["ranges"] = "range", ranges
        result["cycles"] = ("azimuth", "range"), np.resize(cycles, around)
        return result, explain, corrected

    def _over_site(
        self, detail: Detail, runs: Floats
    ) -> tuple[xr.Dataset, Callable[[], Integration]]:
        """The account of the estimate takes longer than the estimate, and so is left to a call."""
        study, selection, seconds = self._study, self._selection, self._seconds
        rates = mean_rates(study.main, detail, runs, self._space)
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
        is_in_range = study.outline.operation.range.covers(selection.design.points[:, 0])
        producing = factor * ((fit.shares * is_in_range) @ rates.producing)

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
                method=study.config.design.method,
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
            "idling_damage": ("azimuth", around(np.maximum(means[0, 0] - producing, 0.0))),
        }
        return xr.Dataset(variables), explain
