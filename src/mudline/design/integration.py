"""The mean over all candidates, from the values at a few, with its 95% interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.design.choosing import Design
from mudline.design.estimators import ESTIMATORS, Fit, Selection, plain
from mudline.design.space import as_table, checked_rows
from mudline.errors import InputError, suggest

# Outside these sizes the points count as a random sample, whose interval is wider than need be.
MODELLED_SIZES = range(12, 3001)
_USUAL = {"monte_carlo": "bootstrap", "binning": "mean", "learned": "process", "drawn": "control"}
_RESAMPLES = 2000


@dataclass(frozen=True)
class Estimate:
    """A mean `value` has a 95% interval from `low` to `high`, all in the values' unit.

    Of its standard `error`, `seed_error` is due to the seeds alone. It is NaN without repeats.
    """

    value: float
    low: float
    high: float
    error: float = math.nan
    seed_error: float = math.nan


def integrate(
    candidates: ArrayLike,
    indices: ArrayLike | Design,
    values: ArrayLike,
    *,
    circular: Sequence[int] = (),
    estimator: str | None = None,
) -> Estimate:
    """Estimate a quantity's mean over all `candidates` (row, input) from its `values` at `indices`.

    `indices` may be a `Design`. `values` has the shape (point) or (point, seed), and the `circular`
    columns are in degrees. The interval covers the choice of rows and the values' noise.
    `estimator` is `quadrature`, `mean`, `bootstrap`, `process` or `chaos`; unset, it is the best
    for the design.
    """
    table = as_table(candidates, circular)
    design = as_design(table, indices)
    means, noise = seed_means(values, len(design.points))
    return integrate_columns(Selection(table, design, circular), means, noise, estimator)[0][0]


def as_design(table: Floats, indices: ArrayLike | Design) -> Design:
    if not isinstance(indices, Design):
        rows = checked_rows(indices, len(table))
        return Design("herding", table[rows], rows)
    if indices.indices is not None and not (
        indices.indices.max() < len(table)
        and np.array_equal(table[indices.indices], indices.points)
    ):
        raise InputError("The design was chosen from other candidates. Give those.")
    return indices


def seed_means(values: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """As one column each: the mean of each point's repeats, and that mean's variance, or NaN."""
    table = np.asarray(values, dtype=float)
    is_finite = table.size and np.isfinite(table).all()
    if table.ndim not in (1, 2) or len(table) != count or not is_finite:
        raise InputError(
            f"There must be a finite value, or a row of them, for each of the {count} indices."
        )
    table = table.reshape(count, -1, 1)
    return table.mean(axis=1), mean_variance(table)


def mean_variance(repeats: Floats) -> Floats:
    """Of the mean along the second axis. One repeat does not show it."""
    seeds = repeats.shape[1]
    return repeats.var(axis=1, ddof=1) / seeds if seeds > 1 else np.nan * repeats[:, 0]


def estimator_for(design: Design, estimator: str | None) -> str:
    name = estimator or _USUAL.get(design.method, "quadrature")
    if name not in ESTIMATORS:
        raise InputError(f"There is no estimator '{name}'. {suggest(name, ESTIMATORS)}")
    if design.method == "learned" and name != "process":
        raise InputError("Learned points are no fair sample, and only the estimator process suits.")
    if design.draws and name != "control":
        raise InputError("Points that were drawn in cycles suit only the estimator control.")
    return name


def integrate_columns(
    selection: Selection, table: Floats, noise: Floats, estimator: str | None
) -> tuple[list[Estimate], Fit]:
    """One estimate for each column of `table` (point, quantity), for quantities of a like shape.

    `noise` is each value's variance between seeds, or NaN.
    """
    name = estimator_for(selection.design, estimator)
    lead = int(np.abs(selection.weights @ table).argmax())
    arguments = selection, table, lead, np.nan_to_num(noise[:, lead])
    fit = simple = plain(*arguments)
    is_learned = selection.design.method == "learned"
    has_any_size = is_learned or (name == "control" and len(table) >= MODELLED_SIZES.start)
    if (len(table) in MODELLED_SIZES or has_any_size) and np.ptp(table[:, lead]) > 0:
        fit = ESTIMATORS[name](*arguments)
        if table.min() >= 0 and (fit.means < simple.means / 2).any() and not is_learned:
            # Negative weights have gone astray, and could even give a negative damage.
            fit = replace(simple, other=np.maximum(fit.means, 0), facts=fit.facts)
    weights, odds, count = fit.shares[:, None], selection.design_chances[:, None], len(table)
    squares, seeds = (weights * fit.residuals) ** 2 * count / max(1, count - 1), weights**2 * noise
    # What no model predicts counts as a random sample. A row that was sure to be selected adds only
    # its seeds' noise.
    squares = np.where(np.isnan(seeds), squares, (1 - odds) * squares + odds * seeds)
    seeds = seeds.sum(axis=0)
    if fit.variation is not None:
        squares = np.tile((fit.variation * fit.means) ** 2 / count, (count, 1))
        seeds = np.minimum(seeds, squares.sum(axis=0))
    columns = fit.means, fit.other, squares.T, np.sqrt(seeds), table.min(axis=0) >= 0
    estimates = [_interval(*column) for column in zip(*columns, strict=True)]
    if fit.is_better:
        estimates = [_spanning(*pair) for pair in zip(estimates, fit.other, strict=True)]
    if name == "bootstrap" and len(table) in range(MODELLED_SIZES.start, 100_000):
        estimates = [_bootstrap(*pair, fit.shares) for pair in zip(estimates, table.T, strict=True)]
    return estimates, fit


def _interval(
    value: float, other: float, squares: Floats, seeds: float, is_positive: bool
) -> Estimate:
    """`squares` are each point's part of the variance, and `seeds` their own standard error."""
    from scipy import special

    count, sampling = len(squares), math.sqrt(max(squares.sum(), np.nan_to_num(seeds) ** 2))
    # A model is least sure of itself where it corrects the most: in the tails.
    error = math.hypot(sampling, (other - value) / 2) if count > 1 else math.inf
    half = special.stdtrit(_freedom(squares), 0.975) * error if count > 1 else math.inf
    low, high = value - half, value + half
    if is_positive and value > 0:
        # Damage has a long upper tail, which a small sample more often misses than overstates.
        high = max(high, value * math.exp(min(half / value, 1.0)))
        low = value * math.exp(-half / value)
    return Estimate(float(value), float(low), float(high), error, float(seeds))


