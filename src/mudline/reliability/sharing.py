"""Welds that share their loads, so that what is found at one tells of the others.

The shared variables are a weighted sample. Each weld feels them as a level of stress, which is the
logarithm of a factor on all its ranges, and adds factors of its own. Given the shared variables the
welds are independent, so their likelihoods multiply.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from mudline.arrays import Floats, Indices
from mudline.reliability.variables import Variable

_LEVELS, _FINEST = 96, 0.004
_STANDARD = np.linspace(-5.5, 5.5, 441)
_DENSITY = special.softmax(-(_STANDARD**2) / 2)
_TINY = 1e-300
_WIDEST = 2.5  # No weld is at a twelfth of its nominal stress, or at twelve times it.


@dataclass(frozen=True)
class Loading:
    """One weld's even `levels`. Each sample lies `between` that `below` it and the next, and `own`
    (level, level) is the probability of going from there to each level by its own factors."""

    levels: Floats
    below: Indices
    between: Floats
    own: Floats

    @classmethod
    def of(cls, shared: Floats, factors: Sequence[Variable], count: int = _LEVELS) -> Self:
        """Return that of a weld whose level is `shared` (sample) plus its own `factors`'."""
        logs = [np.log(factor.from_standard(_STANDARD).clip(_TINY)) for factor in factors]
        logs = [each.clip(-_WIDEST, _WIDEST) for each in logs]
        shared = shared.clip(-_WIDEST, _WIDEST)
        middles = np.array([each[len(each) // 2] for each in logs])
        spans = np.reshape([each[[0, -1]] for each in logs], (-1, 2)) - middles[:, None]
        down, up = np.sqrt((spans**2).sum(axis=0))
        shared = shared + middles.sum()
        step = max((np.ptp(shared) + down + up) / (count - 3), _FINEST)
        levels = shared.min() - down + step * (np.arange(count) - 1)
        offsets, kernel = step * np.arange(-count, count + 1), np.eye(1, 2 * count + 1, count)[0]
        for each, middle in zip(logs, middles, strict=True):
            own = _binned(*_places(each - middle, offsets), _DENSITY, len(offsets))
            kernel = np.convolve(kernel, own, "same")
        own = kernel[count + np.arange(count) - np.arange(count)[:, None]]
        return cls(levels, *_places(shared, levels), own / own.sum(axis=1, keepdims=True))

    def chances(self, weights: Floats) -> Floats:
        """Return the weight of each level, from the `weights` of the samples."""
        return _binned(self.below, self.between, weights, len(self.levels)) @ self.own

    def by_sample(self, likelihood: Floats) -> Floats:
        """Return each sample's likelihood, from that of each level."""
        given = self.own @ likelihood
        return given[self.below] * (1 - self.between) + given[self.below + 1] * self.between


class SharedLoads:
    """The samples have these `weights` before anything is known of the welds' `loadings`."""

    def __init__(self, weights: Floats, loadings: Sequence[Loading]) -> None:
        self.loadings, self._logs = loadings, np.zeros((len(loadings), len(weights)))
        self._total = np.log(np.maximum(weights, _TINY))

    def learn(self, weld: int, likelihood: Floats) -> None:
        """Take the `likelihood` (level) of all that is known of one weld, in place of any
        earlier."""
        logs = np.log(np.maximum(self.loadings[weld].by_sample(likelihood), _TINY))
        self._total += logs - self._logs[weld]
        self._logs[weld] = logs

    def chances(self, weld: int) -> Floats:
        """Return the probability of each of a weld's levels, given all other welds' findings."""
        return self.loadings[weld].chances(special.softmax(self._total - self._logs[weld]))


def _places(values: Floats, levels: Floats) -> tuple[Indices, Floats]:
    places = ((values - levels[0]) / (levels[1] - levels[0])).clip(0, len(levels) - 1 - 1e-9)
    return places.astype(np.int64), places % 1


def _binned(below: Indices, between: Floats, weights: Floats, count: int) -> Floats:
    upper = weights * between
    sums = np.bincount(below, weights - upper, count) + np.bincount(below + 1, upper, count)
    return sums.astype(float)
