"""The equations of motion of the support, the drivetrain and the blades."""

import math
from typing import NamedTuple

from mudline.simulators.builtin.aerodynamics import Rotor
from mudline.simulators.builtin.blade import Blade
from mudline.simulators.builtin.kernels import kernel
from mudline.simulators.builtin.kernels.blade_loads import hub_load
from mudline.simulators.builtin.kernels.state import (
    BLADE_MODES,
    BLADES,
    COORDINATES,
    FIRST_BLADE,
    GENERATOR,
    SPIN,
    TOWER_MODES,
    State,
)
from mudline.simulators.builtin.support import FIRST_MODE, Support

_ROLL = 3  # The hub's rotation, and the moment, about the shaft.
_SHARED = SPIN + 1  # The coordinates that the blades' inertia couples to.


class Drive(NamedTuple):
    rotor_inertia: float
    generator_inertia: float
    """About the high-speed shaft."""
    gear_ratio: float
    stiffness: float
    damping: float
    gearbox_efficiency: float
    generator_efficiency: float
    gravity_along: float
    """Gravity along the shaft, and up the rotor's plane."""
    gravity_up: float


@kernel
def begin_step(state: State, support: Support) -> None:
    """Clear the forces, and find the hub's velocity."""
    for i in range(COORDINATES):
        state.force[i] = 0.0
    for axis in range(6):
        state.actions[axis] = state.hub_velocity[axis] = 0.0
        for mode in range(TOWER_MODES):
            state.hub_velocity[axis] += support.motion[axis, mode] * state.velocity[mode]


@kernel
def load_rotating_blades(
    state: State, rotor: Rotor, blade: Blade, drive: Drive, pitch: float
) -> None:
    """Add the blades' elastic, gravity, centrifugal and Coriolis loads, and set their coupling."""
    cp, sp, speed = math.cos(pitch), math.sin(pitch), state.velocity[SPIN]
    hub, actions = state.hub_velocity, state.actions
    for index in range(BLADES):
        azimuth = state.position[SPIN] + 2 * math.pi / BLADES * index
        cos, sin = math.cos(azimuth), math.sin(azimuth)
        whirl = speed**2 * rotor.sin_cone - 2 * speed * (hub[5] * cos - hub[4] * sin)
        for mode in range(BLADE_MODES):
            row = index * BLADE_MODES + mode
            bend, rate = state.position[FIRST_BLADE + row], state.velocity[FIRST_BLADE + row]
            flap, edge = blade.mass[mode, 0], blade.mass[mode, 1]
            mass = (flap * cp - edge * sp, flap * sp + edge * cp)
            flap, edge = blade.moment[mode, 0], blade.moment[mode, 1]
            moment = (flap * cp - edge * sp, flap * sp + edge * cp)
            coupling = hub_load(rotor, (cos, sin), mass, moment)
            for axis in range(6):
                state.coupling[row, axis] = coupling[axis]

            products = blade.products
            in_plane = (
                products[mode, 0] * sp**2
                + 2 * products[mode, 1] * sp * cp
                + products[mode, 2] * cp**2
            )
            stiffness = blade.stiffness[mode] + speed**2 * (blade.spin_stiffening[mode] - in_plane)
            weight = drive.gravity_along * coupling[0] + drive.gravity_up * coupling[2]
            state.force[FIRST_BLADE + row] += (
                weight
                + whirl * rotor.cos_cone * moment[0]
                - stiffness * bend
                - blade.damping[mode] * rate
            )
            # The deflection turns with the rotor, and carries its weight away from the shaft.
            actions[1] += speed * (2 * rate * coupling[2] + speed * bend * coupling[1])
            actions[2] += speed * (speed * bend * coupling[2] - 2 * rate * coupling[1])
            actions[3] += bend * coupling[1] * drive.gravity_up
            actions[4] += bend * (
                coupling[2] * drive.gravity_along - coupling[0] * drive.gravity_up
            )
            actions[4] -= speed**2 * bend * moment[0] * cos
            actions[5] -= bend * coupling[1] * drive.gravity_along
            actions[5] -= speed**2 * bend * moment[0] * sin
    actions[4] -= drive.rotor_inertia * speed * hub[5]
    actions[5] += drive.rotor_inertia * speed * hub[4]


