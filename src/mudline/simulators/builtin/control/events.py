"""A turbine's start-up or stop, in the numbers that the time loop needs."""

import math

from mudline.loadcases.load_case import Event
from mudline.simulators.builtin.kernels.supervisor import Manoeuvre
from mudline.turbine import Turbine
from mudline.turbine.manoeuvres import REFERENCE_SPAN, least_pitch


def manoeuvre_of(
    turbine: Turbine, event: Event, time: float, pitch_rate: float | None, wind_speed: float
) -> Manoeuvre:
    """For an `event` at `time` (s), in a mean `wind_speed` (m/s). `pitch_rate` is in deg/s."""
    controller, arm = turbine.controller, REFERENCE_SPAN * turbine.rotor.tip_radius
    return Manoeuvre(
        time=float(time),
        pitch_rate=math.radians(pitch_rate or controller.max_pitch_rate),
        loses_torque=event == Event.EMERGENCY_STOP,
        least_pitch=math.radians(least_pitch(controller, wind_speed)),
        rated_speed=controller.set_speed,
        wind_as_speed=wind_speed / arm * turbine.drivetrain.gear_ratio,
    )
