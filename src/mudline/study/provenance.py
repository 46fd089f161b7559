"""What it takes to repeat a study."""

import platform
from importlib import metadata
from typing import Any

from mudline import __version__
from mudline.config.fatigue import DetailSettings
from mudline.config.site import DEFAULT_INTENSITY
from mudline.config.study import DEFAULT_TURBINE
from mudline.study.basis.turbines import knows_turbine
from mudline.study.study import Study

_PACKAGES = "numpy", "scipy", "numba", "openturns", "pandas", "xarray", "snakemake"
_OPTIONAL = "py-wake", "pyvinecopulib"


def resolved_config(study: Study, variables: list[str], estimator: str) -> dict[str, Any]:
    """With the defaults that it used, so that it gives the same study in a release that has others.

    What follows from the turbine's or the site's files is left to them. The site gives
    its `variables` row by row.
    """
    left_out = {"scenario", "scenarios"}
    config = study.config.model_dump(mode="json", exclude_none=True, exclude=left_out)
    if scenario := study.config.scenario:
        # Under the same name it would replace the base's results.
        config["name"] = f"{study.config.name[:31]}-{scenario[:32]}"
    if knows_turbine(study.config):
        config.setdefault("turbine", DEFAULT_TURBINE)
    if welds := study.config.fatigue.welds:  # Each zone would list every key that it leaves unset.
        config["fatigue"]["welds"] = welds.model_dump(mode="json", exclude_defaults=True)
    if study.main.is_listed:
        config.pop("site", None)
    else:
        _resolve_site(study, config, variables)
    config["operation"] |= study.outline.operation.model_dump()
    if not study.main.is_listed:
        config["design"] |= {"estimator": estimator, "idling_conditions": study.adds_idling}
    if events := study.config.events:
        config["operation"]["events"] = events.model_dump(exclude_none=True)
    config["fatigue"]["long_cycles"] = study.config.fatigue.long_cycles
    config["tables"] = study.config.tables.model_dump(mode="json")
    config["fatigue"]["details"] = {
        each.name: _in_full(each.settings) for each in study.details if not each.point
    }
    if config.get("reference"):
        for key in ("duration", "idling"):
            del config["reference"]["simulator"][key]
    if not study.outline.has_soil:
        del config["reliability"]["soil"], config["design"]["soil_range"]
    return config


def _resolve_site(study: Study, config: dict[str, Any], variables: list[str]) -> None:
    for key in ("shear_exponent", "inflow_angle"):
        if key not in variables:
            config["site"][key] = study.usual_air[key]
    if not study.config.site.iec_class:
        config["site"].setdefault("turbulence_intensity", DEFAULT_INTENSITY)


def _in_full(detail: DetailSettings) -> dict[str, Any]:
    given = {"curve": detail.curve, "unprotected_curve": detail.unprotected_curve}
    curves = {key: curve.spelled_out() for key, curve in given.items() if curve}
    return detail.model_copy(update=curves).model_dump(
        mode="json", exclude_none=True, exclude={"curve"} if detail.line else None
    )


def versions() -> dict[str, str]:
    installed = [name for name in _OPTIONAL if any(metadata.distributions(name=name))]
    found = {name: metadata.version(name) for name in (*_PACKAGES, *installed)}
    system = f"{platform.system()} {platform.machine()}"
    return {"mudline": __version__, "python": platform.python_version(), **found, "system": system}


def sources_of(study: Study) -> list[dict[str, str]]:
    """The inputs with the SHA-256 that they had at the start, and what names each store of runs."""
    stores = [{"role": "runs", "file": str(path), "sha256": ""} for path in study.by_store]
    return study.inputs + stores
