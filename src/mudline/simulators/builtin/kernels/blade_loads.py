"""Aerodynamic loads on the blades.

In the shaft's axes a blade at azimuth zero points up, and moves towards -y. `normal` is
downwind and square to the blade; `forward` is the direction in which the blade moves.

Each stage is a short loop over the blades, and leaves its result in the state. A processor works on
the three turns of a short loop at once, where in a long one it would wait for each result in turn.
"""

import math
from typing import NamedTuple

import numpy as np

from mudline.simd import kernel
from mudline.simd.circle import cos_sin
from mudline.simd.lanes import Lanes, at_least, at_most, load, store, total
from mudline.simulators.builtin.kernels.aerofoil import steady_forces, unsteady_forces
from mudline.simulators.builtin.kernels.inflow import (
    Wind,
    in_turbine_frame,
    locate,
    past_tower,
    sample_wind,
)
from mudline.simulators.builtin.kernels.state import (
    AXIAL,
    BLADE_MODES,
    BLADES,
    FORCE,
    POSITION,
    SPIN,
    TANGENTIAL,
    VELOCITY,
    YAW,
    Clock,
    Pair,
    State,
    Vector,
    keep,
    pair,
    vector,
)
from mudline.simulators.builtin.kernels.wake import (
    delayed,
    gust_part,
    inflow_cell,
    steady_induction,
    wake_share,
    wake_terms,
)
from mudline.simulators.builtin.rotor.aerodynamics import Rotor
from mudline.simulators.builtin.support.modes import HEAVE, HULL_YAW, PITCH, ROLL, SURGE, SWAY

_PLACES = tuple(
    (math.cos(2 * math.pi / BLADES * i), math.sin(2 * math.pi / BLADES * i)) for i in range(BLADES)
)


class Pose(NamedTuple):
    """The pitch, and the cosine and sine of it and of the first blade's azimuth."""

    pitch: float
    turn: Pair
    azimuth: Pair
    floats: bool
    """Whether the rotor moves and turns too far for the first order. The compiler knows it."""


@kernel
def rotated(vector: Pair, turn: Pair) -> Pair:
    """Turned by the angle with that cosine and sine. Pitch turns flap and edge to normal and
    forward."""
    return vector[0] * turn[0] - vector[1] * turn[1], vector[0] * turn[1] + vector[1] * turn[0]


@kernel
def _turn(state: State, rotor: Rotor, pose: Pose) -> None:
    """Find each blade's azimuth, and the pitched mode shapes that all blades share."""
    for blade in range(BLADES):
        state.azimuth[blade, 0], state.azimuth[blade, 1] = rotated(pose.azimuth, _PLACES[blade])
    for mode in range(BLADE_MODES):
        normal, forward = rotated(pair(rotor.shape, mode), pose.turn)
        keep(state.shapes, mode, (normal, forward, rotated(pair(rotor.slope, mode), pose.turn)[0]))


@kernel
def _bent(state: State, blade: int, row: int) -> Vector:
    """The sum of the pitched mode shapes, for one row of their coordinates."""
    first = blade * BLADE_MODES
    (normal, forward, slope), size = vector(state.shapes, 0), state.bending[row, first]
    normal, forward, slope = size * normal, size * forward, size * slope
    for mode in range(1, BLADE_MODES):
        shape, size = vector(state.shapes, mode), state.bending[row, first + mode]
        normal, forward = normal + size * shape[0], forward + size * shape[1]
        slope += size * shape[2]
    return normal, forward, slope


@kernel
def _place(state: State, rotor: Rotor, wind: Wind, blade: int, pose: Pose) -> None:
    """Find the elements' deflection, cone angle and position."""
    bent = _bent(state, blade, POSITION)
    built = rotated((load(rotor.offset, 0), load(rotor.offset, 1)), pose.turn)
    downwind = bent[0] + built[0] - load(rotor.radius) * rotor.sin_cone
    ahead, arm = bent[1] + built[1], load(rotor.radius) * rotor.cos_cone
    keep(state.deflection, blade, (downwind, ahead))
    cos, sin = state.azimuth[blade, 0], state.azimuth[blade, 1]
    offset = downwind, -sin * arm - cos * ahead, cos * arm - sin * ahead
    keep(state.position, blade, in_turbine_frame(wind, offset))
    sin_cone = rotor.sin_cone - load(rotor.lean) * pose.turn[0] - bent[2]
    keep(state.cone, blade, (1 - 0.5 * at_most(sin_cone * sin_cone, 1.0), sin_cone))


