"""One time step of all mooring lines.

The nodes move by the leap-frog method. The tensions are implicit, by Newmark's rule of the mean
acceleration, so a stiff or a short element does not shorten the step. That makes one tridiagonal
system for each line. An element cannot push, so the system is solved again until it is known which
are slack. One that has been slack, or turns quickly, takes its next stretch alone, or a snap would
gain energy.

A row of the table has a number for each node, or for the element above it: first all lines'
anchors, then their next nodes, and so on. Places count from the lines' shape at the start, as
single precision could not tell an element's stretch from its whole length.
"""

from typing import NamedTuple

from mudline.arrays import Floats, Indices
from mudline.simd import kernel
from mudline.simd.lanes import (
    LANES,
    Lanes,
    at_least,
    at_most,
    if_positive,
    load_at,
    sqrt,
    store_at,
    total,
)
from mudline.simulators.builtin.kernels.state import Vector

# Rows that are given. A vector takes three, and a mass or a drag two: across the line and along it.
CHORD, LENGTH, EXCESS, SPRING, DAMPER, IS_ELEMENT = 0, 3, 4, 5, 6, 7
WEIGHT, MASS, DRAG, FLOW, BED, BED_SPRING, BED_DAMPER, IS_FREE = 8, 9, 11, 13, 15, 16, 17, 18
# Rows that change. A node gains FREE_GAIN without tension, and UP or DOWN per tension of the
# element above or below it.
PLACE, SPEED, TENSION, TANGENT, IMPOSED, FORCE = 19, 22, 25, 26, 29, 32
FREE_GAIN, UP, DOWN = 35, 38, 41
# An element that CARRIES has its TRIAL tension, and INERTIA times its ends' acceleration apart.
WAS_TAUT, CARRIES, TRIAL, INERTIA, SNAPPING, PER_LENGTH, DIAGONAL, UPPER, ROWS = range(44, 53)
FIRST = LANES  # The rows have that many zeros at each end.
_SLACK = 1e6  # The yielding (1/kg) of an element that carries nothing.
_RETRIES, _TRACE = 60, 10.0  # The second is a tension (N) that is mere rounding.


class Moored(NamedTuple):
    table: Floats
    """(row, place)."""
    lines: int
    top: int
    """The place of the first fairlead."""
    gauges: Indices
    """(channel, 2): the places of two elements whose mean tension it is, or twice a fairlead's."""


@kernel
def get(table: Floats, row: int, place: int) -> Lanes:
    return load_at(table[row], place)


@kernel
def put(table: Floats, row: int, place: int, value: Lanes) -> None:
    store_at(table[row], value, place, LANES)


@kernel
def get_vector(table: Floats, row: int, place: int) -> Vector:
    return get(table, row, place), get(table, row + 1, place), get(table, row + 2, place)


@kernel
def _put_vector(table: Floats, row: int, place: int, vector: Vector) -> None:
    for axis in range(3):
        put(table, row + axis, place, vector[axis])


