"""A Gaussian process with a trend, a product Matérn 5/2 kernel and noise.

OpenTURNS's has no directions, and takes minutes where a cycle of learning needs seconds.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.kernel import Kernel
from mudline.design.space import Space

_FITTED_POINTS = 400
_FEW_POINTS = 50
_CHUNK = 4096
_JITTER = 1e-9


@dataclass(frozen=True)
class Process:
    """Its covariance is the kernel with the length `scales`. The variance of each point's own
    error is `noise`, in the same unit: the process's variance."""

    design: Space
    scales: Floats
    noise: Floats

    @classmethod
    def fit(
        cls, design: Space, values: Floats, *, shape: Floats | None = None, known: float = 0.0
    ) -> Self:
        """By restricted likelihood.

        The noise's variance is in proportion to `shape`, and on average at least `known`.
        """
        shape = np.ones(len(design)) if shape is None else shape
        part = np.linspace(0, len(design) - 1, min(len(design), _FITTED_POINTS)).astype(int)
        some, size = design.take(part), float(values.std()) or 1.0
        # Rounding makes the optimiser's path, and so its result, the same in any units.
        standard = ((values[part] - values.mean()) / size).round(9)
        scales, nugget, variance = _maximise(
            some.distances(some), _trend(some), standard, shape[part].round(9)
        )
        return cls(design, scales, shape * max(nugget, known / size**2 / variance / shape.mean()))

    def variance(self, values: Floats) -> float:
        count, centred = len(self.design), values - values.mean()
        square = float(centred @ self.solve(centred)[:count])
        return max(square, 0.0) / max(1, 2 * count - len(self.inverse))

    def kernel(self, targets: Space, sources: Space) -> Floats:
        return Kernel().matrix(targets.divided(self.scales), sources.divided(self.scales))

    def cross(self, space: Space) -> Floats:
        """The kernel from the design to each point, and below it the point's trend terms."""
        return np.vstack([self.kernel(self.design, space), _trend(space).T])

    def solve(self, values: Floats) -> Floats:
        """The coefficients of `cross`'s rows that give the posterior mean."""
        return self.inverse[:, : len(self.design)] @ values

    def predict(self, space: Space, values: Floats) -> Floats:
        solution = self.solve(values)
        return np.concatenate(
            [self.cross(space.take(rows)).T @ solution for rows in chunks(len(space))]
        )

    def weights(self, space: Space, mass: Floats) -> Floats:
        """Those of the design's values in the posterior mean of a sum over `space`."""
        potential = sum(self.cross(space.take(rows)) @ mass[rows] for rows in chunks(len(space)))
        return self.inverse[: len(self.design)] @ potential

    def residuals(self, values: Floats) -> Floats:
        """Each value less what the others predict of it (Dubrule 1983)."""
        count = len(self.design)
        return (self.solve(values)[:count].T / np.diag(self.inverse)[:count]).T

    @cached_property
    def inverse(self) -> Floats:
        """Of the design's covariance, bordered by its trend terms."""
        covariance = self.kernel(self.design, self.design) + np.diag(self.noise + _JITTER)
        trend = _trend(self.design)
        corner = -(_JITTER**1.5) * np.eye(trend.shape[1])
        return np.linalg.inv(np.block([[covariance, trend], [trend.T, corner]]))


def chunks(count: int) -> list[Indices]:
    """Rows in parts, so that memory does not grow with a long record."""
    return np.array_split(np.arange(count), -(-count // _CHUNK))


def _trend(space: Space) -> Floats:
    return np.column_stack([np.ones(len(space)), *(() if space.terms is None else space.terms)])


def _maximise(
    distances: Floats, trend: Floats, values: Floats, shape: Floats
) -> tuple[Floats, float, float]:
    """The length scales, nugget and variance. Weak priors keep those of a small design sane."""
    from scipy import linalg, optimize

    count, dimension = len(values), len(distances)
    freedom, middle = max(1, count - trend.shape[1]), np.r_[np.zeros(dimension), -4.0]
    spread = np.r_[np.full(dimension, 1.2), 3.0]

    def cost(logs: Floats) -> tuple[float, Floats, float]:
        r = math.sqrt(5) * distances * np.exp(-logs[:-1, None, None])
        terms = 1 + r + r * r / 3
        kernel, nugget = terms.prod(axis=0) * np.exp(-r.sum(axis=0)), math.exp(logs[-1])
        lower = linalg.cholesky(kernel + np.diag(nugget * shape + _JITTER), lower=True)
        inverse = linalg.cho_solve((lower, True), np.eye(count))
        weighted = inverse @ trend
        normal = trend.T @ weighted + _JITTER * np.eye(trend.shape[1])
        projection = inverse - weighted @ np.linalg.solve(normal, weighted.T)
        solved = projection @ values
        square = max(values @ solved, 1e-30)
        fit = (
            freedom * math.log(square)
            + 2 * np.log(np.diag(lower)).sum()
            + np.linalg.slogdet(normal)[1]
        )
        slope = projection - freedom / square * np.outer(solved, solved)
        by_scale = (r * r * (1 + r) / (3 * terms)).reshape(dimension, -1) @ (slope * kernel).ravel()
        prior = (logs - middle) / spread
        gradient = np.r_[by_scale, nugget * shape @ np.diag(slope)] / 2 + prior / spread
        return float(fit + prior @ prior) / 2, gradient, square / freedom

    bounds = [(-3.5, 4)] * dimension + [(-18, 2)]
    # From a smooth start, a wavy function is easily taken for noise.
    starts = sorted((middle - shift for shift in (0.0, 1.0, 2.0)), key=lambda logs: cost(logs)[0])
    options = {"maxiter": 40, "ftol": 1e-6}
    results = (
        optimize.minimize(
            lambda logs: cost(logs)[:2],
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=options,
        )
        for start in starts[: len(starts) if count < _FEW_POINTS else 1]
    )
    best = min(results, key=lambda result: result.fun).x
    return np.exp(best[:-1]), math.exp(best[-1]), cost(best)[2]
