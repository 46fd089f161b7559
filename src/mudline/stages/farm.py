"""A farm's last stage: the damage and the probability of failure of every turbine."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.farm.factors import Factor
from mudline.identity import derive_seed
from mudline.reliability import estimate
from mudline.results.records import finite
from mudline.results.verdicts import danger, worst_azimuth
from mudline.store.files import note, read_netcdf, write_netcdf
from mudline.study.analysis.assessment import of_detail
from mudline.study.analysis.averaging import tolerated_failures
from mudline.study.analysis.farm.damage import REACH, TurbineDamage, farm_damage
from mudline.study.analysis.farm.wakes import exposure_of, plant_in
from mudline.study.analysis.limit_states import growth_of, state_of, system_variables
from mudline.study.analysis.probability import DamageError, assess
from mudline.study.analysis.surrogate import system_names
from mudline.study.basis.details import Detail
from mudline.study.basis.plant import farm_settings
from mudline.study.study import Study
from mudline.surrogate import Surrogate, fit_surrogate

# The two estimates of a simulated turbine disagree if they differ by both of these.
_DISAGREEMENT, _STANDARD_ERRORS = 0.05, 3.0


def write_farm(
    study: Study,
    wakes_file: Path,
    lifetime_file: Path,
    blocks: Mapping[str, Sequence[Path]],
    output: Path,
) -> None:
    """`blocks` are the damage files of each of the study's parts."""
    wakes, lifetime = read_netcdf(wakes_file), read_netcdf(lifetime_file)
    names, warnings, exposure = (
        plant_in(study).names,
        note(wakes, "warnings"),
        exposure_of(study, wakes),
    )
    runs = sum(
        read_netcdf(part.design_file()).sizes["condition"] * part.config.runs_per_condition
        for part in study.farm_parts.values()
    )
    files = [path for own in blocks.values() for path in own]
    if failed := tolerated_failures(study, files, max(runs, study.runs)):
        warnings.append(
            f"{len(failed):,} of the farm's {runs:,} runs failed. Like runs stand in for them, and "
            "the turbines' intervals are the wider."
        )
    if study.reference:
        warnings.append(
            "The reference solver corrects the damage without wakes. The wake factors are the "
            "twin's, and the intervals do not hold their difference from the solver's."
        )
    damages = {
        own.name: farm_damage(study, own, wakes, exposure, lifetime.sel(detail=own.name), blocks)
        for own in study.details
    }
    turbines = [_turbine(study, wakes, i, damages) for i in range(len(names))]
    for name, column in damages.items():
        warnings += _disagreements(name, names, column)
    worst = max(turbines, key=danger)
    detail = next(own for own in study.details if own.name == worst["detail"])
    own = damages[detail.name][names.index(worst["name"])].lifetime
    surrogate, variables = _surrogate(study, own)
    doubts, methods = list[str](), list(dict.fromkeys(study.config.reliability.methods))
    rows, more = of_detail(
        study, detail, own, surrogate, system_variables(study, variables), methods, doubts
    )
    settings = farm_settings(study.config)
    facts = {
        "deficit": settings.deficit_model,
        "turbulence": settings.turbulence,
        "conditions": wakes.sizes["row"],
        "common_conditions": wakes.sizes["common"],
        "runs": {"planned": runs, "failed": len(failed), "failures": failed},
        "most_affected": names[int(wakes["mmd"].to_numpy().argmax())],
        "worst": {"name": worst["name"], "detail": detail.name, "reliability": rows, **more},
        "turbines": turbines,
    }
    if float(wakes["mmd"].max()):
        warnings += [f"Turbine {worst['name']}, {doubt}" for doubt in doubts]
    write_netcdf(output, _dataset(wakes, damages), facts=facts, warnings=warnings)


