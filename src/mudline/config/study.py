"""The whole config, and its smaller blocks."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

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
from mudline.config.fields import Listed, Name, Percent, accepted, later
from mudline.config.reference import ReferenceSettings
from mudline.config.reliability import ReliabilitySettings
from mudline.config.simulator import SimulatorSettings
from mudline.config.site import SiteSettings
from mudline.config.structure import StructureSettings
from mudline.text.documents import Document, Strict
from mudline.turbine.files import is_deck

DEFAULT_TURBINE = "nrel-5mw-monopile"
MAX_RUNS = 5_000_000
MAX_TOLERANCE = 0.5
SHORTEST_COUNT = 10.0  # s


class OperationSettings(Strict):
    cut_in: PositiveFloat | None = None
    """The lowest mean hub wind with production (m/s). Unset: the turbine's, or 3 for a deck."""
    cut_out: PositiveFloat | None = None
    """The highest. Unset: the turbine's, or 25 for a deck."""
    downtime: Annotated[float, Field(ge=0, le=1), Percent] = 0.0
    """The share of the time in that range for which the turbine idles, such as 0.05."""
    accept: Annotated[list[Literal["cut_in", "cut_out", "downtime"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cut_in and self.cut_out and self.cut_out <= self.cut_in:
            raise ValueError(
                f"cut_out ({self.cut_out:g} m/s) must be above cut_in ({self.cut_in:g} m/s)."
            )
        return self


class CropSettings(Strict):
    seconds: NonNegativeFloat = 400.0
    """The start of each run that is left out as a transient."""


class BatchSettings(Strict):
    cores: int = Field(4, ge=1, le=1024)
    """Cores of one job, each doing one run at a time. Snakemake's `--cores` caps it. On one
    machine, the jobs of a large study of the built-in simulator take at most half, and overlap."""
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
    site: SiteSettings
    """The wind and wave record."""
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
    def downtime_seeds(self) -> int:
        """Each condition's idling realisations. Their damage scatters more than the others'."""
        share = self.operation.downtime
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
        return self.design.conditions * self.runs_per_condition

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
        if self.operation.downtime and not self.simulator.idling:
            raise ValueError("operation.downtime needs idling runs. Remove simulator.idling.")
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
        solver = self.reference.simulator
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
        if self.simulator.duration - self.crop.seconds < SHORTEST_COUNT:
            raise ValueError(
                f"crop.seconds ({self.crop.seconds:g}) leaves less than {SHORTEST_COUNT:g} s of "
                f"simulator.duration ({self.simulator.duration:g}). Crop less, or run for longer."
            )
        return self
