"""ROSCO's torque and collective pitch loops, and its estimate of the wind (Abbas et al. 2022)."""

import math

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simulators.builtin.control.rosco import POWER, SQUARE, WIND, Rosco
from mudline.simulators.builtin.kernels.blade_loads import steady_torque
from mudline.simulators.builtin.kernels.controller import Command, clip
from mudline.simulators.builtin.kernels.tables import between
from mudline.simulators.builtin.rotor.aerodynamics import Rotor

# Places in the memory. A filter takes two, and the Kalman filter's covariance six.
SPEED, SLOW_TORQUE, SLOW_PITCH, ACTUATOR, ROTOR_SPEED = 0, 2, 4, 6, 8
TORQUE_SUM, PITCH_SUM, REFERENCE, OFFSET, ORDERED, FLOOR = range(10, 16)
GUESSED_SPEED, GUST, MEAN, SLOW_WIND, COVARIANCE = 16, 17, 18, 19, 20
SLOW_ACCELERATION, DAMPER_SUM, DAMPED, NOTCHES = 26, 27, 28, 29
NODDING, SLOW_NODDING, NODDING_SUM, NODDING_NOTCHES = 45, 47, 48, 49
# The estimator's fixed model: the variance of a measured speed, the intensity and length (in
# radii) of the gusts, and how fast the variances of the speed and of the mean wind grow.
_MEASURED, _INTENSITY, _LENGTH, _SPEED_DRIFT, _MEAN_DRIFT = 0.02, 0.18, 6.0, 1e-5, 4 / 600
_PITCH_SPAN = math.radians(30)


@kernel
def _look_up(table: Floats, row: int, place: float) -> float:
    for i in range(1, table.shape[1]):
        if place < table[0, i]:
            share = max(place - table[0, i - 1], 0.0) / (table[0, i] - table[0, i - 1])
            return table[row, i - 1] + share * (table[row, i] - table[row, i - 1])
    return table[row, table.shape[1] - 1]


@kernel
def _lag(memory: Floats, slot: int, value: float, rate: float) -> float:
    """A filter of the first order. `rate` is its corner times the step."""
    memory[slot] += min(rate / (1 + rate / 2), 1.0) * (value - memory[slot])
    return memory[slot]


@kernel
def _resonate(
    memory: Floats, slot: int, value: float, rate: float, damping: float
) -> tuple[float, float]:
    """The low and the band pass of a second-order filter, by the trapezoid rule."""
    half = rate / 2
    band = (memory[slot + 1] + half * (value - memory[slot])) / (1 + half * (2 * damping + half))
    low = memory[slot] + half * band
    memory[slot], memory[slot + 1] = 2 * low - memory[slot], 2 * band - memory[slot + 1]
    return low, band


@kernel
def _smooth(
    memory: Floats, slot: int, value: float, poles: tuple[float, float], dt: float
) -> float:
    corner, damping = poles
    if damping:
        return _resonate(memory, slot, value, corner * dt, damping)[0]
    return _lag(memory, slot, value, corner * dt) if corner else value


@kernel
def _notched(memory: Floats, slot: int, notches: Floats, value: float, step: float) -> float:
    for i in range(len(notches)):
        numerator, denominator = notches[i, 1], notches[i, 2]
        band = _resonate(memory, slot + 2 * i, value, notches[i, 0] * step, denominator)[1]
        value += 2 * (numerator - denominator) * band
    return value


@kernel
def _floor(rosco: Rosco, wind: float) -> float:
    return max(rosco.min_pitch, _look_up(rosco.least_pitch, 1, wind))


