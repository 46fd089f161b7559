"""Rainflow counting by ASTM E1049-85, clause 5.4.4: unbinned ranges, the residue as half cycles."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.errors import InputError, suggest
from mudline.fatigue.reversals import keep_reversals, strip_inner_cycles


@dataclass(frozen=True)
class Cycles:
    """Rainflow cycles have `ranges`, in their history's unit, and `counts` of 1 or 0.5."""

    ranges: Floats
    counts: Floats

    def equivalent_range(self, slope: float, cycles: float) -> float:
        """Return the damage-equivalent load (DEL), (sum(counts ranges^m) / `cycles`)^(1/m), for an
        S-N curve of one `slope` m. It is a range, in the history's unit."""
        if not (slope > 0 and cycles > 0):
            raise InputError(f"The slope and the cycles must be positive; got {slope}, {cycles}.")
        if not len(self.ranges):
            return 0.0
        peak = self.ranges.max()
        return float(peak * (self.counts @ (self.ranges / peak) ** slope / cycles) ** (1 / slope))


def count_cycles(history: ArrayLike, counter: str = "compiled") -> Cycles:
    """Return the rainflow cycles of a one-dimensional `history` (ASTM E1049-85, clause 5.4.4).

    `counter` is `compiled`, or `rainflow` for the package of that name, which gives the same cycles
    more slowly.
    """
    values = np.require(history, np.float64, ["C", "W", "E"])
    if counter not in COUNTERS:
        raise InputError(f"There is no counter '{counter}'. {suggest(counter, COUNTERS)}")
    if values.ndim != 1:
        raise InputError(f"A history has one dimension, but this one has the shape {values.shape}.")
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(f"Sample {first} of the history is {values[first]}, so it has no cycles.")
    return Cycles(*COUNTERS[counter](values))


@numba.njit
def count_reversals(points: Floats, room: Floats) -> tuple[Floats, Floats]:
    """The ranges and counts of reversals, in no order, as parts of `room` (3, sample). The `points`
    are used up."""
    ranges, counts, ends = room[0], room[1], room[2, : len(points) // 2 * 2].reshape(-1, 2)
    left, closed = strip_inner_cycles(points, ends)
    for i in range(closed):
        ranges[i], counts[i] = abs(ends[i, 1] - ends[i, 0]), 1.0
    found = closed + _count_in_order(points[:left], ranges[closed:], counts[closed:])
    return ranges[:found], counts[:found]


@numba.njit
def _count_in_order(points: Floats, ranges: Floats, counts: Floats) -> int:
    """By the standard's own steps. Returns how many `ranges` and `counts` have been set."""
    # The stack of uncounted points is points[start:top]; it never overtakes the reading.
    found = start = top = 0
    for i in range(len(points)):
        points[top] = points[i]
        top += 1
        while top - start >= 3:
            previous = abs(points[top - 2] - points[top - 3])
            if abs(points[top - 1] - points[top - 2]) < previous:
                break
            ranges[found] = previous
            if top - start == 3:
                counts[found] = 0.5
                start += 1
            else:
                counts[found] = 1.0
                points[top - 3] = points[top - 1]
                top -= 2
            found += 1
    for i in range(start, top - 1):
        ranges[found], counts[found] = abs(points[i + 1] - points[i]), 0.5
        found += 1
    return found


@compiled([Path(__file__).with_name("reversals.py")])
def _count(values: Floats) -> tuple[Floats, Floats]:
    points, ranges, counts = np.empty(len(values)), np.empty(len(values)), np.empty(len(values))
    found = _count_in_order(points[: keep_reversals(values, points)], ranges, counts)
    return ranges[:found].copy(), counts[:found].copy()


def _count_with_package(values: Floats) -> tuple[Floats, Floats]:
    import rainflow

    cycles = [(size, count) for size, _, count, *_ in rainflow.extract_cycles(values) if size > 0]
    ranges, counts = np.array(cycles, dtype=float).reshape(-1, 2).T.copy()
    return ranges, counts


COUNTERS: dict[str, Callable[[Floats], tuple[Floats, Floats]]] = {
    "compiled": _count,
    "rainflow": _count_with_package,
}