@kernel
def _carried(state: State, wind: Wind, position: Vector) -> Vector:
    """Where points of the rotor are once a floater has moved and turned them."""
    (x, y, z), motion, turn = position, state.motion[POSITION], (wind.cos_yaw, wind.sin_yaw)
    (surge, sway), tilt = (
        rotated((motion[SURGE], motion[SWAY]), turn),
        (motion[ROLL], motion[PITCH]),
    )
    roll, pitch = rotated(tilt, turn)
    rise = motion[HEAVE] + roll * y - pitch * x - (roll * roll + pitch * pitch) / 2 * z
    x, y = rotated((x + surge + pitch * z, y + sway - roll * z), cos_sin(motion[HULL_YAW]))
    return x, y, z + rise


@kernel
def _find_wind(state: State, rotor: Rotor, wind: Wind, time: float, pose: Pose) -> None:
    for blade in range(BLADES):
        _place(state, rotor, wind, blade, pose)
    for blade in range(BLADES):
        position = vector(state.position, blade)
        start, fractions = locate(
            wind, time, _carried(state, wind, position) if pose.floats else position
        )
        keep(state.wind_cell, blade, start)
        keep(state.wind_fraction, blade, fractions)
    for blade in range(BLADES):
        start, fractions = vector(state.wind_cell, blade), vector(state.wind_fraction, blade)
        keep(state.wind, blade, sample_wind(wind, start, fractions))
    for blade in range(BLADES):
        position, undisturbed = vector(state.position, blade), vector(state.wind, blade)
        deflected = past_tower(wind, position, undisturbed, load(rotor.tower_radius))
        keep(state.deflected, blade, deflected)


@kernel
def _meet_wind(state: State, rotor: Rotor, wind: Wind, floats: bool) -> None:
    """Find the flow at every element as it would be without a wake, and its mean."""
    hub, arm, share = state.hub, load(rotor.radius) * rotor.cos_cone, load(rotor.disc_share)
    speed, yaw = state.motion[VELOCITY, SPIN], state.motion[POSITION, YAW]
    lean, moving = hub[POSITION, 4], (hub[VELOCITY, 0], hub[VELOCITY, 1], hub[VELOCITY, 2])
    about_y, about_z = np.float32(hub[VELOCITY, 4]), np.float32(hub[VELOCITY, 5])
    tilt, leaning, yawing = (wind.axes[2, 2], -wind.axes[0, 2]), (1.0, lean), (1.0, -yaw)
    if floats:
        leaning, yawing = cos_sin(lean), cos_sin(-yaw - state.motion[POSITION, HULL_YAW])
    mean_x = mean_y = mean_z = 0 * share
    for blade in range(BLADES):
        cos, sin = state.azimuth[blade, 0], state.azimuth[blade, 1]
        downwind, ahead = pair(state.deflection, blade)
        cos_cone, sin_cone = pair(state.cone, blade)
        u, v, w = vector(state.deflected, blade)
        if floats:  # The hull yaws about the vertical, and the shaft is tilted.
            u, w = rotated((u, w), (tilt[0], -tilt[1]))
            u, v = rotated((u, v), yawing)
            u, w = rotated(rotated((u, w), tilt), leaning)
        else:
            u, w = rotated((u, w), leaning)
            u, v = rotated((u, v), yawing)
        u, v, w = u - moving[0], v - moving[1], w - moving[2]
        mean_x, mean_y, mean_z = mean_x + share * u, mean_y + share * v, mean_z + share * w
        # The nacelle's rotation, about the blade's direction of motion and about the blade.
        tilting, twirl = about_y * cos + about_z * sin, about_z * cos - about_y * sin
        rate = _bent(state, blade, VELOCITY)
        vx = u * cos_cone + (w * cos - v * sin + speed * ahead) * sin_cone - arm * tilting - rate[0]
        vy = v * cos + w * sin + arm * speed - downwind * twirl + rate[1]
        keep(state.flow, blade, (vx, vy))
    state.disc[0], state.disc[1], state.disc[2] = total(mean_x), total(mean_y), total(mean_z)


