"""The damage and the probability of failure of every turbine of a farm."""

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

import xarray as xr

from mudline.farm.factors import Factor
from mudline.results.damage import Runs
from mudline.results.farm import (
    FarmSummary,
    TurbineDetail,
    TurbineProbability,
    TurbineSummary,
    WorstTurbine,
)
from mudline.results.lifetime import LifetimeDamage
from mudline.results.rates import DamageRates
from mudline.results.records import REACH, Interval
from mudline.results.reliability import FarmDamage
from mudline.results.stored import StageResult
from mudline.study.analysis.assessment import assess_detail
from mudline.study.analysis.averaging import tolerated_failures
from mudline.study.analysis.farm.damage import FarmRuns, TurbineDamage, farm_damage
from mudline.study.analysis.farm.plans import with_selection
from mudline.study.analysis.farm.wakes import plant_in
from mudline.study.analysis.surrogate import fit_system
from mudline.study.basis.details import Detail
from mudline.study.basis.plant import NOMINAL, farm_settings
from mudline.study.study import Study

# The two estimates of a simulated turbine disagree if they differ by both of these.
_DISAGREEMENT, _STANDARD_ERRORS = 0.05, 3.0


def assess_farm(
    study: Study, wakes: StageResult, lifetime: LifetimeDamage, runs: FarmRuns
) -> FarmDamage:
    """`lifetime` is the damage without wakes."""
    config, names, winds = study.config, plant_in(study).names, wakes.data
    winds = with_selection(winds, runs[NOMINAL][0]) if NOMINAL in runs else winds
    planned = sum(study.run_sets[name].runs_in(plan.data) for name, (plan, _) in runs.items())
    together = DamageRates([block for _, rates in runs.values() for block in rates.blocks])
    warnings = list(wakes.warnings)
    if failed := tolerated_failures(
        config, together, max(planned, lifetime.runs or study.main.runs)
    ):
        warnings.append(
            f"{len(failed):,} of the farm's {planned:,} runs failed. Like runs stand in for them, "
            "and the turbines' intervals are the wider."
        )
    if config.reference:
        warnings.append(
            "The reference solver corrects the damage without wakes. The wake factors are the "
            "twin's, and the intervals do not hold their difference from the solver's."
        )
    if config.design.accuracy and lifetime.data.sizes["system_point"] > 1:
        warnings.append(
            "Soil and yaw are taken to change a turbine's damage in the wakes by the same factor "
            "as without wakes."
        )
    if (lifetime.data["total"] != lifetime.data["damage"].isel(system_point=0)).any():
        warnings.append(
            "A turbine's events and long cycles are those without wakes, times its wake factor."
        )
    if lifetime.welds:
        warnings.append(
            "The farm's turbines are assessed at the welds that govern without wakes. The table of "
            "all welds is that of a turbine without wakes."
        )
    details = {detail.name: detail for detail in study.assessed(lifetime.names)}
    damages = {
        name: farm_damage(study, details[name], winds, lifetime.of(name), runs) for name in details
    }
    turbines = [_turbine(study, winds, i, damages) for i in range(len(names))]
    for name, column in damages.items():
        warnings += _disagreements(name, names, column)
    worst = max(turbines, key=attrgetter("danger"))
    damage = damages[worst.detail][names.index(worst.name)].lifetime
    full, doubts = assess_detail(study, details[worst.detail], damage, fit_system(study, damage))
    if float(winds["mmd"].max()):
        warnings += [f"Turbine {worst.name}, {doubt}" for doubt in doubts]
    summary = FarmSummary(
        deficit=farm_settings(config).deficit_model,
        turbulence=farm_settings(config).turbulence,
        conditions=winds.sizes["row"],
        common_conditions=winds.sizes["common"],
        runs=Runs(planned=planned, failed=len(failed), failures=failed),
        most_affected=names[int(winds["mmd"].data.argmax())],
        worst=WorstTurbine(name=worst.name, detail=worst.detail, **dict(full)),
        turbines=turbines,
    )
    return FarmDamage(data=_dataset(winds, damages), facts=summary, warnings=warnings)


def _turbine(
    study: Study, winds: xr.Dataset, index: int, damages: Mapping[str, Sequence[TurbineDamage]]
) -> TurbineSummary:
    turbine = winds.isel(turbine=index)
    details = {
        each.name: _assessed(study, each, damages[each.name][index])
        for each in study.assessed(damages)
    }
    lead = max(details, key=lambda name: details[name].danger)
    return TurbineSummary(
        name=turbine["turbine"].item(),
        **{name: turbine[name].item() for name in ("x", "y", "mmd", "cluster")},
        source="simulated" if turbine["is_simulated"] else "inferred",
        mean_power=turbine["mean_power"].item() if "mean_power" in turbine else None,
        detail=lead,
        **dict(details[lead]),
        details=details,
    )


def _assessed(study: Study, detail: Detail, result: TurbineDamage) -> TurbineDetail:
    damage, models = result.lifetime, {}
    brief = assess_detail(study, detail, damage, fit_system(study, damage), is_brief=True)[0]
    for name, model in brief.models.items():
        pf = brief.by_method(name)[0].pf if model.pf is None else model.pf
        models[name] = TurbineProbability(pf=pf, interval=model.interval)
    return TurbineDetail(
        damage=damage.estimate(detail.bearings),
        total_damage=brief.total_damage,
        wake_factor=_stated(result.factor, damage.governing),
        inferred_wake_factor=_stated(result.check, damage.governing) if result.check else None,
        pf=next(iter(models.values())).pf,
        models=models,
    )


def _stated(factor: Factor, azimuth: int) -> Interval:
    value, error = _at(factor, azimuth)
    low, high = (value * math.exp(sign * REACH * error) for sign in (-1, 1))
    return Interval(value=value, low=low, high=high)


def _at(factor: Factor, azimuth: int) -> list[float]:
    """The value and its error. A channel has one of each for all azimuths."""
    return [float(values.take(azimuth, mode="clip")) for values in (factor.value, factor.error)]


def _disagreements(detail: str, names: list[str], column: Sequence[TurbineDamage]) -> Iterator[str]:
    for name, turbine in zip(names, column, strict=True):
        value, error = _at(turbine.factor, turbine.lifetime.governing)
        other, doubt = _at(turbine.check or turbine.factor, turbine.lifetime.governing)
        limit = max(_DISAGREEMENT, _STANDARD_ERRORS * math.hypot(error, doubt))
        if abs(math.log(value / other)) > limit:
            yield (
                f"{detail}: the wake factor of {name} is {value:.2f} by its own runs, but "
                f"{other:.2f} by the common design. So the inferred turbines are unsure. Raise "
                "farm.common_conditions, or simulate more turbines."
            )


def _dataset(winds: xr.Dataset, damages: Mapping[str, Sequence[TurbineDamage]]) -> xr.Dataset:
    columns = [
        xr.concat([each.lifetime.data[["damage", "low", "high"]] for each in column], "turbine")
        for column in damages.values()
    ]
    dataset = xr.concat(columns, "detail")
    for variable in dataset.data_vars.values():
        variable.attrs["units"] = "1"
    return dataset.assign_coords({name: winds[name] for name in ("turbine", "x", "y")})