@kernel
def settle(rosco: Rosco, rotor: Rotor, memory: Floats, wind: float, density: float) -> Command:
    """Fill the memory as after a long, steady wind."""
    best = rosco.tip_speed_ratio * wind / rosco.radius * rosco.gear_ratio
    speed, pitch, torque = clip(best, rosco.min_speed, rosco.rated_speed), _floor(rosco, wind), 0.0
    memory[REFERENCE], memory[FLOOR] = speed, pitch
    while pitch < rosco.max_pitch:
        air = density * steady_torque(rotor, wind, speed / rosco.gear_ratio, pitch)
        torque = air / rosco.gear_ratio * rosco.efficiency
        if not torque > rosco.rated_torque:
            break
        speed, pitch = rosco.set_speed, pitch + 0.002
    torque = clip(torque, rosco.min_torque, rosco.rated_torque)
    return _hold(rosco, memory, speed, pitch, torque, wind)


@kernel
def launch(rosco: Rosco, memory: Floats, speed: float, pitch: float, at_hub: float) -> Command:
    """Fill the memory as ROSCO does when it finds this generator speed, pitch and wind."""
    wind, torque = max(at_hub, 3.0), min(rosco.optimal_gain * speed**2, rosco.rated_torque)
    if speed > 0.98 * rosco.set_speed:
        torque = rosco.rated_torque
    command = _hold(rosco, memory, speed, pitch, torque, wind)
    memory[REFERENCE], memory[FLOOR] = _best_speed(rosco, memory, command), _floor(rosco, wind)
    lack = 1 - torque * speed / rosco.rated_power
    apart = rosco.smoother[0] * (pitch - rosco.min_pitch) / _PITCH_SPAN - rosco.smoother[1] * lack
    memory[OFFSET] = apart * rosco.set_speed
    return command


@kernel
def _hold(
    rosco: Rosco, memory: Floats, speed: float, pitch: float, torque: float, wind: float
) -> Command:
    memory[SPEED], memory[DAMPED] = speed, pitch
    for notch in range(len(rosco.notches)):
        memory[NOTCHES + 2 * notch] = speed
    memory[SLOW_PITCH] = memory[ACTUATOR] = memory[PITCH_SUM] = memory[ORDERED] = pitch
    memory[SLOW_TORQUE] = memory[TORQUE_SUM] = torque
    memory[GUESSED_SPEED] = memory[ROTOR_SPEED] = speed / rosco.gear_ratio
    memory[MEAN] = memory[SLOW_WIND] = wind
    memory[COVARIANCE], memory[COVARIANCE + 3], memory[COVARIANCE + 5] = 0.01, 0.01, 1.0
    return Command(speed, speed, 0.0, torque, pitch)


@kernel
def _place(values: Floats, value: float) -> tuple[int, float]:
    """The cell that holds a value, in a table's edge that starts at index 1."""
    i = 1
    while i < len(values) - 2 and value > values[i + 1]:
        i += 1
    return i, clip((value - values[i]) / (values[i + 1] - values[i]), 0.0, 1.0)


@kernel
def _expected_gain(rosco: Rosco, rotor: Rotor, wind: float, speed: float, pitch: float) -> float:
    """How fast the estimator believes that the wind alone would speed the rotor up."""
    table = rosco.power_table
    if len(table) == 1:
        torque = steady_torque(rotor, wind, speed, pitch)
    else:
        i, down = _place(table[:, 0], speed * rosco.radius / wind)
        j, along = _place(table[0], pitch)
        low = between(table[i, j], table[i, j + 1], along)
        high = between(table[i + 1, j], table[i + 1, j + 1], along)
        torque = math.pi / 2 * rosco.radius**2 * wind**3 / speed * between(low, high, down)
    return rosco.density / rosco.inertia * max(torque, 0.0)


