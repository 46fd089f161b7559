"""The pitch and the torque in a start-up or a stop. `mudline.turbine.manoeuvres` defines them."""

import math
from typing import NamedTuple

from mudline.simulators.builtin.kernels import kernel
from mudline.simulators.builtin.kernels.controller import Command, clip
from mudline.turbine import manoeuvres

_FEATHERED = math.radians(manoeuvres.FEATHERED)
_ATTACK, _UNLOADING = map(math.radians, (manoeuvres.RUN_UP_ATTACK, manoeuvres.UNLOADING_PITCH))
_LOADING_TIME = manoeuvres.LOADING_TIME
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
def run_up(manoeuvre: Manoeuvre, pitch: float, speed: float, step: float) -> float:
    """The next pitch of a rotor that gathers speed."""
    inflow = math.atan2(manoeuvre.wind_as_speed, speed)
    unstalled = manoeuvre.least_pitch + max(inflow - _ATTACK, 0.0)
    return clip(unstalled, pitch - manoeuvre.pitch_rate * step, pitch)


@kernel
def has_run_up(manoeuvre: Manoeuvre, pitch: float, speed: float) -> bool:
    return speed >= manoeuvre.rated_speed or pitch <= manoeuvre.least_pitch


@kernel
def loading(order: Command, elapsed: float) -> Command:
    """What the turbine does with the `order` of a controller that took over so long ago."""
    torque = order.torque * min(elapsed / _LOADING_TIME, 1.0)
    return Command(order.speed, order.filtered_speed, order.integral, torque, order.pitch)


@kernel
def stopping(manoeuvre: Manoeuvre, last: Command, speed: float, time: float) -> Command:
    """`last` is the controller's last order."""
    travel = manoeuvre.pitch_rate * (time - manoeuvre.time)
    share = max(1 - travel / _UNLOADING, 0.0) * clip(speed / max(last.speed, 1e-6), 0.0, 1.0)
    torque = 0.0 if manoeuvre.loses_torque else share * last.torque
    return Command(speed, speed, 0.0, torque, min(last.pitch + travel, _FEATHERED))
