"""Elasticity, weight and inertia of the turning blades. Each mode of each blade has a lane."""

from typing import NamedTuple

from mudline.simd import kernel
from mudline.simd.lanes import Lanes, load, store, total
from mudline.simulators.builtin.kernels.blade_loads import Pose, rotated
from mudline.simulators.builtin.kernels.state import (
    ACCELERATION,
    FORCE,
    POSITION,
    SPIN,
    VELOCITY,
    Pair,
    State,
)
from mudline.simulators.builtin.rotor.aerodynamics import Rotor
from mudline.simulators.builtin.rotor.blade import Blade

Loads = tuple[Lanes, ...]


class Drive(NamedTuple):
    rotor_mass: float
    rotor_inertia: float
    generator_inertia: float
    """About the high-speed shaft."""
    gear_ratio: float
    stiffness: float
    damping: float
    gearbox_efficiency: float
    generator_efficiency: float
    overhang: float
    gravity_along: float
    """Gravity along the shaft, and up the rotor's plane."""
    gravity_up: float


@kernel
def hub_coupling(rotor: Rotor, azimuth: Pair, mass: Pair, moment: Pair) -> Loads:
    """Momentum about the apex per modal velocity, from its normal and forward parts."""
    cos, sin = azimuth
    outward, twisting = mass[0] * rotor.sin_cone, moment[1] * rotor.sin_cone
    return (
        mass[0] * rotor.cos_cone,
        -outward * sin - mass[1] * cos,
        outward * cos - mass[1] * sin,
        moment[1] * rotor.cos_cone,
        moment[0] * cos - twisting * sin,
        moment[0] * sin + twisting * cos,
    )


@kernel
def _pitched(blade: Blade, pose: Pose) -> tuple[Pair, Pair]:
    mass = rotated((load(blade.mass, 0), load(blade.mass, 1)), pose.turn)
    moment = rotated((load(blade.moment, 0), load(blade.moment, 1)), pose.turn)
    return mass, moment


@kernel
def _whirl(state: State, rotor: Rotor, azimuth: Pair) -> Lanes:
    """The centrifugal and gyroscopic acceleration along the normal, per metre of radius."""
    speed = state.motion[VELOCITY, SPIN]
    twirl = state.hub[VELOCITY, 5] * azimuth[0] - state.hub[VELOCITY, 4] * azimuth[1]
    return (speed * rotor.sin_cone - 2 * twirl) * speed * rotor.cos_cone


@kernel
def load_rotating_blades(
    state: State, rotor: Rotor, blade: Blade, drive: Drive, pose: Pose
) -> tuple[Loads, Loads]:
    """Complete the blades' modal forces. Returns their coupling, and their loads on the hub."""
    speed, along, up = state.motion[VELOCITY, SPIN], drive.gravity_along, drive.gravity_up
    cos, sin = rotated(pose.azimuth, (load(blade.place, 0), load(blade.place, 1)))
    bend, rate = load(state.bending, POSITION), load(state.bending, VELOCITY)
    mass, moment = _pitched(blade, pose)
    coupling = hub_coupling(rotor, (cos, sin), mass, moment)

    cp, sp = pose.turn
    in_plane = (
        load(blade.products, 0) * (sp * sp)
        + load(blade.products, 1) * (2 * sp * cp)
        + load(blade.products, 2) * (cp * cp)
    )
    stiffening = load(blade.spin_stiffening) - in_plane
    by_weight = up * cos * load(blade.weight_softening)
    stiffness = load(blade.stiffness) + speed**2 * stiffening + by_weight
    force = along * coupling[0] + up * coupling[2] + _whirl(state, rotor, (cos, sin)) * moment[0]
    force -= stiffness * bend + load(blade.damping) * rate
    store(state.bending, load(state.bending, FORCE) + force, FORCE)

    # The deflection turns with the rotor, and carries its weight away from the shaft.
    spreading = rotor.sin_cone * rotor.cos_cone * moment[0] - stiffening * bend
    straightening = speed**2 * bend * moment[0]
    return coupling, (
        0 * bend,
        speed * (speed * bend * coupling[1] + 2 * rate * coupling[2]),
        speed * (speed * bend * coupling[2] - 2 * rate * coupling[1]),
        bend * coupling[1] * up - 2 * speed * rate * spreading,
        bend * (coupling[2] * along - coupling[0] * up) - straightening * cos,
        -bend * coupling[1] * along - straightening * sin,
    )


@kernel
def root_moments(
    state: State, rotor: Rotor, blade: Blade, drive: Drive, pose: Pose, from_air: Pair
) -> tuple[float, float]:
    """The first blade's flap and edge moments, once the accelerations are known."""
    hub, speed = state.hub, state.motion[VELOCITY, SPIN]
    cos, sin = pose.azimuth
    # Gravity as the moving hub feels it.
    along, side = drive.gravity_along - hub[ACCELERATION, 0], -hub[ACCELERATION, 1]
    up = drive.gravity_up - hub[ACCELERATION, 2]
    outward, forward = up * cos - side * sin, -side * cos - up * sin
    tilting = hub[ACCELERATION, 4] * cos + hub[ACCELERATION, 5] * sin
    rigid = (
        blade.root_moment * (along * rotor.cos_cone + outward * rotor.sin_cone)
        + blade.root_inertia * (_whirl(state, rotor, pose.azimuth) - tilting),
        blade.root_moment * forward
        - blade.root_inertia * rotor.cos_cone * state.motion[ACCELERATION, SPIN],
    )

    mass, moment = _pitched(blade, pose)
    bend = load(state.bending, POSITION) * load(blade.is_first)
    gain = load(state.bending, ACCELERATION) * load(blade.is_first)
    normal = from_air[0] - gain * (moment[0] - rotor.hub_radius * mass[0])
    normal -= bend * (speed**2 * moment[0] + outward * mass[0])
    ahead = from_air[1] - gain * (moment[1] - rotor.hub_radius * mass[1])
    ahead -= bend * (speed**2 * rotor.hub_radius + outward) * mass[1]
    moments = rigid[0] + total(normal), rigid[1] + total(ahead)
    return rotated(moments, (pose.turn[0], -pose.turn[1]))