@kernel
def estimate_wind(
    rosco: Rosco, rotor: Rotor, memory: Floats, last: Command, at_hub: float, step: float
) -> None:
    """An extended Kalman filter for the rotor's speed, a gust and the mean wind."""
    if rosco.estimator_step:
        rotor_speed = last.speed / rosco.gear_ratio
        measured = _smooth(memory, ROTOR_SPEED, rotor_speed, rosco.speed_filter, step)
        held = _smooth(memory, SLOW_TORQUE, last.torque, (rosco.speed_filter[0], 0.7), step)
        speed, gust, mean = max(measured, 0.05), memory[GUST], memory[MEAN]
        wind = max(gust + mean, 1.0)
        push = _expected_gain(rosco, rotor, wind, speed, last.pitch)
        faster = _expected_gain(rosco, rotor, wind, 1.02 * speed, last.pitch)
        decay = math.pi / (2 * _LENGTH * rosco.radius)
        slopes = min(faster - push, 0.0) / (0.02 * speed), 3 * push / wind, -decay * mean
        noise = 2 * decay * mean**3 * _INTENSITY**2
        _spread(memory, slopes, -decay * gust, noise, step)
        memory[GUESSED_SPEED] += step * (push - held * rosco.gear_ratio / rosco.inertia)
        memory[GUST] -= step * decay * mean * gust
        _observe(memory, measured, _MEASURED * rosco.estimator_step / step)
        memory[MEAN] = max(memory[MEAN], 1.0)
    else:
        _lag(memory, MEAN, at_hub, rosco.wind_corner * step / 10)
    slow = _lag(memory, SLOW_WIND, memory[GUST] + memory[MEAN], rosco.wind_corner * step)
    memory[FLOOR] = _floor(rosco, slow)


@kernel
def _spread(
    memory: Floats, slopes: tuple[float, float, float], cross: float, noise: float, step: float
) -> None:
    """Advance the covariance of speed (s), gust (g) and mean (m), kept as its upper triangle."""
    at = COVARIANCE
    ss, sg, sm = memory[at], memory[at + 1], memory[at + 2]
    gg, gm, mm = memory[at + 3], memory[at + 4], memory[at + 5]
    a, b, c, d = 1 + step * slopes[0], step * slopes[1], 1 + step * slopes[2], step * cross
    with_s, with_g = a * ss + b * (sg + sm), a * sg + b * (gg + gm)
    with_m = a * sm + b * (gm + mm)
    memory[at] = a * with_s + b * (with_g + with_m) + step * _SPEED_DRIFT
    memory[at + 1], memory[at + 2] = c * with_g + d * with_m, with_m
    memory[at + 3] = c * c * gg + 2 * c * d * gm + d * d * mm + step * noise
    memory[at + 4], memory[at + 5] = c * gm + d * mm, mm + step * _MEAN_DRIFT


@kernel
def _observe(memory: Floats, measured: float, variance: float) -> None:
    shared = memory[COVARIANCE], memory[COVARIANCE + 1], memory[COVARIANCE + 2]
    total, surprise, slot = shared[0] + variance, measured - memory[GUESSED_SPEED], COVARIANCE
    for i in range(3):
        memory[GUESSED_SPEED + i] += shared[i] / total * surprise
        for j in range(i, 3):
            memory[slot] -= shared[i] * shared[j] / total
            slot += 1


@kernel
def _floating(rosco: Rosco, memory: Floats, top: tuple[float, float], step: float) -> float:
    """The pitch that the floating feedback adds."""
    corner, damping, high_pass = rosco.floating_filters
    gain = top[1] if rosco.floating_rotation else top[0]
    gain = _smooth(memory, NODDING, gain, (corner, damping), step)
    gain -= _lag(memory, SLOW_NODDING, gain, high_pass * step)
    memory[NODDING_SUM] += step * _notched(
        memory, NODDING_NOTCHES, rosco.floating_notches, gain, step
    )
    return _look_up(rosco.floating_gain, 1, memory[SLOW_WIND]) * memory[NODDING_SUM]


