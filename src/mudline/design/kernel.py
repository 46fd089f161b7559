"""The kernels of HIPERWIND D4.3's table 4.1, without a matrix of all pairs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mudline.arrays import FAST_MATH, Floats
from mudline.compiled import compiled
from mudline.design.space import Space
from mudline.errors import InputError, suggest
from mudline.simd import SOURCES
from mudline.simd.exponential import damp

_BLOCK = 8192  # Values at a time: enough to outweigh a call, and few enough for the cache.


@dataclass(frozen=True)
class Kernel:
    """`matern` is the product of Matérn 5/2 kernels. `energy` has no use for the `length_scale`."""

    name: str = "matern"
    length_scale: float = 1.0

    def __post_init__(self) -> None:
        if self.name not in _KERNELS:
            raise InputError(f"There is no kernel '{self.name}'. {suggest(self.name, _KERNELS)}")
        if not 0 < self.length_scale < math.inf:
            raise InputError(f"The length scale must be above 0, but is {self.length_scale}.")

    def row(self, target: Floats, sources: Space) -> Floats:
        """Between one point and the sources."""
        return self._values(target[None], sources)[0]

    def matrix(self, targets: Space, sources: Space) -> Floats:
        values = np.empty((len(targets), len(sources)))
        for rows in _blocks(targets, sources):
            values[rows] = self._values(targets.points.T[rows], sources)
        return values

    def sums(self, targets: Space, sources: Space, weights: Floats | None = None) -> Floats:
        """For each target, the sum over the sources. One space as both takes half the time."""
        sums = np.zeros(len(targets))
        weights = np.ones(len(sources)) if weights is None else weights
        for rows in _blocks(targets, sources):
            first = rows.start if targets is sources else 0
            values = self._values(targets.points.T[rows], sources, first)
            if targets is sources:
                for i, row in enumerate(values, first):
                    _add_both_ways(sums[i:], row[i - first :], weights[i:])
            else:
                sums[rows] = [np.einsum("i,i", row, weights) for row in values]
        return sums

    def _values(self, targets: Floats, sources: Space, first: int = 0) -> Floats:
        """Between the `targets` (target, coordinate) and the sources from `first` on."""
        rows, rate = np.ascontiguousarray(targets), 1 / self.length_scale
        return _KERNELS[self.name](rows, sources.points, sources.linear, rate, first)


def _blocks(targets: Space, sources: Space) -> Iterator[slice]:
    size = 1 + _BLOCK // (1 + len(sources))
    return (slice(start, start + size) for start in range(0, len(targets), size))


def _matern(targets: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    return _products(targets, sources, linear, math.sqrt(5) * rate, first)


def _gaussian(targets: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    return np.exp(-0.5 * rate**2 * _squares(targets, sources, first))


def _energy(targets: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    norms = np.array([[math.hypot(*target)] for target in targets])
    sizes = np.sqrt(_squares(0 * targets[:1], sources, first)) + norms
    return (sizes - np.sqrt(_squares(targets, sources, first))) / 2


_KERNELS: dict[str, Callable[[Floats, Floats, int, float, int], Floats]] = {
    "matern": _matern,
    "gaussian": _gaussian,
    "energy": _energy,
}


@compiled(fastmath=FAST_MATH)
def _add_both_ways(sums: Floats, values: Floats, weights: Floats) -> None:
    """The first point's kernel with each point adds to the sums of both."""
    weight, total = weights[0], 0.0
    for j in range(len(values)):
        total += weights[j] * values[j]
        sums[j] += weight * values[j]
    sums[0] += total - weight * values[0]


@compiled(fastmath=FAST_MATH)
def _squares(targets: Floats, sources: Floats, first: int) -> Floats:
    squares = np.zeros((len(targets), sources.shape[1] - first))
    for i, axis in np.ndindex(targets.shape):
        row, x, x0 = squares[i], sources[axis, first:], targets[i, axis]
        for j in range(len(row)):
            row[j] += (x[j] - x0) ** 2
    return squares


@compiled(SOURCES, fastmath=FAST_MATH)
def _products(targets: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    count = sources.shape[1] - first
    factors, exponent = np.ones((len(targets), count)), np.empty(count)
    for i in range(len(targets)):
        target, factor, exponent[:] = targets[i], factors[i], 0.0
        # Three inputs at a time, as the passes over memory cost more than the arithmetic.
        for axis in range(0, linear - 2, 3):
            x, y, z = sources[axis, first:], sources[axis + 1, first:], sources[axis + 2, first:]
            x0, y0, z0 = target[axis], target[axis + 1], target[axis + 2]
            for j in range(count):
                r, s, t = rate * abs(x[j] - x0), rate * abs(y[j] - y0), rate * abs(z[j] - z0)
                factor[j] *= (
                    (1 + r + r * r * (1 / 3))
                    * (1 + s + s * s * (1 / 3))
                    * (1 + t + t * t * (1 / 3))
                )
                exponent[j] -= r + s + t
        for axis in range(linear - linear % 3, linear):
            x, x0 = sources[axis, first:], target[axis]
            for j in range(count):
                r = rate * abs(x[j] - x0)
                factor[j] *= 1 + r + r * r * (1 / 3)
                exponent[j] -= r
        for axis in range(linear, len(target), 2):
            x, y = sources[axis, first:], sources[axis + 1, first:]
            x0, y0 = target[axis], target[axis + 1]
            for j in range(count):
                r = rate * math.sqrt((x[j] - x0) ** 2 + (y[j] - y0) ** 2)
                factor[j] *= 1 + r + r * r * (1 / 3)
                exponent[j] -= r
        damp(factor, exponent)
    return factors
