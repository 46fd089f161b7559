"""Joining residues along a timeline, and counting them by the four-point rule.

A period has the modelled centre and range of its own conditions. A nearby run, turned from its wind
direction to the period's, adds its departure from the model and gives the residue its shape. The
departure shrinks with the range, but it never grows with it: near rated wind, a rare overshoot that
was scaled up would exceed any thrust that the rotor can give.

Each count closes the timeline on itself, as a record stands for a life in which it repeats.
"""

from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np

from mudline.arrays import FAST_MATH, Floats, Indices
from mudline.compiled import compiled
from mudline.fatigue.long_cycles.added import enter
from mudline.fatigue.long_cycles.neighbours import NEIGHBOURS
from mudline.fatigue.long_cycles.timeline import EVENT, Timeline

_SOURCES = list(Path(__file__).parent.glob("*.py"))
_AZIMUTHS_AT_ONCE = 48


class Periods(NamedTuple):
    """Residues in time order, each from a `run` that is turned by `turn` degrees. Those of step i
    lie from `first[i]` to `first[i + 1]`."""

    first: Indices
    run: np.ndarray
    turn: np.ndarray


class Shapes(NamedTuple):
    """The runs' `residues` (run, azimuth, reversal), scaled to lie from -0.5 to 0.5, and their
    `lengths` (run, azimuth).

    The other arrays (run, 2 azimuth) go twice around, so that any turn is a slice. They have one
    over the `modelled` range, what a run's own centre and range exceed the model's by, and 1 where
    its highest value comes after its lowest, or else -1.
    """

    residues: Floats
    lengths: Indices
    modelled: Floats
    offset: Floats
    excess: Floats
    rises: Floats


class Blocks(NamedTuple):
    """The steps between `edges`. The blocks with the numbers `events` are one event each."""

    edges: Indices
    events: Indices


@compiled(_SOURCES)
def draw_periods(
    timeline: Timeline,
    most: int,
    cells: Indices,
    neighbours: Indices,
    directions: tuple[Floats, Floats, int],
    is_repeated: bool,
) -> Periods:
    """Give a run to each period, up to the `most` of one step. `directions` are the wind's in the
    record and in the runs, and the number of the first run that is an event."""
    of_rows, of_runs, first_event = directions
    first = np.zeros(len(timeline.row) + 1, np.int64)
    first[1:] = np.cumsum(np.minimum(np.maximum(timeline.periods, 1), most))
    runs, turns = np.empty(first[-1], np.int32), np.empty(first[-1], np.float32)
    for step in range(len(timeline.row)):
        row, state, draw = timeline.row[step], timeline.state[step], timeline.draw[step]
        stride = 0 if is_repeated else 1 + draw // NEIGHBOURS % (NEIGHBOURS - 1)
        for period in range(first[step], first[step + 1]):
            if state == EVENT:
                runs[period] = first_event + draw
            else:
                slot = (draw + stride * (period - first[step])) % NEIGHBOURS
                runs[period] = neighbours[state, cells[row], slot]
            turns[period] = (of_runs[runs[period]] - of_rows[row]) % 360
    return Periods(first, runs, turns)


@numba.njit(fastmath=FAST_MATH)
def _count(points: Floats, count: float, stack: Floats, top: int, sums: Floats) -> int:
    """Put the `points` on the `stack` of reversals, enter each cycle that they close `count`
    times, and return the stack's new height."""
    for i in range(len(points)):
        value = points[i]
        if top >= 2 and (value - stack[top - 1]) * (stack[top - 1] - stack[top - 2]) >= 0:
            top -= 1
        while top >= 3:
            start, end = stack[top - 2], stack[top - 1]
            if abs(end - start) > min(abs(value - end), abs(start - stack[top - 3])):
                break
            enter(sums, start, end, count)
            top -= 2
        stack[top] = value
        top += 1
    return top


@numba.njit
def _count_closed(points: Floats, count: float, stack: Floats, sums: Floats) -> None:
    """Count the `points`, and then what their residue closes each time that they are repeated."""
    top = _count(points, count, stack, np.int64(0), sums)
    _count(stack[:top].copy(), count, stack, top, sums)


