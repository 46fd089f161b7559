"""What a study needs of any simulator."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import EXAMPLE, Case
from mudline.loadcases.load_set import LoadRun
from mudline.outputs.series import Series
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

if TYPE_CHECKING:
    from mudline.wind import WindField


@dataclass(frozen=True)
class Cost:
    """What one run takes on one core, and what one wind field takes.

    A field has `wind_bytes` only if a `wind` job stores it. Otherwise the job that simulates its
    runs makes it, and keeps it in memory.
    """

    seconds: float
    series_bytes: float
    memory_mb: float
    wind_seconds: float = 0.0
    wind_bytes: float = 0.0

    @property
    def has_wind_in_memory(self) -> bool:
        return self.wind_seconds > 0 and not self.wind_bytes

    def seconds_in_batch(self, system_points: int) -> float:
        """What a run takes in a `simulate` job, with its share of any field that is made there."""
        return self.seconds + self.has_wind_in_memory * self.wind_seconds / system_points


@dataclass(frozen=True)
class WindFiles:
    """Wind for an external solver: contents by file name, and what the field has at the hub."""

    files: dict[str, bytes]
    achieved: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Setup:
    """What a simulator is made from. The turbine is a description or an OpenFAST `deck`.

    `channels` are those that the details read, by the names that the solver is asked for.
    `sections` are the heights of those that the details place themselves. The `examples` are cases
    with the ends of the study's further variables, for checks. A reference solver meets the wind
    and the sea of its `twin`. One that `needs_gauges` gives the bending moment at many heights.
    A load set has the `rows` of its table, and loses the first `crop` seconds of each file.
    `tabulated` are the patterns of further channels that the load tables want.
    """

    settings: SimulatorSettings
    outline: Outline
    turbine: Turbine | None = None
    deck: Path | None = None
    channels: tuple[str, ...] = ()
    sections: dict[str, float] = field(default_factory=dict)
    examples: tuple[Case, ...] = (EXAMPLE,)
    twin: Outline | None = None
    needs_gauges: bool = False
    rows: tuple[LoadRun, ...] = ()
    crop: float = 0.0
    tabulated: tuple[str, ...] = ()


@dataclass(frozen=True)
class Capabilities:
    """All that a study needs to know of a kind of simulator. Nothing tests the kind itself."""

    #: It has a turbine and channel names of its own, and its runs are expensive: each is stored the
    #: moment it ends, and its series are always kept.
    is_external: bool = True
    #: It runs the deck that the config names, whose settings are therefore reviewed.
    runs_deck: bool = False
    #: An input that a further system variable can multiply. With none, it reads them from its case.
    scalable_input: str = ""
    #: It is no plane model, so a moment that is constant shows a fault.
    has_both_moments: bool = False
    #: Its output is binary, so more digits cannot be asked for.
    has_binary_output: bool = False
    #: Its trial run takes seconds, and works wherever the study is started.
    has_quick_trial: bool = False
    #: It records the bending moment at heights of its own choice, wherever that is needed.
    places_gauges: bool = False
    #: Its runs are files that a table lists with their weights. So the study has no site, and keeps
    #: no series of its own.
    is_load_set: bool = False


class Simulator(Protocol):
    """Its methods may be called from several threads at once. Making one must be quick."""

    capabilities: ClassVar[Capabilities] = Capabilities()
    #: The length of the trial run before a campaign: 0 for none, and infinite for a real run.
    trial_seconds: float = 0.0
    #: The names and units of the channels, where they are known before a run.
    channels: dict[str, str] | None = None
    #: If it `places_gauges` and they are needed, their heights by their names, lowest first.
    gauges: Mapping[str, float] = MappingProxyType({})
    cost: Cost

    def __init__(self, setup: Setup) -> None: ...

    def identity(self) -> str:
        """Changes whenever the same case would give other series."""

    def run(self, case: Case, wind: Any, folder: Path) -> Series:
        """Simulate, or raise `RunError`. `folder` does not exist yet, and is this run's alone."""

    def check(self) -> None:
        """Raise `InputError` for whatever would make every run fail."""
        return None

    def make_wind(self, case: Case) -> "WindField | WindFiles | None":
        """What all system points of this realisation share, if the solver takes wind from us."""
        return None

    def salvage(self, case: Case, folder: Path) -> Series | None:
        """The series in the `folder` of an earlier run, if the solver itself ended well."""
        return None

    def unread_files(self) -> list[Path]:
        """Those that its identity knows only by name, size and date."""
        return []
