"""The rule `reliability`: the probability of failure of each detail."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.store.files import read_netcdf, write_netcdf
from mudline.study.analysis.assessment import of_detail
from mudline.study.analysis.limit_states import system_variables
from mudline.study.analysis.surrogate import surrogate_of
from mudline.study.study import Study


def write_reliability(
    study: Study, lifetime_file: Path, surrogate_file: Path, output: Path
) -> None:
    settings = study.config.reliability
    lifetime, surrogates = read_netcdf(lifetime_file), read_netcdf(surrogate_file)
    methods, results, details, warnings = list(dict.fromkeys(settings.methods)), {}, {}, list[str]()
    for detail in study.details:
        surrogate, names = surrogate_of(surrogates, detail.name)
        system = system_variables(study, names)
        results[detail.name], details[detail.name] = of_detail(
            study, detail, lifetime.sel(detail=detail.name), surrogate, system, methods, warnings
        )
    for name, variable in system.items():
        low, high = study.config.design.ranges[name]
        if (share := variable.share_outside(low, high)) > _NEGLIGIBLE:
            key = f"{name}_range" if name in ("soil", "yaw") else f"variables.{name}.range"
            warnings.append(
                f"The distribution of {name} has a probability of {share:.2g} outside the "
                f"simulated range, {low:g} to {high:g}, where the surrogate is a guess. Truncate "
                f"it, or widen design.{key}."
            )

    shape = len(results), len(settings.models), len(methods)
    rows = [row for own in results.values() for row in own]
    table = {
        name: (
            ("detail", "model", "method"),
            np.array([row[name] for row in rows], dtype=float).reshape(shape),
            {"units": "1"},
        )
        for name in ("pf", "beta", "standard_error", "bound", "calls")
    }
    dataset = xr.Dataset(
        table, {"detail": list(results), "model": list(settings.models), "method": methods}
    )
    write_netcdf(
        output,
        dataset.merge(_by_year(details)),
        results=results,
        details=details,
        warnings=warnings,
        settings=study.settings["reliability"],
    )


def _by_year(details: dict[str, Any]) -> xr.Dataset:
    histories = [
        [own.get("years") for own in detail["models"].values()] for detail in details.values()
    ]
    if not all(map(all, histories)):
        return xr.Dataset()
    variables = {
        name: (
            ("detail", "model", "year"),
            np.array([[own[key] for own in row] for row in histories], dtype=float),
            {"units": "1"},
        )
        for name, key in (
            ("cumulative_pf", "cumulative"),
            ("annual_pf", "annual"),
            ("annual_beta", "index"),
        )
    }
    return xr.Dataset(variables, {"year": histories[0][0]["years"]})


_NEGLIGIBLE = 1e-9
