"""What each stage's results depend on, and the keys that name them."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from mudline import __version__
from mudline.identity import fingerprint
from mudline.loadcases.load_case import DOWNTIME, PRODUCTION
from mudline.study.basis.details import Detail
from mudline.study.basis.inputs import Inputs, record_sums
from mudline.study.runsets.events import EVENTS
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.reference import REFERENCE
from mudline.study.runsets.run_set import GRID, LOADS, RunSet

# The stages in order. Raise a stage's version when a change to the code changes its results.
VERSIONS = {
    "site": 6,
    "design": 5,
    "simulate": 2,
    "damage": 3,
    "pairs": 1,
    "lifetime": 7,
    "surrogate": 1,
    "reliability": 4,
    "events": 1,
    "wakes": 2,
    "farm": 2,
    "scada": 1,
    "history": 1,
    "report": 12,
}
# Each stage builds on the one before it, but for these.
_SOURCES = {"events": ("site",), "wakes": ("design",), "farm": ("wakes", "reliability")}
_SOURCES |= {"scada": ("site",), "history": ("scada", "reliability"), "report": ("farm",)}
#: In the lifetime's slice, what else decides the parts of a total.
SPLIT = "split"
_OF_A_LIFE = "outages", "commissioning_years"

Settings = dict[str, dict[str, Any]]


def stage_settings(
    run_sets: Mapping[str, RunSet], store_names: Mapping[str, str], adds_idling: bool, stamp: str
) -> Settings:
    """Each stage's slice of the config, with its version. `Study` explains the arguments."""
    main = run_sets[MAIN]
    basis, config = main.basis, main.basis.config.model_dump(mode="json")
    seed, years = basis.config.design.seed, config["fatigue"]["lifetime_years"]
    estimator = config["design"].pop("estimator")
    counted = [*basis.details, *basis.lines.along]
    damage = {detail.name: [detail.count_key, detail.curve_key] for detail in counted}
    lines = [each.settings.line.model_dump() for each in counted if each.settings.line]
    if main.grid:  # What lies on it has no count key with the azimuths.
        damage[GRID] = [str(basis.config.fatigue.azimuths)]
    welds = basis.all_welds[0]
    on_grid = {weld.name: [weld.count_key, weld.curve_key] for weld in welds}
    grid = {"grid": main.grid.count_key} if main.grid else {}
    later = [asdict(case) for case in basis.load_cases if case.name not in (PRODUCTION, DOWNTIME)]
    is_external = main.simulator.capabilities.is_external
    channels = [main.renamed, basis.config.tables.channels]
    channels = channels if any(channels) else []
    load_set = [_sums(basis.inputs, "load set"), stamp, config["simulator"], years]
    operation = {key: value for key, value in config["operation"].items() if key in _OF_A_LIFE}
    life = {"tables": config.get("tables"), "long_cycles": config["fatigue"].get("long_cycles")}
    life[SPLIT] = [config["simulator"]["facing"], *map(_corrosion, basis.details)]
    life |= operation | {"events": _events(run_sets, years)}
    slices: dict[str, Any] = {
        "site": {
            "site": config.get("site", {})
            | ({"water": True} if basis.seeks_water else {})
            | ({"partitions": True} if basis.seeks_partitions else {}),
            "records": record_sums(basis.config.site.files, basis.inputs),
            "hub_height": basis.outline.hub_height,
            "has_sea": basis.outline.has_sea,
            "has_downtime": basis.config.has_downtime,
            "seed": seed,
        }
        | ({"load_set": [*load_set, config["crop"]]} if stamp else {}),
        "design": {
            "design": config["design"],
            "operation": basis.outline.operation.model_dump(),
            "idling": basis.config.simulator.idling,
            "downtime": [basis.config.idle_share, basis.config.downtime_seeds],
            "warnings": [*basis.outline.warnings, basis.outline.name, is_external],
            "has_soil": basis.outline.has_soil,
        }
        | ({"load_cases": later} if later else {})
        | (
            {"in_service": True}
            if basis.config.history and config["design"].get("accuracy")
            else {}
        )
        | ({"adds_idling": True} if adds_idling else {}),
        "simulate": {
            "solver": store_names[MAIN],
            "duration": basis.config.simulator.duration,
            "learns_from": damage if basis.config.design.learns else None,
        }
        | grid,
        "damage": damage | on_grid | ({LOADS: channels} if channels else {}),
        "pairs": {
            "reference": config["reference"],
            "solver": store_names.get(REFERENCE),
            "weights": basis.reference and estimator,
        },
        "lifetime": {"years": years, "estimator": estimator, **config["failures"]}
        | ({"welds": [config["fatigue"]["welds"], *basis.all_welds[1]]} if welds else {})
        | ({"lines": [*lines, *basis.lines.warnings]} if lines or basis.lines.warnings else {})
        | {key: value for key, value in life.items() if value is not None},
        "surrogate": {},
        "reliability": {
            "reliability": config["reliability"],
            "seed": seed,
            "details": [detail.settings.model_dump(mode="json") for detail in basis.details],
        },
        "events": {"events": _events(run_sets, years)},
        "wakes": {"farm": config["farm"], "plant": basis.plant and basis.plant.model_dump()}
        | ({"solver": store_names[MAIN]} if basis.plant else {}),
        "farm": {},
        "scada": {
            "history": _of_the_record(config.get("history", {})),
            "records": _sums(basis.inputs, "history"),
            "operation": basis.outline.operation.range,
        },
        "history": {
            "history": config.get("history"),
            "turbine": _sums(basis.inputs, "turbine", "structure"),
        },
        "report": {"mudline": __version__, "turbine": config["turbine"]}
        | {"structure": [config.get("structure"), _sums(basis.inputs, "turbine", "structure")]},
    }
    if basis.config.history:
        slices["report"]["history"] = [[VERSIONS[s], slices[s]] for s in ("scada", "history")]
    if basis.config.design.accuracy:  # Each cycle's runs follow from the results so far.
        results = [slices[stage] for stage in ("damage", "reliability")]
        slices["simulate"]["learns_from"] = [
            *results,
            years,
            config["fatigue"].get("welds"),
            *lines,
        ]
        earlier = ("simulate", "pairs", "lifetime")
        slices["wakes"]["follows"] = [[VERSIONS[stage], slices[stage]] for stage in earlier]
    return {stage: {"version": VERSIONS[stage], "settings": slices[stage]} for stage in VERSIONS}


