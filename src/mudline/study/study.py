"""A config made whole: its turbine, simulator and details, and what each stage depends on."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from mudline import __version__
from mudline.config import Config
from mudline.execution.batching import Batching
from mudline.farm.plant import Plant
from mudline.identity import fingerprint
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.kinds import load_cases_of
from mudline.loadcases.load_case import LoadCase
from mudline.simulators.interface import Setup, Simulator
from mudline.simulators.kinds import make_simulator
from mudline.store.revisions import store_name
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.details import (
    Detail,
    absent_channels,
    complete_details,
    placed_sections,
    slips_beside,
)
from mudline.study.basis.inputs import Inputs, reading_inputs, record_sums
from mudline.study.basis.plant import farm_designs, plant_of
from mudline.study.basis.reference import REFERENCE, Solver, solver_config, solver_of
from mudline.study.basis.turbines import deck_of, turbine_of
from mudline.study.basis.variables import check_variables
from mudline.text.faults import SettingError
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

# The stages in order. Raise a stage's version when a change to the code changes its results.
VERSIONS = {
    "site": 4,
    "design": 4,
    "simulate": 1,
    "damage": 2,
    "pairs": 1,
    "lifetime": 5,
    "surrogate": 1,
    "reliability": 4,
    "wakes": 2,
    "farm": 2,
    "report": 8,
}
# Each stage builds on the one before it, but for these.
_SOURCES = {"wakes": ("design",), "farm": ("wakes", "reliability")}


def stage_keys(settings: dict[str, dict[str, Any]]) -> dict[str, str]:
    keys: dict[str, str] = {}
    for stage, own in settings.items():
        keys[stage] = fingerprint(own, [keys[s] for s in _SOURCES.get(stage, list(keys)[-1:])])
    return keys


@dataclass(frozen=True)
class Study:
    """`turbine` is None for a deck, `solver` is the simulator's identity, and `inputs` are the
    files that the config names, as they were when the study was made.

    Runs beyond the design's own are `parts`. Each is a study with another design, which shares the
    folder of the `whole` and is known there by the name `part`. That of the `reference` solver has
    its own simulator and store too.
    """

    config: Config
    outline: Outline
    turbine: Turbine | None
    solver: str
    inputs: Inputs
    plant: Plant | None = None
    reference: Solver | None = None
    whole: "Study | None" = None
    part: str = ""

    @classmethod
    def of(cls, config: Config) -> Self:
        """Check all that can be checked without parsing the record."""
        with reading_inputs(config) as inputs:
            return cls._checked(config, inputs)

    @classmethod
    def _checked(cls, config: Config, inputs: Inputs) -> Self:
        found, plant, reference = ConfigErrors(config), None, None
        with found.noting():
            turbine, outline = turbine_of(config)
        found.stop_if_any()
        for name, key in (("reliability", "soil"), ("design", "soil_range")):
            if key in getattr(config, name).model_fields_set and not outline.has_soil:
                cause = f"is set, but {outline.name} has no soil springs. Remove it."
                found.add([SettingError((name, key), cause)])
        with found.noting():
            check_variables(config)
        with found.noting():
            plant = plant_of(config, outline, turbine)
        with found.noting():
            reference = solver_of(config, outline)
        if reference:
            warnings = dict.fromkeys((*outline.warnings, *reference.outline.warnings))
            outline = outline.model_copy(update={"warnings": tuple(warnings)})
        study, known = cls(config, outline, turbine, "", inputs, plant, reference), None
        with found.noting():
            known = study.simulator.channels
            found.add(absent_channels(study.details, known))
        found.add(slips_beside(config, outline, turbine, known))
        found.stop_if_any()
        study.simulator.check()
        if reference:
            (solver := study.parts[REFERENCE].simulator).check()
            reference = reference.model_copy(update={"identity": store_name(solver, study.stores)})
        return replace(study, solver=store_name(study.simulator, study.stores), reference=reference)

    @cached_property
    def simulator(self) -> Simulator:
        settings = self.config.simulator
        needed = tuple(detail.sources[name] for detail in self.details for name in detail.required)
        heights = placed_sections(self.details)
        ends = [variable.range[0] for variable in self.config.design.variables.values()]
        return make_simulator(
            Setup(
                settings,
                self.outline,
                self.turbine,
                deck_of(self.config),
                needed,
                heights,
                replace(EXAMPLE, **self.further(ends)),
                self.twin.outline if self.twin else None,
            )
        )

    @cached_property
    def parts(self) -> dict[str, "Study"]:
        """In the order in which they run. Their designs may hold fewer conditions than planned."""
        if self.whole or not self.reference:
            return self.farm_parts
        identity, outline = self.reference.identity, self.reference.outline
        own = Study(solver_config(self.config), outline, None, identity, self.inputs)
        return self.farm_parts | {REFERENCE: replace(own, whole=self, part=REFERENCE)}

    @cached_property
    def farm_parts(self) -> dict[str, "Study"]:
        designs = farm_designs(self.config, self.plant) if self.plant and not self.whole else {}
        return {
            name: replace(
                self, config=self.config.model_copy(update={"design": own}), whole=self, part=name
            )
            for name, own in designs.items()
        }

    @property
    def twin(self) -> "Study | None":
        """The study whose runs this one repeats."""
        return self.whole if self.part == REFERENCE else None

    @property
    def external(self) -> "Study":
        """The one whose simulator may need a trial."""
        return self.parts.get(REFERENCE, self)

    def part_of(self, span: str) -> "Study":
        """The one that a batch or a block of this name belongs to."""
        return self.parts[span.split("_")[0]] if "." in span else self

    def further(self, values: list[float]) -> dict[str, Any]:
        """What the values of `design.variables` add to a case."""
        given, scales = self.config.design.variables, dict[str, float]()
        for variable, value in zip(given.values(), values, strict=True):
            for target in variable.reference_scales if self.twin else variable.scales:
                scales[target] = scales.get(target, 1.0) * value
        return {"variables": dict(zip(given, values, strict=True)), "scales": scales}

    @cached_property
    def details(self) -> list[Detail]:
        if self.twin:
            renamed = self.config.simulator.channels
            return [replace(detail, renamed=renamed) for detail in self.twin.details]
        return complete_details(self.config, self.outline, self.turbine)

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        return load_cases_of(self.config)

    @property
    def channels(self) -> list[str]:
        """Those that any detail reads."""
        return sorted({name for detail in self.details for name in detail.loads.values()})

    @cached_property
    def count_key(self) -> str:
        return fingerprint(sorted(detail.count_key for detail in self.details))

    @property
    def runs(self) -> int:
        return self.config.runs

    @property
    def all_runs(self) -> int:
        """With those of the parts, at most."""
        return self.runs + sum(part.runs for part in self.parts.values())

    def size(self, conditions: int | None = None) -> str:
        """The design's three counts, in words. Learning may have stopped at fewer `conditions`."""
        design = self.config.design
        counts = {
            "condition": conditions or design.conditions,
            "seed": design.seeds,
            "system point": design.points,
        }
        words = [f"{count} {name}{'s' * (count != 1)}" for name, count in counts.items()]
        if self.config.downtime_seeds:
            words[1] = f"({words[1]} + {self.config.downtime_seeds} for downtime)"
        return "up to " * (design.learns and not conditions) + " x ".join(words)

    @property
    def keeps_series(self) -> bool:
        budget = 1e9 * self.config.store.series_budget_gb
        runs = (self.whole or self).all_runs
        return (
            self.simulator.capabilities.is_external
            or runs * self.simulator.cost.series_bytes <= budget
        )

    @cached_property
    def batching(self) -> Batching:
        config = self.config
        starts = tuple(cycle.start * config.runs_per_condition for cycle in config.design.cycles)
        return Batching.of(
            self.runs, config.design.points, self.simulator.cost, config.batches, starts
        )

    @property
    def root(self) -> Path:
        """The folder of the study without a scenario, which has the store of all."""
        return Path("results", self.config.name)

    @property
    def folder(self) -> Path:
        return self.root / "scenarios" / self.config.scenario if self.config.scenario else self.root

    @property
    def title(self) -> str:
        return ", scenario ".join(filter(None, (self.config.name, self.config.scenario)))

    @property
    def stores(self) -> Path:
        return self.root / "store"

    @property
    def store(self) -> Path:
        return self.stores / self.solver

    @property
    def work(self) -> Path:
        """Everything in here can be made again from the store."""
        return self.folder / "work"

    @cached_property
    def settings(self) -> dict[str, dict[str, Any]]:
        """Each stage's slice of the config, with its version."""
        config = self.config.model_dump(mode="json")
        seed, fatigue = self.config.design.seed, config["fatigue"]
        estimator = config["design"].pop("estimator")
        damage = {detail.name: [detail.count_key, detail.curve_key] for detail in self.details}
        slices = {
            "site": {
                "site": config["site"],
                "records": record_sums(self.config, self.inputs),
                "hub_height": self.outline.hub_height,
                "has_sea": self.outline.has_sea,
                "has_downtime": self.config.operation.downtime > 0,
                "seed": seed,
            },
            "design": {
                "design": config["design"],
                "operation": self.outline.operation.model_dump(),
                "idling": self.config.simulator.idling,
                "downtime": [self.config.operation.downtime, self.config.downtime_seeds],
                "warnings": [
                    *self.outline.warnings,
                    self.outline.name,
                    self.simulator.capabilities.is_external,
                ],
                "has_soil": self.outline.has_soil,
            },
            "simulate": {
                "solver": self.solver,
                "duration": self.config.simulator.duration,
                "learns_from": damage if self.config.design.learns else None,
            },
            "damage": damage,
            "pairs": {
                "reference": config["reference"],
                "solver": self.reference and self.reference.identity,
                "weights": self.reference and estimator,
            },
            "lifetime": {
                "years": fatigue["lifetime_years"],
                "estimator": estimator,
                **config["failures"],
            },
            "surrogate": {},
            "reliability": {
                "reliability": config["reliability"],
                "seed": seed,
                "details": [own.settings.model_dump(mode="json") for own in self.details],
            },
            "wakes": {"farm": config["farm"], "plant": self.plant and self.plant.model_dump()}
            | ({"solver": self.solver} if self.plant else {}),
            "farm": {},
            "report": {"mudline": __version__, "turbine": config["turbine"]},
        }
        return {
            stage: {"version": VERSIONS[stage], "settings": slices[stage]} for stage in VERSIONS
        }

    @cached_property
    def keys(self) -> dict[str, str]:
        """For each stage, what identifies its settings and those of all stages before it."""
        return self.whole.keys if self.whole else stage_keys(self.settings)

    def marker(self, stage: str) -> Path:
        """Exists if the stage's result is that of the present settings.

        Snakemake's own record of a job's parameters is lost when a study is copied without its
        hidden folder, and an old result would then pass for a new one.
        """
        return self.work / f"{stage}.{self.keys[stage]}.json"

    def design_file(self, cycle: int | str = 0) -> Path:
        """It holds the conditions of that cycle and of all before it."""
        if self.whole:
            return self.work / f"{self._source}.{self.keys[self._source]}" / f"{self.part}.nc"
        return self.batch_file("learn", str(cycle), ".nc") if cycle else self.folder / "design.nc"

    def batch_file(self, stage: str, span: str, suffix: str) -> Path:
        """A file of a batch or a block. Its folder's name says which settings it belongs to."""
        key = self.keys["simulate" if stage in ("wind", "simulate") else "damage"]
        return self.work / f"{stage}.{key}" / f"{self.prefix}{span}{suffix}"

    @property
    def prefix(self) -> str:
        """Of the names of a part's batches and blocks."""
        return f"{self.part}_{self.keys[self._source]}." if self.whole else ""

    @property
    def _source(self) -> str:
        """The stage that makes a part's design."""
        return "pairs" if self.twin else "wakes"
