"""Even samples: of the unit cube, and of a table's rows."""

import math

import numpy as np

from mudline.arrays import Floats, Indices

_EDGE = 1e-9
GOLDEN = (math.sqrt(5) - 1) / 2


def sobol(count: int, dimension: int, seed: int) -> Floats:
    """Scrambled Sobol points (point, coordinate), strictly inside the unit cube."""
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimension, seed=np.random.default_rng(seed % 2**63))
    return sequence.random_base2(math.ceil(math.log2(count)))[:count].clip(_EDGE, 1 - _EDGE)


def ranks(values: Floats, rng: np.random.Generator) -> Floats:
    """Each column's ranks, from 0 to 1 exclusive. Ties fall in random order."""
    shuffled, result = rng.permutation(len(values)), np.empty(values.shape)
    steps = (np.arange(len(values)) + 0.5) / len(values)
    for column, sample in zip(result.T, values.T, strict=True):
        column[shuffled[np.argsort(sample[shuffled])]] = steps
    return result


def pick_rows(points: Floats, positions: Floats) -> Indices:
    """The rows of `points` at `positions` from 0 to 1 along Morton's curve.

    Neighbours on the curve are alike, so even positions give a stratified sample of the rows.
    """
    return curve_order(points)[(positions * len(points)).astype(np.int64)]


def distinct_rows(points: Floats) -> Floats:
    """Each different row once, in the order in which they first come."""
    return points[np.sort(np.unique(points, axis=0, return_index=True)[1])]


def even_order(points: Floats) -> Indices:
    """All rows of `points`, in an order of which every stretch is a stratified sample."""
    return curve_order(points)[np.argsort(np.arange(len(points)) * GOLDEN % 1, kind="stable")]


def curve_order(points: Floats) -> Indices:
    """The rows of `points` (row, coordinate) along Morton's curve through their bounding box."""
    bits, codes = max(1, min(8, 62 // points.shape[1])), np.zeros(len(points), np.int64)
    scaled = ((axis - axis.min()) / (np.ptp(axis) or 1) for axis in points.T[:62])
    cells = [(axis * (2**bits - 1e-3) + 1e-6).astype(np.uint8) for axis in scaled]
    for bit in reversed(range(bits)):
        for column in cells:
            codes <<= 1
            codes |= column >> bit & 1
    return np.argsort(codes, kind="stable")


def chances(importance: Floats, count: int) -> Floats:
    """Each row's chance to be among `count`: in proportion to its importance, but at most 1."""
    if count >= len(importance):
        return np.ones(len(importance))
    top = np.sort(np.partition(importance, -count)[-count:])[::-1]
    factors = (count - np.arange(count)) / (importance.sum() - np.cumsum(top) + top)
    return np.minimum(importance * factors[np.argmax(factors * top <= 1 + 1e-12)], 1.0)


def stratified(
    points: Floats, count: int, importance: Floats | None = None
) -> tuple[Indices, Floats]:
    """At most `count` different rows, and the share of all rows that each stands for."""
    if count >= len(points):
        return np.arange(len(points)), np.full(len(points), 1 / len(points))
    odds = chances(np.ones(len(points)) if importance is None else importance, count)
    order = curve_order(points)
    rows = np.unique(order[np.searchsorted(np.cumsum(odds[order]), np.arange(count) + 0.5)])
    return rows, 1 / odds[rows] / np.sum(1 / odds[rows])
