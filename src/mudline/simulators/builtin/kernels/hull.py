"""The loads on a floater's hull that its matrices do not hold: waves, drag and moorings.

The support's last six modes are the hull's motions, in the nacelle's frame. That frame yaws with
the hull, which keeps the equations of the whole turbine linear at any yaw. Here the *hull's* axes
yaw with it too, and the *fixed* ones are those that it has at its design position.

The loads are found at each sample of the output, and extrapolated between.
"""

import math
from typing import NamedTuple

from mudline.arrays import Floats, Indices
from mudline.simd import kernel
from mudline.simd.circle import cos_sin
from mudline.simd.lanes import LANES, Lanes, if_positive, load, load_at, sqrt, store, total
from mudline.simulators.builtin.channels import SAMPLE_TIME
from mudline.simulators.builtin.kernels.blade_loads import rotated
from mudline.simulators.builtin.kernels.lines import TENSION, Moored, added, dot, scaled, step_lines
from mudline.simulators.builtin.kernels.state import (
    FORCE,
    MIDSTEP,
    POSITION,
    VELOCITY,
    Pair,
    State,
    Vector,
    vector,
)
from mudline.simulators.builtin.kernels.tables import between, repeating_cell
from mudline.simulators.builtin.support.assembly import ModalSupport
from mudline.simulators.builtin.support.modes import HEAVE, HULL, HULL_YAW, PITCH, ROLL, SURGE, SWAY

_LOADS, _LAST, _SPEEDS, _OFFSET = range(4)  # The rows of `Afloat.work`.


class Drag(NamedTuple):
    """The strips of the members, as (group of sixteen, axis or part, lane)."""

    position: Floats
    axis: Floats
    coefficient: Floats
    """Force per squared velocity: across the axis, along it, and against it."""
    current: Floats
    waves: Floats
    """(time, 3 x group + axis, lane): the water's velocity, with its first instant again."""
    rate: float
    matrix: Floats
    """The floater's `quadratic_damping`."""
    matrix_current: tuple[float, float]


class Memory(NamedTuple):
    pairs: Indices
    """The load and the motion of each kernel."""
    kernels: Floats
    """(pair, group of lags, lane)."""
    past: Floats
    """(phase, motion, lag): the velocities of every so many samples. A ring, written twice."""


class Afloat(NamedTuple):
    """A floater in one run."""

    heading: tuple[float, float]
    """The cosine and sine of the nacelle's angle on the hull."""
    start: Floats
    """The support's coordinates."""
    gravity: float
    waves: Floats
    """(time, load) in the fixed axes, over the sea's period and its first instant again."""
    rate: float
    drag: Drag
    memory: Memory
    moored: Moored
    fairleads: Floats
    """(on the hull or at the start or whether the lane has one, axis, lane)."""
    work: Floats
    output: Floats
    """(channel, sample): the six motions, and the lines' tensions."""


@kernel
def _turn_pairs(row: Floats, turn: Pair) -> None:
    """Of a motion or a load, about the vertical."""
    for first in (0, 3):
        row[first], row[first + 1] = rotated((row[first], row[first + 1]), turn)


@kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _add(loads: Floats, force: Vector, moment: Vector) -> None:
    for axis in range(3):
        loads[axis] += total(force[axis])
        loads[3 + axis] += total(moment[axis])


@kernel
def _radiate(memory: Memory, speeds: Floats, sample: int, loads: Floats) -> None:
    phases, lags = len(memory.past), LANES * memory.kernels.shape[1]
    past, now = memory.past[sample % phases], lags - 1 - sample // phases % lags
    for motion in range(6):
        past[motion, now] = past[motion, now + lags] = speeds[motion]
    for pair in range(len(memory.pairs)):
        row = past[memory.pairs[pair, 1]]
        sums = load(memory.kernels, pair, 0) * load_at(row, now)
        for group in range(1, memory.kernels.shape[1]):
            sums += load(memory.kernels, pair, group) * load_at(row, now + LANES * group)
        loads[memory.pairs[pair, 0]] -= total(sums)


@kernel
def _drag(drag: Drag, speeds: Floats, back: Pair, time: float, loads: Floats) -> None:
    """`back` turns the fixed axes into the hull's."""
    current = rotated(drag.matrix_current, back)
    for motion in range(6):
        speed = speeds[motion] - (current[motion] if motion < 2 else 0.0)
        for row in range(6):
            loads[row] -= drag.matrix[row, motion] * speed * abs(speed)
    now, f = repeating_cell(time * drag.rate, len(drag.waves))
    for group in range(len(drag.position)):
        position, axis, flow = vector(drag.position, group), vector(drag.axis, group), 3 * group
        u, v, w = (
            between(load(drag.waves, now, flow), load(drag.waves, now + 1, flow), f),
            between(load(drag.waves, now, flow + 1), load(drag.waves, now + 1, flow + 1), f),
            between(load(drag.waves, now, flow + 2), load(drag.waves, now + 1, flow + 2), f),
        )
        u, v = rotated((u + load(drag.current, group, 0), v + load(drag.current, group, 1)), back)
        turning = _cross((speeds[3], speeds[4], speeds[5]), position)
        relative = added((u - speeds[0], v - speeds[1], w - speeds[2]), -1.0, turning)
        along, (across, forth, against) = dot(relative, axis), vector(drag.coefficient, group)
        relative = added(relative, -along, axis)
        force = scaled(across * sqrt(dot(relative, relative)), relative)
        force = added(force, if_positive(along, forth, against) * along * abs(along), axis)
        _add(loads, force, _cross(position, force))


