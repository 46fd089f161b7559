"""The product Matérn 5/2 kernel on scaled inputs, some of which may be directions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import FAST_MATH, Floats
from mudline.compiled import compiled
from mudline.errors import InputError

# The length scale is n**(-1/d) with n fixed, so that a larger design starts with the smaller one.
_NOMINAL_SIZE = 200


@dataclass(frozen=True)
class Space:
    """Candidates as `points` (coordinate, candidate), free of their units.

    The first `linear` coordinates span 0 to 1. Each further pair is a direction on a circle of
    circumference 1, where distance is the chord: arc length would not give a valid kernel.
    """

    points: Floats
    linear: int

    @classmethod
    def of(cls, candidates: ArrayLike, circular: Sequence[int] = ()) -> Self:
        """Scale rows of inputs. `circular` columns are in degrees. Constant columns drop out."""
        table = np.asarray(candidates, dtype=float)
        table = table[:, None] if table.ndim == 1 else table
        if table.ndim != 2 or table.size == 0 or not np.isfinite(table).all():
            raise InputError("The candidates must be rows of finite numbers. Drop invalid rows.")
        if not set(circular) <= set(range(table.shape[1])):
            raise InputError(f"The circular columns must be among 0 to {table.shape[1] - 1}.")
        lines, circles = [], []
        for index, column in enumerate(table.T):
            if index in circular and np.ptp(column % 360) > 0:
                angle = np.radians(column)
                circles += [np.cos(angle) / (2 * np.pi), np.sin(angle) / (2 * np.pi)]
            elif index not in circular and np.ptp(column) > 0:
                lines.append((column - column.min()) / np.ptp(column))
        lines = lines if lines or circles else [np.zeros(len(table))]
        return cls(np.array(lines + circles), len(lines))

    def __len__(self) -> int:
        return self.points.shape[1]

    @property
    def dimension(self) -> int:
        return (len(self.points) + self.linear) // 2

    @property
    def length_scale(self) -> float:
        return _NOMINAL_SIZE ** (-1 / self.dimension)

    def take(self, indices: ArrayLike) -> Self:
        return type(self)(np.ascontiguousarray(self.points[:, np.asarray(indices)]), self.linear)

    def divided(self, scales: Floats) -> Floats:
        """The points in units of a length scale for each input."""
        return (
            self.points / np.r_[scales[: self.linear], np.repeat(scales[self.linear :], 2)][:, None]
        )

    def distances(self, other: Self) -> Floats:
        """Along each input, between every pair: (input, own point, other point)."""
        gaps = np.abs(self.points[:, :, None] - other.points[:, None, :])
        chords = np.hypot(gaps[self.linear :: 2], gaps[self.linear + 1 :: 2])
        return np.concatenate([gaps[: self.linear], chords])


def matern(distances: Floats, scales: Floats) -> Floats:
    """The kernel for `distances` (input, ...), with a length scale for each input."""
    r = math.sqrt(5) * distances / np.reshape(scales, (-1,) + (1,) * (distances.ndim - 1))
    return np.prod(1 + r + r * r / 3, axis=0) * np.exp(-r.sum(axis=0))


def kernel_sums(targets: Floats, sources: Floats, linear: int, rate: float) -> Floats:
    """For each target, the sum of the kernel over the sources. `rate` is sqrt(5) / length scale."""
    same = targets.shape == sources.shape and np.array_equal(targets, sources)
    sums = np.zeros(targets.shape[1])
    for i, target in enumerate(np.ascontiguousarray(targets.T)):
        values = kernel_row(target, sources, linear, rate, i if same else 0)
        sums[i] += values.sum()
        if same:
            sums[i + 1 :] += values[1:]
    return sums


def kernel_row(target: Floats, sources: Floats, linear: int, rate: float, first: int = 0) -> Floats:
    """The kernel between one point and the sources from `first` on."""
    factor, exponent = _terms(target, np.ascontiguousarray(sources), linear, rate, first)
    # NumPy's exponential is vectorised, and numba's is not.
    factor *= np.exp(exponent, out=exponent)
    return factor


@compiled(fastmath=FAST_MATH)
def _terms(
    target: Floats, sources: Floats, linear: int, rate: float, first: int
) -> tuple[Floats, Floats]:
    count = sources.shape[1] - first
    factor, exponent = np.ones(count), np.zeros(count)
    for axis in range(linear):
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
