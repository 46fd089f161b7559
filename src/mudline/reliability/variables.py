"""Random variables as functions of a standard normal one, accurate far into both tails.

OpenTURNS's own transforms level off near a probability of 1e-14, which is too soon here.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special, stats

from mudline.arrays import Floats
from mudline.errors import InputError

FARTHEST = 37.0  # Standard deviations; probabilities underflow soon after.


@dataclass(frozen=True)
class Variable:
    """A frozen SciPy distribution `law`, truncated to `lower` and `upper`, or a constant."""

    law: Any
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        if self.law is not None and not self._mass > 1e-9:
            raise InputError(
                f"The bounds {self.lower:g} and {self.upper:g} leave almost nothing of their "
                "distribution. Widen them, or move its mean."
            )

    @classmethod
    def normal(
        cls, mean: float, std: float, lower: float = -math.inf, upper: float = math.inf
    ) -> Self:
        return cls(stats.norm(mean, std), lower, upper)

    @classmethod
    def lognormal(
        cls, mean: float, std: float, lower: float = 0.0, upper: float = math.inf
    ) -> Self:
        """With the mean and the standard deviation of the variable, not of its logarithm."""
        log_variance = math.log1p((std / mean) ** 2)
        return cls(
            stats.lognorm(log_variance**0.5, scale=mean * math.exp(-log_variance / 2)), lower, upper
        )

    @classmethod
    def uniform(cls, lower: float, upper: float) -> Self:
        return cls(stats.uniform(lower, upper - lower), lower, upper)

    @classmethod
    def constant(cls, value: float) -> Self:
        return cls(None, value, value)

    def from_standard(self, u: Floats) -> Floats:
        """The values that are exceeded as often as a standard normal variable exceeds `u`."""
        if self.law is None:
            return np.full(np.shape(u), self.lower)
        below, above, density = self._cut
        tail = special.ndtr(-np.minimum(np.abs(u), FARTHEST)) * self._mass
        values, low = np.empty(np.shape(u)), u < 0
        if low.any():
            values[low] = self.law.ppf(below + tail[low])
        if not low.all():
            values[~low] = self.law.isf(above + tail[~low])
        # So close to the bound, the sum above has lost the tail's digits.
        close = low & (tail < 1e-7 * below)
        values[close] = self.lower + tail[close] / density
        return np.clip(values, self.lower, self.upper)

    def share_outside(self, low: float, high: float) -> float:
        """The probability of a value below `low` or above `high`."""
        if self.law is None:
            return float(not low <= self.lower <= high)
        inside = self.law.cdf(min(high, self.upper)) - self.law.cdf(max(low, self.lower))
        return float(1 - max(inside, 0.0) / self._mass)

    def log_std(self) -> float:
        """The standard deviation of the variable's logarithm."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(64)
        logs, weights = np.log(self.from_standard(nodes)), weights / weights.sum()
        return math.sqrt(weights @ (logs - weights @ logs) ** 2)

    @cached_property
    def _cut(self) -> tuple[float, float, float]:
        return self.law.cdf(self.lower), self.law.sf(self.upper), self.law.pdf(self.lower)

    @cached_property
    def _mass(self) -> float:
        return 1 - self._cut[0] - self._cut[1]
