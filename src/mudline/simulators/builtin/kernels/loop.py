"""The time loop: the leap-frog method, which adds no numerical damping."""

import math
from pathlib import Path
from typing import NamedTuple

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.simd import OPTIONS, SOURCES, kernel
from mudline.simd.circle import cos_sin
from mudline.simd.lanes import LANES, load, store
from mudline.simulators.builtin.control.rosco import Rosco
from mudline.simulators.builtin.kernels.blade_loads import Pose, load_blades
from mudline.simulators.builtin.kernels.controller import (
    Command,
    Gains,
    control,
    first_command,
    settle_baseline,
)
from mudline.simulators.builtin.kernels.hull import Afloat, follow_yaw, load_hull, sample_hull
from mudline.simulators.builtin.kernels.inflow import (
    Water,
    Wind,
    fetch_wind,
    first_wind,
    load_support,
)
from mudline.simulators.builtin.kernels.recording import record
from mudline.simulators.builtin.kernels.rosco import estimate_wind, launch, regulate, settle
from mudline.simulators.builtin.kernels.rotating import Drive, load_rotating_blades, root_moments
from mudline.simulators.builtin.kernels.state import (
    ACCELERATION,
    FORCE,
    GENERATOR,
    MIDSTEP,
    POSITION,
    SPIN,
    VELOCITY,
    Clock,
    State,
)
from mudline.simulators.builtin.kernels.structure import (
    ROLL,
    accelerate,
    accelerate_blades,
    generator_speed,
    load_drivetrain,
    load_hub,
    move_hub,
    top_acceleration,
)
from mudline.simulators.builtin.kernels.supervisor import (
    Manoeuvre,
    has_run_up,
    loaded,
    loading_time,
    run_up,
    stopping,
)
from mudline.simulators.builtin.rotor.aerodynamics import FEATHERED, Rotor
from mudline.simulators.builtin.rotor.blade import Blade
from mudline.simulators.builtin.support.assembly import ModalSupport
from mudline.simulators.builtin.support.modes import HEAVE, HULL, MODES
from mudline.simulators.builtin.support.sections import MODAL
from mudline.simulators.builtin.support.stations import Stations


class Machine(NamedTuple):
    rotor: Rotor
    blade: Blade
    drive: Drive
    gains: Gains
    rosco: Rosco
    """Whichever of the two has a set speed is the controller."""
    stations: Stations
    support: ModalSupport
    inverse: Floats
    sections: Floats
    """(load, action): the support's matrix, in the turbine frame."""
    idling: bool
    start: tuple[float, float]
    """A generator speed and a pitch for ROSCO. A speed of zero starts it settled."""
    manoeuvre: Manoeuvre


@kernel
def _settle(model: Machine, wind: Wind, state: State) -> Command:
    """The controller's first command."""
    if model.idling:
        return Command(0.0, 0.0, 0.0, 0.0, math.radians(FEATHERED))
    if model.start[0]:
        return launch(model.rosco, state.control, *model.start, first_wind(wind, model.stations))
    if model.rosco.set_speed:
        return settle(model.rosco, model.rotor, state.control, 1 / wind.slowness, wind.density)
    return settle_baseline(model.gains, model.rotor, model.drive, 1 / wind.slowness, wind.density)


@kernel
def _start_up(
    model: Machine, state: State, last: Command, speed: float, hub_wind: float, step: float
) -> tuple[Command, bool]:
    """The next command before the controller has taken over, and whether it now has."""
    command = run_up(model.manoeuvre, last, speed, step)
    if not has_run_up(model.manoeuvre, command.pitch, speed):
        return command, False
    if model.rosco.set_speed:
        return launch(model.rosco, state.control, speed, command.pitch, hub_wind), True
    return first_command(model.gains, speed, command.pitch), True


