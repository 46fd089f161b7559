"""What every simulator asks of a start-up or a stop, before the run and after it."""

import math
from collections.abc import Mapping

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.loadcases.load_case import Event
from mudline.turbine.manoeuvres import FEATHERED

_NOT_STARTED = (
    "were to start up, but ended before the turbine produced power. The wind was too weak, or the "
    "run too short, and the start-up's load range may be understated"
)
_NOT_STOPPED = (
    "were to stop, but ended before the blades were feathered and the rotor had lost half its "
    "speed. The run was too short for the pitch rate, and the stop's load range may be understated"
)


def checked_time(event_time: float | None, pitch_rate: float | None, duration: float) -> float:
    """The `event_time` (s), if it and the `pitch_rate` (deg/s) suit a run of this `duration`."""
    if event_time is None or not 0 <= event_time < duration:
        raise InputError(
            f"An event needs a time within the run's {duration:g} s, but has {event_time}."
        )
    if pitch_rate is not None and not 0 < pitch_rate < math.inf:
        raise InputError(f"An event's pitch rate must be positive, but is {pitch_rate:g} deg/s.")
    return event_time


def unfinished(event: Event, channels: Mapping[str, Floats]) -> tuple[str, ...]:
    """A note, if `pitch`, `rotor_speed` and `power` show that the run ended within the event."""
    if event == Event.START_UP:
        return () if channels["power"].max() > 0 else (_NOT_STARTED,)
    speed = channels["rotor_speed"]
    has_stopped = channels["pitch"][-1] > FEATHERED - 1 and speed[-1] < speed.max() / 2
    return () if has_stopped else (_NOT_STOPPED,)
