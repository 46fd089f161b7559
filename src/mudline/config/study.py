"""The whole config, and its smaller blocks."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    PrivateAttr,
    model_validator,
)

from mudline.config.controller import ControllerSettings
from mudline.config.design import DesignSettings
from mudline.config.farm import FarmSettings
from mudline.config.fatigue import FatigueSettings
from mudline.config.fields import Name, Percent, later
from mudline.config.history import HistorySettings
from mudline.config.operation import EventSettings, OperationSettings
from mudline.config.reference import ReferenceSettings
from mudline.config.reliability import ReliabilitySettings
from mudline.config.simulator import SimulatorSettings
from mudline.config.site import SiteSettings
from mudline.config.sizing import SizingSettings
from mudline.config.structure import StructureSettings
from mudline.config.tables import TableSettings
from mudline.text.documents import Document, Strict
from mudline.turbine.files import is_deck

DEFAULT_TURBINE = "nrel-5mw-monopile"
MAX_RUNS = 5_000_000
MAX_TOLERANCE = 0.5
SHORTEST_COUNT = 10.0  # s
_TO_TURN = 6
_IN_SERVICE = 0.2  # The share of downtime that the runs of a history allow for.


class CropSettings(Strict):
    seconds: NonNegativeFloat = 400.0
    """The start of each run that is left out as a transient. For a load set it is by default 0. A
    very slow floater has more."""


class BatchSettings(Strict):
    cores: int = Field(4, ge=1, le=1024)
    """Cores of one job, each doing one run at a time. Snakemake's `--cores` caps it. On one
    machine, the built-in simulator's jobs take one core each and run side by side."""
    minutes: PositiveFloat | None = None
    """The length of job to aim for. Unset: 5, or as much more as keeps a study to 500 jobs."""
    runs: PositiveInt | None = None
    """Runs in one job, in place of `minutes`."""


class FailureSettings(Strict):
    tolerance: Annotated[float, Field(ge=0, le=MAX_TOLERANCE), Percent] = 0.0
    """The share of runs that may fail without stopping the study, such as 0.01."""


class StoreSettings(Strict):
    series_budget_gb: NonNegativeFloat = 5.0
    """The built-in simulator's time series are kept if all of the study's fit in this."""


@dataclass
class Origin:
    """The files that a config was read from. Equal configs may come from different ones."""

    document: Document = field(default_factory=lambda: Document("The config"), compare=False)


