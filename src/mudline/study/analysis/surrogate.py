"""Log damage at the governing azimuth, as a smooth function of the system variables."""

import xarray as xr

from mudline.study.study import Study
from mudline.surrogate import Surrogate


def system_names(study: Study) -> list[str]:
    return [
        name for name in study.config.design.nominal if name != "soil" or study.outline.has_soil
    ]


def surrogate_of(dataset: xr.Dataset, detail: str) -> tuple[Surrogate | None, list[str]]:
    """A detail's surrogate of log damage, if there is one, and the names of its variables."""
    if "q2" not in dataset:
        return None, []
    own = dataset.sel(detail=detail)
    inputs, values, scales, noise = (
        own[name].to_numpy() for name in ("inputs", "log_damage", "scales", "noise")
    )
    return Surrogate(inputs, values, scales, float(own["amplitude"]), noise), own[
        "variable"
    ].to_numpy().tolist()