@kernel
def load_drivetrain(state: State, support: Support, drive: Drive, generator_torque: float) -> float:
    """Pass the rotor's torque through the shaft to the nacelle. Returns the shaft's torque."""
    twist = state.position[SPIN] - state.position[GENERATOR]
    for mode in range(TOWER_MODES):
        twist -= support.motion[_ROLL, mode] * state.position[mode]
    rate = state.velocity[SPIN] - state.velocity[GENERATOR] - state.hub_velocity[_ROLL]
    torque = drive.stiffness * twist + drive.damping * rate
    surplus = torque * drive.gearbox_efficiency / drive.gear_ratio - generator_torque
    state.acceleration[GENERATOR] = surplus / (drive.generator_inertia * drive.gear_ratio)
    state.force[SPIN] = state.actions[_ROLL] - torque
    state.actions[_ROLL] = torque - surplus
    return torque


@kernel
def accelerate(state: State, support: Support, drive: Drive) -> None:
    """Solve for the accelerations, and complete the actions with them.

    Each blade mode has a unit mass and couples only to the hub, so the blades are eliminated and
    five equations remain.
    """
    system, reach = state.system, state.reach
    _assemble(state, support, drive)
    for row in range(BLADES * BLADE_MODES):
        for mode in range(TOWER_MODES):
            reach[row, mode] = 0.0
            for axis in (0, 1, 2, 4, 5):
                reach[row, mode] += support.motion[axis, mode] * state.coupling[row, axis]
        reach[row, SPIN] = state.coupling[row, _ROLL]
        for i in range(_SHARED):
            system[i, _SHARED] -= reach[row, i] * state.force[FIRST_BLADE + row]
            for j in range(_SHARED):
                system[i, j] -= reach[row, i] * reach[row, j]
    _solve(state)
    for row in range(BLADES * BLADE_MODES):
        acceleration = state.force[FIRST_BLADE + row]
        for i in range(_SHARED):
            acceleration -= reach[row, i] * state.acceleration[i]
        state.acceleration[FIRST_BLADE + row] = acceleration
        for axis in (0, 1, 2, 4, 5):
            state.actions[axis] -= state.coupling[row, axis] * acceleration
    for mode in range(TOWER_MODES):
        state.actions[FIRST_MODE + mode] = state.position[mode]
        state.actions[FIRST_MODE + TOWER_MODES + mode] = state.acceleration[mode]


@kernel
def _assemble(state: State, support: Support, drive: Drive) -> None:
    """The mass matrix with rigid blades, and the forces in a last column."""
    system = state.system
    for i in range(TOWER_MODES):
        force = support.weight[i]
        for action in range(FIRST_MODE):
            force += support.motion[action, i] * state.actions[action]
        for j in range(TOWER_MODES):
            force -= support.stiffness[i, j] * state.position[j]
            force -= support.damping[i, j] * state.velocity[j]
            system[i, j] = support.mass[i, j]
        system[i, SPIN] = system[SPIN, i] = 0.0
        system[i, _SHARED] = force
    system[SPIN, SPIN], system[SPIN, _SHARED] = drive.rotor_inertia, state.force[SPIN]


@kernel
def _solve(state: State) -> None:
    """Gaussian elimination. A mass matrix is positive definite, so it needs no pivoting."""
    system = state.system
    for i in range(_SHARED):
        for below in range(i + 1, _SHARED):
            factor = system[below, i] / system[i, i]
            for j in range(i + 1, _SHARED + 1):
                system[below, j] -= factor * system[i, j]
    for i in range(_SHARED - 1, -1, -1):
        force = system[i, _SHARED]
        for j in range(i + 1, _SHARED):
            force -= system[i, j] * state.acceleration[j]
        state.acceleration[i] = force / system[i, i]