@kernel
def dot(a: Vector, b: Vector) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def added(a: Vector, factor: Lanes, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def scaled(factor: Lanes, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@kernel
def _across(table: Floats, row: int, i: int, lines: int) -> Vector:
    """From the lower node of each element to its upper one."""
    return added(get_vector(table, row, i + lines), -1.0, get_vector(table, row, i))


@kernel
def _stretch(table: Floats, i: int, lines: int, step: float) -> Lanes:
    """Find the elements' directions and their trial tensions. Returns which of them seem slack."""
    moved, chord = _across(table, PLACE, i, lines), get_vector(table, CHORD, i)
    now, is_element = added(chord, 1.0, moved), get(table, IS_ELEMENT, i)
    length = sqrt(at_least(dot(now, now), 1e-6))
    squares = get(table, EXCESS, i) + dot(added(chord, 1.0, now), moved)
    stretch, tangent = squares / (length + get(table, LENGTH, i)), scaled(is_element / length, now)
    speed, spring, damper = (
        _across(table, SPEED, i, lines),
        get(table, SPRING, i),
        get(table, DAMPER, i),
    )
    rate = dot(tangent, speed)
    # An element that turns quickly gains a stretch that its direction does not foresee.
    unforeseen = 2 * step * step * (dot(speed, speed) - rate * rate) / length
    is_taut = at_most(stretch, get(table, WAS_TAUT, i)) - unforeseen
    trial = spring * stretch + damper * rate
    snapping = trial + spring * step * rate
    carries = if_positive(if_positive(is_taut, is_taut, snapping), is_element, 0.0)
    _put_vector(table, TANGENT, i, tangent)
    put(table, WAS_TAUT, i, stretch)
    put(table, CARRIES, i, carries)
    put(table, TRIAL, i, if_positive(is_taut, trial, snapping))
    put(table, INERTIA, i, step * (damper / 2 + spring * step * if_positive(is_taut, 0.25, 1.0)))
    put(table, SNAPPING, i, snapping)
    put(table, PER_LENGTH, i, get(table, TENSION, i) / length)
    return is_element - carries


@kernel
def _gain(force: Vector, along: Vector, inverse: tuple[Lanes, Lanes, Lanes]) -> Vector:
    """The acceleration, for the inverse mass across the line, the excess of that along it, and the
    root of the share of both that the seabed leaves in the vertical."""
    across, excess, vertical = inverse
    force = force[0], force[1], force[2] * vertical
    x, y, z = added(scaled(across, force), excess * dot(along, force), along)
    return x, y, z * vertical


@kernel
def _load_nodes(table: Floats, i: int, lines: int, step: float) -> None:
    """Weight, drag and the seabed. What these would change within the step counts as mass."""
    upper, lower = get_vector(table, TANGENT, i), get_vector(table, TANGENT, i - lines)
    along = added(upper, 1.0, lower)
    along = scaled(1 / sqrt(at_least(dot(along, along), 1e-6)), along)
    speed = get_vector(table, SPEED, i)
    flow = get(table, FLOW, i) - speed[0], get(table, FLOW + 1, i) - speed[1], -speed[2]
    axial = dot(flow, along)
    flow = added(flow, -axial, along)
    drag, axial_drag = (
        get(table, DRAG, i) * sqrt(dot(flow, flow)),
        get(table, DRAG + 1, i) * abs(axial),
    )
    x, y, z = added(scaled(drag, flow), axial_drag * axial, along)
    depth = get(table, BED, i) - get(table, PLACE + 2, i)
    spring = if_positive(depth, get(table, BED_SPRING, i), 0.0)
    damper = if_positive(depth, get(table, BED_DAMPER, i), 0.0)
    force = x, y, z - get(table, WEIGHT, i) + spring * depth - damper * speed[2]
    # A light node gets the mass that keeps the line's transverse waves stable.
    least = 0.6 * step * step * (get(table, PER_LENGTH, i) + get(table, PER_LENGTH, i - lines))
    mass = at_least(get(table, MASS, i), least) + step * drag
    is_free = get(table, IS_FREE, i)
    across, lengthwise = is_free / mass, is_free / (get(table, MASS + 1, i) + step * axial_drag)
    vertical = sqrt(mass / (mass + step * (damper + step / 2 * spring)))
    inverse = across, lengthwise - across, vertical
    gain = added(_gain(force, along, inverse), 1.0, get_vector(table, IMPOSED, i))
    _put_vector(table, FORCE, i, force)
    _put_vector(table, FREE_GAIN, i, gain)
    _put_vector(table, UP, i, _gain(upper, along, inverse))
    _put_vector(table, DOWN, i, _gain(lower, along, inverse))


@kernel
def _assemble(table: Floats, i: int, lines: int) -> None:
    tangent, carries = get_vector(table, TANGENT, i), get(table, CARRIES, i)
    yielding = if_positive(carries, 1 / get(table, INERTIA, i), _SLACK)
    both = added(get_vector(table, DOWN, i + lines), 1.0, get_vector(table, UP, i))
    apart = dot(tangent, _across(table, FREE_GAIN, i, lines))
    put(table, DIAGONAL, i, yielding + dot(tangent, both))
    put(table, UPPER, i, -dot(tangent, get_vector(table, UP, i + lines)))
    put(table, TENSION, i, carries * get(table, TRIAL, i) * yielding + apart)


@kernel
def _solve(moored: Moored) -> bool:
    """For the tensions, by Thomas's algorithm. Returns whether none is a push."""
    table, lines, least = moored.table, moored.lines, 0.0
    diagonal, upper, tension = table[DIAGONAL], table[UPPER], table[TENSION]
    for i in range(FIRST, moored.top):
        share = upper[i - lines] * diagonal[i - lines]
        diagonal[i] = 1 / (diagonal[i] - share * upper[i - lines])
        tension[i] -= share * tension[i - lines]
    for i in range(moored.top - 1, FIRST - 1, -1):
        tension[i] = (tension[i] - upper[i] * tension[i + lines]) * diagonal[i]
        least = min(least, tension[i])
    return least > -_TRACE


@kernel
def _revise(table: Floats, i: int, lines: int, step: float) -> Lanes:
    """Release the elements that push, and take up the slack ones that would pull. Returns which
    have changed."""
    apart = dot(get_vector(table, TANGENT, i), _across(table, FREE_GAIN, i, lines))
    apart -= get(table, UPPER, i) * get(table, TENSION, i + lines)
    apart -= get(table, UPPER, i - lines) * get(table, TENSION, i - lines)
    carried, trial, inertia = get(table, CARRIES, i), get(table, TRIAL, i), get(table, INERTIA, i)
    pull = if_positive(carried, get(table, TENSION, i) + _TRACE, trial + inertia * apart - _TRACE)
    carries = if_positive(pull, get(table, IS_ELEMENT, i), 0.0)
    of_snap = step * (get(table, DAMPER, i) / 2 + get(table, SPRING, i) * step)
    put(table, CARRIES, i, carries)
    put(table, TRIAL, i, if_positive(carries, trial, get(table, SNAPPING, i)))
    put(table, INERTIA, i, if_positive(carries, inertia, of_snap))
    put(table, WAS_TAUT, i, carries * get(table, WAS_TAUT, i))
    return abs(carries - carried)


@kernel
def _move(table: Floats, i: int, lines: int, step: float) -> None:
    gain = added(get_vector(table, FREE_GAIN, i), get(table, TENSION, i), get_vector(table, UP, i))
    gain = added(gain, -get(table, TENSION, i - lines), get_vector(table, DOWN, i))
    kick = step * get(table, IS_FREE, i)
    speed = added(get_vector(table, SPEED, i), kick, gain)
    _put_vector(table, SPEED, i, speed)
    _put_vector(table, PLACE, i, added(get_vector(table, PLACE, i), kick, speed))


@kernel
def step_lines(moored: Moored, fairleads: Vector, step: float) -> Vector:
    """Find the tensions with the `fairleads` at these places, and advance the other nodes. Returns
    the forces on the fairleads. Each has a lane, and the other lanes mean nothing."""
    table, lines, top = moored.table, moored.lines, moored.top
    for axis in range(3):
        speed = (fairleads[axis] - get(table, PLACE + axis, top)) / step
        store_at(table[IMPOSED + axis], (speed - get(table, SPEED + axis, top)) / step, top, lines)
        store_at(table[SPEED + axis], speed, top, lines)
        store_at(table[PLACE + axis], fairleads[axis], top, lines)
    slack = 0 * fairleads[0]
    for i in range(FIRST, top, LANES):
        slack += _stretch(table, i, lines, step)
    for i in range(FIRST, top + lines, LANES):
        _load_nodes(table, i, lines, step)
    is_sure = total(slack) == 0
    for _ in range(_RETRIES):
        for i in range(FIRST, top, LANES):
            _assemble(table, i, lines)
        if _solve(moored) and is_sure:
            break
        changes, is_sure = 0 * slack, False
        for i in range(FIRST, top, LANES):
            changes += _revise(table, i, lines, step)
        if total(changes) == 0:
            break
    for i in range(FIRST, top, LANES):
        _move(table, i, lines, step)
    pull = -at_least(get(table, TENSION, top - lines), 0.0)
    return added(get_vector(table, FORCE, top), pull, get_vector(table, TANGENT, top - lines))
