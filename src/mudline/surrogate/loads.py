"""Load surrogates over a wide domain, and their model uncertainty (Slot et al. 2019)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.design.chaos import Basis, Chaos, select_terms
from mudline.design.process import Process
from mudline.design.space import Space, as_table
from mudline.errors import InputError

FEWEST_POINTS = 12
_MOST_POINTS = 3000
_MARGIN = 0.03  # Of an input's range.
_CHAOS_COLUMNS = 3


@dataclass(frozen=True)
class LoadSurrogate:
    """This models damage-equivalent loads (DELs), `loads` (point, column), at the `inputs`.

    Those have the shape (point, input), and the `circular` ones are in degrees. The `parameters` of
    the `kind` `kriging` are its length scales and then its nugget, and those of `chaos` its orders.
    """

    inputs: Floats
    loads: Floats
    circular: tuple[int, ...]
    kind: str
    parameters: np.ndarray

    def predict(self, rows: ArrayLike) -> Floats:
        """Return the loads (row, column) at the `rows` (row, input). They are never negative."""
        table = self._table(rows)
        if self.kind == "chaos":
            return np.maximum(self._chaos.predict(table), 0.0)
        space = _space(table, self.circular, self.inputs)
        return np.maximum(self._process.predict(space, self.loads), 0.0)

    @property
    def residuals(self) -> Floats:
        """A residual (point, column) is a load less what the other points predict of it."""
        is_chaos = self.kind == "chaos"
        return self._chaos.residuals if is_chaos else self._process.residuals(self.loads)

    def outside(self, rows: ArrayLike) -> np.ndarray:
        """Flag each of the `rows` beyond the inputs' range, or the convex hull of any two."""
        from scipy import spatial

        table = self._table(rows)
        lines = [i for i in range(self.inputs.shape[1]) if i not in self.circular]
        low, span = self.inputs.min(axis=0), np.ptp(self.inputs, axis=0)
        size = np.where(span > 0, span, np.abs(low) + 1e-9)
        trained, asked = (self.inputs - low) / size, (table - low) / size
        off_range = (asked < -_MARGIN) | (asked > trained.max(axis=0) + _MARGIN)
        beyond = off_range[:, lines].any(axis=1)
        for pair in combinations([i for i in lines if span[i] > 0], 2):
            hull = spatial.ConvexHull(trained[:, pair], qhull_options="QJ")
            for *normal, offset in hull.equations:
                beyond |= asked[:, pair] @ normal + offset > _MARGIN
        for axis in self.circular:
            # A direction is outside if it falls in a wide gap between the trained ones.
            angles = np.sort(self.inputs[:, axis] % 360)
            gaps = np.interp(table[:, axis] % 360, *_distances_around(angles))
            beyond |= gaps > 30
        return beyond

    def _table(self, rows: ArrayLike) -> Floats:
        table, count = as_table(rows), self.inputs.shape[1]
        if table.shape[1] != count:
            raise InputError(f"Each row must have {count} inputs, not {table.shape[1]}.")
        return table

    @cached_property
    def _process(self) -> Process:
        noise = self.parameters[-1] * _noise_shape(self.loads)
        return Process(_space(self.inputs, self.circular, self.inputs), self.parameters[:-1], noise)

    @cached_property
    def _chaos(self) -> Chaos:
        return Chaos(Basis(self.inputs, self.circular), self.parameters, self.inputs, self.loads)


@dataclass(frozen=True)
class ModelUncertainty:
    """Direct loads are `bias` times the surrogate's. `scatter` is a coefficient of variation."""

    bias: float
    scatter: float

    @property
    def accuracy(self) -> Literal["high", "medium", "low"]:
        """The class is high for a bias within 1% of one, medium within 4%, and else low."""
        gap = round(abs(self.bias - 1), 12)
        return "high" if gap <= 0.01 else "medium" if gap <= 0.04 else "low"


