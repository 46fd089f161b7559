"""Inputs free of their units, some of which may be directions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.errors import InputError

# The length scale is n**(-1/d) with n fixed, so that a larger design starts with the smaller one.
_NOMINAL_SIZE = 200


@dataclass(frozen=True)
class Space:
    """Candidates as `points` (coordinate, candidate).

    The first `linear` coordinates span 0 to 1. Each further pair is a direction on a circle of
    circumference 1, where distance is the chord: arc length would not give a valid kernel.
    `terms` (term, candidate) are those of a model's trend, besides the constant.
    """

    points: Floats
    linear: int
    terms: Floats | None = None

    @classmethod
    def of(cls, rows: ArrayLike, circular: Sequence[int] = (), like: Floats | None = None) -> Self:
        """Scale rows of inputs by their own ranges, or by those of the rows `like`.

        `circular` columns are in degrees. Constant columns drop out.
        """
        table = as_table(rows, circular)
        like = table if like is None else like
        if like.shape[1] != table.shape[1]:
            raise InputError(f"Each row must have {like.shape[1]} inputs, not {table.shape[1]}.")
        lines, circles = [], []
        for index, (column, scale) in enumerate(zip(table.T, like.T, strict=True)):
            if index in circular and np.ptp((scale - scale[0] + 180) % 360) > 1e-9:
                # From the first row's, so that turning all directions changes no coordinate.
                angle = np.radians(((column - scale[0]) % 360).round(9) % 360)
                circles += [np.cos(angle) / (2 * np.pi), np.sin(angle) / (2 * np.pi)]
            elif index not in circular and np.ptp(scale) > 0:
                lines.append((column - scale.min()) / np.ptp(scale))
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
        rows = np.asarray(indices)
        terms = None if self.terms is None else self.terms[:, rows]
        return type(self)(np.ascontiguousarray(self.points[:, rows]), self.linear, terms)

    def with_term(self, values: Floats) -> Self:
        return replace(self, terms=np.array([*(() if self.terms is None else self.terms), values]))

    def divided(self, scales: Floats) -> Self:
        """The points in units of a length scale for each input."""
        each = np.concatenate([scales[: self.linear], scales[self.linear :].repeat(2)])
        return type(self)(self.points / each[:, None], self.linear, self.terms)

    def distances(self, other: Self) -> Floats:
        """Along each input, between every pair: (input, point here, point of the `other`)."""
        gaps = np.abs(self.points[:, :, None] - other.points[:, None, :])
        chords = np.hypot(gaps[self.linear :: 2], gaps[self.linear + 1 :: 2])
        return np.concatenate([gaps[: self.linear], chords])


def model_space(table: Floats, circular: Sequence[int]) -> Space:
    """With the angle between the first two directions as one more input.

    In a site's table they are the wind's and the waves', and loads turn on their misalignment.
    """
    if len(circular) >= 2:
        table = np.column_stack([table, table[:, circular[0]] - table[:, circular[1]]])
        circular = [*circular, table.shape[1] - 1]
    return Space.of(table, circular)


def as_table(rows: ArrayLike, circular: Sequence[int] = ()) -> Floats:
    table = np.asarray(rows, dtype=float)
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or table.size == 0 or not np.isfinite(table).all():
        raise InputError("The candidates must be rows of finite numbers. Drop invalid rows.")
    if not set(circular) <= set(range(table.shape[1])):
        raise InputError(f"The circular columns must be among 0 to {table.shape[1] - 1}.")
    return table


def checked_rows(indices: ArrayLike, count: int) -> Indices:
    rows = np.asarray(indices)
    is_list = rows.ndim == 1 and rows.dtype.kind in "iu" and rows.size
    if not (is_list and 0 <= rows.min() <= rows.max() < count):
        raise InputError(f"The indices must be a list of row numbers below {count}.")
    return rows.astype(np.int64)


def check_count(n: int, rows: int) -> None:
    if not (isinstance(n, int | np.integer) and 1 <= n <= rows):
        raise InputError(f"n must be a whole number from 1 to the {rows} rows, but is {n}.")
