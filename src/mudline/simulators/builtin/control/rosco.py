"""A ROSCO controller's settings, laid out for the time loop."""

import math
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.turbine import Turbine
from mudline.turbine.controllers import Filter, Notch, RoscoController

SQUARE, WIND, POWER, TORQUE = range(4)


class Rosco(NamedTuple):
    """The numbers of a `RoscoController`, with angles in radians and zero for what it lacks."""

    schedule: Floats
    least_pitch: Floats
    notches: Floats
    power_table: Floats
    """The estimator's power coefficients, below their pitches and beside their tip-speed ratios."""
    floating_gain: Floats
    floating_notches: Floats
    floating_filters: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """The low pass's corner and damping, and the high pass's corner."""
    floating_rotation: bool = False
    speed_filter: tuple[float, float] = (0.0, 0.0)
    actuator: tuple[float, float] = (0.0, 0.0)
    smoother: tuple[float, float, float] = (0.0, 0.0, 0.0)
    damper: tuple[float, float, float] = (0.0, 0.0, 0.0)
    law: int = SQUARE
    constant_power: bool = False
    min_speed: float = 0.0
    rated_speed: float = 0.0
    optimal_gain: float = 0.0
    tip_speed_ratio: float = 0.0
    reference_corner: float = 0.0
    torque_proportional: float = 0.0
    torque_integral: float = 0.0
    rated_power: float = 0.0
    rated_torque: float = 0.0
    min_torque: float = 0.0
    max_torque: float = 0.0
    max_torque_rate: float = 0.0
    set_speed: float = 0.0
    min_pitch: float = 0.0
    max_pitch: float = 0.0
    max_pitch_rate: float = 0.0
    wind_corner: float = 0.0
    estimator_step: float = 0.0
    radius: float = 0.0
    gear_ratio: float = 0.0
    efficiency: float = 0.0
    inertia: float = 0.0
    density: float = 0.0


def rosco_of(turbine: Turbine, inertia: float) -> Rosco:
    """`inertia` is that of all that turns, on the rotor's side."""
    controller = turbine.controller
    if not isinstance(controller, RoscoController):
        return Rosco(*np.zeros((6, 1, 1)))

    def pair(given: Filter | None) -> tuple[float, float]:
        return (given.corner, given.damping or 0.0) if given else (0.0, 0.0)

    schedule, least = controller.schedule, controller.least_pitch
    floor = [least.wind_speed, np.radians(least.pitch)] if least else [[0.0], [-math.pi]]
    table = np.zeros((1, 1))
    radius, density = turbine.rotor.tip_radius, turbine.environment.air_density
    if model := controller.estimator_rotor:
        table = np.pad(model.power_coefficient, (1, 0))
        table[0, 1:], table[1:, 0] = np.radians(model.pitch), model.tip_speed_ratio
        radius, inertia, density = model.radius, model.inertia, model.air_density
    damper, floating = controller.tower_damper, controller.floating_feedback
    numbers = {key: value for key, value in controller if isinstance(value, float)}
    smoother = controller.smoother
    return Rosco(
        np.array([np.radians(schedule.pitch), schedule.proportional, schedule.integral]),
        np.array(floor),
        _as_rows(controller.notches),
        table,
        np.array([floating.wind_speed, floating.gain]) if floating else np.zeros((2, 1)),
        _as_rows(floating.notches if floating else []),
        (*pair(floating.low_pass), floating.high_pass) if floating else (0.0, 0.0, 0.0),
        bool(floating and floating.signal == "rotation"),
        pair(controller.speed_filter),
        pair(controller.actuator),
        tuple(smoother.model_dump().values()) if smoother else (0.0, 0.0, 0.0),
        (damper.gain, damper.corner, math.radians(damper.limit)) if damper else (0.0, 0.0, 0.0),
        ("square", "wind", "power", "torque").index(controller.torque_law),
        controller.constant_power,
        radius=radius,
        gear_ratio=turbine.drivetrain.gear_ratio,
        efficiency=turbine.drivetrain.gearbox_efficiency,
        inertia=inertia,
        density=density,
        **{k: math.radians(v) if "pitch" in k else v for k, v in numbers.items()},
    )


def _as_rows(notches: list[Notch]) -> Floats:
    return np.reshape([list(notch.model_dump().values()) for notch in notches], (-1, 3))