def fit_loads(
    inputs: ArrayLike, loads: ArrayLike, kind: str = "kriging", *, circular: Sequence[int] = ()
) -> LoadSurrogate:
    """Return a surrogate of the `loads` at `inputs` (point, input), after Slot et al. (2019).

    `loads` has a DEL in any unit for each point, or a row of like ones, such as around a tube.
    `kind` is `kriging`, with a quadratic trend and a nugget, or `chaos`. `circular` inputs are in
    degrees.
    """
    table, dels = as_table(inputs, circular), np.asarray(loads, dtype=float)
    is_matched = dels.ndim in (1, 2) and len(dels) == len(table)
    if not (is_matched and np.isfinite(dels).all() and dels.min() >= 0):
        raise InputError(
            "There must be a load of 0 or more, or a row of them, for each row of inputs."
        )
    if not FEWEST_POINTS <= len(table) <= _MOST_POINTS:
        limits = f"from {FEWEST_POINTS} to {_MOST_POINTS:,} points"
        raise InputError(f"A load surrogate takes {limits}, not {len(table):,}.")
    dels = dels.reshape(len(table), -1)
    largest = dels[:, dels.mean(axis=0).argmax()]
    if kind == "kriging":
        shape = _noise_shape(dels)
        process = Process.fit(_space(table, circular, table), largest, shape=shape)
        parameters = np.append(process.scales, process.noise[0] / shape[0])
    elif kind == "chaos":
        basis = Basis(table, circular)
        columns = np.unique(np.arange(_CHAOS_COLUMNS) * dels.shape[1] // (2 * _CHAOS_COLUMNS))
        terms = [select_terms(basis, table, dels[:, i]) for i in columns]
        parameters = np.unique(np.vstack(terms), axis=0)
        if 2 * len(parameters) > len(table):
            parameters = select_terms(basis, table, largest)
    else:
        raise InputError(f"A load surrogate's kind is kriging or chaos, not '{kind}'.")
    return LoadSurrogate(table, dels, tuple(circular), kind, parameters)


def model_uncertainty(direct: ArrayLike, surrogate: ArrayLike) -> ModelUncertainty:
    """Return the bias and scatter of a `surrogate`'s loads against the `direct` ones, as in EN
    1990, annex D. Both are lists of positive loads in one unit, such as several sites' lifetime
    DELs."""
    true, predicted = np.asarray(direct, dtype=float), np.asarray(surrogate, dtype=float)
    both = np.append(true, predicted)
    is_paired = true.ndim == 1 and true.shape == predicted.shape and len(true) > 1
    if not (is_paired and np.isfinite(both).all() and both.min() > 0):
        raise InputError("There must be two or more pairs of positive loads.")
    bias = float(true @ predicted / (predicted @ predicted))
    errors = np.log(true / (bias * predicted))
    return ModelUncertainty(bias, float(np.sqrt(np.expm1(errors.var(ddof=1)))))


def _space(table: Floats, circular: Sequence[int], like: Floats) -> Space:
    """With a quadratic trend, if there are three points for each of its terms."""
    space = Space.of(table, circular, like)
    x = 2 * space.points[: space.linear] - 1
    terms = [*x, *(x[i] * x[j] for i in range(len(x)) for j in range(i + 1))]
    return replace(space, terms=np.array(terms)) if 0 < 3 * len(terms) <= len(like) else space


def _noise_shape(loads: Floats) -> Floats:
    """Seeds scatter a load in proportion to its size."""
    squares = np.mean(loads**2, axis=1)
    return np.maximum(squares / (squares.mean() or 1.0), 0.1)


def _distances_around(angles: Floats) -> tuple[Floats, Floats]:
    """The corners of the distance to the nearest of the sorted `angles`, over the circle."""
    ends = np.r_[angles[-1] - 360, angles, angles[0] + 360]
    places = np.column_stack([ends[:-1], (ends[:-1] + ends[1:]) / 2]).ravel()
    distances = np.column_stack([0 * ends[1:], np.diff(ends) / 2]).ravel()
    return np.append(places, ends[-1]), np.append(distances, 0.0)
