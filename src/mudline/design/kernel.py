"""The kernels of HIPERWIND D4.3's table 4.1, without a matrix of all pairs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mudline.arrays import FAST_MATH, Floats
from mudline.compiled import compiled
from mudline.design.space import Space
from mudline.errors import InputError, suggest


@dataclass(frozen=True)
class Kernel:
    """`matern` is the product of Matérn 5/2 kernels. `energy` has no use for the `length_scale`."""

    name: str = "matern"
    length_scale: float = 1.0

    def __post_init__(self) -> None:
        if self.name not in _ROWS:
            raise InputError(f"There is no kernel '{self.name}'. {suggest(self.name, _ROWS)}")
        if not 0 < self.length_scale < math.inf:
            raise InputError(f"The length scale must be above 0, but is {self.length_scale}.")

    def row(self, target: Floats, sources: Space, first: int = 0) -> Floats:
        """Between one point and the sources from `first` on."""
        own = np.ascontiguousarray(target)
        return _ROWS[self.name](own, sources.points, sources.linear, 1 / self.length_scale, first)

    def matrix(self, targets: Space, sources: Space) -> Floats:
        values = np.empty((len(targets), len(sources)))
        for i, target in enumerate(targets.points.T):
            values[i] = self.row(target, sources)
        return values

    def sums(self, targets: Space, sources: Space, weights: Floats | None = None) -> Floats:
        """For each target, the sum over the sources. One space as both takes half the time."""
        sums, weights = (
            np.zeros(len(targets)),
            np.ones(len(sources)) if weights is None else weights,
        )
        for i, target in enumerate(targets.points.T):
            first = i if targets is sources else 0
            values = self.row(target, sources, first)
            if targets is sources:
                _add_both_ways(sums[i:], values, weights[i:])
            else:
                sums[i] = np.einsum("i,i", values, weights)
        return sums


def _matern(target: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    factor, exponent = _terms(target, sources, linear, math.sqrt(5) * rate, first)
    # NumPy's exponential is vectorised, and numba's is not.
    factor *= np.exp(exponent, out=exponent)
    return factor


def _gaussian(target: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    return np.exp(-0.5 * rate**2 * _squares(target, sources, first))


def _energy(target: Floats, sources: Floats, linear: int, rate: float, first: int) -> Floats:
    sizes = np.sqrt(_squares(0 * target, sources, first)) + math.hypot(*target)
    return (sizes - np.sqrt(_squares(target, sources, first))) / 2


_ROWS: dict[str, Callable[[Floats, Floats, int, float, int], Floats]] = {
    "matern": _matern,
    "gaussian": _gaussian,
    "energy": _energy,
}


@compiled(fastmath=FAST_MATH)
def _add_both_ways(sums: Floats, values: Floats, weights: Floats) -> None:
    """The first point's kernel with each point adds to the sums of both."""
    own, total = weights[0], 0.0
    for j in range(len(values)):
        total += weights[j] * values[j]
        sums[j] += own * values[j]
    sums[0] += total - own * values[0]


@compiled(fastmath=FAST_MATH)
def _squares(target: Floats, sources: Floats, first: int) -> Floats:
    squares = np.zeros(sources.shape[1] - first)
    for axis in range(len(target)):
        x, own = sources[axis, first:], target[axis]
        for j in range(len(squares)):
            squares[j] += (x[j] - own) ** 2
    return squares


@compiled(fastmath=FAST_MATH)
def _terms(
    target: Floats, sources: Floats, linear: int, rate: float, first: int
) -> tuple[Floats, Floats]:
    count = sources.shape[1] - first
    factor, exponent = np.ones(count), np.zeros(count)
    # Three inputs at a time, as the passes over memory cost more than the arithmetic.
    for axis in range(0, linear - 2, 3):
        x, y, z = sources[axis, first:], sources[axis + 1, first:], sources[axis + 2, first:]
        own_x, own_y, own_z = target[axis], target[axis + 1], target[axis + 2]
        for j in range(count):
            r, s, t = rate * abs(x[j] - own_x), rate * abs(y[j] - own_y), rate * abs(z[j] - own_z)
            factor[j] *= (
                (1 + r + r * r * (1 / 3)) * (1 + s + s * s * (1 / 3)) * (1 + t + t * t * (1 / 3))
            )
            exponent[j] -= r + s + t
    for axis in range(linear - linear % 3, linear):
        x, own = sources[axis, first:], target[axis]
        for j in range(count):
            r = rate * abs(x[j] - own)
            factor[j] *= 1 + r + r * r * (1 / 3)
            exponent[j] -= r
    for axis in range(linear, len(target), 2):
        x, y = sources[axis, first:], sources[axis + 1, first:]
        own_x, own_y = target[axis], target[axis + 1]
        for j in range(count):
            r = rate * math.sqrt((x[j] - own_x) ** 2 + (y[j] - own_y) ** 2)
            factor[j] *= 1 + r + r * r * (1 / 3)
            exponent[j] -= r
    return factor, exponent
