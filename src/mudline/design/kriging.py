"""The posterior of a Gaussian process with any kernel (Rasmussen and Williams 2006, chapter 2)."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from mudline.arrays import Floats

_MANY_POINTS = 500


def definite_inverse(matrix: Floats) -> tuple[Floats, float]:
    """From its lower triangle, the inverse and the log determinant of a positive definite matrix.

    Any other raises `LinAlgError`.
    """
    from scipy import linalg

    lower = linalg.cholesky(matrix, lower=True)
    half = linalg.lapack.dpotri(lower, lower=True)[0]
    inverse = half + half.T
    np.fill_diagonal(inverse, np.diag(half))
    return inverse, 2 * float(np.log(np.diag(lower)).sum())


class Kriging:
    """Conditions on `count` points with the `covariance` (point, point), noise included.

    A `trend` (point, term) with unknown coefficients borders that matrix, and a small `ridge` keeps
    it regular. Without a trend the prior mean is zero. A `cross` (point and then term, target) is
    the covariance from each point to each target, and below that the target's trend terms.
    """

    def __init__(self, covariance: Floats, trend: Floats | None = None, ridge: float = 0.0) -> None:
        self.count, self._system = len(covariance), covariance
        if trend is not None:
            corner = -ridge * np.eye(trend.shape[1])
            self._system = np.block([[covariance, trend], [trend.T, corner]])

    @cached_property
    def inverse(self) -> Floats:
        if self.count > _MANY_POINTS:  # Cholesky's factor takes under half the time, if it exists.
            with suppress(np.linalg.LinAlgError):
                return self._inverse_in_blocks()
        return np.linalg.inv(self._system)

    def _inverse_in_blocks(self) -> Floats:
        """By the Schur complement of the covariance."""
        points, terms = slice(self.count), slice(self.count, None)
        inverse, _ = definite_inverse(self._system[points, points])
        trend = self._system[terms, points]
        weighted = trend @ inverse
        corner = np.linalg.inv(self._system[terms, terms] - weighted @ trend.T)
        border = -corner @ weighted
        inverse -= weighted.T @ border
        return np.block([[inverse, border.T], [border, corner]])

    @property
    def precisions(self) -> Floats:
        """One over the variance of each point's leave-one-out residual."""
        return np.diag(self.inverse)[: self.count]

    def solve(self, values: Floats) -> Floats:
        """The coefficients of a `cross`'s rows that give the posterior mean."""
        return self.inverse[:, : self.count] @ values

    def residuals(self, values: Floats) -> Floats:
        """Each value less what the other points predict of it (Dubrule 1983)."""
        return self.residuals_from(self.solve(values))

    def residuals_from(self, solution: Floats) -> Floats:
        return (solution[: self.count].T / self.precisions).T

    def covariance(self, prior: Floats, cross: Floats) -> Floats:
        """What the points leave of the `prior` covariance (target, target)."""
        return prior - cross.T @ self.inverse @ cross

    def moments(self, prior: Floats, cross: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Each target's posterior mean and variance, from its `prior` variance."""
        gain = cross.T @ self.inverse
        return gain[:, : self.count] @ values, prior - (gain * cross.T).sum(axis=1)

    def log_likelihood(self, values: Floats) -> float:
        """That of a process without a trend, up to a constant."""
        return -(values @ self.inverse @ values + np.linalg.slogdet(self._system)[1]) / 2
