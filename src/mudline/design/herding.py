"""Kernel herding (Chen, Welling and Smola 2010; HIPERWIND D4.3, chapter 4)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.design.kernel import Kernel
from mudline.design.sampling import even_order, stratified
from mudline.design.space import Space, as_table, check_count, checked_rows
from mudline.errors import InputError

# The potential costs pool x target kernel values. A longer record offers a stratified sample of
# its rows to pick from, and a larger one as the distribution to match.
_WHOLE, _POOL, _TARGET = 20_000, 8192, 32_768


def herd(
    candidates: ArrayLike,
    n: int,
    *,
    circular: Sequence[int] = (),
    kernel: str = "matern",
    length_scale: float | None = None,
    existing: ArrayLike | None = None,
) -> Indices:
    """Return the indices of `n` different rows that represent all `candidates` (row, input).

    The columns may have any units; those in `circular` are directions in degrees. `kernel` is
    `matern`, `gaussian` or `energy`, and `length_scale` is a share of each column's range. The
    selected rows complete any `existing` rows of inputs. A larger `n` gives the same rows first.
    Memory grows with the rows, not with their square. The method is that of Chen et al. (2010).
    """
    space = Space.of(candidates, circular)
    check_count(n, len(space))
    held = space.take(np.arange(0))
    if existing is not None:
        held = Space.of(existing, circular, as_table(candidates))
    chosen = Kernel(kernel, space.length_scale if length_scale is None else length_scale)
    return continue_herding(space, n, held, chosen)


def mmd(
    candidates: ArrayLike,
    indices: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    circular: Sequence[int] = (),
    kernel: str = "matern",
    length_scale: float | None = None,
) -> float:
    """Return the maximum mean discrepancy (D4.3, chapter 4) between all candidates and the rows at
    `indices`, with one of the `weights` each (unset: equal). The other arguments are `herd`'s."""
    space = Space.of(candidates, circular)
    design = space.take(checked_rows(indices, len(space)))
    count = len(design)
    shares = np.full(count, 1 / count) if weights is None else np.asarray(weights, float)
    if shares.shape != (count,) or not np.isfinite(shares).all():
        raise InputError(f"There must be a finite weight for each of the {count} indices.")
    chosen = Kernel(kernel, space.length_scale if length_scale is None else length_scale)
    return discrepancy(design, shares, space.take(stratified(space.points.T, _WHOLE)[0]), chosen)


def discrepancy(design: Space, weights: Floats, target: Space, kernel: Kernel) -> float:
    energy = kernel.sums(target, target).mean() / len(target)
    potential = kernel.sums(design, target) / len(target)
    square = energy + weights @ (kernel.sums(design, design, weights) - 2 * potential)
    return math.sqrt(max(square, 0))


def continue_herding(space: Space, n: int, existing: Space, kernel: Kernel) -> Indices:
    """Select `n` candidates that complete the `existing` points."""
    size, order = len(space), np.arange(len(space))
    if size > _WHOLE:
        size, order = _POOL, even_order(space.points.T)
    target = space.take(order[:_TARGET])
    selected: list[int] = []
    for start in range(0, len(space), size):
        if len(selected) == n:
            break
        rows = order[start : start + size]
        pool = target if len(rows) == len(space) else space.take(rows)
        potential = kernel.sums(pool, target) / len(target)
        earlier = space.take(np.array(selected, int))
        crowding = kernel.sums(pool, existing) + kernel.sums(pool, earlier)
        for _ in range(min(n - len(selected), len(rows))):
            score = crowding / (len(existing) + len(selected) + 1) - potential
            best = least(score)
            selected.append(int(rows[best]))
            crowding += kernel.row(pool.points[:, best], pool)
            crowding[best] = np.inf
    return np.array(selected, dtype=np.int64)


def least(scores: Floats) -> int:
    """The first of near ties, so that rounding, and with it the units, decide nothing."""
    return int(np.argmax(scores <= scores.min() + 1e-12))
