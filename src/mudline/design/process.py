"""A Gaussian process with a trend, a product Matérn 5/2 kernel and noise.

`Process.fit` fits it by restricted likelihood, and `surrogate.fit_surrogate` by OpenTURNS's plain
likelihood, which has no directions and takes minutes where a cycle of learning needs seconds.
"""

import math
from functools import partial
from typing import Self

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.kernel import Kernel
from mudline.design.kriging import Kriging, definite_inverse
from mudline.design.space import Space

_FITTED_POINTS = 400
_FEW_POINTS = 50
_CHUNK = 4096
_JITTER = 1e-9


class Process(Kriging):
    """The kernel has the length `scales`. `noise` is the variance of each point's error, in units
    of the process's variance. The `jitter` adds to it, so that repeated points can be solved."""

    def __init__(
        self, design: Space, scales: Floats, noise: Floats, jitter: float = _JITTER
    ) -> None:
        self.design, self.scales, self.noise = design, scales, noise
        covariance = self.kernel(design, design) + np.eye(len(design)) * (noise + jitter)
        super().__init__(covariance, _trend(design), ridge=jitter**1.5)

    @classmethod
    def fit(
        cls, design: Space, values: Floats, *, shape: Floats | None = None, known: float = 0.0
    ) -> Self:
        """The noise's variance is in proportion to `shape`, and on average at least `known`."""
        shape = np.ones(len(design)) if shape is None else shape
        part = np.linspace(0, len(design) - 1, min(len(design), _FITTED_POINTS)).astype(int)
        some, size = design.take(part), float(values.std()) or 1.0
        # Rounding makes the optimiser's path, and so its result, the same in any units.
        standard = ((values[part] - values.mean()) / size).round(9)
        scales, nugget, variance = _maximise(some, standard, shape[part].round(9))
        return cls(design, scales, shape * max(nugget, known / size**2 / variance / shape.mean()))

    def variance(self, values: Floats) -> float:
        centred = values - values.mean()
        square = float(centred @ self.solve(centred)[: self.count])
        return max(square, 0.0) / max(1, 2 * self.count - len(self.inverse))

    def kernel(self, targets: Space, sources: Space) -> Floats:
        return Kernel().matrix(targets.divided(self.scales), sources.divided(self.scales))

    def cross(self, space: Space) -> Floats:
        """The kernel from the design to each point, and below it the point's trend terms."""
        return np.vstack([self.kernel(self.design, space), _trend(space).T])

    def predict(self, space: Space, values: Floats) -> Floats:
        of_points, of_trend = np.split(self.solve(values), [self.count])
        parts = [space] if len(space) <= _CHUNK else map(space.take, chunks(len(space)))
        found = [self.kernel(self.design, part).T @ of_points for part in parts]
        return np.concatenate(found) + _trend(space) @ of_trend

    def weights(self, space: Space, mass: Floats) -> Floats:
        """Those of the design's values in the posterior mean of a sum over `space`."""
        parts = (self.kernel(self.design, space.take(r)) @ mass[r] for r in chunks(len(space)))
        return self.inverse[: self.count] @ np.append(sum(parts), mass @ _trend(space))


def chunks(count: int) -> list[Indices]:
    """Rows in parts, so that memory does not grow with a long record."""
    return np.array_split(np.arange(count), -(-count // _CHUNK))


def _trend(space: Space) -> Floats:
    return np.column_stack([np.ones(len(space)), *(() if space.terms is None else space.terms)])


def _maximise(design: Space, values: Floats, shape: Floats) -> tuple[Floats, float, float]:
    """The length scales, nugget and variance. Weak priors keep those of a small design sane."""
    from scipy import optimize

    count, trend = len(values), _trend(design)
    pairs = np.tri(count, k=-1, dtype=bool)  # The matrices are symmetric.
    distances = np.ascontiguousarray(design.distances(design)[:, pairs])
    dimension = len(distances)
    freedom, middle = max(1, count - trend.shape[1]), np.r_[np.zeros(dimension), -4.0]
    spread = np.r_[np.full(dimension, 1.2), 3.0]

    def cost(logs: Floats) -> tuple[float, Floats, float]:
        r = distances * (math.sqrt(5) * np.exp(-logs[:-1, None]))
        squares, rising = r * r / 3, 1 + r
        terms = rising + squares
        kernel, nugget = terms.prod(axis=0) * np.exp(-r.sum(axis=0)), math.exp(logs[-1])
        covariance = np.diag(1 + nugget * shape + _JITTER)
        covariance[pairs] = kernel
        inverse, log_determinant = definite_inverse(covariance)
        weighted = inverse @ trend
        normal = trend.T @ weighted + _JITTER * np.eye(trend.shape[1])
        projection = inverse - weighted @ np.linalg.solve(normal, weighted.T)
        solved = projection @ values
        square = max(float(values @ solved), 1e-30)
        fit = freedom * math.log(square) + log_determinant + np.linalg.slogdet(normal)[1]
        slope = projection - freedom / square * np.outer(solved, solved)
        by_scale = 2 * ((squares * rising / terms) @ (slope[pairs] * kernel))
        prior = (logs - middle) / spread
        gradient = np.r_[by_scale, nugget * shape @ np.diag(slope)] / 2 + prior / spread
        return float(fit + prior @ prior) / 2, gradient, square / freedom

    bounds = [(-3.5, 4)] * dimension + [(-18, 2)]
    # From a smooth start, a wavy function is easily taken for noise.
    starts = sorted((middle - shift for shift in (0.0, 1.0, 2.0)), key=lambda logs: cost(logs)[0])
    search = partial(optimize.minimize, jac=True, method="L-BFGS-B", bounds=bounds)
    starts = starts if count < _FEW_POINTS else starts[:1]
    options = {"maxiter": 40, "ftol": 1e-6}
    results = (search(lambda logs: cost(logs)[:2], start, options=options) for start in starts)
    best = min(results, key=lambda result: result.fun).x
    return np.exp(best[:-1]), math.exp(best[-1]), cost(best)[2]
