"""What the turbine does in a run, and for how much of its life."""

from dataclasses import dataclass
from enum import StrEnum

PRODUCTION, DOWNTIME = "production", "downtime"


class OperatingState(StrEnum):
    PRODUCING = "producing"
    #: The rotor is feathered, and free to turn.
    IDLING = "idling"

    def in_wind(self, is_in_range: bool) -> "OperatingState":
        """Outside its operating range a turbine idles, whatever it would do within it."""
        return self if is_in_range else OperatingState.IDLING


class Event(StrEnum):
    """A manoeuvre that takes the turbine from one operating state to the other."""

    START_UP = "start_up"
    SHUT_DOWN = "shut_down"
    #: The generator's torque is lost at once, and the blades pitch to feather as fast as they can.
    EMERGENCY_STOP = "emergency_stop"

    @property
    def state_before(self) -> OperatingState:
        return OperatingState.IDLING if self is Event.START_UP else OperatingState.PRODUCING


@dataclass(frozen=True)
class LoadCase:
    """The turbine is in this `state` for a `share` of the time, wherever the wind allows.

    Each condition has so many `seeds`. A run lasts `duration` seconds, and the first `crop` of them
    are left out. A load case with an `event` has no share of the time, as its plan says how often
    it happens. `Case` explains its `event_time` and its `pitch_rate`.
    """

    name: str
    state: OperatingState
    share: float
    seeds: int
    duration: float
    crop: float
    event: Event | None = None
    event_time: float | None = None
    pitch_rate: float | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The start and the end of what is counted of a run, in seconds."""
        return self.crop, self.duration
