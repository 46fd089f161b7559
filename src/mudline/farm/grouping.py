"""How far apart the turbines' winds are, and groups of like ones (Lovera et al. 2023)."""

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.kernel import Kernel
from mudline.design.space import Space

LENGTH_SCALE = 0.1  # Of each variable's range.
_NODES = 256


def distances(speed: Floats, std: Floats) -> Floats:
    """The maximum mean discrepancy between each two samples of speed and standard deviation.

    Each row is a sample. It is spread on a grid, where the kernel is a product of two small
    matrices. So the cost grows with the conditions, and not with their square.
    """
    nodes = Space(np.linspace(0, 1, _NODES)[None], 1)
    kernel = Kernel(length_scale=LENGTH_SCALE).matrix(nodes, nodes)
    (first, a), (second, b) = _cells(speed), _cells(std)
    masses = np.zeros((len(speed), _NODES**2))
    for i, j in np.ndindex(2, 2):
        places = (first + i) * _NODES + second + j
        shares = (a if i else 1 - a) * (b if j else 1 - b) / speed.shape[1]
        for mass, grid_places, share in zip(masses, places, shares, strict=True):
            mass += np.bincount(grid_places, share, _NODES**2)
    masses -= masses[0].copy()  # Or small distances would drown in rounding.
    smoothed = kernel @ masses.reshape(-1, _NODES, _NODES) @ kernel
    products = masses @ smoothed.reshape(len(masses), -1).T
    squares = np.add.outer(np.diag(products), np.diag(products)) - products - products.T
    return np.sqrt(np.maximum(squares.round(14), 0.0)).round(7)


def clusters(between: Floats, from_ambient: Floats, most: int) -> Indices:
    """Ward's, numbered from 1 for the least affected."""
    from scipy.cluster.hierarchy import fcluster, linkage

    if len(between) == 1:
        return np.ones(1, dtype=np.int64)
    tree = linkage(between[np.triu_indices(len(between), 1)], "ward")
    cut = tree[-most, 2] if most <= len(tree) else 0.0
    labels = fcluster(tree, cut, "distance") - 1
    means = np.bincount(labels, from_ambient) / np.bincount(labels)
    return 1 + np.argsort(np.argsort(means, kind="stable"))[labels]


def representatives(between: Floats, labels: Indices) -> list[int]:
    """The medoid of each cluster."""
    groups = (np.flatnonzero(labels == label) for label in np.unique(labels))
    return [int(rows[between[np.ix_(rows, rows)].sum(axis=1).round(6).argmin()]) for rows in groups]


def _cells(values: Floats) -> tuple[Indices, Floats]:
    position = (values - values.min()) / (np.ptp(values) or 1.0) * (_NODES - 1)
    cell = np.minimum(position.astype(np.int64), _NODES - 2)
    return cell, position - cell