def _turbine(
    study: Study, wakes: xr.Dataset, index: int, damages: Mapping[str, Sequence[TurbineDamage]]
) -> dict[str, Any]:
    """Its entry in the summary, which is led by the likeliest detail to fail."""
    own = wakes.isel(turbine=index)
    details = {
        each.name: _assessed(study, each, damages[each.name][index]) for each in study.details
    }
    lead = max(details, key=lambda name: danger(details[name]))
    return {
        "name": own["turbine"].item(),
        **{name: own[name].item() for name in ("x", "y", "mmd", "cluster")},
        "source": "simulated" if own["is_simulated"] else "inferred",
        "mean_power": own["mean_power"].item() if "mean_power" in own else None,
        "detail": lead,
        **details[lead],
        "details": details,
    }


def _assessed(study: Study, detail: Detail, result: TurbineDamage) -> dict[str, Any]:
    lifetime, config = result.lifetime, study.config
    worst = worst_azimuth(lifetime["damage"].to_numpy()[0])
    value, low, high = (
        float(own[worst]) for own in (lifetime["damage"][0], lifetime["low"], lifetime["high"])
    )
    (surrogate, variables), growth = _surrogate(study, lifetime), growth_of(study, detail, lifetime)
    system, models = system_variables(study, variables), {}
    ranges = np.array([config.design.ranges[name] for name in system])
    quick = config.reliability.model_copy(update={"analyses": []})
    for name, model in config.reliability.models.items():
        state = state_of(study, model, value, surrogate, system, growth)
        facts = assess(state, quick, DamageError.of(value, low, high), surrogate, ranges)
        if "pf" not in facts:
            seed = derive_seed("reliability", config.design.seed)
            facts["pf"] = estimate(state, ["form_is"], seed)[0].pf
        models[name] = {"pf": facts["pf"], "interval": facts.get("interval")}
    return {
        "damage": {
            "value": value,
            "low": low,
            "high": finite(high),
            "azimuth": float(lifetime["azimuth"][worst]) if detail.is_section else None,
        },
        "wake_factor": _stated(result.factor, worst),
        "inferred_wake_factor": result.check and _stated(result.check, worst),
        "pf": next(iter(models.values()))["pf"],
        "models": models,
    }


def _surrogate(study: Study, lifetime: xr.Dataset) -> tuple[Surrogate | None, list[str]]:
    worst = lifetime["damage"].max("azimuth").dropna("system_point")
    if worst.sizes["system_point"] == 1:
        return None, []
    names = system_names(study)
    inputs = np.column_stack([worst[name] for name in names])
    return fit_surrogate(inputs, np.log(worst.to_numpy())), names


def _stated(factor: Factor, azimuth: int) -> dict[str, float]:
    value, error = _at(factor, azimuth)
    low, high = (value * math.exp(sign * REACH * error) for sign in (-1, 1))
    return {"value": value, "low": low, "high": high}


def _at(factor: Factor, azimuth: int) -> tuple[float, float]:
    """A channel has one value for all azimuths."""
    return float(factor.value.take(azimuth, mode="clip")), float(
        factor.error.take(azimuth, mode="clip")
    )


def _disagreements(detail: str, names: list[str], column: Sequence[TurbineDamage]) -> list[str]:
    warnings = []
    for name, own in zip(names, column, strict=True):
        worst = worst_azimuth(own.lifetime["damage"].to_numpy()[0])
        (value, error), (other, doubt) = _at(own.factor, worst), _at(own.check or own.factor, worst)
        if abs(math.log(value / other)) > max(
            _DISAGREEMENT, _STANDARD_ERRORS * math.hypot(error, doubt)
        ):
            warnings.append(
                f"{detail}: the wake factor of {name} is {value:.2f} by its own runs, but "
                f"{other:.2f} by the common design. So the inferred turbines are unsure. Raise "
                "farm.common_conditions, or simulate more turbines."
            )
    return warnings


def _dataset(wakes: xr.Dataset, damages: Mapping[str, Sequence[TurbineDamage]]) -> xr.Dataset:
    columns = [
        xr.concat([own.lifetime[["damage", "low", "high"]] for own in column], "turbine")
        for column in damages.values()
    ]
    dataset = xr.concat(columns, "detail")
    dataset.attrs = {}
    for variable in dataset.data_vars.values():
        variable.attrs["units"] = "1"
    return dataset.assign_coords({name: wakes[name] for name in ("turbine", "x", "y")})
