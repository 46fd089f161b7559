"""Aerodynamic loads on the blades.

In the shaft's axes a blade at azimuth zero points up, and moves towards -y. `normal` is
downwind and square to the blade; `forward` is the direction in which the blade moves.

Each stage is a short loop over the blades, and leaves its result in the state. A processor works on
the three turns of a short loop at once, where in a long one it would wait for each result in turn.
"""

import math
from typing import NamedTuple

from mudline.arrays import Floats
from mudline.simd import kernel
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

_PLACES = tuple(
    (math.cos(2 * math.pi / BLADES * i), math.sin(2 * math.pi / BLADES * i)) for i in range(BLADES)
)


class Pose(NamedTuple):
    """The pitch, and the cosine and sine of it and of the first blade's azimuth."""

    pitch: float
    turn: Pair
    azimuth: Pair


@kernel
def rotated(vector: Pair, turn: Pair) -> Pair:
    """Turned by the angle with that cosine and sine. Pitch turns flap and edge to normal and
    forward."""
    return vector[0] * turn[0] - vector[1] * turn[1], vector[0] * turn[1] + vector[1] * turn[0]


@kernel
def _bent(state: State, shapes: Floats, blade: int, row: int, turn: Pair) -> Pair:
    """The normal and forward sum of the modes' `shapes`, for one row of their coordinates."""
    flap = edge = 0 * load(shapes, 0, 0)
    for mode in range(BLADE_MODES):
        flap += load(shapes, mode, 0) * state.bending[row, blade * BLADE_MODES + mode]
        edge += load(shapes, mode, 1) * state.bending[row, blade * BLADE_MODES + mode]
    return rotated((flap, edge), turn)


@kernel
def _place(state: State, rotor: Rotor, wind: Wind, blade: int, pose: Pose) -> None:
    """Find the elements' deflection, cone angle and position."""
    bent = _bent(state, rotor.shape, blade, POSITION, pose.turn)
    built = rotated((load(rotor.offset, 0), load(rotor.offset, 1)), pose.turn)
    downwind = bent[0] + built[0] - load(rotor.radius) * rotor.sin_cone
    ahead, arm = bent[1] + built[1], load(rotor.radius) * rotor.cos_cone
    keep(state.deflection, blade, (downwind, ahead))
    cos, sin = rotated(pose.azimuth, _PLACES[blade])
    offset = downwind, -sin * arm - cos * ahead, cos * arm - sin * ahead
    keep(state.position, blade, in_turbine_frame(wind, offset))
    slope = _bent(state, rotor.slope, blade, POSITION, pose.turn)[0]
    sin_cone = rotor.sin_cone - slope - load(rotor.lean) * pose.turn[0]
    keep(state.cone, blade, (1 - 0.5 * at_most(sin_cone * sin_cone, 1.0), sin_cone))


@kernel
def _find_wind(state: State, rotor: Rotor, wind: Wind, time: float, pose: Pose) -> None:
    for blade in range(BLADES):
        _place(state, rotor, wind, blade, pose)
    for blade in range(BLADES):
        start, fractions = locate(wind, time, vector(state.position, blade))
        keep(state.wind_cell, blade, start)
        keep(state.wind_fraction, blade, fractions)
    for blade in range(BLADES):
        start, fractions = vector(state.wind_cell, blade), vector(state.wind_fraction, blade)
        keep(state.wind, blade, sample_wind(wind, start, fractions))


@kernel
def _meet_wind(state: State, rotor: Rotor, wind: Wind, pose: Pose) -> None:
    """Find the flow at every element as it would be without a wake, and its mean."""
    hub, arm, share = state.hub, load(rotor.radius) * rotor.cos_cone, load(rotor.disc_share)
    speed, yaw = state.motion[VELOCITY, SPIN], state.motion[POSITION, YAW]
    mean_x = mean_y = mean_z = 0 * share
    for blade in range(BLADES):
        cos, sin = rotated(pose.azimuth, _PLACES[blade])
        downwind, ahead = pair(state.deflection, blade)
        cos_cone, sin_cone = pair(state.cone, blade)
        position, undisturbed = vector(state.position, blade), vector(state.wind, blade)
        u, v, w = past_tower(wind, position, undisturbed, load(rotor.tower_radius))
        store(state.free_wind, u, blade)
        u, w = u - hub[POSITION, 4] * w, w + hub[POSITION, 4] * u  # The tower leans back.
        u, v = u + yaw * v, v - yaw * u
        u, v, w = u - hub[VELOCITY, 0], v - hub[VELOCITY, 1], w - hub[VELOCITY, 2]
        mean_x, mean_y, mean_z = mean_x + share * u, mean_y + share * v, mean_z + share * w
        # The nacelle's rotation, about the blade's direction of motion and about the blade.
        tilting = hub[VELOCITY, 4] * cos + hub[VELOCITY, 5] * sin
        twirl = hub[VELOCITY, 5] * cos - hub[VELOCITY, 4] * sin
        rate = _bent(state, rotor.shape, blade, VELOCITY, pose.turn)
        vx = u * cos_cone + (w * cos - v * sin + speed * ahead) * sin_cone - arm * tilting - rate[0]
        vy = v * cos + w * sin + arm * speed - downwind * twirl + rate[1]
        keep(state.flow, blade, (vx, vy))
    state.disc[0], state.disc[1], state.disc[2] = total(mean_x), total(mean_y), total(mean_z)