@kernel
def _add_wake(state: State, rotor: Rotor, pose: Pose, clock: Clock) -> None:
    slow, skew_y, skew_z = wake_terms(state, rotor, clock.step)
    for blade in range(BLADES):
        keep(state.inflow_cell, blade, inflow_cell(rotor, *pair(state.flow, blade)))
    for blade in range(BLADES):
        inflow = vector(state.inflow_cell, blade)
        keep(state.induced, blade, steady_induction(rotor, pose.pitch, inflow))
    relative = load(rotor.radius) * (1 / rotor.tip_radius)
    fast, mean = slow / (0.39 - 0.26 * relative * relative + slow / 2), 0 * relative
    share = wake_share(state, rotor) if rotor.wake_fades else 1.0
    for blade in range(BLADES):
        cos, sin = state.azimuth[blade, 0], state.azimuth[blade, 1]
        (vx, vy), (axial, tangential) = pair(state.flow, blade), pair(state.induced, blade)
        mean += axial
        factor = axial / at_least(vx, 0.01)
        gust = gust_part(state, blade, factor, load(state.deflected, blade, 0), clock)
        if rotor.wake_time != 0.0:
            axial = delayed(state, (blade, AXIAL), axial, gust, slow, fast)
            tangential = delayed(state, (blade, TANGENTIAL), tangential, 0.0, slow, fast)
        if share < 1.0:
            axial, tangential = share * axial, share * tangential
        store(state.flow, vx - axial * (1 + relative * (skew_z * cos - skew_y * sin)), blade, 0)
        store(state.flow, vy + tangential, blade, 1)
    state.disc[3] = total(mean * load(rotor.disc_share))


@kernel
def load_blades(
    state: State, rotor: Rotor, wind: Wind, clock: Clock, pose: Pose
) -> tuple[tuple[Lanes, ...], Pair]:
    """Set the blades' modal forces.

    Returns the hub's six loads, still to be summed over the lanes, and the moments of the first
    blade's normal and forward forces about its root.
    """
    _turn(state, rotor, pose)
    _find_wind(state, rotor, wind, clock.time, pose)
    _meet_wind(state, rotor, wind, pose.floats)
    _add_wake(state, rotor, pose, clock)
    unsteady_forces(state, rotor, pose.pitch, clock.step)
    arm, span = load(rotor.radius) * rotor.cos_cone, load(rotor.radius) - rotor.hub_radius
    fx = fy = fz = mx = my = mz = 0 * arm
    for blade in range(BLADES):
        normal, forward = pair(state.force, blade)
        normal, forward = normal * wind.density, forward * wind.density
        for mode in range(BLADE_MODES):
            work = normal * load(state.shapes, mode, 0) + forward * load(state.shapes, mode, 1)
            state.bending[FORCE, blade * BLADE_MODES + mode] = total(work)
        cos, sin = state.azimuth[blade, 0], state.azimuth[blade, 1]
        downwind, ahead = pair(state.deflection, blade)
        cos_cone, sin_cone = pair(state.cone, blade)
        outward, twisting = normal * sin_cone, ahead * normal - downwind * forward
        bending = normal * cos_cone * arm - downwind * outward
        fx, mx = fx + normal * cos_cone, mx + forward * arm - outward * ahead
        fy, my = fy - outward * sin - forward * cos, my + bending * cos - twisting * sin
        fz, mz = fz + outward * cos - forward * sin, mz + bending * sin + twisting * cos
    normal, forward = pair(state.force, 0)
    return (fx, fy, fz, mx, my, mz), (normal * wind.density * span, forward * wind.density * span)


@kernel
def steady_loads(
    rotor: Rotor, wind_speed: float, rotor_speed: float, pitch: float, nudge: float
) -> tuple[float, float]:
    """The thrust and the torque per density of the air, of a rigid rotor in a uniform wind along
    its shaft. The wake is that of the `pitch`, and has yet to answer a further `nudge`."""
    arm = load(rotor.radius) * rotor.cos_cone
    vx, vy = 0 * arm + wind_speed * rotor.cos_cone, rotor_speed * arm
    axial, tangential = steady_induction(rotor, pitch, inflow_cell(rotor, vx, vy))
    normal, forward = steady_forces(rotor, pitch + nudge, (vx - axial, vy + tangential))
    return BLADES * rotor.cos_cone * total(normal), BLADES * total(arm * forward)


@kernel
def steady_torque(
    rotor: Rotor, wind_speed: float, rotor_speed: float, pitch: float, nudge: float = 0.0
) -> float:
    return steady_loads(rotor, wind_speed, rotor_speed, pitch, nudge)[1]
