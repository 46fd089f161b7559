"""Rainflow cycles with their means, and the reversals that a history leaves unclosed.

The cycles give a range-mean (Markov) matrix, or a damage-equivalent load for any slope. The
unclosed reversals, called the residue, are all that is needed to join a history to the next.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.compiled import compiled
from mudline.errors import InputError
from mudline.fatigue.counting import keep_reversals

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
    values = np.require(np.atleast_2d(histories), np.float64, ["C", "W"])
    if not (values.size and np.isfinite(values).all()):
        raise InputError("A history must consist of finite numbers, or it has no cycles.")
    residue, cells, found = _tally(values)
    return Tally(values.mean(axis=1), residue, cells, *found.T.copy())


@compiled([Path(__file__).with_name("counting.py")])
def _tally(histories: Floats) -> tuple[Floats, Indices, Floats]:
    residues, cells = np.empty((len(histories), RESIDUE)), np.zeros(len(histories), np.int64)
    found, used = np.empty((len(histories) * _RANGE_CELLS * _MEAN_CELLS, 3)), 0
    points, cycles = np.empty(histories.shape[1]), np.empty((histories.shape[1], 3))
    for history in range(len(histories)):
        # The four-point rule leaves the whole residue on the stack.
        top = closed = 0
        for i in range(keep_reversals(histories[history], points)):
            points[top] = points[i]
            top += 1
            while top >= 4:
                size = abs(points[top - 2] - points[top - 3])
                after, before = points[top - 1] - points[top - 2], points[top - 3] - points[top - 4]
                if size > abs(after) or size > abs(before):
                    break
                cycles[closed] = size, (points[top - 2] + points[top - 3]) / 2, 1.0
                points[top - 3] = points[top - 1]
                top, closed = top - 2, closed + 1
        for i in range(top - 1):
            cycles[closed + i] = (
                abs(points[i + 1] - points[i]),
                (points[i + 1] + points[i]) / 2,
                0.5,
            )

        first, last = 0, top - 1
        while last - first >= RESIDUE:
            if abs(points[first + 1] - points[first]) < abs(points[last] - points[last - 1]):
                first += 1
            else:
                last -= 1
        residues[history] = points[last]
        residues[history, : last - first] = points[first:last]

        low, sums = points[:top].min(), np.zeros((_RANGE_CELLS * _MEAN_CELLS, 3))
        peak = points[:top].max() - low
        for size, mean, count in cycles[: closed + top - 1]:
            row = min(int(np.sqrt(size / peak) * _RANGE_CELLS), _RANGE_CELLS - 1)
            cell = row * _MEAN_CELLS + min(int((mean - low) / peak * _MEAN_CELLS), _MEAN_CELLS - 1)
            sums[cell, 0] += count * (size / peak) ** 4
            sums[cell, 1] += count * mean
            sums[cell, 2] += count
        for powers, means, count in sums:
            if count:
                found[used] = peak * (powers / count) ** 0.25, means / count, count
                used, cells[history] = used + 1, cells[history] + 1
    return residues, cells, found[:used]
