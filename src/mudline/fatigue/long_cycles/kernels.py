"""Joining residues along a timeline, and counting them by the four-point rule.

A period's load is its mean plus its range times the shape of a run's residue, turned from the run's
wind direction to the period's. Each count closes the timeline on itself, as a record stands for a
life in which it repeats.
"""

from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np

from mudline.arrays import FAST_MATH, Flags, Floats, Indices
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
    """The runs' scaled residues (run, azimuth, reversal), and their `lengths` (run, azimuth). The
    `highest` and `lowest` values (run, azimuth) go twice around, so that any turn is a slice."""

    residues: Floats
    lengths: Indices
    highest: Floats
    lowest: Floats
    #: Likewise: 1 where the highest value comes after the lowest, and otherwise -1.
    rises: Floats


class Blocks(NamedTuple):
    """Steps between `edges`, in each of which a cycle `counts` so much. An event is a block."""

    edges: Indices
    counts: Floats
    is_event: Flags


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


@numba.njit(inline="always")
def _push(stack: Floats, top: int, value: float, sums: Floats, count: float) -> int:
    """Put a value on the `stack` of reversals, enter the cycles that it closes, and return the
    stack's new height."""
    if top >= 2 and (value - stack[top - 1]) * (stack[top - 1] - stack[top - 2]) >= 0:
        top -= 1
    while top >= 3:
        start, end = stack[top - 2], stack[top - 1]
        if abs(end - start) > min(abs(value - end), abs(start - stack[top - 3])):
            break
        enter(sums, start, end, count)
        top -= 2
    stack[top] = value
    return top + 1


@numba.njit
def _close(stack: Floats, top: int, sums: Floats, count: float) -> None:
    """Enter the cycles that the residue on the `stack` closes each time that it is repeated."""
    for value in stack[:top].copy():
        top = _push(stack, top, value, sums, count)


@compiled(_SOURCES, fastmath=FAST_MATH, error_model="numpy")
def count_joined(
    periods: Periods, terms: Floats, basis: Floats, shapes: Shapes, count: float, sums: Floats
) -> None:
    """Add `count` times the joined cycles, less the residues' half cycles, to the `sums` (azimuth,
    bin, mean, 2). The `terms` (step, 6) and the `basis` (6, azimuth) give means and ranges."""
    around = shapes.residues.shape[1]
    stack = np.empty(2 * len(periods.run) * shapes.residues.shape[2] + 2)
    for azimuth in range(len(sums)):
        top, own = 0, sums[azimuth]
        for step in range(len(terms)):
            mean, size = _mean_and_range(terms, step, basis, azimuth)
            for period in range(periods.first[step], periods.first[step + 1]):
                run, side = periods.run[period], azimuth + _shift(periods.turn[period], around)
                side -= around * (side >= around)
                previous = 0.0
                for i in range(shapes.lengths[run, side]):
                    value = float(mean + size * shapes.residues[run, side, i])
                    top = _push(stack, top, value, own, count)
                    if i:
                        enter(own, previous, value, -count / 2)
                    previous = value
        _close(stack, top, own, count)


@compiled(_SOURCES, fastmath=FAST_MATH, error_model="numpy")
def count_envelope(
    periods: Periods, terms: Floats, basis: Floats, shapes: Shapes, blocks: Blocks, sums: Floats
) -> None:
    """The same for the history that has only the highest and the lowest load of each block. Of the
    half cycles, only each event's largest is subtracted."""
    stack = np.empty(4 * len(blocks.counts) + 2)
    for first in range(0, len(sums), _AZIMUTHS_AT_ONCE):
        some = np.ascontiguousarray(basis[:, first : first + _AZIMUTHS_AT_ONCE])
        extremes = _extremes(periods, terms, some, shapes, blocks.edges, first)
        for azimuth in range(len(extremes)):
            top, own = 0, sums[first + azimuth]
            for block, count in enumerate(blocks.counts):
                start, end = float(extremes[azimuth, block, 0]), float(extremes[azimuth, block, 1])
                top = _push(stack, _push(stack, top, start, own, count), end, own, count)
                if blocks.is_event[block]:
                    enter(own, start, end, -count / 2)
            _close(stack, top, own, blocks.counts[-1])


@numba.njit(fastmath=FAST_MATH, error_model="numpy")
def _extremes(
    periods: Periods, terms: Floats, basis: Floats, shapes: Shapes, edges: Indices, first: int
) -> Floats:
    """(azimuth, block, 2): each block's extremes in time order, from the `first` azimuth on."""
    azimuths, around = basis.shape[1], shapes.residues.shape[1]
    extremes = np.empty((azimuths, len(edges) - 1, 2), np.float32)
    means, sizes = np.empty(azimuths, np.float32), np.empty(azimuths, np.float32)
    highs, lows, rises = np.empty_like(means), np.empty_like(means), np.zeros_like(means)
    for block in range(len(edges) - 1):
        highs[:], lows[:] = -np.inf, np.inf
        for step in range(edges[block], edges[block + 1]):
            for i in range(azimuths):
                means[i], sizes[i] = _mean_and_range(terms, step, basis, i)
            for period in range(periods.first[step], periods.first[step + 1]):
                run, shift = periods.run[period], first + _shift(periods.turn[period], around)
                for i in range(azimuths):
                    side = numba.uint64(i + shift)
                    high = means[i] + sizes[i] * shapes.highest[run, side]
                    low = means[i] + sizes[i] * shapes.lowest[run, side]
                    up, down = np.float32(high > highs[i]), np.float32(low < lows[i])
                    order = up - down + up * down * shapes.rises[run, side]
                    rises[i] = order if up + down > 0 else rises[i]
                    highs[i], lows[i] = max(highs[i], high), min(lows[i], low)
        for i in range(azimuths):
            extremes[i, block, int(rises[i] > 0)] = highs[i]
            extremes[i, block, int(rises[i] <= 0)] = lows[i]
    return extremes


@numba.njit(inline="always")
def _mean_and_range(terms: Floats, step: int, basis: Floats, azimuth: int) -> tuple[float, float]:
    mean = terms[step, 0] + terms[step, 1] * basis[1, azimuth] + terms[step, 2] * basis[2, azimuth]
    square = terms[step, 3] + terms[step, 4] * basis[4, azimuth]
    return mean, np.sqrt(abs(square + terms[step, 5] * basis[5, azimuth]))


@numba.njit(inline="always")
def _shift(turn: float, around: int) -> int:
    """The nearest number of azimuths."""
    shift = int(turn * (around / 360) + 0.5)
    return shift - around * (shift >= around)
