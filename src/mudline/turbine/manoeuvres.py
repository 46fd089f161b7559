"""The start-up and the stops, as every simulator does them.

A supervisor has the pitch and the generator torque while the turbine's controller does not.

Start-up: the blades leave feather at the pitch rate, with no generator torque. They wait for a
slow rotor, so that the flow meets the `REFERENCE_SPAN` at no more than `RUN_UP_ATTACK`. They also
wait for a quick one: their rate falls to zero as the speed that it would have after `LOOK_AHEAD`
comes from `APPROACH` below the rated speed to as much above it. The controller starts from the
speed and the pitch that it finds when the rotor reaches its rated speed, or the blades their least
pitch. Its torque comes in linearly, over the first of the `LOADING_TIMES` in the second case, and
up to the second the further the blades still have to go.

Normal stop: the blades go to feather at the pitch rate. The torque falls in proportion to the
speed, and linearly to zero over the first `UNLOADING_PITCH` of their travel.

Emergency stop: the same, but the torque is lost at once. No brake closes.
"""

import math

import numpy as np

from mudline.turbine.controllers import Controller, RoscoController
from mudline.turbine.description import Turbine

FEATHERED = 90.0  # degrees
REFERENCE_SPAN = 0.75  # of the tip radius
RUN_UP_ATTACK = 15.0  # degrees, without twist and induction
LOOK_AHEAD, SPEED_LAG = 15.0, 3.0  # s. The acceleration is taken from a speed that lags so.
APPROACH = 0.15  # of the rated speed
LOADING_TIMES = 3.0, 20.0  # s
LOADING_PITCH = 5.0  # degrees above the least pitch, from which the longer time holds
UNLOADING_PITCH = 20.0  # degrees
_POWER_COEFFICIENT = 0.47


def least_pitch(controller: Controller | RoscoController, wind_speed: float) -> float:
    """The pitch (degrees) below which the controller does not go in this wind (m/s)."""
    table = controller.least_pitch if isinstance(controller, RoscoController) else None
    if table is None:
        return controller.min_pitch
    return max(controller.min_pitch, float(np.interp(wind_speed, table.wind_speed, table.pitch)))


def rated_wind_speed(turbine: Turbine) -> float:
    """The wind speed (m/s) that gives the rated power, to a tenth, with a modern rotor's power
    coefficient of 0.47. It needs no simulation."""
    rotor, air = turbine.rotor, turbine.environment.air_density
    area = math.pi * (rotor.tip_radius * math.cos(math.radians(rotor.cone))) ** 2
    power = turbine.controller.rated_power / turbine.drivetrain.gearbox_efficiency
    return round((2 * power / (air * area * _POWER_COEFFICIENT)) ** (1 / 3), 1)
