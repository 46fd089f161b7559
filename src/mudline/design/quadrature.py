"""Bayesian quadrature with a given kernel and a constant trend (HIPERWIND D4.3, chapter 4)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.design.kernel import Kernel
from mudline.design.sampling import stratified
from mudline.design.space import Space, checked_rows
from mudline.errors import InputError

_MOST_ROWS = 20_000


def quadrature_weights(
    candidates: ArrayLike,
    indices: ArrayLike,
    *,
    noise: ArrayLike = 0.0,
    circular: Sequence[int] = (),
    kernel: str = "matern",
    length_scale: float | None = None,
) -> tuple[Floats, float]:
    """Return the best weights for the rows at `indices`, and the variance of their estimate.

    The weights add up to 1 (D4.3, chapter 4). That variance, and the `noise` variance of each value
    or of all, are in units of the process's variance. The other arguments are `herd`'s.
    """
    space = Space.of(candidates, circular)
    design = space.take(checked_rows(indices, len(space)))
    variances = np.asarray(noise, dtype=float)
    is_matched = variances.shape in ((), (len(design),))
    if not (is_matched and np.isfinite(variances).all() and variances.min() >= 0):
        raise InputError("The noise must be a variance of 0 or more, or one for each index.")
    chosen = Kernel(kernel, space.length_scale if length_scale is None else length_scale)
    target = space.take(stratified(space.points.T, _MOST_ROWS)[0])
    potential, ones = chosen.sums(design, target) / len(target), np.ones((len(design), 1))
    covariance = chosen.matrix(design, design) + np.eye(len(design)) * (variances + 1e-12)
    system = np.block([[covariance, ones], [ones.T, np.zeros((1, 1))]])
    weights = np.linalg.solve(system, np.append(potential, 1.0))[:-1]
    energy = chosen.sums(target, target).mean() / len(target)
    return weights, max(float(energy + weights @ (covariance @ weights - 2 * potential)), 0.0)
