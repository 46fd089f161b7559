"""Sparse polynomial chaos (Blatman and Sudret 2011; HIPERWIND D4.3, chapter 5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.design.process import chunks
from mudline.design.space import as_table
from mudline.errors import InputError

_DEGREES = 10
_TRUNCATION = 0.75
_MOST_TERMS = 700
_FEWEST_POINTS = 4


class Basis:
    """For each input, functions that are orthonormal over the candidates' own values of it:
    polynomials, or harmonics of a direction."""

    def __init__(self, candidates: Floats, circular: Sequence[int]) -> None:
        self.candidates, self.circular = candidates, tuple(circular)
        self._low, self._span = candidates.min(axis=0), np.ptp(candidates, axis=0)
        self._factors = []
        for axis, column in enumerate(candidates.T):
            plain = self._plain(axis, column) / np.sqrt(len(column))
            upper = np.asarray(np.linalg.qr(plain, mode="r"))
            # An input with few distinct values has few independent functions.
            size = int(np.cumprod(np.abs(np.diag(upper)) > 1e-7).sum())
            signs = np.sign(np.diag(upper))[:size, None]
            self._factors.append(np.linalg.inv(upper[:size, :size] * signs))

    def terms(self, degree: int) -> Indices:
        """The orders (term, input) within a hyperbolic truncation. The constant comes first."""
        terms, room = np.zeros((1, 0), int), np.array([degree**_TRUNCATION])
        for axis, factor in enumerate(self._factors):
            orders = np.arange(len(factor))
            costs = ((orders + 1) // 2 if axis in self.circular else orders) ** _TRUNCATION
            kept, order = np.nonzero(costs <= room[:, None] + 1e-9)
            terms, room = np.column_stack([terms[kept], order]), room[kept] - costs[order]
        return terms

    def matrix(self, rows: Floats, terms: Indices) -> Floats:
        values = np.ones((len(rows), len(terms)))
        for axis, factor in enumerate(self._factors):
            orthonormal = self._plain(axis, rows[:, axis])[:, : len(factor)] @ factor
            values *= orthonormal[:, terms[:, axis]]
        return values

    def _plain(self, axis: int, column: Floats) -> Floats:
        if axis in self.circular:
            orders = np.arange(_DEGREES + 1)
            phases = np.pi / 2 * (orders % 2)
            return np.cos(np.radians(column)[:, None] * ((orders + 1) // 2) - phases)
        scaled = 2 * (column - self._low[axis]) / (self._span[axis] or 1.0) - 1
        return np.polynomial.legendre.legvander(scaled, _DEGREES)


@dataclass(frozen=True)
class Chaos:
    """A polynomial chaos expansion has the orders `terms` (term, input) in a `basis`, and is fitted
    to the `values` (point) at `points` (point, input)."""

    basis: Basis
    terms: Indices
    points: Floats
    values: Floats

    def predict(self, rows: ArrayLike) -> Floats:
        """Return the expansion's value at each of the `rows` (row, input)."""
        table = as_table(rows)
        parts = (self.basis.matrix(table[part], self.terms) for part in chunks(len(table)))
        return np.concatenate([part @ self.coefficients for part in parts])

    @cached_property
    def coefficients(self) -> Floats:
        """Each term has one coefficient, in the values' unit."""
        return self.projection @ self.values

    @cached_property
    def projection(self) -> Floats:
        """This matrix (term, point) takes the values to the coefficients, by least squares."""
        return np.linalg.pinv(self.basis.matrix(self.points, self.terms))

    @property
    def mean(self) -> float:
        """The mean over the candidates holds for dependent inputs too (Torre et al. 2019)."""
        return float(self.predict(self.basis.candidates).mean())

    @property
    def independent_mean(self) -> float:
        """The constant term is the mean if the inputs are independent."""
        return float(self.coefficients[0])

    @property
    def residuals(self) -> Floats:
        """A residual is a value less what the others predict of it, with the same terms."""
        matrix = self.basis.matrix(self.points, self.terms)
        leverage = np.einsum("ij,ji->i", matrix, self.projection)
        return ((self.values - matrix @ self.coefficients).T / np.maximum(1 - leverage, 1e-9)).T

    @property
    def optimism(self) -> float:
        """Terms that were chosen to fit understate their squared errors by this factor."""
        points, terms = len(self.points), len(self.terms)
        return (points + terms) / max(1, points - terms)

    @property
    def leave_one_out_error(self) -> float:
        """This is the mean squared residual times the `optimism`, over the values' variance."""
        return float(self.optimism * np.mean(self.residuals**2) / (self.values.var() or 1.0))

    @property
    def first_order(self) -> Floats:
        """Each input's share of the variance over the candidates is its terms' covariance with the
        whole. For independent inputs that is Sobol's first-order index."""
        rows, used = self.basis.candidates, self.terms > 0
        alone = used & (used.sum(axis=1) == 1)[:, None]
        whole = self.predict(rows) - self.mean
        parts = self.basis.matrix(rows, self.terms) @ (self.coefficients[:, None] * alone)
        return whole @ parts / (whole @ whole or 1.0)

    @property
    def total(self) -> Floats:
        """These are Sobol's total indices, one for each input, if the inputs are independent."""
        squares = self.coefficients[1:] ** 2
        return squares @ (self.terms[1:] > 0) / (squares.sum() or 1.0)


