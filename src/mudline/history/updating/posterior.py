"""The system variables and the load factor, updated by Bayes' rule on a weighted sample."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.reliability import Variable
from mudline.reliability.system import widened_sample
from mudline.results.records import Interval

LOAD = "load"
_SAMPLES = 32_768
#: A measurement is explained unless the model gives one so far off less often than this.
UNEXPLAINED = 0.002


@dataclass
class _Shared:
    """An error that several measurements have in common, as a standard normal variable."""

    mean: Floats | float = 0.0
    variance: float = 1.0


class Posterior:
    """The `variables` are independent before any measurement. Those that one has told of are
    `informed`."""

    def __init__(self, variables: dict[str, Variable], seed: int) -> None:
        self.names, self.informed = list(variables), set[str]()
        self.values, self.prior = widened_sample(variables, _SAMPLES, seed)
        self.weights = self.prior
        self._shared: dict[str, _Shared] = {}

    @property
    def effective_samples(self) -> float:
        return 1 / float(self.weights @ self.weights)

    def column(self, name: str) -> Floats:
        return self.values[:, self.names.index(name)]

    def update(
        self,
        predicted: Floats,
        measured: float,
        std: float,
        shared: tuple[str, float],
        names: Iterable[str],
    ) -> bool:
        """Learn from a measurement, unless the model cannot explain it. Return whether it can.

        Each sample has `predicted` it, and its own error is normal with that `std`. It has a
        further one in common with all that name the same `shared` error, with the standard
        deviation there. It tells of the variables with these `names`.
        """
        common, size = self._shared.setdefault(shared[0], _Shared()), shared[1]
        variance = std**2 + size**2 * common.variance
        misses = measured - predicted - size * common.mean
        below = float(self.weights @ special.ndtr(misses / np.sqrt(variance)))
        if 2 * min(below, 1 - below) < UNEXPLAINED:
            return False
        self.weights = special.softmax(np.log(self.weights.clip(1e-300)) - misses**2 / variance / 2)
        gain = size * common.variance / variance
        common.mean, common.variance = (
            common.mean + gain * misses,
            common.variance * (1 - gain * size),
        )
        self.informed.update(names)
        return True


def quantiles(values: Floats, weights: Floats) -> Floats:
    """The median and the ends of the 95% interval."""
    order = np.argsort(values)
    return np.interp(
        [0.5, 0.025, 0.975], np.cumsum(weights[order]) - weights[order] / 2, values[order]
    )


def interval_of(values: Floats, weights: Floats) -> Interval:
    value, low, high = quantiles(values, weights).tolist()
    return Interval(value=value, low=low, high=high)
