"""Aerodynamic loads on the blades.

In the shaft's axes a blade at azimuth zero points up, and moves towards -y. `normal` is
downwind and square to the coned blade; `forward` is the direction in which the blade moves.
"""

import math

from mudline.simulators.builtin.aerodynamics import Rotor
from mudline.simulators.builtin.kernels import kernel
from mudline.simulators.builtin.kernels.inflow import Wind, cell, wind_at_blade
from mudline.simulators.builtin.kernels.state import BLADE_MODES, BLADES, FIRST_BLADE, SPIN, State

Pair = tuple[float, float]

_OYE_LEAD = 0.6
_SKEW_FACTOR = 15 * math.pi / 32


@kernel
def steady_induction(rotor: Rotor, element: int, pitch: float, vx: float, vy: float) -> Pair:
    """Axial and tangential induced velocity, for wind `vx` through the rotor and speed `vy`."""
    if vx <= 0.0 or vy <= 0.0:
        return 0.0, 0.0
    table = rotor.induction
    p, fp = cell((pitch - rotor.first_pitch) / rotor.pitch_step, table.shape[1])
    i, fi = cell(vx / (vx + vy) * (table.shape[2] - 1), table.shape[2])
    axial = tangential = 0.0
    for up in range(2):
        for side in range(2):
            share = (vx + vy) * (fp if up else 1 - fp) * (fi if side else 1 - fi)
            axial += share * table[element, p + up, i + side, 0]
            tangential += share * table[element, p + up, i + side, 1]
    return axial, tangential


@kernel
def element_force(rotor: Rotor, element: int, pitch: Pair, vx: float, vy: float) -> Pair:
    """Normal and forward force, for the flow at the element and the pitch's cosine and sine."""
    cos = rotor.twist[element, 0] * pitch[0] - rotor.twist[element, 1] * pitch[1]
    sin = rotor.twist[element, 1] * pitch[0] + rotor.twist[element, 0] * pitch[1]
    along, across = vy * cos + vx * sin, vx * cos - vy * sin
    angle = across / (abs(along) + abs(across) + 1e-12)
    if along < 0.0:
        angle = math.copysign(2.0, across) - angle
    polar = rotor.polar
    i, f = cell((angle + 2) / 4 * (polar.shape[1] - 1), polar.shape[1])
    lift = (1 - f) * polar[element, i, 0] + f * polar[element, i + 1, 0]
    drag = (1 - f) * polar[element, i, 1] + f * polar[element, i + 1, 1]
    factor = rotor.force_factor[element] * math.sqrt(vx * vx + vy * vy)
    return factor * (lift * vy + drag * vx), factor * (lift * vx - drag * vy)


@kernel
def _delay(
    state: State, index: tuple[int, int, int], steady: float, slow: float, fast: float
) -> float:
    """One step of Øye's dynamic inflow filter, whose two rates are given per step."""
    blade, element, axis = index
    first, induced = state.wake[blade, element, axis, 0], state.wake[blade, element, axis, 1]
    first += slow * ((1 - _OYE_LEAD) * steady - first)
    induced += fast * (first + _OYE_LEAD * steady - induced)
    state.wake[blade, element, axis, 0], state.wake[blade, element, axis, 1] = first, induced
    return induced


@kernel
def _wake_terms(state: State, rotor: Rotor, step: float) -> tuple[float, float, float]:
    """Øye's slow rate per step, and Pitt and Peters's skew factor along y and along z."""
    through, side, up = max(state.disc[0], 0.1), state.disc[1], state.disc[2]
    induction = min(max(state.disc[3] / through, 0.0), 0.5)
    lag = min(1.1 * rotor.tip_radius / ((1 - 1.3 * induction) * through), 100.0)
    speed = math.sqrt(through * through + side * side + up * up)
    skew = _SKEW_FACTOR * (1 + 0.6 * induction) / (speed + through)
    return step / lag, skew * side, skew * up


@kernel
def _deflection(
    state: State, rotor: Rotor, blade: int, element: int, pitch: Pair
) -> tuple[float, float, float]:
    """An element's normal displacement, and its normal and forward velocity, from bending."""
    flap = edge = flap_rate = edge_rate = 0.0
    for mode in range(BLADE_MODES):
        k = FIRST_BLADE + blade * BLADE_MODES + mode
        flap += rotor.shape[element, mode, 0] * state.position[k]
        edge += rotor.shape[element, mode, 1] * state.position[k]
        flap_rate += rotor.shape[element, mode, 0] * state.velocity[k]
        edge_rate += rotor.shape[element, mode, 1] * state.velocity[k]
    cos, sin = pitch
    return (
        flap * cos - edge * sin,
        flap_rate * cos - edge_rate * sin,
        flap_rate * sin + edge_rate * cos,
    )