@kernel
def regulate(
    rosco: Rosco, memory: Floats, last: Command, speed: float, top: tuple[float, float], step: float
) -> Command:
    """The next command, for the generator speed measured now, and the acceleration of the tower's
    `top`: downwind, and about the axis across the wind."""
    filtered = _smooth(memory, SPEED, speed, rosco.speed_filter, step)
    filtered = _notched(memory, NOTCHES, rosco.notches, filtered, step)

    pitch_gain, power_gain, corner = rosco.smoother
    lack = 1 - last.torque * speed / rosco.rated_power
    apart = pitch_gain * (last.pitch - memory[FLOOR]) / _PITCH_SPAN - power_gain * lack
    offset = _lag(memory, OFFSET, apart * rosco.set_speed, corner * step)
    change = _torque(rosco, memory, last, filtered, max(offset, 0.0), step) - last.torque
    torque_step = rosco.max_torque_rate * step
    torque = last.torque + clip(change, -torque_step, torque_step)

    excess, floor = filtered - rosco.set_speed + min(offset, 0.0), memory[FLOOR]
    slow = _smooth(memory, SLOW_PITCH, last.pitch, (rosco.speed_filter[0] / 4, 0.7), step)
    summed = memory[PITCH_SUM] + _look_up(rosco.schedule, 2, slow) * excess * step
    memory[PITCH_SUM] = clip(summed, floor, rosco.max_pitch)
    proportional = _look_up(rosco.schedule, 1, slow) * excess
    wanted = clip(memory[PITCH_SUM] + proportional, floor, rosco.max_pitch)
    if rosco.floating_filters[0]:
        wanted = clip(wanted + _floating(rosco, memory, top, step), floor, rosco.max_pitch)
    most = rosco.max_pitch_rate * step
    memory[ORDERED] += clip(wanted - memory[ORDERED], -most, most)
    wanted = memory[ORDERED]
    gain, corner, limit = rosco.damper
    if gain:
        quick = top[0] - _lag(memory, SLOW_ACCELERATION, top[0], corner * step)
        memory[DAMPER_SUM] = clip(memory[DAMPER_SUM] + gain * quick * step, -limit, limit)
        wanted = clip(wanted + memory[DAMPER_SUM], floor, rosco.max_pitch)
        wanted = memory[DAMPED] = clip(wanted, memory[DAMPED] - most, memory[DAMPED] + most)
    pitch = _smooth(memory, ACTUATOR, wanted, rosco.actuator, step)
    return Command(speed, filtered, 0.0, torque, clip(pitch, rosco.min_pitch, rosco.max_pitch))


@kernel
def _best_speed(rosco: Rosco, memory: Floats, last: Command) -> float:
    if rosco.law == WIND:
        wind = memory[GUST] + memory[MEAN]
        return rosco.tip_speed_ratio * wind / rosco.radius * rosco.gear_ratio
    if rosco.law == POWER:
        return (max(last.torque * last.speed, 0.0) / rosco.optimal_gain) ** (1 / 3)
    return math.sqrt(max(last.torque, 0.0) / rosco.optimal_gain)


@kernel
def _torque(
    rosco: Rosco, memory: Floats, last: Command, speed: float, offset: float, step: float
) -> float:
    most = rosco.rated_power / max(speed, 1e-3) if rosco.constant_power else rosco.rated_torque
    low, high = rosco.min_torque, min(most, rosco.max_torque)
    if rosco.law == SQUARE:
        # The loop holds the nearer end of the range of speeds, and the square law bounds it.
        square = min(rosco.optimal_gain * speed**2, high)
        upper = 2 * speed > rosco.min_speed + rosco.rated_speed
        target = rosco.rated_speed - offset if upper else rosco.min_speed
        low, high = (square, high) if upper else (min(low, square), square)
        if last.pitch >= memory[FLOOR] + math.radians(1.0):
            low = high = min(most, rosco.max_torque)
    else:
        best = _best_speed(rosco, memory, last)
        best = _lag(memory, REFERENCE, best, rosco.reference_corner * step)
        target = max(min(best, rosco.rated_speed) - offset, rosco.min_speed)
    summed = memory[TORQUE_SUM] + rosco.torque_integral * (speed - target) * step
    memory[TORQUE_SUM] = clip(summed, low, high)
    return clip(memory[TORQUE_SUM] + rosco.torque_proportional * (speed - target), low, high)