@kernel
def _add_wake(state: State, rotor: Rotor, pose: Pose, clock: Clock) -> None:
    for blade in range(BLADES):
        keep(state.inflow_cell, blade, inflow_cell(rotor, *pair(state.flow, blade)))
    for blade in range(BLADES):
        inflow = vector(state.inflow_cell, blade)
        keep(state.induced, blade, steady_induction(rotor, pose.pitch, inflow))
    slow, skew_y, skew_z = wake_terms(state, rotor, clock.step)
    relative = load(rotor.radius) * (1 / rotor.tip_radius)
    fast, mean = slow / (0.39 - 0.26 * relative * relative + slow / 2), 0 * relative
    share = wake_share(state, rotor) if rotor.wake_fades else 1.0
    for blade in range(BLADES):
        cos, sin = rotated(pose.azimuth, _PLACES[blade])
        (vx, vy), (axial, tangential) = pair(state.flow, blade), pair(state.induced, blade)
        mean += axial
        factor = axial / at_least(vx, 0.01)
        gust = gust_part(state, blade, factor, load(state.free_wind, blade), clock)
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
    _find_wind(state, rotor, wind, clock.time, pose)
    _meet_wind(state, rotor, wind, pose)
    _add_wake(state, rotor, pose, clock)
    unsteady_forces(state, rotor, pose.pitch, clock.step)
    arm, span = load(rotor.radius) * rotor.cos_cone, load(rotor.radius) - rotor.hub_radius
    fx = fy = fz = mx = my = mz = 0 * arm
    root = fx, fx
    for blade in range(BLADES):
        normal, forward = pair(state.force, blade)
        normal, forward = normal * wind.density, forward * wind.density
        flap, edge = rotated((normal, forward), (pose.turn[0], -pose.turn[1]))
        for mode in range(BLADE_MODES):
            work = flap * load(rotor.shape, mode, 0) + edge * load(rotor.shape, mode, 1)
            state.bending[FORCE, blade * BLADE_MODES + mode] = total(work)
        if blade == 0:
            root = normal * span, forward * span

        cos, sin = rotated(pose.azimuth, _PLACES[blade])
        downwind, ahead = pair(state.deflection, blade)
        cos_cone, sin_cone = pair(state.cone, blade)
        outward, twisting = normal * sin_cone, ahead * normal - downwind * forward
        bending = normal * cos_cone * arm - downwind * outward
        fx, mx = fx + normal * cos_cone, mx + forward * arm - outward * ahead
        fy, my = fy - outward * sin - forward * cos, my + bending * cos - twisting * sin
        fz, mz = fz + outward * cos - forward * sin, mz + bending * sin + twisting * cos
    return (fx, fy, fz, mx, my, mz), root


@kernel
def steady_torque(
    rotor: Rotor, wind_speed: float, rotor_speed: float, pitch: float, nudge: float = 0.0
) -> float:
    """Per density of the air, of a rigid rotor in a uniform wind along its shaft. The wake is that
    of the `pitch`, and has yet to answer a further `nudge`."""
    arm = load(rotor.radius) * rotor.cos_cone
    vx, vy = 0 * arm + wind_speed * rotor.cos_cone, rotor_speed * arm
    axial, tangential = steady_induction(rotor, pitch, inflow_cell(rotor, vx, vy))
    flow = vx - axial, vy + tangential
    return BLADES * total(arm * steady_forces(rotor, pitch + nudge, flow)[1])