@kernel
def _respond(
    model: Machine,
    wind: Wind,
    water: Water,
    afloat: Afloat | None,
    state: State,
    command: Command,
    clock: Clock,
) -> tuple[float, ...]:
    """Find all accelerations. Returns the signals."""
    rotor, drive, support = model.rotor, model.drive, model.support
    motion, hub, pitch = state.motion, state.hub, command.pitch
    pose = Pose(pitch, cos_sin(pitch), cos_sin(motion[POSITION, SPIN]), len(support.used) > HULL)
    move_hub(state, support, POSITION)
    move_hub(state, support, VELOCITY)
    hub_wind, elevation = load_support(state, support, model.stations, wind, water, clock.time)
    from_air, on_root = load_blades(state, rotor, wind, clock, pose)
    coupling, turning = load_rotating_blades(state, rotor, model.blade, drive, pose)
    load_hub(state, drive, coupling, from_air, turning)
    torque = load_drivetrain(state, drive, command.torque)
    if afloat is not None:
        load_hull(afloat, state, support, clock.since_sample)
    accelerate(state, support, model.inverse, pitch - rotor.first_pitch)
    heavier = 1.0
    if afloat is not None:
        heavier += motion[ACCELERATION, HEAVE] / afloat.gravity
    accelerate_blades(state, support, drive, coupling, heavier)

    flap, edge = root_moments(state, rotor, model.blade, drive, pose, on_root)
    felt = drive.gravity_along - drive.gravity_up * hub[POSITION, 4] - hub[ACCELERATION, 0]
    return (
        hub_wind,
        elevation,
        motion[VELOCITY, SPIN] - hub[VELOCITY, ROLL],
        math.degrees(pitch),
        command.torque * command.speed * drive.generator_efficiency,
        hub[FORCE, 0] + drive.rotor_mass * felt,
        torque,
        flap,
        edge,
    )


@kernel
def _advance(state: State, modes: int, step: float, kick: float) -> None:
    """The velocity between two instants is `kick` seconds old. The forces need that at the next
    instant, so it is extrapolated."""
    motion, bending = state.motion, state.bending
    for place in range(modes + 2):
        i = place if place < modes else place - modes + SPIN
        motion[MIDSTEP, i] += kick * motion[ACCELERATION, i]
        motion[POSITION, i] += step * motion[MIDSTEP, i]
        motion[VELOCITY, i] = motion[MIDSTEP, i] + step / 2 * motion[ACCELERATION, i]
    midstep = load(bending, MIDSTEP) + kick * load(bending, ACCELERATION)
    store(bending, midstep, MIDSTEP)
    store(bending, load(bending, POSITION) + step * midstep, POSITION)
    store(bending, midstep + step / 2 * load(bending, ACCELERATION), VELOCITY)


@compiled([*Path(__file__).parents[1].rglob("*.py"), *SOURCES], **OPTIONS)
def integrate(
    model: Machine,
    wind: Wind,
    water: Water,
    afloat: Afloat | None,
    state: State,
    step: float,
    substeps: int,
    output: Floats,
) -> None:
    """Fill `output` (channel, block, lane), in which each lane is a sample of `substeps` steps of
    `step` seconds. A turbine that is `afloat` also fills the output of that."""
    command, ratio = _settle(model, wind, state), model.drive.gear_ratio
    for row in (MIDSTEP, VELOCITY):
        state.motion[row, SPIN] = state.motion[row, GENERATOR] = command.speed / ratio
    if afloat is not None:
        for mode in range(MODES):
            state.motion[POSITION, mode] = afloat.start[mode]
        move_hub(state, model.support, POSITION)
        state.motion[POSITION, SPIN] = state.hub[POSITION, ROLL]
    modes = len(model.support.used)
    hub_wind, is_controlled = 1 / wind.slowness, not model.idling
    taken_over, loading = 0.0, 1.0  # s
    sample = substep = 0  # Counted, as a division in each step is slow.
    for count in range((output.shape[1] * LANES - 1) * substeps + 1):
        speed = generator_speed(state, model.drive)
        if model.rosco.set_speed and is_controlled:
            if substep == 0:
                elapsed = step * substeps
                estimate_wind(model.rosco, model.rotor, state.control, command, hub_wind, elapsed)
            top = top_acceleration(state, model.support)
            command = regulate(model.rosco, state.control, command, speed, top, step)
        elif is_controlled:
            command = control(model.gains, command, speed, step)
        clock = Clock(count * step, step if count else 0.0, substep == 0, substep / substeps)
        applied, has_begun = command, clock.time >= model.manoeuvre.time
        if has_begun and model.idling:
            if not is_controlled:
                command, is_controlled = _start_up(model, state, command, speed, hub_wind, step)
                taken_over, loading = clock.time, loading_time(model.manoeuvre, command.pitch)
            applied = loaded(command, (clock.time - taken_over) / loading)
        elif has_begun:
            applied, is_controlled = stopping(model.manoeuvre, command, speed, clock.time), False
        fetch_wind(wind, clock.time, step)
        if afloat is not None and clock.at_sample:
            sample_hull(afloat, state, sample)
        signals = _respond(model, wind, water, afloat, state, applied, clock)
        if clock.at_sample:
            hub_wind = signals[0]
            record(state, model.sections, MODAL + 2 * modes, signals, output, sample)
        _advance(state, modes, step, step if count else step / 2)
        if afloat is not None:
            follow_yaw(state, step)
        sample, substep = (sample + 1, 0) if substep + 1 == substeps else (sample, substep + 1)
