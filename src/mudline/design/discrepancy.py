"""The reference solver's damage rate, from a twin's in every run and its own in a few.

A regression of the log ratio turns the twin's rate into a prediction for each run. The selected
runs then give the predictions' total error, each against a prediction made without it. So the
regression only lessens the scatter, and the estimate rests on the known chances of selection: it is
the difference estimator of Särndal et al. (1992), chapter 6.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.kriging import Kriging
from mudline.design.pairing import SelectedRuns

_FLOOR = 1e-4  # Of the mean rate. It gives a run without damage a logarithm.
# The regression's variances, over that of a run's noise, and its length in standard deviations.
_LEVEL, _SLOPE, _TWIN_SLOPE, _BEND, _LENGTH = 1e4, 0.2, 2.0, 3.0, 1.2
_TREND_SIZES, _TREND_NOISES = np.geomspace(1, 10, 7), np.geomspace(0.02, 3.0, 14)
_LEAST_WEIGHT = 0.05


@dataclass(frozen=True)
class Discrepancy:
    """`damage` (realisation, system point, column) is the rate that the solver is expected to give.

    For each column of the nominal system, `error` is the standard error of its total's logarithm,
    `reach` the half width of the 95% interval, and `scatter` the standard deviation of single runs'
    log ratios. `system_reach` is what each other system point adds to the reach.
    """

    damage: Floats
    error: Floats
    reach: Floats
    scatter: Floats
    system_reach: Floats


def fit_discrepancy(
    time: Floats,
    twin: Floats,
    features: Callable[[int], Floats],
    places: Floats,
    picks: SelectedRuns,
    solver: Floats,
) -> Discrepancy:
    """From each realisation's share of the `time`, its `features` for a column, the `twin`'s
    damage rates (realisation, system point, column), and the `solver`'s (selected run, column).

    `places` (system point, variable) are zero for the nominal one, and about one at the ends of
    the ranges. The twin's rate may be NaN at any other point than the nominal one.
    """
    rows, points, first = picks.realisation, picks.point, picks.point == 0
    floor = np.maximum(_FLOOR * time @ twin[:, 0] / time.sum(), 1e-200)
    weights, twin = time[rows] / picks.inclusion, twin + floor
    solver = solver + np.maximum(_FLOOR * weights @ solver / weights.sum(), 1e-200)
    nominal_runs = rows[first], weights[first]
    columns = [
        _calibrate(time, twin[:, 0, k], features(k), *nominal_runs, solver[first, k])
        for k in range(twin.shape[2])
    ]
    factors, error, reach, scatter = (np.array(part).T for part in zip(*columns, strict=True))

    expected = twin * factors[:, None]
    # One trend holds for all columns, and those with the most damage decide it.
    totals = time @ expected[:, 0]
    emphasis, lead = (totals / totals.max()) ** 4, int(totals.argmax())
    ours = expected @ emphasis
    ratios = np.log(solver @ emphasis / ours[rows, points])
    mates = dict(zip(rows[first], np.flatnonzero(first), strict=True))
    paired = np.flatnonzero(~first & np.isin(rows, rows[first]) & np.isfinite(ratios))
    changes = ratios[paired] - ratios[[mates[row] for row in rows[paired]]]
    by_point = time @ np.where(np.isnan(ours), ours[:, :1], ours)
    sizes = weights[paired] * ours[rows[paired], points[paired]] / by_point[points[paired]]
    inputs = places, np.log(by_point / by_point[0])
    trend, doubt = _trend(*inputs, points[paired], changes, sizes, max(scatter[lead] / 4, 0.03))
    return Discrepancy(expected * np.exp(trend)[:, None], error, reach, scatter, 2 * doubt)


def _calibrate(
    time: Floats, twin: Floats, inputs: Floats, selected: Indices, weights: Floats, solver: Floats
) -> tuple[Floats, float, float, float]:
    """Of one column: each nominal run's factor, and the total's error, reach and scatter."""
    from scipy import special

    ratios = np.log(solver / twin[selected])
    logs, left_out, onward = _regress(np.column_stack([inputs, np.log(twin)]), selected, ratios)
    predicted = twin * np.exp(logs)
    blind = twin[selected] * np.exp(left_out)
    rest = time @ predicted - time[selected] @ predicted[selected]
    misses = weights * (solver - blind)
    # The selected runs' damage is known, so the total cannot be less.
    total = max(rest + time[selected] @ blind + misses.sum(), time[selected] @ solver + rest / 10)
    shares = weights * blind / (weights @ blind)
    # A sample of widely scattered ratios mostly lacks the rare large ones, and so looks too sure.
    # A lognormal distribution of that scatter says what it is likely to have missed.
    likely = shares @ shares * math.expm1(min(_variance(ratios - left_out, shares), 20.0))
    # Runs in which the twin does less than in any selected run may go on to differ ever more.
    beyond = time @ (predicted * np.expm1(onward.clip(0, 20))) / total
    error = math.sqrt(math.log1p(max(misses @ misses / total**2, likely) + beyond**2))
    reach = special.stdtrit(max(1 / (shares @ shares) - 1, 2), 0.975) * error
    factors = np.exp(logs) * total / (time @ predicted)
    return factors, error, reach, math.sqrt(_variance(ratios, shares))


def _variance(values: Floats, shares: Floats) -> float:
    return float(shares @ (values - shares @ values) ** 2) / max(1 - float(shares @ shares), 0.1)


def _regress(inputs: Floats, selected: Indices, values: Floats) -> tuple[Floats, Floats, Floats]:
    """A Gaussian process at all inputs, and at each selected one as the others predict it.

    It is level outside their range. Last comes what its slope would add below that range in the
    last input. Its settings are fixed, so that a prediction owes nothing to the run left out.
    """
    known = inputs[selected]
    scale = np.maximum(known.std(axis=0), 1e-6 * (1 + np.abs(known).max(axis=0)))
    rows = (inputs.clip(known.min(axis=0), known.max(axis=0)) - known.mean(axis=0)) / scale
    squares, products = (rows**2).sum(axis=1), rows @ rows[selected].T
    gaps = (squares[:, None] + squares[selected] - 2 * products) / rows.shape[1]
    kernel = _LEVEL + _SLOPE * products + _BEND * np.exp(-gaps / (2 * _LENGTH**2))
    # A twin that says nothing of the solver shows as a slope of -1 on its own damage.
    kernel += _TWIN_SLOPE * np.outer(rows[:, -1], rows[selected, -1])
    process = Kriging(kernel[selected] + np.eye(len(selected)))
    weights = process.solve(values - values.mean())
    slope = (_SLOPE + _TWIN_SLOPE) * rows[selected, -1] @ weights / scale[-1]
    onward = slope * np.minimum(inputs[:, -1] - known[:, -1].min(), 0.0)
    return values.mean() + kernel @ weights, values - process.residuals_from(weights), onward


def _trend(
    places: Floats, slopes: Floats, points: Indices, changes: Floats, weights: Floats, least: float
) -> tuple[Floats, Floats]:
    """How the log ratio changes from the nominal system to each other, and its standard error.

    The twin's own log damage changes by `slopes`. The `changes` were seen at `points`, in runs with
    these `weights` of damage. The model is a Gaussian process through zero, averaged over its noise
    and over its size, from `least` up.
    """
    near = np.exp(-((places[:, None] - places) ** 2).sum(axis=2) / 2)
    kernel = (places @ places.T + near - near[:, :1] - near[:1] + 1) / 2
    kernel += 4 * np.outer(slopes, slopes)
    spreads = 1 / np.maximum(weights * len(weights) / (weights.sum() or 1.0), _LEAST_WEIGHT)
    fits, evidence = [], []
    for size, noise in product(least * _TREND_SIZES, _TREND_NOISES):
        cross = size**2 * kernel[:, points]
        process = Kriging(cross[points] + np.diag(noise**2 * spreads))
        fits.append(process.moments(size**2 * np.diag(kernel), cross.T, changes))
        evidence.append(process.log_likelihood(changes))
    means, variances = (np.array(moment) for moment in zip(*fits, strict=True))
    belief = np.exp(np.array(evidence) - max(evidence))
    belief /= belief.sum()
    mean = belief @ means
    return mean, np.sqrt(np.maximum(belief @ (variances + (means - mean) ** 2), 0.0))