def fit_chaos(
    candidates: ArrayLike, points: ArrayLike, values: ArrayLike, *, circular: Sequence[int] = ()
) -> Chaos:
    """Return a sparse expansion of the `values` (point) at `points` (point, input).

    The `candidates` (row, input) are a sample of the inputs, of which the `circular` are in
    degrees. Least-angle regression selects the terms, and the corrected leave-one-out error the
    degree (Blatman and Sudret 2011).
    """
    table, rows, y = as_table(candidates, circular), as_table(points), np.asarray(values, float)
    if rows.shape[1] != table.shape[1] or y.shape != (len(rows),) or not np.isfinite(y).all():
        raise InputError("The points must have the candidates' inputs, and a finite value each.")
    basis = Basis(table, circular)
    return Chaos(basis, select_terms(basis, rows, y), rows, y)


def select_terms(basis: Basis, points: Floats, values: Floats) -> Indices:
    best, least, misses = basis.terms(0), np.inf, 0
    if np.ptp(values) == 0 or len(values) < _FEWEST_POINTS:
        return best
    standard = ((values - values.mean()) / values.std()).round(10)
    for degree in range(1, _DEGREES + 1):
        terms = basis.terms(degree)
        is_too_large = degree > 1 and len(terms) > _MOST_TERMS
        if misses == 2 or least < 1e-14 or len(terms) == 1 or is_too_large:
            break
        kept, error = _least_angle(basis.matrix(points, terms), standard)
        misses += 1
        if error < least:
            best, least, misses = terms[kept], error, 0
    return best


def _least_angle(matrix: Floats, values: Floats) -> tuple[Indices, float]:
    """OpenTURNS's selection, with each column of the matrix as a function."""
    import openturns as ot

    count, samples = matrix.shape[1], (ot.Sample(matrix), ot.Sample(values[:, None]))
    selection = ot.LeastSquaresMetaModelSelection(
        *samples, _columns(count), list(range(count)), ot.LARS(), ot.CorrectedLeaveOneOut()
    )
    selection.run()
    kept = np.union1d([0], np.flatnonzero(np.array(selection.getCoefficients())))
    return kept, float(selection.getRelativeError())


@lru_cache(maxsize=_DEGREES)
def _columns(count: int) -> list[Any]:
    """Making these functions takes longer than the selection."""
    import openturns as ot

    return [ot.LinearFunction([0.0] * count, [0.0], ot.Matrix(row[None])) for row in np.eye(count)]