@kernel
def _moor(afloat: Afloat, offset: Floats, yaw: Pair, sample: int, loads: Floats) -> None:
    """The `offset` is in the hull's axes."""
    (roll, pitch), moored = (cos_sin(offset[3]), cos_sin(offset[4])), afloat.moored
    x, y, z = arm = vector(afloat.fairleads, 0)
    y, z = rotated((y, z), roll)
    z, x = rotated((z, x), pitch)
    x, y = rotated((x + offset[0], y + offset[1]), yaw)
    moved = added((x, y, z + offset[2]), -1.0, vector(afloat.fairleads, 1))
    x, y, z = step_lines(moored, moved, SAMPLE_TIME)
    is_line: Lanes = load(afloat.fairleads, 2, 0)
    x, y = rotated((if_positive(is_line, x, 0.0), if_positive(is_line, y, 0.0)), (yaw[0], -yaw[1]))
    z = if_positive(is_line, z, 0.0)
    force = x, y, z
    store(afloat.fairleads, sqrt(dot(force, force)), 2, 1)
    z, x = rotated((z, x), (pitch[0], -pitch[1]))
    y, z = rotated((y, z), (roll[0], -roll[1]))
    _add(loads, force, _cross(arm, (x, y, z)))
    tension = moored.table[TENSION]
    for channel in range(len(moored.gauges)):
        lower, upper = moored.gauges[channel, 0], moored.gauges[channel, 1]
        if lower < moored.top:
            afloat.output[6 + channel, sample] = max(tension[lower] + tension[upper], 0.0) / 2
        else:
            afloat.output[6 + channel, sample] = afloat.fairleads[2, 1, lower - moored.top]


@kernel
def sample_hull(afloat: Afloat, state: State, sample: int) -> None:
    """Find the loads at this sample, and record its motions and tensions."""
    work, time = afloat.work, sample * SAMPLE_TIME
    loads, speeds, offset = work[_LOADS], work[_SPEEDS], work[_OFFSET]
    now, f = repeating_cell(time * afloat.rate, len(afloat.waves))
    for axis in range(6):
        work[_LAST, axis] = loads[axis]
        loads[axis] = between(afloat.waves[now, axis], afloat.waves[now + 1, axis], f)
        speeds[axis] = state.motion[VELOCITY, HULL + axis]
        offset[axis] = state.motion[POSITION, HULL + axis]
    yaw = cos_sin(offset[5])
    _turn_pairs(loads, (yaw[0], -yaw[1]))
    _turn_pairs(speeds, afloat.heading)
    _turn_pairs(offset, afloat.heading)
    _radiate(afloat.memory, speeds, sample, loads)
    _drag(afloat.drag, speeds, (yaw[0], -yaw[1]), time, loads)
    _moor(afloat, offset, yaw, sample, loads)
    _turn_pairs(loads, (afloat.heading[0], -afloat.heading[1]))
    offset[0], offset[1] = rotated((offset[0], offset[1]), yaw)
    for axis in range(6):
        afloat.output[axis, sample] = offset[axis] if axis < 3 else math.degrees(offset[axis])
        if not sample:
            work[_LAST, axis] = loads[axis]


@kernel
def load_hull(afloat: Afloat, state: State, support: ModalSupport, since: float) -> None:
    """Add the hull's loads to its modal forces, `since` that share of a sample's time."""
    motion, work = state.motion, afloat.work
    for axis in range(6):
        motion[FORCE, HULL + axis] += between(work[_LOADS, axis], work[_LAST, axis], -since)
    # The rotor's force leans with the hull.
    x = y = z = 0.0
    for axis in range(3):
        x += support.hub_motion[axis, SURGE] * state.hub[FORCE, axis]
        y += support.hub_motion[axis, SWAY] * state.hub[FORCE, axis]
        z += support.hub_motion[axis, HEAVE] * state.hub[FORCE, axis]
    roll, pitch = motion[POSITION, ROLL], motion[POSITION, PITCH]
    motion[FORCE, SURGE] += pitch * (z - pitch / 2 * x)
    motion[FORCE, SWAY] -= roll * z
    motion[FORCE, HEAVE] += roll * y - pitch * x


@kernel
def follow_yaw(state: State, step: float) -> None:
    """Turn the axes of the hull's motions by the yaw of the last step."""
    angle = step * state.motion[MIDSTEP, HULL_YAW]
    for row in (POSITION, MIDSTEP, VELOCITY):
        _turn_pairs(state.motion[row, HULL:], (1 - angle * angle / 2, -angle))
