"""What every simulator asks of a start-up or a stop, before the run and after it."""

import math

import numpy as np

from mudline.errors import InputError
from mudline.loadcases.load_case import Event
from mudline.outputs.series import Series
from mudline.turbine.manoeuvres import FEATHERED

SIGNS = "pitch", "rotor_speed", "power"
_FINE, _WORKING = 10.0, 60.0  # degrees: the most pitch near cut-in, and in any production
_TURNING = 0.05  # rad/s
_SOME_POWER = 1e3  # W
_SETTLING = 20.0  # s
_UNSEEN = "were to start up or stop, but lack the pitch, rotor speed or power that would show it"
_NOT_IDLING = "were to start up, but the blades were not feathered before it. It did not happen"
_NOT_PRODUCING = "were to stop, but the rotor was not at work before it. The stop did not happen"
_NOT_STARTED = (
    "were to start up, but had not reached production at their end, so the start-up's load range "
    "may be understated. Raise operation.events.duration"
)
_NOT_STOPPED = (
    "were to stop, but at their end the blades were not feathered, or the rotor had half its speed "
    "or gave power, so the stop's load range may be understated. Raise operation.events.duration"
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


def event_notes(event: Event, event_time: float, series: Series) -> tuple[str, ...]:
    """A note, unless the channels in `SIGNS` show that the event began and came to its end."""
    if not all(name in series.channels for name in SIGNS):
        return (_UNSEEN,)
    pitch, speed, power = (series.channels[name] for name in SIGNS)
    before = max(int(np.searchsorted(series.time, event_time)) - 1, 0)
    if event == Event.START_UP:
        if pitch[before] < FEATHERED - 5:
            return (_NOT_IDLING,)
        # Near cut-in, a turbine in production may turn for minutes without any power.
        earlier = np.interp(series.time[-1] - _SETTLING, series.time, speed)
        has_settled = pitch[-1] < _FINE and _TURNING < speed[-1] < 1.1 * earlier
        is_producing = pitch[-1] < _WORKING and power[before:].max() > _SOME_POWER
        return () if is_producing or has_settled else (_NOT_STARTED,)
    if pitch[before] > _WORKING or speed[before] < _TURNING:
        return (_NOT_PRODUCING,)
    is_unloaded = abs(power[-1]) < _SOME_POWER
    has_stopped = pitch[-1] > FEATHERED - 1 and speed[-1] < speed[before] / 2 and is_unloaded
    return () if has_stopped else (_NOT_STOPPED,)
