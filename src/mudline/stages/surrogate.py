"""The rule `surrogate`: log damage over the system variables."""

from pathlib import Path

import numpy as np
import xarray as xr

from mudline.errors import MudlineError
from mudline.store.files import read_netcdf, write_netcdf
from mudline.study.analysis.surrogate import system_names
from mudline.study.study import Study
from mudline.surrogate import fit_surrogate


def write_surrogate(study: Study, lifetime_file: Path, output: Path) -> None:
    worst = read_netcdf(lifetime_file)["damage"].max("azimuth").dropna("system_point")
    warnings, count = [], worst.sizes["system_point"]
    if count < study.config.design.points:
        warnings.append(
            f"{study.config.design.points - count} system points have no run, and are left out."
        )
    if count == 1:
        warnings.append(
            "With one system point, the probabilities hold for the nominal soil and no yaw error."
        )
        write_netcdf(output, xr.Dataset(), warnings=warnings)
        return
    if not (worst > 0).all():
        raise MudlineError(
            "A lifetime damage is zero. Check the curve against the unit of the ranges."
        )

    names = system_names(study)
    inputs = np.column_stack([worst[name] for name in names])
    fits = [fit_surrogate(inputs, np.log(damage)) for damage in worst.to_numpy()]
    for detail, fit in zip(study.details, fits, strict=True):
        if fit.q2 < _GOOD_FIT:
            warnings.append(
                f"{detail.name}: the surrogate's leave-one-out Q² is only {fit.q2:.2f}, so the "
                "probabilities are unsure. Add system points."
            )
    by_point, plain = ("detail", "system_point"), {"units": "1"}
    mixed = {"units": "that of each variable: 1 for soil, deg for yaw"}
    dataset = xr.Dataset(
        {
            "inputs": (("system_point", "variable"), inputs, mixed),
            "log_damage": (by_point, [fit.values for fit in fits], plain),
            "leave_one_out": (by_point, [fit.leave_one_out for fit in fits], plain),
            "noise": (by_point, [fit.noise for fit in fits], plain),
            "scales": (("detail", "variable"), [fit.scales for fit in fits], mixed),
            "amplitude": ("detail", [fit.amplitude for fit in fits], plain),
            "q2": ("detail", [fit.q2 for fit in fits], plain),
        },
        {"detail": worst["detail"], "variable": names},
    )
    write_netcdf(output, dataset, warnings=warnings)


_GOOD_FIT = 0.9
