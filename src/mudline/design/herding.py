"""Kernel herding (Chen, Welling and Smola 2010; HIPERWIND D4.3, chapter 4)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Indices
from mudline.design.kernel import Space, kernel_row, kernel_sums
from mudline.design.sampling import even_order
from mudline.errors import InputError

# The potential costs pool x target kernel values. A longer record offers a stratified sample of
# its rows to pick from, and a larger one as the distribution to match.
_WHOLE, _POOL, _TARGET = 20_000, 8192, 32_768


def herd(candidates: ArrayLike, n: int, *, circular: Sequence[int] = ()) -> Indices:
    """The indices of `n` different rows of `candidates` that together represent all of them.

    The columns may have any units; those listed in `circular` are directions in degrees. A larger
    `n` gives the same rows first. Memory grows with the rows, not with their square.
    """
    space = Space.of(candidates, circular)
    if not (isinstance(n, int | np.integer) and 1 <= n <= len(space)):
        raise InputError(f"n must be a whole number from 1 to the {len(space)} rows, but is {n}.")
    return continue_herding(space, n, space.take(np.arange(0)))


def continue_herding(space: Space, n: int, existing: Space) -> Indices:
    """Pick `n` candidates that complete the `existing` points."""
    rate = math.sqrt(5) / space.length_scale
    size, order = len(space), np.arange(len(space))
    if size > _WHOLE:
        size, order = _POOL, even_order(space.points.T)
    target = space.take(order[:_TARGET])
    picks: list[int] = []
    for start in range(0, len(space), size):
        if len(picks) == n:
            break
        rows = order[start : start + size]
        pool = space.take(rows)
        potential = kernel_sums(pool.points, target.points, space.linear, rate) / len(target)
        earlier = np.hstack([existing.points, space.points[:, picks]])
        crowding = kernel_sums(pool.points, earlier, space.linear, rate)
        for _ in range(min(n - len(picks), len(rows))):
            score = crowding / (len(existing) + len(picks) + 1) - potential
            # The first of near ties, so that rounding, and with it the units, decide nothing.
            best = int(np.argmax(score <= score.min() + 1e-12))
            picks.append(int(rows[best]))
            crowding += kernel_row(pool.points[:, best].copy(), pool.points, space.linear, rate)
            crowding[best] = np.inf
    return np.array(picks, dtype=np.int64)
