"""Rows by Monte Carlo, and by Sobol's and Halton's sequences."""

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.sampling import sobol, stratified

_MOST_ROWS = 131_072


def random_rows(table: Floats, n: int, seed: int) -> Indices:
    return np.random.default_rng(seed).permutation(len(table))[:n]


def sequence_rows(table: Floats, n: int, seed: int, *, halton: bool) -> Indices:
    """The rows on which a scrambled sequence's points fall. One may be hit twice."""
    from scipy.stats import qmc

    rows, varies = stratified(table, _MOST_ROWS)[0], np.ptp(table, axis=0) > 0
    varying = table[rows][:, varies] if varies.any() else table[rows]
    dimension, rng = varying.shape[1], np.random.default_rng(seed)
    points = qmc.Halton(dimension, seed=rng).random(n) if halton else sobol(n, dimension, seed)
    return rows[_descend(varying, points)]


def _descend(table: Floats, points: Floats) -> Indices:
    """Rosenblatt's inverse for a sample: halve the rows by each input in turn, and follow the
    point's digits. Every row is equally likely."""
    count, points = len(table), points.copy()
    order, first, last = np.arange(count), np.zeros(count, int), np.full(count, count)
    low, high = np.zeros(len(points), int), np.full(len(points), count)
    for level in range((count - 1).bit_length()):
        axis = level % table.shape[1]
        order = order[np.lexsort((table[order, axis], first))]
        middle = (first + last) // 2
        upper = np.arange(count) >= middle
        first, last = np.where(upper, middle, first), np.where(upper, last, middle)

        middle = (low + high) // 2
        place = np.minimum(low + points[:, axis] * (high - low), high - 1e-9)
        low, high = np.where(place >= middle, middle, low), np.where(place >= middle, high, middle)
        points[:, axis] = (place - low) / (high - low)
    return order[low]
