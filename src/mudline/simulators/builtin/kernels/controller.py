"""Variable-speed torque control and collective pitch, after Jonkman et al. (2009), chapter 7."""

import math
from typing import NamedTuple

from mudline.simd import kernel
from mudline.simulators.builtin.kernels.blade_loads import steady_torque
from mudline.simulators.builtin.kernels.rotating import Drive
from mudline.simulators.builtin.rotor.aerodynamics import Rotor
from mudline.turbine.controllers import Controller, RoscoController


class Gains(NamedTuple):
    """The fields of `mudline.turbine.Controller`, with angles in radians."""

    filter_corner: float
    cut_in_speed: float
    optimal_start_speed: float
    optimal_gain: float
    rated_speed: float
    slip: float
    rated_power: float
    constant_power_pitch: float
    max_torque: float
    max_torque_rate: float
    set_speed: float
    proportional_gain: float
    integral_gain: float
    gain_halving_pitch: float
    min_pitch: float
    max_pitch: float
    max_pitch_rate: float


class Command(NamedTuple):
    """The controller's memory."""

    speed: float
    filtered_speed: float
    integral: float
    torque: float
    pitch: float


def gains_of(controller: Controller | RoscoController) -> Gains:
    """All zero for the other kind of controller."""
    if isinstance(controller, RoscoController):
        return Gains(*[0.0] * len(Gains._fields))
    return Gains(**{k: math.radians(v) if "pitch" in k else v for k, v in controller})


@kernel
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@kernel
def torque_law(gains: Gains, speed: float, pitch: float) -> float:
    """The generator torque that is asked for at a generator speed."""
    if speed >= gains.rated_speed or pitch >= gains.constant_power_pitch:
        torque = gains.rated_power / max(speed, gains.cut_in_speed)
    elif speed < gains.optimal_start_speed:
        ramp = (speed - gains.cut_in_speed) / (gains.optimal_start_speed - gains.cut_in_speed)
        torque = max(ramp, 0.0) * gains.optimal_gain * gains.optimal_start_speed**2
    else:
        synchronous = gains.rated_speed / (1 + gains.slip)
        ramp = (speed - synchronous) / (gains.rated_speed - synchronous)
        torque = max(gains.optimal_gain * speed**2, ramp * gains.rated_power / gains.rated_speed)
    return min(torque, gains.max_torque)


@kernel
def _schedule(gains: Gains, pitch: float) -> float:
    return 1 / (1 + pitch / gains.gain_halving_pitch)


@kernel
def first_command(gains: Gains, speed: float, pitch: float) -> Command:
    """The memory of a controller that has long held this generator speed and pitch."""
    integral = pitch / (_schedule(gains, pitch) * gains.integral_gain)
    return Command(speed, speed, integral, torque_law(gains, speed, pitch), pitch)


@kernel
def settle_baseline(
    gains: Gains, rotor: Rotor, drive: Drive, wind: float, density: float
) -> Command:
    """The generator speed and pitch at which a steady wind's torque is balanced."""
    speed, pitch, ratio = gains.set_speed, gains.min_pitch, drive.gear_ratio
    for _ in range(2000):
        air = density * steady_torque(rotor, wind, speed / ratio, pitch)
        surplus = air / ratio * drive.gearbox_efficiency - torque_law(gains, speed, pitch)
        if surplus > 0.0 and speed == gains.set_speed and pitch < gains.max_pitch:
            pitch += 0.002
        elif surplus < 0.0 and pitch == gains.min_pitch and speed > gains.cut_in_speed:
            speed -= 0.002 * gains.set_speed
        else:
            break
    return first_command(gains, speed, pitch)


@kernel
def control(gains: Gains, last: Command, speed: float, step: float) -> Command:
    """The next command, for the generator speed measured now.

    Filter and integral follow the trapezoid rule, so that the step's length adds no lead.
    """
    rate, mean = step * gains.filter_corner, (speed + last.speed) / 2
    filtered = last.filtered_speed + rate / (1 + rate / 2) * (mean - last.filtered_speed)
    change = torque_law(gains, filtered, last.pitch) - last.torque
    torque = last.torque + clip(change, -gains.max_torque_rate * step, gains.max_torque_rate * step)

    schedule, error = _schedule(gains, last.pitch), filtered - gains.set_speed
    gain = schedule * gains.integral_gain
    integral = last.integral + ((filtered + last.filtered_speed) / 2 - gains.set_speed) * step
    integral = clip(integral, gains.min_pitch / gain, gains.max_pitch / gain)
    wanted = schedule * gains.proportional_gain * error + gain * integral
    change = clip(wanted, gains.min_pitch, gains.max_pitch) - last.pitch
    pitch = last.pitch + clip(change, -gains.max_pitch_rate * step, gains.max_pitch_rate * step)
    return Command(speed, filtered, integral, torque, pitch)