def _of_the_record(history: dict[str, Any]) -> dict[str, Any]:
    """Without the keys that change nothing in the reading of a history's files and dates."""
    later = "years", "availability", "frequencies", "damping", "plan", "methods", "cracks"
    return {key: value for key, value in history.items() if key not in later}


def _corrosion(detail: Detail) -> dict[str, Any]:
    keys = {"initial_damage", "protection_years", "unprotected_curve"}
    return detail.settings.model_dump(mode="json", include=keys)


def _events(run_sets: Mapping[str, RunSet], years: float) -> list[Any] | None:
    if not (run_set := run_sets.get(EVENTS)) or not (settings := run_set.basis.config.events):
        return None
    basis, commissioning = run_set.basis, run_set.basis.config.operation.commissioning_years
    turbine = basis.described and basis.described.fingerprint()
    return [settings.model_dump(), basis.outline.operation.range, turbine, years - commissioning]


def _sums(inputs: Inputs, *roles: str) -> list[str]:
    return [row["sha256"] for row in inputs if row["role"] in roles]


def stage_keys(settings: Settings) -> dict[str, str]:
    """For each stage, what identifies its settings and those of all stages before it."""
    keys: dict[str, str] = {}
    for stage, values in settings.items():
        keys[stage] = fingerprint(values, [keys[s] for s in _SOURCES.get(stage, list(keys)[-1:])])
    return keys