@compiled(_SOURCES, fastmath=FAST_MATH, error_model="numpy")
def count_joined(
    periods: Periods, terms: Floats, basis: Floats, shapes: Shapes, count: float, sums: Floats
) -> None:
    """Add `count` times the joined cycles, less the residues' half cycles, to the `sums` (azimuth,
    bin, mean, 2). The `terms` (step, 6) and the `basis` (6, azimuth) give centres and ranges."""
    (first, runs, turns), residues, lengths = periods, shapes.residues, shapes.lengths
    around, most = residues.shape[1], len(runs) * residues.shape[2]
    points, stack = np.empty(most, np.float32), np.empty(2 * most, np.float32)
    for azimuth in range(len(sums)):
        used, own = 0, sums[azimuth]
        for step in range(len(terms)):
            usual = _centre_and_range(terms, step, basis, azimuth)
            for period in range(first[step], first[step + 1]):
                run, side = runs[period], azimuth + _shift(turns[period], around)
                side -= around * (side >= around)
                share = min(usual[1] * shapes.modelled[run, side], np.float32(1))
                centre = usual[0] + share * shapes.offset[run, side]
                size = usual[1] + share * shapes.excess[run, side]
                points[used] = previous = centre + size * residues[run, side, 0]
                for i in range(1, lengths[run, side]):
                    points[used + i] = value = centre + size * residues[run, side, i]
                    enter(own, previous, value, -count / 2)
                    previous = value
                used += lengths[run, side]
        _count_closed(points[:used], count, stack, own)


@compiled(_SOURCES, fastmath=FAST_MATH, error_model="numpy")
def count_envelope(
    periods: Periods,
    terms: Floats,
    basis: Floats,
    shapes: Shapes,
    blocks: Blocks,
    count: float,
    sums: Floats,
) -> None:
    """The same for the history that has only the highest and the lowest load of each block. Of the
    half cycles, only each event's largest is subtracted."""
    stack = np.empty(4 * len(blocks.edges), np.float32)
    for first in range(0, len(sums), _AZIMUTHS_AT_ONCE):
        extremes = _extremes(periods, terms, basis, shapes, blocks.edges, first)
        for azimuth in range(len(extremes)):
            points, own = extremes[azimuth], sums[first + azimuth]
            _count_closed(points, count, stack, own)
            for block in blocks.events:
                enter(own, points[2 * block], points[2 * block + 1], -count / 2)


@numba.njit(fastmath=FAST_MATH, error_model="numpy")
def _extremes(
    periods: Periods, terms: Floats, basis: Floats, shapes: Shapes, edges: Indices, first: int
) -> Floats:
    """(azimuth, 2 block): each block's extremes in time order, from the `first` azimuth on."""
    azimuths, around = min(basis.shape[1] - first, _AZIMUTHS_AT_ONCE), shapes.residues.shape[1]
    extremes = np.empty((azimuths, 2 * len(edges) - 2), np.float32)
    centres, sizes = np.empty(azimuths, np.float32), np.empty(azimuths, np.float32)
    highs, lows, rises = np.empty_like(centres), np.empty_like(centres), np.zeros_like(centres)
    for block in range(len(edges) - 1):
        highs[:], lows[:] = -np.inf, np.inf
        for step in range(edges[block], edges[block + 1]):
            for i in range(azimuths):
                centres[i], sizes[i] = _centre_and_range(
                    terms, step, basis, numba.uint64(first + i)
                )
            for period in range(periods.first[step], periods.first[step + 1]):
                run, shift = periods.run[period], first + _shift(periods.turn[period], around)
                for i in range(azimuths):
                    side = numba.uint64(i + shift)
                    share = min(sizes[i] * shapes.modelled[run, side], np.float32(1))
                    centre = centres[i] + share * shapes.offset[run, side]
                    half = (sizes[i] + share * shapes.excess[run, side]) * np.float32(0.5)
                    high, low = centre + half, centre - half
                    up, down = np.float32(high > highs[i]), np.float32(low < lows[i])
                    order = up - down + up * down * shapes.rises[run, side]
                    rises[i] = order if up + down > 0 else rises[i]
                    highs[i], lows[i] = max(highs[i], high), min(lows[i], low)
        for i in range(azimuths):
            extremes[i, 2 * block + int(rises[i] > 0)] = highs[i]
            extremes[i, 2 * block + int(rises[i] <= 0)] = lows[i]
    return extremes


@numba.njit(fastmath=FAST_MATH)
def _centre_and_range(terms: Floats, step: int, basis: Floats, azimuth: int) -> tuple[float, float]:
    centre = (
        terms[step, 0] + terms[step, 1] * basis[1, azimuth] + terms[step, 2] * basis[2, azimuth]
    )
    square = terms[step, 3] + terms[step, 4] * basis[4, azimuth]
    return centre, np.sqrt(abs(square + terms[step, 5] * basis[5, azimuth]))


@numba.njit
def _shift(turn: float, around: int) -> int:
    """The nearest number of azimuths."""
    shift = int(turn * (around / 360) + 0.5)
    return shift - around * (shift >= around)
