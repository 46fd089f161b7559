"""Bins of wind speed and direction with lumped sea states, as for IEC 61400-3's load case 1.2."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.importance import partition_columns, site_columns
from mudline.operating import OperatingRange

_SLOPE = 4
_WIDTHS = (2.0, 4.0, 8.0, np.inf)  # m/s
_SECTORS = (12, 8, 6, 4, 2, 1)


def lumped_bins(
    table: Floats, n: int, operating: tuple[float, float], circular: Sequence[int] = ()
) -> tuple[Floats, Floats]:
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
    systems = partition_columns(table)
    return np.array([_lump(table[rows], circular, systems) for rows in bins]), shares


def _grid(
    speed: Floats, direction: Floats, operating: tuple[float, float], width: float, sectors: int
) -> Indices:
    """No bin spans cut-in or cut-out."""
    state = OperatingRange(*operating).covers(speed) + 2 * (speed > operating[1])
    by_speed = np.floor((speed - operating[0]) / width).astype(int) * 3 + state
    by_direction = np.floor(direction * sectors / 360 + 0.5).astype(int) % sectors
    return np.unique(by_speed * sectors + by_direction, return_inverse=True)[1]


def _lump(rows: Floats, circular: Sequence[int], systems: list[int]) -> Floats:
    """The wind's standard deviation and the wave height that do the mean damage at a slope of 4,
    and the period that does so with them for the waves' orbital velocity, Hs / Tp.

    Any wind sea and swell, whose columns start at `systems`, are lumped likewise, and share the
    total sea's energy."""
    lumped = rows.mean(axis=0)
    for column in {2, *circular}:
        lumped[column] = _mean_angle(rows[:, column], np.ones(len(rows)))
    sizes = [1, 3, *systems]
    lumped[sizes] = np.mean(rows.T[sizes] ** _SLOPE, axis=1) ** (1 / _SLOPE)
    lumped[systems] *= lumped[3] / (np.linalg.norm(lumped[systems]) or 1.0)
    for start in (3, *systems):
        hs, tp, waves = rows.T[start : start + 3]
        velocity = np.mean(np.divide(hs, tp, out=0 * hs, where=tp > 0) ** _SLOPE) ** (1 / _SLOPE)
        lumped[start + 1] = lumped[start] / velocity if velocity else 0.0
        lumped[start + 2] = (lumped[2] + _mean_angle(waves - rows[:, 2], hs**_SLOPE)) % 360
    return lumped.round(4)


def _mean_angle(angles: Floats, weights: Floats) -> float:
    return round(float(np.degrees(np.angle(weights @ np.exp(1j * np.radians(angles))))), 4) % 360