class Config(Strict):
    """The settings of one study, as `load_config` returns them. They cannot be changed.

    Each attribute is a key of the YAML file. Its description gives the unit and the default.
    """

    name: Name
    """Results go to `results/<name>/`."""
    site: SiteSettings = Field(default_factory=SiteSettings.model_construct)
    """The wind and wave record. Every study needs it, but one of a load set."""
    turbine: str | None = None
    """A bundled turbine, a turbine file, a windIO 2 file or an OpenFAST `.fst`. Unset:
    `nrel-5mw-monopile`."""
    structure: StructureSettings | None = later()
    """Your own support structure, in place of the turbine's."""
    controller: ControllerSettings | None = None
    """The controller of a deck's twin, which is its reduced-order model. Unset: the deck's ROSCO
    settings, or else tuned from the rotor."""
    operation: OperationSettings = OperationSettings()
    """When the turbine produces power. Otherwise it idles."""
    farm: FarmSettings | None = None
    """The turbines' places and their wakes. Unset: one turbine that stands alone."""
    simulator: SimulatorSettings = SimulatorSettings()
    """What computes the loads."""
    reference: ReferenceSettings | None = None
    """A solver that repeats some of the built-in simulator's runs. The results are then its own."""
    design: DesignSettings = DesignSettings()
    """What is simulated."""
    crop: CropSettings = CropSettings()
    """What is left out of each run."""
    fatigue: FatigueSettings = FatigueSettings()
    """Where and how damage is counted."""
    reliability: ReliabilitySettings = ReliabilitySettings()
    """The random variables, and the methods for the probability of failure."""
    tables: TableSettings = later(TableSettings())
    """The load tables: damage-equivalent loads, Markov matrices, and the damage in bins."""
    sizing: SizingSettings = later(SizingSettings())
    """What `mudline size` may choose, and within which limits."""
    history: HistorySettings | None = later()
    """For a turbine in service: its SCADA, and what was measured and inspected."""
    batches: BatchSettings = BatchSettings()
    """How runs are divided into jobs. It changes no result."""
    failures: FailureSettings = FailureSettings()
    """What to do about failed runs."""
    store: StoreSettings = StoreSettings()
    """What is kept of each run."""
    scenarios: dict[Name, dict[str, Any] | None] = Field({})
    """Named changes to this config, each a study of its own on the same stored runs."""
    scenario: Name | None = None
    """The one of them to run alone, as in `--config scenario=stiff`."""
    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def origin(self) -> Origin:
        """The files that were read, so that a later error about a key can name its line."""
        return self._origin

    @property
    def events(self) -> EventSettings | None:
        """Those of the study's start-ups and stops, if it has any."""
        if given := self.operation.events:
            return given if given.enabled else None
        is_needed = self.fatigue.welds or self.history
        is_usual = is_needed and self.simulator.idling and not self.simulator.is_load_set
        return EventSettings() if is_usual else None

    @property
    def commissioning_share(self) -> float:
        return self.operation.commissioning_years / self.fatigue.lifetime_years

    @property
    def idle_share(self) -> float:
        """Of the time in the operating range: before commissioning, and in downtime after it."""
        if not self.operation.commissioning_years:
            return self.operation.downtime
        return 1 - (1 - self.commissioning_share) * (1 - self.operation.downtime)

    @property
    def has_downtime(self) -> bool:
        """Whether the study allows for it, so that a status in the site's record is no surprise."""
        return self.operation.downtime > 0 or self.history is not None

    @property
    def downtime_seeds(self) -> int:
        """Each condition's idling realisations. Their damage scatters more than the others'. A
        history has them whatever its downtime, so that no new record changes the runs."""
        share = max(self.idle_share, _IN_SERVICE * bool(self.history))
        usual = math.ceil(min(2 * share, 1.0) * self.design.seeds)
        return (self.design.downtime_seeds or usual) if share else 0

    @property
    def repetitions(self) -> int:
        """Each condition's realisations: first its seeds, then those of downtime."""
        return self.design.seeds + self.downtime_seeds

    @property
    def runs_per_condition(self) -> int:
        return self.repetitions * self.design.points

    @property
    def runs(self) -> int:
        runs = self.design.conditions * self.runs_per_condition
        budget = self.design.most_runs
        if self.history and not self.design.budget:  # It adds idling runs, and any added points'.
            budget = budget * self.repetitions // self.design.seeds
            budget *= 2 if self.design.added_points else 1
        return min(runs, budget) if self.design.accuracy else runs

    @model_validator(mode="after")
    def _has_site(self) -> Self:
        if "site" not in self.model_fields_set and not self.simulator.is_load_set:
            raise ValueError("site: is required. Add it.")
        return self

    @model_validator(mode="after")
    def _load_set_fits(self) -> Self:
        if not self.simulator.is_load_set:
            return self
        design, operation = self.design, self.operation
        given = {
            "farm": self.farm,
            "history": self.history,
            "operation.downtime": operation.downtime,
            "operation.commissioning_years": operation.commissioning_years,
            "operation.events": self.events,
            "design.accuracy": design.accuracy,
            "design.system_points": design.system_points > 1,
            "design.added_points": design.added_points,
            "design.variables": design.variables,
            "design.method": design.learns,
        }
        if keys := [key for key, value in given.items() if value]:
            raise ValueError(
                f"a load set has only the runs of its table, so {' and '.join(keys)} cannot be "
                f"simulated. Remove {'them' if keys[1:] else 'it'}."
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_a_load_set(cls, value: Any) -> Any:
        """Its files are of one system, and most have lost their transient already."""
        simulator = value.get("simulator") if isinstance(value, dict) else None
        if not isinstance(simulator, dict) or not simulator.get("table"):
            return value
        usual = {"crop": {"seconds": 0}, "design": {"system_points": 1}}
        blocks = {
            name: value.get(name) or {} for name in usual if simulator.get("kind") == "imported"
        }
        return value | {n: usual[n] | each for n, each in blocks.items() if isinstance(each, dict)}

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if self.runs > MAX_RUNS:
            raise ValueError(
                f"design: {self.runs:,} runs are over the limit of {MAX_RUNS:,}. Ask for fewer."
            )
        return self

    @model_validator(mode="after")
    def _variables_match(self) -> Self:
        if odd := set(self.design.variables) ^ set(self.reliability.variables):
            raise ValueError(
                f"'{min(odd)}' must be in both design.variables and reliability.variables."
            )
        return self

    @model_validator(mode="after")
    def _can_idle(self) -> Self:
        if self.simulator.idling:
            return self
        if self.history:
            raise ValueError("history needs idling runs. Remove simulator.idling.")
        for key in ("downtime", "commissioning_years", "events"):
            if self.events if key == "events" else getattr(self.operation, key):
                raise ValueError(f"operation.{key} needs idling runs. Remove simulator.idling.")
        return self

    @model_validator(mode="after")
    def _can_be_turned(self) -> Self:
        if self.history and self.fatigue.azimuths < _TO_TURN:
            raise ValueError(
                f"history turns each run's damage into the wind, which takes {_TO_TURN} "
                "fatigue.azimuths or more. Raise them."
            )
        return self

    @model_validator(mode="after")
    def _commissioned_in_time(self) -> Self:
        if (years := self.operation.commissioning_years) and self.commissioning_share >= 1:
            raise ValueError(
                f"operation.commissioning_years ({years:g}) is a part of fatigue.lifetime_years "
                f"({self.fatigue.lifetime_years:g}), and must be less. Give it in years."
            )
        return self

    @model_validator(mode="after")
    def _twin_fits(self) -> Self:
        if self.controller is not None and not is_deck(self.turbine):
            raise ValueError("controller is for the twin of a deck. A turbine file has its own.")
        return self

    @model_validator(mode="after")
    def _reference_fits(self) -> Self:
        if not self.reference:
            return self
        if self.simulator.kind != "builtin":
            raise ValueError("reference corrects the built-in simulator. Remove simulator.kind.")
        if not (self.reference.runs or self.design.accuracy):
            raise ValueError("reference.runs is required, unless there is a design.accuracy.")
        solver = self.reference.simulator
        if solver.is_load_set:
            raise ValueError("reference.simulator must repeat selected runs. Remove its table.")
        for key in {"duration", "idling"} & solver.model_fields_set:
            if getattr(solver, key) != getattr(self.simulator, key):
                raise ValueError(f"reference.simulator.{key} holds for both. Set simulator.{key}.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _empty_blocks(cls, value: Any) -> Any:
        """A block whose lines are all commented out takes its defaults."""
        if not isinstance(value, dict):
            return value
        return {k: v for k, v in value.items() if v is not None or k not in cls.model_fields}

    @model_validator(mode="after")
    def _something_left(self) -> Self:
        is_short = self.simulator.duration - self.crop.seconds < SHORTEST_COUNT
        if is_short and not self.simulator.is_load_set:
            raise ValueError(
                f"crop.seconds ({self.crop.seconds:g}) leaves less than {SHORTEST_COUNT:g} s of "
                f"simulator.duration ({self.simulator.duration:g}). Crop less, or run for longer."
            )
        return self
