"""Monte Carlo, subset simulation, and importance sampling from four kinds of density.

The adaptive methods only find their density. The estimate is then from a fresh sample of it, mixed
with unit normals around failures: a density with thin tails would give a variance that is too low.
"""

import math
from typing import Any

import numpy as np
import openturns as ot
from scipy import special

from mudline.arrays import Floats
from mudline.reliability.design_points import failure_event, quietly
from mudline.reliability.rare_event import Probability, RareEvent
from mudline.reliability.subset import simulate_subsets

_PLAIN_SAMPLES, _BLOCK = 1_000_000, 100_000
_PILOT_SAMPLES, _FORM_SAMPLES = 20_000, 100_000
_LAST_SAMPLES, _LEVEL_SAMPLES = 20_000, 2000
_LEVEL_SHARE, _MOST_LEVELS = 0.1, 40
_DEFENSIVE_SHARE, _DEFENSIVE_CENTRES = 0.3, 100
_SUBSET_REPEATS = 25
_SUBSET_FLOOR = 1e-23
_ROWS_IN_CACHE = 1024


def monte_carlo(event: RareEvent) -> Probability:
    count = event.size(_PLAIN_SAMPLES)
    blocks = (min(_BLOCK, count - first) for first in range(0, count, _BLOCK))
    samples = (event.rng.standard_normal((size, event.dimension)) for size in blocks)
    hits = sum(int(np.sum(event.margin(u) <= 0)) for u in samples)
    if not hits:
        return event.bound("monte_carlo", 3 / count)
    return event.result("monte_carlo", hits / count, math.sqrt(hits * (1 - hits / count)) / count)


def subset(event: RareEvent) -> Probability:
    """The mean of independent repeats. One run's own error estimate ignores the correlation
    between its levels, and is too small."""
    repeats: list[float] = []
    for _ in range(max(5, event.size(_SUBSET_REPEATS))):
        rare, reached = simulate_subsets(event.margin, event.dimension, event.rng, _SUBSET_FLOOR)
        if rare < 10 * _SUBSET_FLOOR and not repeats:
            return event.bound("subset", max(reached / 1000, 1000 * _SUBSET_FLOOR))
        repeats.append(rare)
    error = np.std(repeats, ddof=1) / math.sqrt(len(repeats))
    return event.result("subset", float(np.mean(repeats)), float(error))


def around_design_points(event: RareEvent) -> Probability:
    """A pilot adds centres among its failures. Without them, a flank of the failure region that
    has no design point, as where a normal critical damage is negative, has rare, huge weights."""
    centres = event.design_points()
    if not len(centres):
        return event.out_of_reach("form_is")
    log_probabilities = special.log_ndtr(-np.linalg.norm(centres, axis=1))
    shares = 0.8 * special.softmax(log_probabilities) + 0.2 / len(centres)
    pilot = _around(event, centres, shares, event.size(_PILOT_SAMPLES))
    if len(failures := pilot[event.margin(pilot) <= 0]):
        weights = special.softmax(-_log_ratio(failures, centres, shares))
        centres = np.vstack([centres, event.rng.choice(failures, _DEFENSIVE_CENTRES, p=weights)])
        added = np.full(_DEFENSIVE_CENTRES, _DEFENSIVE_SHARE / _DEFENSIVE_CENTRES)
        shares = np.concatenate([(1 - _DEFENSIVE_SHARE) * shares, added])
    u = _around(event, centres, shares, event.size(_FORM_SAMPLES))
    return _weighted(event, "form_is", u, lambda u: _log_ratio(u, centres, shares))


def cross_entropy(event: RareEvent) -> Probability:
    return _adapted(event, "cross_entropy", ot.StandardSpaceCrossEntropyImportanceSampling)


def nonparametric(event: RareEvent) -> Probability:
    return _adapted(event, "nais", ot.NAIS)


def bancs(event: RareEvent) -> Probability:
    """Bernstein adaptive nonparametric conditional sampling (Fekhari 2024).

    It takes importance weights. The thesis's product of the levels' shares is twice too high.
    """
    u = event.rng.standard_normal((_LEVEL_SAMPLES, event.dimension))
    for _ in range(_MOST_LEVELS):
        values = event.margin(u)
        level = max(float(np.quantile(values, _LEVEL_SHARE)), 0.0)
        inside = u[values <= level]
        density = _bernstein_density(inside)
        if level == 0:
            return _defended(event, "bancs", density, inside)
        u = np.asarray(density.getSample(_LEVEL_SAMPLES))
    return event.out_of_reach("bancs")


