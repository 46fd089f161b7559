"""Distributions with the methods of SciPy's frozen ones, which take 50 times as long a call."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mudline.arrays import Floats


@dataclass(frozen=True)
class Normal:
    centre: float
    spread: float

    def cdf(self, x: ArrayLike) -> Floats:
        return special.ndtr(self.standard(x))

    def sf(self, x: ArrayLike) -> Floats:
        return special.ndtr(-self.standard(x))

    def pdf(self, x: float) -> float:
        return math.exp(-(float(self.standard(x)) ** 2) / 2) / math.sqrt(2 * math.pi) / self.spread

    def ppf(self, share: Floats) -> Floats:
        return self.value(special.ndtri(share))

    def isf(self, share: Floats) -> Floats:
        return self.value(-special.ndtri(share))

    def standard(self, x: ArrayLike) -> Floats:
        return (np.asarray(x, dtype=float) - self.centre) / self.spread

    def value(self, u: Floats) -> Floats:
        return self.centre + self.spread * u

    def mean(self) -> float:
        return self.centre

    def std(self) -> float:
        return self.spread

    @classmethod
    def of(cls, mean: float, std: float) -> Self:
        return cls(mean, std)


class Lognormal(Normal):
    """`centre` and `spread` are those of the logarithm."""

    def pdf(self, x: float) -> float:
        return super().pdf(x) / x if x > 0 else 0.0

    def standard(self, x: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return super().standard(np.log(np.maximum(x, 0.0)))

    def value(self, u: Floats) -> Floats:
        return np.exp(super().value(u))

    def mean(self) -> float:
        return math.exp(self.centre + self.spread**2 / 2)

    def std(self) -> float:
        return self.mean() * math.sqrt(math.expm1(self.spread**2))

    @classmethod
    def of(cls, mean: float, std: float) -> Self:
        variance = math.log1p((std / mean) ** 2)
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))


@dataclass(frozen=True)
class Borrowed:
    """An OpenTURNS distribution of one variable."""

    wrapped: Any

    def cdf(self, x: ArrayLike) -> Floats:
        return self._at(self.wrapped.computeCDF, x)

    def sf(self, x: ArrayLike) -> Floats:
        return self._at(self.wrapped.computeComplementaryCDF, x)

    def pdf(self, x: float) -> float:
        return float(self._at(self.wrapped.computePDF, x))

    def ppf(self, share: Floats) -> Floats:
        return np.ravel(self.wrapped.computeQuantile(share.tolist()))

    def isf(self, share: Floats) -> Floats:
        return np.ravel(self.wrapped.computeQuantile(share.tolist(), True))

    def mean(self) -> float:
        return float(self.wrapped.getMean()[0])

    def std(self) -> float:
        return float(self.wrapped.getStandardDeviation()[0])

    @staticmethod
    def _at(function: Any, x: ArrayLike) -> Floats:
        points = np.clip(np.asarray(x, dtype=float), -1e100, 1e100)
        return np.reshape(function(points.reshape(-1, 1)), points.shape)


@dataclass(frozen=True)
class Moved:
    """`offset` plus `factor` times a variable of the `parent` distribution."""

    parent: Any
    offset: float = 0.0
    factor: float = 1.0

    def cdf(self, x: ArrayLike) -> Floats:
        return self.parent.cdf((np.asarray(x) - self.offset) / self.factor)

    def sf(self, x: ArrayLike) -> Floats:
        return self.parent.sf((np.asarray(x) - self.offset) / self.factor)

    def pdf(self, x: float) -> float:
        return self.parent.pdf((x - self.offset) / self.factor) / self.factor

    def ppf(self, share: Floats) -> Floats:
        return self.offset + self.factor * self.parent.ppf(share)

    def isf(self, share: Floats) -> Floats:
        return self.offset + self.factor * self.parent.isf(share)

    def mean(self) -> float:
        return self.offset + self.factor * self.parent.mean()

    def std(self) -> float:
        return self.factor * self.parent.std()


def with_moments(distribution: Any, mean: float, std: float) -> Any:
    """A normal or lognormal distribution stays one. Any other is shifted and stretched."""
    if isinstance(distribution, Normal):
        return distribution.of(mean, std)
    factor = std / distribution.std()
    return Moved(distribution, mean - factor * distribution.mean(), factor)
