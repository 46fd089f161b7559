"""Bins of wind speed and direction with lumped sea states, as for IEC 61400-3's load case 1.2."""

from itertools import product

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.importance import site_columns
from mudline.operating import OperatingRange

_SLOPE = 4
_WIDTHS = (2.0, 4.0, 8.0, np.inf)  # m/s
_SECTORS = (12, 8, 6, 4, 2, 1)


def lumped_bins(table: Floats, n: int, operating: tuple[float, float]) -> tuple[Floats, Floats]:
    """One condition for each of `n` bins, and the bin's probability.

    The grid is the finest that has at most `n` bins with rows. The likeliest bins are then halved,
    by misalignment if it varies and else by wave height or speed, until there are `n`.
    """
    speed, _, direction, hs, _, waves = site_columns(table)
    sizes = product(_WIDTHS, _SECTORS)
    grids = (_grid(speed, direction, operating, width, count) for width, count in sizes)
    codes = next((grid for grid in grids if grid.max() < n), np.zeros(len(table), int))
    order = np.argsort(codes, kind="stable")
    bins = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    across = np.abs(np.sin(np.radians(direction - waves))).round(6)
    while len(bins) < n:
        rows = bins.pop(max(range(len(bins)), key=lambda i: len(bins[i])))
        bins += np.array_split(rows[np.lexsort((speed[rows], hs[rows], across[rows]))], 2)
    shares = np.array([len(rows) for rows in bins]) / len(table)
    return np.array([_lump(table[rows]) for rows in bins]), shares


def _grid(
    speed: Floats, direction: Floats, operating: tuple[float, float], width: float, sectors: int
) -> Indices:
    """No bin spans cut-in or cut-out."""
    state = OperatingRange(*operating).covers(speed) + 2 * (speed > operating[1])
    by_speed = np.floor((speed - operating[0]) / width).astype(int) * 3 + state
    by_direction = np.floor(direction * sectors / 360 + 0.5).astype(int) % sectors
    return np.unique(by_speed * sectors + by_direction, return_inverse=True)[1]


def _lump(rows: Floats) -> Floats:
    """The wind's standard deviation and the wave height that do the mean damage at a slope of 4,
    and the period that does so with them for the waves' orbital velocity, Hs / Tp."""
    _, std, direction, hs, tp, waves = rows.T[:6]
    lumped = rows.mean(axis=0)
    lumped[[1, 3]] = np.mean(np.array([std, hs]) ** _SLOPE, axis=1) ** (1 / _SLOPE)
    lumped[2] = _mean_angle(direction, np.ones(len(rows)))
    velocity = np.mean(np.divide(hs, tp, out=0 * hs, where=tp > 0) ** _SLOPE) ** (1 / _SLOPE)
    lumped[4] = lumped[3] / velocity if velocity else 0.0
    lumped[5] = (lumped[2] + _mean_angle(waves - direction, hs**_SLOPE)) % 360
    return lumped.round(4)


def _mean_angle(angles: Floats, weights: Floats) -> float:
    return round(float(np.degrees(np.angle(weights @ np.exp(1j * np.radians(angles))))), 4) % 360
