"""Stage 8: the probability of failure of each detail, by each model and method."""

import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config.reliability import Distribution
from mudline.identity import derive_seed
from mudline.reliability import LimitState, Probability, Variable, disagreement, estimate
from mudline.stages.study import Study
from mudline.stages.surrogate import surrogate_of
from mudline.store.files import read_netcdf, write_netcdf
from mudline.surrogate import Surrogate

_NEGLIGIBLE = 1e-9


def variable_of(law: Distribution) -> Variable:
    (lower, upper), mean = law.support, law.mean or 0.0
    if law.distribution == "constant":
        return Variable.constant(mean)
    if law.distribution == "uniform":
        return Variable.uniform(lower, upper)
    if law.distribution == "normal":
        return Variable.normal(mean, law.std or 0.0, lower, upper)
    return Variable.lognormal(mean, mean * math.sqrt(math.expm1(law.log_std**2)), lower, upper)


def write_reliability(
    study: Study, lifetime_file: Path, surrogate_file: Path, output: Path
) -> None:
    settings, design = study.config.reliability, study.config.design
    lifetime, surrogates = read_netcdf(lifetime_file), read_netcdf(surrogate_file)
    methods, endurance = list(dict.fromkeys(settings.methods)), variable_of(settings.endurance)
    results: dict[str, list[dict[str, Any]]] = {}
    warnings = []
    for detail in study.details:
        surrogate, names = surrogate_of(surrogates, detail.name)
        system = {name: variable_of(getattr(settings, name)) for name in names}
        nominal = float(lifetime["damage"].sel(detail=detail.name)[0].max())
        damage = _damage_function(surrogate) if surrogate else nominal
        for model, laws in settings.models.items():
            state = LimitState(
                damage, variable_of(laws.critical_damage), endurance, system, settings.median_factor
            )
            found = estimate(state, methods, derive_seed("reliability", design.seed))
            results.setdefault(detail.name, []).extend(
                {"model": model, **asdict(result), "interval": result.interval} for result in found
            )
            if surrogate and (reach := _extrapolation(found, surrogate, names)):
                warnings.append(
                    f"{detail.name}, model {model}: the likeliest failure has {reach}, so the "
                    "surrogate extrapolates. Add system points."
                )
            if difference := disagreement(found):
                warnings.append(
                    f"{detail.name}, model {model}: the methods disagree; {difference}. Trust "
                    "sampling over FORM."
                )
    for name, variable in system.items():
        low, high = getattr(design, f"{name}_range")
        if (share := variable.share_outside(low, high)) > _NEGLIGIBLE:
            warnings.append(
                f"The distribution of {name} has a probability of {share:.2g} outside the "
                f"simulated range, {low:g} to {high:g}, where the surrogate is a guess. Truncate "
                f"it, or widen design.{name}_range."
            )

    shape = len(results), len(settings.models), len(methods)
    table = {
        name: (
            ("detail", "model", "method"),
            np.array([row[name] for rows in results.values() for row in rows], dtype=float).reshape(
                shape
            ),
            {"units": "1"},
        )
        for name in ("pf", "beta", "standard_error", "bound")
    }
    dataset = xr.Dataset(
        table, {"detail": list(results), "model": list(settings.models), "method": methods}
    )
    write_netcdf(
        output,
        dataset,
        results=results,
        median_factor=state.factor,
        warnings=warnings,
        settings=study.settings["reliability"],
    )


def _damage_function(surrogate: Surrogate) -> Callable[[Floats], Floats]:
    return lambda inputs: np.exp(surrogate.predict(inputs))


def _extrapolation(
    results: list[Probability], surrogate: Surrogate, names: list[str]
) -> str | None:
    """Says which variable of FORM's design point lies beyond the simulated points, if any."""
    point = next((result.design_point for result in results if result.design_point), None)
    for name, simulated in zip(names, surrogate.inputs.T, strict=True):
        low, high, slack = simulated.min(), simulated.max(), 0.02 * np.ptp(simulated)
        if point and not low - slack <= point[name] <= high + slack:
            return f"{name} {point[name]:.3g}, outside the simulated {low:.3g} to {high:.3g}"
    return None
