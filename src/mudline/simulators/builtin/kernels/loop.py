"""Time stepping by the velocity Verlet method, which adds no numerical damping."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numba

from mudline.arrays import Floats
from mudline.simulators.builtin.aerodynamics import Rotor
from mudline.simulators.builtin.blade import Blade
from mudline.simulators.builtin.kernels import OPTIONS, kernel
from mudline.simulators.builtin.kernels.blade_loads import load_blades, steady_torque
from mudline.simulators.builtin.kernels.controller import Gains, control, first_command, torque_law
from mudline.simulators.builtin.kernels.inflow import Water, Wind, load_support, sample_wind
from mudline.simulators.builtin.kernels.state import COORDINATES, GENERATOR, SPIN, State
from mudline.simulators.builtin.kernels.structure import (
    Drive,
    accelerate,
    begin_step,
    load_drivetrain,
    load_rotating_blades,
)
from mudline.simulators.builtin.support import ACTIONS, Stations, Support

_DEGREES = 57.29577951308232


class Model(NamedTuple):
    rotor: Rotor
    blade: Blade
    drive: Drive
    gains: Gains
    stations: Stations
    support: Support


@kernel
def _settle(model: Model, wind_speed: float) -> tuple[float, float]:
    """The rotor speed and pitch at which a steady wind's torque is balanced."""
    gains, ratio = model.gains, model.drive.gear_ratio
    speed, pitch = gains.set_speed, gains.min_pitch
    for _ in range(2000):
        air = steady_torque(model.rotor, wind_speed, speed / ratio, pitch) / ratio
        surplus = air * model.drive.gearbox_efficiency - torque_law(gains, speed, pitch)
        if surplus > 0.0 and speed == gains.set_speed and pitch < gains.max_pitch:
            pitch += 0.002
        elif surplus < 0.0 and pitch == gains.min_pitch and speed > gains.cut_in_speed:
            speed -= 0.002 * gains.set_speed
        else:
            break
    return speed / ratio, pitch


@kernel
def _run(
    model: Model, wind: Wind, water: Water, state: State, step: float, substeps: int, output: Floats
) -> None:
    rotor, drive, support = model.rotor, model.drive, model.support
    speed, pitch = _settle(model, 1 / wind.slowness)
    state.velocity[SPIN] = state.velocity[GENERATOR] = speed
    command = first_command(model.gains, speed * drive.gear_ratio, pitch)
    for count in range((output.shape[1] - 1) * substeps + 1):
        time, generator_speed = count * step, state.velocity[GENERATOR] * drive.gear_ratio
        command = control(model.gains, command, generator_speed, step)
        begin_step(state, support)
        elevation = load_support(state, support, model.stations, wind, water, time)
        load_blades(state, rotor, wind, time, step, command.pitch)
        load_rotating_blades(state, rotor, model.blade, drive, command.pitch)
        torque = load_drivetrain(state, support, drive, command.torque)
        accelerate(state, support, drive)
        if count % substeps == 0:
            signals = (
                sample_wind(wind, time, 0.0, 0.0, wind.apex[2])[0],
                elevation,
                state.velocity[SPIN] - state.hub_velocity[3],
                command.pitch * _DEGREES,
                command.torque * generator_speed * drive.generator_efficiency,
                state.actions[0],
                torque,
            )
            _record(state, support, signals, output, count // substeps)
        _advance(state, step, count == 0)


@kernel
def _record(
    state: State, support: Support, signals: tuple[float, ...], output: Floats, sample: int
) -> None:
    loads = support.sections.shape[0]
    for row in range(loads):
        total = 0.0
        for action in range(ACTIONS):
            total += support.sections[row, action] * state.actions[action]
        output[row, sample] = total
    for row in range(len(signals)):
        output[loads + row, sample] = signals[row]


@kernel
def _advance(state: State, step: float, first: bool) -> None:
    """Leap-frog. The forces need the velocity at the next instant, so it is extrapolated."""
    for i in range(COORDINATES):
        state.midstep[i] = state.velocity[i] if first else state.midstep[i]
        state.midstep[i] += (step / 2 if first else step) * state.acceleration[i]
        state.position[i] += step * state.midstep[i]
        state.velocity[i] = state.midstep[i] + step / 2 * state.acceleration[i]


def _compile() -> Callable[..., int]:
    # Numba's cache watches only this file, but it also keys on a closure's variables.
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
    revision = int.from_bytes(digest[:7], "big")

    def integrate(
        model: Model,
        wind: Wind,
        water: Water,
        state: State,
        step: float,
        substeps: int,
        output: Floats,
    ) -> int:
        """Fill `output` (channel, sample), with `substeps` steps of `step` seconds to a sample."""
        _run(model, wind, water, state, step, substeps, output)
        return revision

    return numba.njit(cache=True, **OPTIONS)(integrate)


integrate = _compile()
