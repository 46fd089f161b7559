"""Rainflow cycles with their means, and the reversals that a history leaves unclosed.

The cycles give a range-mean (Markov) matrix, or a damage-equivalent load for any slope. The
unclosed reversals, called the residue, are all that is needed to join a history to the next.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.compiled import compiled
from mudline.errors import InputError
from mudline.fatigue.reversals import keep_reversals, strip_inner_cycles

#: So many reversals of a residue are kept. Those beyond them have the smallest ranges.
RESIDUE = 32
_RANGE_CELLS, _MEAN_CELLS = 32, 8


@dataclass(frozen=True)
class Tally:
    """Several histories, counted by ASTM E1049-85 with each residue as half cycles.

    Each has its time `average`, and its `residue` (history, reversal) in time order, which is
    padded with its last value. Cycles of like range and mean are merged into cells, of which each
    history has so many `cells`. These follow one another in `ranges`, `means` and `counts`. A
    cell keeps the number of its cycles and the sum of their ranges' fourth powers.
    """

    average: Floats
    residue: Floats
    cells: Indices
    ranges: Floats
    means: Floats
    counts: Floats

    @property
    def owners(self) -> Indices:
        """The history that each cell belongs to."""
        return np.repeat(np.arange(len(self.cells)), self.cells)


def tally(histories: ArrayLike) -> Tally:
    """Count the `histories` (history, sample)."""
    return tally_each(np.atleast_2d(histories))


def tally_each(histories: Iterable[Floats]) -> Tally:
    """Count the `histories` as they come, so that each is still in the processor's cache."""
    counted = [_tally(np.require(history, np.float64, ["C", "W"])) for history in histories]
    if not (counted and all(math.isfinite(average) for average, _, _ in counted)):
        raise InputError("A history must consist of finite numbers, or it has no cycles.")
    averages, residues, cells = zip(*counted, strict=True)
    numbers = np.array([len(found) for found in cells], dtype=np.int64)
    return Tally(np.array(averages), np.array(residues), numbers, *np.concatenate(cells).T.copy())


@numba.njit(fastmath={"reassoc"}, error_model="numpy")
def _average(history: Floats) -> float:
    total = 0.0
    for i in range(len(history)):
        total += history[i]
    return total / len(history)


@numba.njit
def _close_cycles(points: Floats, ends: Floats) -> tuple[int, int]:
    """By the four-point rule, which leaves the whole residue at the start of `points`. Returns its
    length, and the number of cycles whose two `ends` have been set."""
    top, (left, closed) = 0, strip_inner_cycles(points, ends)
    for i in range(left):
        point = points[i]
        while top >= 3:
            first, second = points[top - 2], points[top - 1]
            size = abs(second - first)
            if size > min(abs(point - second), abs(first - points[top - 3])):
                break
            ends[closed, 0], ends[closed, 1] = first, second
            top, closed = top - 2, closed + 1
        points[top] = point
        top += 1
    return top, closed


@numba.njit
def _shortened(residue: Floats) -> Floats:
    first, last = 0, len(residue) - 1
    while last - first >= RESIDUE:
        if abs(residue[first + 1] - residue[first]) < abs(residue[last] - residue[last - 1]):
            first += 1
        else:
            last -= 1
    return np.array([residue[min(first + i, last)] for i in range(RESIDUE)])


@numba.njit(error_model="numpy")
def _merged(ends: Floats, closed: int, low: float, peak: float) -> Floats:
    """The range, mean and count of each cell. The cycles after the `closed` ones are halves."""
    sums, used = np.zeros((_RANGE_CELLS * _MEAN_CELLS, 3)), 0
    for i in range(len(ends)):
        size, mean = abs(ends[i, 1] - ends[i, 0]) / peak, (ends[i, 1] + ends[i, 0]) / 2
        count = 1.0 if i < closed else 0.5
        row = min(int(np.sqrt(size) * _RANGE_CELLS), _RANGE_CELLS - 1)
        cell = row * _MEAN_CELLS + min(int((mean - low) / peak * _MEAN_CELLS), _MEAN_CELLS - 1)
        sums[cell, 0] += count * size**4
        sums[cell, 1] += count * mean
        sums[cell, 2] += count
    for cell in range(len(sums)):
        count = sums[cell, 2]
        if count:
            size = peak * np.sqrt(np.sqrt(sums[cell, 0] / count))
            sums[used, 0], sums[used, 1], sums[used, 2] = size, sums[cell, 1] / count, count
            used += 1
    return sums[:used]


@compiled([Path(__file__).with_name("reversals.py")])
def _tally(history: Floats) -> tuple[float, Floats, Floats]:
    """The average, the residue and the cells. Without a finite average there are none."""
    average, points = _average(history), np.empty(len(history))
    if not math.isfinite(average):
        return average, np.empty(0), np.empty((0, 3))
    points = points[: keep_reversals(history, points)]
    ends = np.empty((len(points), 2))
    top, closed = _close_cycles(points, ends)
    residue = points[:top]
    for i in range(top - 1):
        ends[closed + i, 0], ends[closed + i, 1] = residue[i], residue[i + 1]
    low, high = residue.min(), residue.max()
    return average, _shortened(residue), _merged(ends[: closed + top - 1], closed, low, high - low)
