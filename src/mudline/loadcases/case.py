"""The case of one run, and the name and the seeds that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mudline.config.site_models import PARTITIONS, SYSTEMS, WATER
from mudline.identity import derive_seed, fingerprint, without_additions
from mudline.loadcases.load_case import DOWNTIME, PRODUCTION, Event, OperatingState

CASE_FORMAT = 1
CONDITION = ("wind_speed", "wind_std", "wind_direction", "hs", "tp", "wave_direction")
# These are part of a condition only where the site gives them row by row.
AIR = ("shear_exponent", "air_density", "inflow_angle")
BY_ROW = (*AIR, *WATER, *PARTITIONS)
SPREADING = ("spreading_function", "spreading", "wind_sea_spreading", "swell_spreading")
# In a wake, a condition also says which it would be without the wake.
FREE = ("free_wind_speed", "free_wind_std", "occurrence")
# The optional fields that are part of every run's identity. Never edit these.
_FROZEN = "soil", "yaw", "state", "air_density", "inflow_angle", "variables", "scales"


class SeaPart(NamedTuple):
    """A case's wave system. Its `heading` is where it goes, in degrees counter-clockwise from where
    the wind goes, and `spreading` is the exponent of the case's function."""

    hs: float
    tp: float
    heading: float
    spreading: float | None


@dataclass(frozen=True)
class Case:
    """One run. SI units; site directions are where wind and waves come from, in degrees.

    `seed` is the wind's. `soil` multiplies the soil springs, and `yaw` is in the turbine frame.
    The `inflow_angle` is positive when the wind rises.
    `variables` are further system variables, and `scales` the factors that they put on inputs.
    `repetition` counts the seeds of one condition in one `load_case`, from 0.
    The `water_level` and the current are None where the site does not give them. The
    `current_direction` is where it goes, and without one it goes with the waves.
    `hs`, `tp` and `wave_direction` are those of the total sea. Where the site partitions that, the
    wind sea and the swell are simulated in its place. Waves are long-crested without a `spreading`,
    which is the exponent of the `spreading_function` for any system that has none of its own.
    An `event` begins at `event_time`, until which the turbine is in its `state`. The blades then
    turn at `pitch_rate` (deg/s), or without one as fast as the turbine allows.
    A run of a load set is the `file` that has this `stamp`.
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
    state: OperatingState = OperatingState.PRODUCING
    air_density: float = 1.225
    inflow_angle: float = 0.0
    variables: dict[str, float] = field(default_factory=dict, hash=False)
    scales: dict[str, float] = field(default_factory=dict, hash=False)
    load_case: str = PRODUCTION
    water_level: float | None = None
    current_speed: float | None = None
    current_direction: float | None = None
    event: Event | None = None
    event_time: float | None = None
    pitch_rate: float | None = None
    file: str | None = None
    stamp: str | None = None
    wind_sea_hs: float | None = None
    wind_sea_tp: float | None = None
    wind_sea_direction: float | None = None
    swell_hs: float | None = None
    swell_tp: float | None = None
    swell_direction: float | None = None
    spreading_function: str | None = None
    spreading: float | None = None
    wind_sea_spreading: float | None = None
    swell_spreading: float | None = None

    @property
    def identity(self) -> str:
        """Follows from the case alone. A later field enters only where it is not at its default."""
        return fingerprint(self._stored())

    @property
    def name(self) -> str:
        """Safe as a file's name on any system."""
        return f"run_{self.identity}"

    @property
    def is_idling(self) -> bool:
        return self.state is OperatingState.IDLING

    @property
    def wave_heading(self) -> float:
        """Where the waves go, in degrees counter-clockwise from where the wind goes."""
        return wrapped(self.wind_direction - self.wave_direction)

    @property
    def partitions(self) -> dict[str, SeaPart]:
        """The `wind_sea` and the `swell`, or nothing if the sea is one system."""
        parts = {}
        for name, keys in SYSTEMS.items():
            hs, tp, direction = (getattr(self, key) for key in keys)
            if hs is not None:
                spreading = getattr(self, f"{name}_spreading") or self.spreading
                parts[name] = SeaPart(hs, tp, wrapped(self.wind_direction - direction), spreading)
        return parts

    @property
    def wave_systems(self) -> list[SeaPart]:
        """Those that are simulated: the partitions, or else the total sea."""
        total = SeaPart(self.hs, self.tp, self.wave_heading, self.spreading)
        return [*self.partitions.values()] or [total]

    @property
    def current_heading(self) -> float:
        """Where the current goes, in degrees counter-clockwise from where the wind goes."""
        if self.current_direction is None:
            return self.wave_heading
        return wrapped(self.wind_direction + 180 - self.current_direction)

    def as_json(self) -> dict[str, Any]:
        """The content of `case.json`."""
        plain = {key: value for key, value in self._stored().items() if not isinstance(value, dict)}
        header = {"format": CASE_FORMAT, "run": self.name}
        current = {} if self.current_speed is None else {"current_heading": self.current_heading}
        values = {**header, **plain, **self.variables, "wave_heading": self.wave_heading, **current}
        for name, part in self.partitions.items():
            values[f"{name}_heading"] = part.heading
            values |= {f"{name}_spreading": part.spreading} if part.spreading else {}
        return values

    def __str__(self) -> str:
        if self.file:
            return self.file
        return (
            f"wind {self.wind_speed:g} m/s from {self.wind_direction:.0f} deg, Hs {self.hs:g} m, "
            f"Tp {self.tp:g} s, seed {self.seed}, soil {self.soil:g}, yaw {self.yaw:g} deg"
            + "".join(f", {name} {value:g}" for name, value in self.variables.items())
            + (f", {self.event}" if self.event else ", idling" * self.is_idling)
        )

    def _stored(self) -> dict[str, Any]:
        """Its fields as format 1 has them: with a flag for the state, and downtime unnamed."""
        values = without_additions(self, _FROZEN) | {"state": self.is_idling}
        values["repetition"], *name = _stored_repetition(self.load_case, self.repetition)
        if not name:
            values.pop("load_case", None)
        return {"idling" if key == "state" else key: value for key, value in values.items()}


EXAMPLE = Case(10.0, 1.5, 0.0, 2.0, 8.0, 0.0, 1, 2, 0, 1000.0, 0.14)
# What a case may say of its sea besides the total, as an example.
DIRECTIONAL_SEA: dict[str, Any] = {
    **dict(zip(PARTITIONS, (1.6, 6.0, 0.0, 1.2, 10.0, 30.0), strict=True)),
    **dict(zip(SPREADING, ("cos_2s", 6.0, 6.0, 15.0), strict=True)),
}


def seeds_of(origin: Sequence[object], load_case: str, repetition: int) -> dict[str, int]:
    """The `seed` and the `wave_seed` of a case. `origin` stands for the study and the condition."""
    source = *origin, *_stored_repetition(load_case, repetition)
    return {"seed": derive_seed("wind", source), "wave_seed": derive_seed("waves", source)}


def _stored_repetition(load_case: str, repetition: int) -> tuple[int] | tuple[int, str]:
    """Format 1 knows two load cases, and counts the repetitions of downtime down from -1."""
    known = {PRODUCTION: repetition, DOWNTIME: -1 - repetition}
    return (known[load_case],) if load_case in known else (repetition, load_case)


def wrapped(degrees: float) -> float:
    """The same angle, above -180 and up to 180 degrees."""
    return round(180 - round(180 - degrees, 4) % 360, 4) + 0.0
