"""What it takes to repeat a study."""

import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from mudline import __version__
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.programs import digest
from mudline.stages.study import Study
from mudline.stages.turbines import deck_of

_PACKAGES = "numpy", "scipy", "numba", "openturns", "pandas", "xarray", "snakemake"
_OPTIONAL = "py-wake", "pyvinecopulib"


def resolved_config(study: Study) -> dict[str, Any]:
    """With every default, so that it gives the same study in a release that has others."""
    config = study.config.model_dump(
        mode="json", exclude_none=True, exclude={"scenario", "scenarios"}
    )
    config["fatigue"]["details"] = {
        own.name: own.settings.model_dump(mode="json", exclude_none=True) for own in study.details
    }
    if config.get("reference"):
        for key in ("duration", "idling"):
            del config["reference"]["simulator"][key]
    if not study.outline.has_soil:
        del config["reliability"]["soil"], config["design"]["soil_range"]
    return config


def versions() -> dict[str, str]:
    installed = [name for name in _OPTIONAL if any(metadata.distributions(name=name))]
    found = {name: metadata.version(name) for name in (*_PACKAGES, *installed)}
    system = f"{platform.system()} {platform.machine()}"
    return {"mudline": __version__, "python": platform.python_version(), **found, "system": system}


def inputs_of(study: Study) -> list[dict[str, str]]:
    """The files that the config names, with their SHA-256, and what names each store of runs."""
    config = study.config
    files: dict[str, list[str | Path | None]] = {
        "site": [*config.site.files],
        "turbine": [config.turbine, config.controller.file if config.controller else None],
        "farm": [config.farm.layout, config.farm.curves] if config.farm else [],
        "solver": [],
    }
    owners = {own.solver: own for own in (study, study.external)}
    for own in owners.values():
        settings = own.config.simulator
        files["turbine"] += Deck(deck).files if (deck := deck_of(own.config)) else []
        if own.simulator.external:
            words = [*settings.files, *(settings.command or []), *(settings.wind_command or [])]
            files["solver"] += [settings.controller, settings.openfast, *words]
            files["solver"] += (
                sorted(Path(settings.templates).rglob("*")) if settings.templates else []
            )
    roles = {Path(name): role for role, names in files.items() for name in names if name}
    rows = [
        {"role": role, "file": str(path), "sha256": digest(path)}
        for path, role in roles.items()
        if path.is_absolute() and path.is_file()
    ]
    return rows + [
        {"role": "runs", "file": str(own.store), "sha256": ""} for own in owners.values()
    ]
