"""Stand-ins for failed runs. A failed run never counts as zero damage."""

import numpy as np

from mudline.arrays import Floats
from mudline.design.space import Space


def fill_gaps(values: Floats, conditions: Space) -> Floats:
    """Replace NaN in `values` (condition, seed, system point, quantity), which are not negative.

    A missing run takes the same wind and waves at the other system points, scaled by the system
    point's mean effect; failing that the condition's other seeds; failing that the nearest
    condition. A system point without any run stays NaN.
    """
    values = values.copy()
    ran = ~np.isnan(values[..., 0])
    live = np.flatnonzero(ran.any(axis=(0, 1)))
    effect = np.ones(values.shape[2:])
    for point in live[1:]:
        both = ran[:, :, live[0]] & ran[:, :, point]
        baseline = values[both, live[0]].sum(axis=0)
        np.divide(values[both, point].sum(axis=0), baseline, out=effect[point], where=baseline > 0)

    for condition, seed in np.argwhere(ran.any(axis=2) & ~ran[:, :, live].all(axis=2)):
        have = ran[condition, seed]
        total = effect[have].sum(axis=0)
        level = values[condition, seed, have].sum(axis=0) / np.where(total > 0, total, 1.0)
        for point in live[~have[live]]:
            values[condition, seed, point] = level * effect[point]

    seeds = np.asarray(ran.any(axis=2))
    whole = np.flatnonzero(seeds.any(axis=1))
    for condition in np.flatnonzero(~seeds.all(axis=1)):
        gaps = conditions.take([condition]).distances(conditions.take(whole))
        distances = np.sum(gaps**2, axis=0)[0]
        source = condition if condition in whole else whole[distances.argmin()]
        values[condition, ~seeds[condition]] = values[source, seeds[source]].mean(axis=0)
    return values
