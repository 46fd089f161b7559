"""What a study needs of any simulator."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from mudline.config.simulator import SimulatorSettings
from mudline.identity import fingerprint, without_additions
from mudline.outputs.series import Series
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

if TYPE_CHECKING:
    from mudline.wind import WindField

CASE_FORMAT = 1
CONDITION = ("wind_speed", "wind_std", "wind_direction", "hs", "tp", "wave_direction")
# These are part of a condition only where the site gives them row by row.
AIR = ("shear_exponent", "air_density", "inflow_angle")
# In a wake, a condition also says which it would be without the wake.
FREE = ("free_wind_speed", "free_wind_std", "occurrence")
# The optional fields that are part of every run's identity. Never edit these.
_FROZEN = "soil", "yaw", "idling", "air_density", "inflow_angle", "variables", "scales"


@dataclass(frozen=True)
class Case:
    """One run. SI units; site directions are where wind and waves come from, in degrees.

    `seed` is the wind's. `soil` multiplies the soil springs, and `yaw` is in the turbine frame.
    An `idling` rotor is feathered. The `inflow_angle` is positive when the wind rises.
    `variables` are further system variables, and `scales` the factors that they put on inputs.
    """

    wind_speed: float
    wind_std: float
    wind_direction: float
    hs: float
    tp: float
    wave_direction: float
    seed: int
    wave_seed: int
    repetition: int
    duration: float
    shear_exponent: float
    soil: float = 1.0
    yaw: float = 0.0
    idling: bool = False
    air_density: float = 1.225
    inflow_angle: float = 0.0
    variables: dict[str, float] = field(default_factory=dict, hash=False)
    scales: dict[str, float] = field(default_factory=dict, hash=False)

    @property
    def identity(self) -> str:
        """Follows from the case alone. A later field enters only where it is not at its default."""
        return fingerprint(without_additions(self, _FROZEN))

    @property
    def name(self) -> str:
        """Safe as a file's name on any system."""
        return f"run_{self.identity}"

    @property
    def wave_heading(self) -> float:
        """Where the waves go, in degrees counter-clockwise from where the wind goes."""
        return wrapped(self.wind_direction - self.wave_direction)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": CASE_FORMAT,
            "run": self.name,
            **{key: value for key, value in asdict(self).items() if not isinstance(value, dict)},
            **self.variables,
            "wave_heading": self.wave_heading,
        }

    def __str__(self) -> str:
        return (
            f"wind {self.wind_speed:g} m/s from {self.wind_direction:.0f} deg, Hs {self.hs:g} m, "
            f"Tp {self.tp:g} s, seed {self.seed}, soil {self.soil:g}, yaw {self.yaw:g} deg"
            + "".join(f", {name} {value:g}" for name, value in self.variables.items())
            + ", idling" * self.idling
        )


EXAMPLE = Case(10.0, 1.5, 0.0, 2.0, 8.0, 0.0, 1, 2, 0, 1000.0, 0.14)


def wrapped(degrees: float) -> float:
    """The same angle, above -180 and up to 180 degrees."""
    return round(180 - round(180 - degrees, 4) % 360, 4) + 0.0


@dataclass(frozen=True)
class Cost:
    """What one run takes on one core, and what one wind field takes."""

    seconds: float
    series_bytes: float
    memory_mb: float
    wind_seconds: float = 0.0
    wind_bytes: float = 0.0


@dataclass(frozen=True)
class WindFiles:
    """Wind for an external solver: contents by file name, and what the field has at the hub."""

    files: dict[str, bytes]
    achieved: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Setup:
    """What a simulator is made from. The turbine is a description or an OpenFAST `deck`.

    `channels` are those that the details read, by the names that the solver is asked for.
    `sections` are the heights of those that the details place themselves. `example` is a case
    with the study's further variables, for checks. A reference solver meets the wind and the sea
    of its `twin`.
    """

    settings: SimulatorSettings
    outline: Outline
    turbine: Turbine | None = None
    deck: Path | None = None
    channels: tuple[str, ...] = ()
    sections: dict[str, float] = field(default_factory=dict)
    example: Case = EXAMPLE
    twin: Outline | None = None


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


class Simulator(Protocol):
    """Its methods may be called from several threads at once. Making one must be quick."""

    capabilities: ClassVar[Capabilities] = Capabilities()
    #: The length of the trial run before a campaign: 0 for none, and infinite for a real run.
    trial_seconds: float = 0.0
    #: The names and units of the channels, where they are known before a run.
    channels: dict[str, str] | None = None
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
