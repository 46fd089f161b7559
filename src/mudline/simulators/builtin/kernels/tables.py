"""Finding a place in an evenly spaced table. Beyond its ends, the end's value holds.

A position that is not a number lands in the first cell, so a diverging run reads no memory outside
the table.
"""

import math

from mudline.simd import kernel
from mudline.simd.lanes import Lanes, at_least, at_most, floor


@kernel
def cell(position: float, points: int) -> tuple[int, float]:
    """The cell that holds `position`, and the fraction into it."""
    position = min(position, points - 1.0) if position > 0.0 else 0.0
    index = min(int(position), points - 2)
    return index, position - index


@kernel
def repeating_cell(position: float, points: int) -> tuple[int, float]:
    """Likewise in a table that repeats, whose last point is its first again."""
    steps = points - 1
    return cell(position - steps * math.floor(position / steps), points)


@kernel
def cells(position: Lanes, points: int) -> tuple[Lanes, Lanes]:
    position = at_most(at_least(position, 0.0), points - 1.0)
    index = at_most(floor(position), points - 2.0)
    return index, position - index


@kernel
def between(low: Lanes, high: Lanes, fraction: Lanes) -> Lanes:
    return low + fraction * (high - low)
