"""The pitch and the torque in a start-up or a stop. `mudline.turbine.manoeuvres` defines them."""

import math
from typing import NamedTuple

from mudline.simd import kernel
from mudline.simulators.builtin.kernels.controller import Command, clip
from mudline.turbine import manoeuvres

_FEATHERED = math.radians(manoeuvres.FEATHERED)
_ATTACK, _UNLOADING = map(math.radians, (manoeuvres.RUN_UP_ATTACK, manoeuvres.UNLOADING_PITCH))
_LOOK_AHEAD, _LAG, _APPROACH = manoeuvres.LOOK_AHEAD, manoeuvres.SPEED_LAG, manoeuvres.APPROACH
(_QUICK, _SLOW), _LOADING = manoeuvres.LOADING_TIMES, math.radians(manoeuvres.LOADING_PITCH)
NEVER = 1e30  # s


class Manoeuvre(NamedTuple):
    """An idling turbine starts up at `time`, and a producing one stops. Speeds are the generator's,
    and angles in radians."""

    time: float = NEVER
    pitch_rate: float = 0.0
    loses_torque: bool = False
    least_pitch: float = 0.0
    rated_speed: float = 0.0
    wind_as_speed: float = 0.0
    """The speed at which the blades' reference span moves as fast as the mean wind."""


@kernel
def run_up(manoeuvre: Manoeuvre, last: Command, speed: float, step: float) -> Command:
    """The next command for a rotor that gathers speed."""
    lagging = last.filtered_speed + step / (_LAG + step) * (speed - last.filtered_speed)
    expected = (speed + _LOOK_AHEAD * (speed - lagging) / _LAG) / manoeuvre.rated_speed
    rate = manoeuvre.pitch_rate * clip((1 + _APPROACH - expected) / (2 * _APPROACH), 0.0, 1.0)
    inflow = math.atan2(manoeuvre.wind_as_speed, max(speed, 0.0))
    unstalled = max(inflow - _ATTACK, manoeuvre.least_pitch)
    return Command(speed, lagging, 0.0, 0.0, clip(unstalled, last.pitch - rate * step, last.pitch))


@kernel
def has_run_up(manoeuvre: Manoeuvre, pitch: float, speed: float) -> bool:
    return speed >= manoeuvre.rated_speed or pitch <= manoeuvre.least_pitch


@kernel
def loading_time(manoeuvre: Manoeuvre, pitch: float) -> float:
    """For a controller that takes over at this pitch."""
    return _QUICK + (_SLOW - _QUICK) * min((pitch - manoeuvre.least_pitch) / _LOADING, 1.0)


@kernel
def loaded(order: Command, share: float) -> Command:
    """The controller's `order`, with a `share` of its torque."""
    torque = order.torque * min(share, 1.0)
    return Command(order.speed, order.filtered_speed, order.integral, torque, order.pitch)


@kernel
def stopping(manoeuvre: Manoeuvre, last: Command, speed: float, time: float) -> Command:
    """`last` is the controller's last order."""
    travel = manoeuvre.pitch_rate * (time - manoeuvre.time)
    share = max(1 - travel / _UNLOADING, 0.0) * clip(speed / max(last.speed, 1e-6), 0.0, 1.0)
    torque = 0.0 if manoeuvre.loses_torque else share * last.torque
    return Command(speed, speed, 0.0, torque, min(last.pitch + travel, _FEATHERED))