@kernel
def load_blades(
    state: State, rotor: Rotor, wind: Wind, time: float, step: float, pitch: float
) -> None:
    """Add the air's loads to the hub's actions and to the blades' modal forces."""
    turn = (math.cos(pitch), math.sin(pitch))
    cos_cone, sin_cone, hub = rotor.cos_cone, rotor.sin_cone, state.hub_velocity
    slow, skew_y, skew_z = _wake_terms(state, rotor, step)
    share = 1 / (BLADES * len(rotor.radius))
    mean_x = mean_y = mean_z = mean_induced = 0.0
    for blade in range(BLADES):
        azimuth = state.position[SPIN] + 2 * math.pi / BLADES * blade
        cos, sin = math.cos(azimuth), math.sin(azimuth)
        # Speeds per metre of radius, from the rotor's spin and the nacelle's rotation.
        swing = hub[4] * cos + hub[5] * sin
        spin = state.velocity[SPIN] * cos_cone + (hub[5] * cos - hub[4] * sin) * sin_cone
        normal = forward = normal_moment = forward_moment = 0.0
        for i in range(len(rotor.radius)):
            radius = rotor.radius[i]
            bent, normal_rate, forward_rate = _deflection(state, rotor, blade, i, turn)
            offset = (bent - radius * sin_cone, -radius * cos_cone * sin, radius * cos_cone * cos)
            u, v, w = wind_at_blade(wind, time, offset, rotor.tower_radius[i])
            u, v, w = u - hub[0], v - hub[1], w - hub[2]
            vx = u * cos_cone + (w * cos - v * sin) * sin_cone - radius * swing - normal_rate
            vy = v * cos + w * sin + radius * spin + forward_rate

            axial, tangential = steady_induction(rotor, i, pitch, vx, vy)
            relative = radius / rotor.tip_radius
            rate = slow if time > 0.0 else 1.0
            fast = min(rate / (0.39 - 0.26 * relative**2), 1.0)
            axial = _delay(state, (blade, i, 0), axial, rate, fast)
            tangential = _delay(state, (blade, i, 1), tangential, rate, fast)
            skewed = axial * (1 + relative * (skew_z * cos - skew_y * sin))
            fn, ff = element_force(rotor, i, turn, vx - skewed, vy + tangential)

            normal, normal_moment = normal + fn, normal_moment + fn * radius
            forward, forward_moment = forward + ff, forward_moment + ff * radius
            flap, edge = fn * turn[0] + ff * turn[1], ff * turn[0] - fn * turn[1]
            for mode in range(BLADE_MODES):
                work = flap * rotor.shape[i, mode, 0] + edge * rotor.shape[i, mode, 1]
                state.force[FIRST_BLADE + blade * BLADE_MODES + mode] += work
            mean_x, mean_y, mean_z = mean_x + u, mean_y + v, mean_z + w
            mean_induced += axial
        on_hub = hub_load(rotor, (cos, sin), (normal, forward), (normal_moment, forward_moment))
        for axis in range(6):
            state.actions[axis] += on_hub[axis]
    state.disc[0], state.disc[1], state.disc[2] = share * mean_x, share * mean_y, share * mean_z
    state.disc[3] = share * mean_induced


@kernel
def hub_load(rotor: Rotor, azimuth: Pair, force: Pair, moment: Pair) -> tuple[float, ...]:
    """Force and moment at the apex, from a blade's normal and forward force and their moments."""
    cos, sin = azimuth
    outward, twisting = force[0] * rotor.sin_cone, moment[1] * rotor.sin_cone
    return (
        force[0] * rotor.cos_cone,
        -outward * sin - force[1] * cos,
        outward * cos - force[1] * sin,
        moment[1] * rotor.cos_cone,
        moment[0] * cos - twisting * sin,
        moment[0] * sin + twisting * cos,
    )


@kernel
def steady_torque(rotor: Rotor, wind_speed: float, rotor_speed: float, pitch: float) -> float:
    """Of a rigid rotor in a uniform wind along its shaft (N m)."""
    torque = 0.0
    for i in range(len(rotor.radius)):
        arm = rotor.radius[i] * rotor.cos_cone
        vx, vy = wind_speed * rotor.cos_cone, rotor_speed * arm
        axial, tangential = steady_induction(rotor, i, pitch, vx, vy)
        turn = (math.cos(pitch), math.sin(pitch))
        torque += arm * element_force(rotor, i, turn, vx - axial, vy + tangential)[1]
    return BLADES * torque
