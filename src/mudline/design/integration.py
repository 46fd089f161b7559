"""The mean over all candidates, from the values at a few, with its 95% interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.design.kernel import Space, kernel_sums, matern
from mudline.errors import InputError

# Outside these sizes the interval is that of a random sample, which is wider than need be.
_MODELLED_SIZES = range(12, 2001)
_FITTED_POINTS = 250


@dataclass(frozen=True)
class Estimate:
    """A `value` and its 95% interval, from `low` to `high`."""

    value: float
    low: float
    high: float


def integrate(
    candidates: ArrayLike, indices: ArrayLike, values: ArrayLike, *, circular: Sequence[int] = ()
) -> Estimate:
    """Estimate the mean of a quantity over all `candidates`, from its `values` at `indices`.

    `values` has one entry for each index, or one row of repeats with different seeds. The interval
    covers the choice of rows and the values' own noise. `circular` is as for `herd`.
    """
    space = Space.of(candidates, circular)
    rows, table = np.asarray(indices), np.asarray(values, dtype=float)
    if not (
        rows.ndim == 1
        and rows.dtype.kind in "iu"
        and rows.size
        and 0 <= rows.min() <= rows.max() < len(space)
    ):
        raise InputError(f"The indices must be a list of row numbers below {len(space)}.")
    if (
        table.ndim not in (1, 2)
        or len(table) != len(rows)
        or not (table.size and np.isfinite(table).all())
    ):
        raise InputError(
            f"There must be a finite value, or a row of them, for each of the {len(rows)} indices."
        )
    return integrate_columns(space, rows, table.reshape(len(rows), -1).mean(axis=1, keepdims=True))[
        0
    ]


def integrate_columns(space: Space, rows: np.ndarray, table: Floats) -> list[Estimate]:
    """One estimate for each column of `table` (row, quantity), for quantities of a like shape.

    The value is the plain mean, as in D4.3. Its error has two parts. A Gaussian process shows what
    the design gets wrong of the quantity's smooth part. What that process cannot predict from the
    other rows, seed noise included, is treated as a random sample.
    """
    from scipy import special

    count, means = len(rows), table.mean(axis=0)
    corrected, residuals = means, table - means
    if count in _MODELLED_SIZES and np.ptp(leading := table[:, np.abs(means).argmax()]) > 0:
        corrected, residuals = _model(
            space, rows, table, (leading - leading.mean()) / leading.std()
        )
    spread = np.sqrt(np.sum(residuals**2, axis=0) / max(1, count - 1) / count)
    # The process is least sure of itself where it corrects the most: in the tails.
    spread = np.hypot(spread, (corrected - means) / 3)
    estimates = []
    for value, other, error, column, residual in zip(
        means, corrected, spread, table.T, residuals.T, strict=True
    ):
        half = special.stdtrit(_freedom(residual), 0.975) * error if count > 1 else math.inf
        low, high = min(value, other) - half, max(value, other) + half
        if column.min() >= 0 and value > 0:
            # Damage has a long upper tail, which a small sample more often misses than overstates.
            high = max(high, value * math.exp(min((high - value) / value, 1.0)))
            low = max(low, value * math.exp(-(value - low) / value))
        estimates.append(Estimate(float(value), float(low), float(high)))
    return estimates


def _freedom(residuals: Floats) -> float:
    """Satterthwaite's degrees of freedom: few when a few residuals make up the variance."""
    squares = (residuals / (np.abs(residuals).max() or 1.0)) ** 2
    effective = 3 * squares.sum() ** 2 / (squares @ squares) if squares.any() else math.inf
    return min(len(residuals) - 1, effective)


def _model(space: Space, rows: np.ndarray, table: Floats, leading: Floats) -> tuple[Floats, Floats]:
    """A Gaussian process's mean over the candidates, and its leave-one-out residuals."""
    design, count = space.take(rows), len(rows)
    distances = design.distances(design)
    part = slice(_FITTED_POINTS)
    scales, nugget = _fit(distances[:, part, part], leading[part])
    system = np.ones((count + 1, count + 1))
    system[:count, :count] = matern(distances, scales) + nugget * np.eye(count)
    system[count, count] = 0.0
    inverse = np.linalg.inv(system)
    solution = inverse[:, :count] @ table
    potential = kernel_sums(
        design.divided(scales), space.divided(scales), space.linear, math.sqrt(5)
    )
    means = np.append(potential / len(space), 1.0) @ solution
    return means, solution[:count] / np.diag(inverse)[:count, None]


def _fit(distances: Floats, values: Floats) -> tuple[Floats, float]:
    """Length scales and nugget by restricted likelihood. Weak priors keep a small design sane."""
    from scipy import linalg, optimize

    count = len(values)

    def cost(logs: Floats) -> float:
        factor = linalg.cho_factor(
            matern(distances, np.exp(logs[:-1])) + math.exp(logs[-1]) * np.eye(count)
        )
        solved, ones = linalg.cho_solve(factor, np.column_stack([values, np.ones(count)])).T
        variance = max(values @ solved - solved.sum() ** 2 / ones.sum(), 1e-30)
        fit = (
            (count - 1) * math.log(variance)
            + 2 * np.log(np.diag(factor[0])).sum()
            + math.log(ones.sum())
        )
        return float(fit + np.sum((logs[:-1] / 1.2) ** 2) + ((logs[-1] + 4) / 3) ** 2) / 2

    start, bounds = [0.0] * len(distances) + [-4.0], [(-3, 4)] * len(distances) + [(-12, 2)]
    best = optimize.minimize(
        cost, start, method="L-BFGS-B", bounds=bounds, options={"maxiter": 25, "eps": 1e-5}
    ).x
    return np.exp(best[:-1]), math.exp(best[-1])
