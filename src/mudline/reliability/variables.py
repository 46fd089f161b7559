"""Random variables as functions of a standard normal one, accurate far into both tails.

OpenTURNS's own transforms level off near a probability of 1e-14, which is too soon here.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
import openturns as ot
from scipy import special

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.reliability.distributions import Borrowed, Lognormal, Moved, Normal, with_moments

FARTHEST = 37.0  # Standard deviations; probabilities underflow soon after.
_hermite_rule = cache(np.polynomial.hermite_e.hermegauss)


@dataclass(frozen=True)
class Variable:
    """A random variable has a distribution, `law`, that is truncated to `lower` and `upper`.

    The distribution has the methods of a frozen SciPy one. That of a constant is None.
    """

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
        """Return a normal variable. Its `mean` and `std` are those before any truncation."""
        if not (math.isfinite(mean) and 0 < std < math.inf):
            raise InputError(
                f"A normal variable needs a mean and a positive std; got {mean}, {std}."
            )
        return cls(Normal(mean, std), lower, upper)

    @classmethod
    def lognormal(
        cls, mean: float, std: float, lower: float = 0.0, upper: float = math.inf
    ) -> Self:
        """Return a lognormal variable with that `mean` and `std`, which are not the logarithm's."""
        if not (0 < mean < math.inf and 0 < std < math.inf):
            raise InputError(
                f"A lognormal variable needs a positive mean and std; got {mean}, {std}."
            )
        return cls(Lognormal.of(mean, std), lower, upper)

    @classmethod
    def uniform(cls, lower: float, upper: float) -> Self:
        """Return a variable that is uniform from `lower` to `upper`."""
        if not -math.inf < lower < upper < math.inf:
            raise InputError(f"A uniform variable needs lower below upper; got {lower}, {upper}.")
        return cls.of(ot.Uniform(lower, upper))

    @classmethod
    def of(cls, distribution: Any, lower: float = -math.inf, upper: float = math.inf) -> Self:
        """Return a variable with any continuous OpenTURNS `distribution` of dimension 1."""
        if distribution.getDimension() != 1 or not distribution.isContinuous():
            raise InputError("A variable's distribution must be continuous, and of dimension 1.")
        span = distribution.getRange()
        if span.getFiniteLowerBound()[0]:
            lower = max(lower, span.getLowerBound()[0])
        if span.getFiniteUpperBound()[0]:
            upper = min(upper, span.getUpperBound()[0])
        return cls(Borrowed(distribution), lower, upper)

    @classmethod
    def constant(cls, value: float) -> Self:
        """Return a variable that always has the `value`."""
        return cls(None, value, value)

    def from_standard(self, u: Floats) -> Floats:
        """Return the values that are exceeded as often as a standard normal one exceeds `u`."""
        if self.law is None:
            return np.full(np.shape(u), self.lower)
        below, above, density = self._cut
        if isinstance(self.law, Normal) and self._mass == 1 and not below:
            return self.law.value(np.minimum(np.maximum(u, -FARTHEST), FARTHEST))
        tail, low = special.ndtr(-np.minimum(np.abs(u), FARTHEST)) * self._mass, u < 0
        if isinstance(self.law, Normal):  # Its symmetry saves picking the two halves apart.
            standard = special.ndtri(np.array([above, below]).take(low) + tail)
            values = np.asarray(self.law.value(standard * (2.0 * low - 1)))
        else:
            values = np.empty(np.shape(u))
            if low.any():
                values[low] = self.law.ppf(below + tail[low])
            if not low.all():
                values[~low] = self.law.isf(above + tail[~low])
        # So close to the bound, the sum above has lost the tail's digits.
        if (close := low & (tail < 1e-7 * below)).any():
            values[close] = self.lower + tail[close] / density
        return np.minimum(np.maximum(values, self.lower), self.upper)

    def cdf(self, values: Floats) -> Floats:
        """Return the probability of a value up to each of the `values`."""
        if self.law is None:
            return (values >= self.lower).astype(float)
        below, _, density = self._cut
        tail = self.law.cdf(np.clip(values, self.lower, self.upper)) - below
        if below:
            linear = density * np.clip(values - self.lower, 0, 1e9)
            tail = np.where(tail < 1e-7 * below, linear, tail)
        return np.clip(tail / self._mass, 0.0, 1.0)

    def perturbed(self, shift: float, factor: float) -> Self:
        """Return the variable with its mean moved by `shift` standard deviations, and its standard
        deviation multiplied by `factor`. Both are those before any truncation."""
        mean, std = float(self.law.mean()), float(self.law.std())
        moved = with_moments(self.law, mean + shift * std, std * factor)
        # An end of the distribution itself moves with it, and a truncation does not.
        lower, upper = (
            moved.offset + moved.factor * end if isinstance(moved, Moved) and not cut else end
            for end, cut in zip((self.lower, self.upper), self._cut, strict=False)
        )
        return type(self)(moved, lower, upper)

    def share_outside(self, low: float, high: float) -> float:
        """Return the probability of a value below `low` or above `high`."""
        if self.law is None:
            return float(not low <= self.lower <= high)
        inside = self.law.cdf(min(high, self.upper)) - self.law.cdf(max(low, self.lower))
        return float(1 - max(inside, 0.0) / self._mass)

    def log_std(self) -> float:
        """Return the standard deviation of the variable's natural logarithm."""
        nodes, weights = _hermite_rule(64)
        logs, weights = np.log(self.from_standard(nodes)), weights / weights.sum()
        return math.sqrt(weights @ (logs - weights @ logs) ** 2)

    @cached_property
    def _cut(self) -> tuple[float, float, float]:
        below, above = float(self.law.cdf(self.lower)), float(self.law.sf(self.upper))
        return below, above, float(self.law.pdf(self.lower)) if below else 1.0

    @cached_property
    def _mass(self) -> float:
        return 1 - self._cut[0] - self._cut[1]
