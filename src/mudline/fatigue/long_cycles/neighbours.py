"""The runs that are most like each row of a record, and so lend it the shape of their residues."""

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.fatigue.long_cycles.inputs import DIRECTION, HS, SPEED, STD, TP, WAVE_DIRECTION, Runs

#: Each row has a list of so many runs. It is prime, so any stride passes through them all.
NEIGHBOURS = 17
_CELLS = 1024
_MARGIN = 3.0  # In the units of `_coordinates`, of which one is 1 m/s.


def neighbours_of(conditions: Floats, runs: Runs) -> tuple[Indices, Indices]:
    """Each row's cell of like conditions, and the runs (state, cell, neighbour) nearest to a cell.

    Of n runs in a state, about the square root of n are used, but none that is much further than
    the nearest. They repeat to fill the list.
    """
    from scipy.spatial import KDTree  # Slow to import, and every cluster job loads this package.

    points, keys = _coordinates(conditions), np.zeros(len(conditions), np.int64)
    for column in points.T:
        keys = keys * _CELLS + (np.rint(column).astype(np.int64) % _CELLS)
    _, cell, rows = np.unique(keys, return_inverse=True, return_counts=True)
    centres = np.column_stack([np.bincount(cell, column) / rows for column in points.T])
    nearest = np.zeros((2, len(centres), NEIGHBOURS), np.int64)
    for state, members in enumerate(map(np.flatnonzero, (~runs.is_idling, runs.is_idling))):
        if count := min(round(len(members) ** 0.5), NEIGHBOURS):
            tree = KDTree(_coordinates(runs.conditions[members]))
            distances, found = tree.query(centres, np.arange(count) + 1)
            near = np.sum(distances <= distances[:, :1] + _MARGIN, axis=1, keepdims=True)
            nearest[state] = members[np.take_along_axis(found, np.arange(NEIGHBOURS) % near, 1)]
    return cell, nearest


def _coordinates(conditions: Floats) -> Floats:
    """A residue is scaled to its period, so only its shape matters. That follows the wind speed
    most, as the thrust's peak at rated wind cuts off the maxima, and then the share of waves."""
    misalignment = np.radians(conditions[:, WAVE_DIRECTION] - conditions[:, DIRECTION])
    return np.column_stack(
        [
            conditions[:, SPEED],
            2 * np.log(conditions[:, STD] + 0.1),
            3 * np.log(conditions[:, HS] + 0.1),
            3 * np.log(conditions[:, TP] + 1.0),
            3 * np.abs(np.sin(misalignment)),
        ]
    )
