"""The equations of motion of the support, the drivetrain and the blades."""

import math

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simd.lanes import LANES, load, store, total
from mudline.simulators.builtin.kernels.rotating import Drive, Loads
from mudline.simulators.builtin.kernels.state import (
    ACCELERATION,
    FORCE,
    GENERATOR,
    MIDSTEP,
    POSITION,
    SPIN,
    VELOCITY,
    YAW,
    State,
)
from mudline.simulators.builtin.kernels.tables import between, cell
from mudline.simulators.builtin.rotor.aerodynamics import PITCH_STEP
from mudline.simulators.builtin.support import sections
from mudline.simulators.builtin.support.assembly import ModalSupport

ROLL = 3  # The hub's rotation, and the moment, about the shaft.


@kernel
def move_hub(state: State, support: ModalSupport, row: int) -> None:
    """Find the hub's displacement, velocity or acceleration."""
    for axis in range(6):
        value = 0.0
        for mode in range(len(support.used)):
            value += support.hub_motion[axis, mode] * state.motion[row, mode]
        state.hub[row, axis] = value


@kernel
def top_acceleration(state: State, support: ModalSupport) -> tuple[float, float]:
    """Downwind and about the axis across the wind, at the last instant."""
    value = 0.0
    for mode in range(len(support.used)):
        value += support.top_motion[mode] * state.motion[ACCELERATION, mode]
    return value, state.hub[ACCELERATION, 4]


@kernel
def load_hub(state: State, drive: Drive, coupling: Loads, from_air: Loads, turning: Loads) -> None:
    """Sum the loads on the hub, less what goes into bending the blades if it stands still."""
    force, hub = load(state.bending, FORCE), state.hub
    for axis in range(6):
        hub[FORCE, axis] = total(from_air[axis] + turning[axis] - coupling[axis] * force)
    # The thrust turns with the nacelle, and keeps its line through the yaw bearing.
    sideways = hub[FORCE, 0] * state.motion[POSITION, YAW]
    hub[FORCE, 1] += sideways
    hub[FORCE, 5] += sideways * drive.overhang
    geared = 0.0 if drive.stiffness else drive.generator_inertia * drive.gear_ratio
    momentum = (drive.rotor_inertia + geared) * state.motion[VELOCITY, SPIN]
    hub[FORCE, 4] -= momentum * hub[VELOCITY, 5]
    hub[FORCE, 5] += momentum * hub[VELOCITY, 4]


@kernel
def generator_speed(state: State, drive: Drive) -> float:
    rigid = state.motion[VELOCITY, SPIN] - state.hub[VELOCITY, ROLL]
    return drive.gear_ratio * (state.motion[VELOCITY, GENERATOR] if drive.stiffness else rigid)


@kernel
def load_drivetrain(state: State, drive: Drive, generator_torque: float) -> float:
    """Pass the rotor's torque through the shaft to the nacelle. Returns the shaft's torque."""
    motion, hub = state.motion, state.hub
    if drive.stiffness == 0.0:  # A rigid shaft, whose generator is in the mass matrix.
        torque = generator_torque * drive.gear_ratio / drive.gearbox_efficiency
        motion[FORCE, SPIN] = hub[FORCE, ROLL] - torque
        hub[FORCE, ROLL] = torque
        return torque
    twist = motion[POSITION, SPIN] - motion[POSITION, GENERATOR] - hub[POSITION, ROLL]
    rate = motion[VELOCITY, SPIN] - motion[VELOCITY, GENERATOR] - hub[VELOCITY, ROLL]
    torque = drive.stiffness * twist + drive.damping * rate
    surplus = torque * drive.gearbox_efficiency / drive.gear_ratio - generator_torque
    motion[ACCELERATION, GENERATOR] = surplus / (drive.generator_inertia * drive.gear_ratio)
    motion[FORCE, SPIN] = hub[FORCE, ROLL] - torque
    hub[FORCE, ROLL] = torque - surplus
    return torque


@kernel
def accelerate(state: State, support: ModalSupport, inverse: Floats, pitch: float) -> None:
    """Solve for the support's and the rotor's accelerations.

    `pitch` counts from the table's first. See `mudline.simulators.builtin.inertia` for `inverse`.
    """
    motion = state.motion
    for i in range(len(support.used)):
        force = motion[FORCE, i] + support.weight[i]
        for axis in range(6):
            force += support.hub_motion[axis, i] * state.hub[FORCE, axis]
        for j in range(len(support.used)):
            force -= support.stiffness[i, j] * motion[POSITION, j]
            force -= support.damping[i, j] * motion[MIDSTEP, j]
        motion[FORCE, i] = force
    row, f = cell(pitch / math.radians(PITCH_STEP), len(inverse))
    for place in range(len(support.used) + 1):
        i = place if place < len(support.used) else SPIN
        gain = between(inverse[row, i, SPIN], inverse[row + 1, i, SPIN], f) * motion[FORCE, SPIN]
        for j in range(len(support.used)):
            gain += between(inverse[row, i, j], inverse[row + 1, i, j], f) * motion[FORCE, j]
        motion[ACCELERATION, i] = gain
    move_hub(state, support, ACCELERATION)


@kernel
def accelerate_blades(
    state: State, support: ModalSupport, drive: Drive, coupling: Loads, heavier: float
) -> None:
    """Find the blades' accelerations, and complete the actions on the support. Its heave makes all
    that it carries `heavier` by that factor."""
    hub, actions = state.hub, state.actions
    dragged = coupling[ROLL] * state.motion[ACCELERATION, SPIN]
    for axis in range(6):
        if axis != ROLL:
            dragged += coupling[axis] * hub[ACCELERATION, axis]
    store(state.bending, load(state.bending, FORCE) - dragged, ACCELERATION)
    if drive.stiffness == 0.0:  # The gearbox's housing takes part of what speeds up the generator.
        gears = drive.gear_ratio - 1
        gain = drive.gear_ratio * state.motion[ACCELERATION, SPIN] - gears * hub[ACCELERATION, ROLL]
        hub[FORCE, ROLL] += gears * drive.generator_inertia * gain
    for axis in range(6):
        if axis != ROLL:
            hub[FORCE, axis] += total(coupling[axis] * dragged)
        actions[2, axis] = hub[FORCE, axis]
    for mode in range(len(support.used)):
        moved, gained = sections.MODAL + 2 * mode, sections.MODAL + 2 * mode + 1
        actions[moved // LANES, moved % LANES] = heavier * state.motion[POSITION, mode]
        actions[gained // LANES, gained % LANES] = state.motion[ACCELERATION, mode]