def _spanning(estimate: Estimate, other: float) -> Estimate:
    shift = float(other) - estimate.value
    low = max(estimate.low + min(shift, 0), min(estimate.low, 0.0))
    return replace(estimate, low=low, high=estimate.high + max(shift, 0))


def _freedom(squares: Floats) -> float:
    """Satterthwaite's degrees of freedom: few when a few residuals make up the variance."""
    shares = squares / (squares.sum() or 1.0)
    return min(len(squares) - 1, 3 / (shares @ shares) if shares.any() else math.inf)


def _bootstrap(estimate: Estimate, values: Floats, weights: Floats) -> Estimate:
    """The studentised bootstrap, which holds best for skewed values."""
    terms, rng = weights * (values - estimate.value), np.random.default_rng(0)
    pivots = np.zeros(_RESAMPLES)
    for part in np.array_split(pivots, 1 + len(terms) // 50):  # In parts, to bound the memory.
        draws = terms[rng.integers(len(terms), size=(len(part), len(terms)))]
        np.divide(draws.mean(axis=1), draws.std(axis=1), out=part, where=np.ptp(draws, axis=1) > 0)
    high, low = estimate.value - np.quantile(pivots, [0.025, 0.975]) * terms.std() * len(terms)
    low = max(low, 0.0) if values.min() >= 0 else low
    return replace(estimate, low=float(low), high=float(high))