def _bernstein_density(points: Floats) -> ot.Distribution:
    count, dimension = points.shape
    marginals = []
    for column in points.T:
        # Kernels on a grid, as OpenTURNS inverts a kernel mixture one point at a time.
        width = 1.06 * max(column.std(), 0.05) * count**-0.2
        edges = np.linspace(column.min() - 4 * width, column.max() + 4 * width, 129)
        below = special.ndtr((edges[:, None] - column) / width).mean(axis=1)
        marginals.append(ot.Histogram(edges.tolist(), np.maximum(np.diff(below), 1e-12).tolist()))
    if dimension == 1:
        return marginals[0]
    order = int(1 + count ** (2 / (dimension + 4)))
    return ot.JointDistribution(marginals, ot.EmpiricalBernsteinCopula(ot.Sample(points), order))


def _adapted(event: RareEvent, method: str, algorithm: Any) -> Probability:
    if not np.ptp(event.margin(event.rng.standard_normal((20, event.dimension)))):
        return event.out_of_reach(method)
    most = event.calls + _MOST_LEVELS * _LEVEL_SAMPLES
    search = algorithm(failure_event(event.margin, event.dimension), 0.25)
    search.setMaximumOuterSampling(1)
    search.setBlockSize(_LEVEL_SAMPLES)
    search.setStopCallback(lambda: event.calls > most)
    with quietly():
        search.run()
        density = search.getResult().getAuxiliaryDistribution()
        u = np.asarray(density.getSample(_LEVEL_SAMPLES))
        if len(failures := u[event.margin(u) <= 0]):
            return _defended(event, method, density, failures)
    return event.out_of_reach(method)


def _defended(
    event: RareEvent, method: str, density: ot.Distribution, failures: Floats
) -> Probability:
    # Half of the centres are the likeliest failures, which a density may all but miss.
    nearest = failures[np.argsort(np.sum(failures**2, axis=1))[: _DEFENSIVE_CENTRES // 2]]
    centres = np.vstack([nearest, failures[: _DEFENSIVE_CENTRES // 2]])
    shares, count = np.full(len(centres), 1 / len(centres)), event.size(_LAST_SAMPLES)
    defensive = event.rng.binomial(count, _DEFENSIVE_SHARE)
    around = _around(event, centres, shares, defensive)
    u = np.vstack([around, density.getSample(count - defensive)])

    def log_ratio(u: Floats) -> Floats:
        normal = -(np.sum(u * u, axis=1) + event.dimension * math.log(2 * math.pi)) / 2
        adapted = np.log(np.maximum(np.ravel(density.computePDF(u)), 1e-300)) - normal
        defence = math.log(_DEFENSIVE_SHARE) + _log_ratio(u, centres, shares)
        return np.logaddexp(defence, math.log(1 - _DEFENSIVE_SHARE) + adapted)

    return _weighted(event, method, u, log_ratio)


def _around(event: RareEvent, centres: Floats, shares: Floats, count: int) -> Floats:
    drawn = event.rng.choice(centres, count, p=shares)
    return drawn + event.rng.standard_normal((count, event.dimension))


def _log_ratio(u: Floats, centres: Floats, shares: Floats) -> Floats:
    """Of the mixture of unit normals over the standard one."""
    # SciPy's logsumexp takes several times as long as all the rest of an estimate.
    offsets, ratios = np.log(shares) - np.sum(centres**2, axis=1) / 2, np.empty(len(u))
    for first in range(0, len(u), _ROWS_IN_CACHE):
        rows = slice(first, first + _ROWS_IN_CACHE)
        terms = centres @ u[rows].T
        terms += offsets[:, None]
        terms -= (largest := terms.max(axis=0))
        ratios[rows] = largest + np.log(np.exp(terms, out=terms).sum(axis=0))
    return ratios


def _weighted(event: RareEvent, method: str, u: Floats, log_ratio: Any) -> Probability:
    """The sums are taken in logarithms, because the squares of weights below 1e-160 underflow."""
    rare = event.margin(u) <= 0
    if not rare.any():
        return event.out_of_reach(method)
    log_weights, terms = -log_ratio(u[rare]), np.zeros(len(u))
    terms[rare], scale = np.exp(log_weights - log_weights.max()), math.exp(log_weights.max())
    if not 0 < scale * terms.mean() < 1:
        return event.out_of_reach(method)
    return event.result(method, scale * terms.mean(), scale * terms.std() / math.sqrt(len(u)))
