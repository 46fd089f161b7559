"""Kernel herding that favours the conditions which are likely to do the damage."""

from collections.abc import Sequence

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.herding import least
from mudline.design.kernel import Kernel
from mudline.design.sampling import chances, stratified
from mudline.design.space import Space
from mudline.errors import InputError
from mudline.operating import OperatingRange

_POOL = 12_288
# A response's variance without the rotor's damping, over that with it: about 4% against 1%.
_UNDAMPED = 4.0


def site_columns(table: Floats) -> Floats:
    """The six variables of a site, as rows."""
    if table.shape[1] < 6 or table[:, [0, 1, 3, 4]].min() < 0:
        raise InputError(
            "This method needs a site's columns: wind_speed, wind_std, wind_direction, hs, tp and "
            "wave_direction, in that order and in SI units and degrees."
        )
    return table.T[:6]


def partition_columns(table: Floats) -> list[int]:
    """Where the height, period and direction of the wind sea and of the swell start, if at all.

    A site has them last, and they are known by their energies, which add up to the total sea's.
    """
    starts = [table.shape[1] - 6, table.shape[1] - 3]
    if starts[0] < 6 or not table[:, 3].any():
        return []
    is_whole = np.allclose(np.hypot(*table[:, starts].T), table[:, 3], rtol=0, atol=1e-3)
    return starts if is_whole else []


def severity(table: Floats, operating: tuple[float, float]) -> Floats:
    """A guess at each condition's damage that knows no structure. Its mean is 1.

    Three fifths follow the squared variance of a response to turbulence and to the waves' orbital
    velocity, summed over any partitions, and a fifth the cubed wave height. The last fifth is even,
    so that no condition's weight exceeds five times the usual. A poor guess costs precision, and
    biases nothing.
    """
    speed, std, wind_direction, hs, _, _ = site_columns(table)
    producing = OperatingRange(*operating).covers(speed)
    waves = np.zeros(len(table))
    for start in partition_columns(table) or [3]:
        height, period, direction = table.T[start : start + 3]
        undamped = np.where(producing, np.sin(np.radians(wind_direction - direction)) ** 2, 1.0)
        waves += (height / np.maximum(period, 2.0)) ** 2 * (1 + (_UNDAMPED - 1) * undamped)
    response = _relative(std**2 * producing) + _relative(waves) * waves.any()
    return (0.2 + 0.6 * _relative(response**2) + 0.2 * _relative(hs**3)).round(9)


def with_importance(table: Floats, importance: Floats) -> Floats:
    """As one more input, so that a design is even in it, and a model can lean on it."""
    return np.column_stack([table, np.log(importance).round(9)])


def herd_by_importance(
    table: Floats, n: int, circular: Sequence[int], importance: Floats, kernel_name: str
) -> Indices:
    """At each count, the selected rows match the `chances` for that count. So they are nested."""
    space = Space.of(with_importance(table, importance), circular)
    rows, mass = stratified(space.points.T, max(_POOL, 2 * n), importance)
    pool, shares = space.take(rows), importance[rows] * mass
    kernel = Kernel(kernel_name, space.length_scale)
    # Rows whose chance has reached 1 leave the proportional part, and count once each.
    proportional, surplus = kernel.sums(pool, pool, shares), np.zeros(len(pool))
    certain, selected = np.zeros(len(pool), dtype=bool), []
    for count in range(1, n + 1):
        odds = chances(shares, count)
        for row in np.flatnonzero((odds >= 1) & ~certain):
            values, certain[row] = kernel.row(pool.points[:, row], pool), True
            proportional -= shares[row] * values
            surplus -= values
        factor = odds[~certain].sum() / (shares[~certain].sum() or 1.0)
        selected.append(best := least((surplus - factor * proportional) / count))
        surplus += kernel.row(pool.points[:, best], pool)
        surplus[best] = np.inf
    return rows[selected]


def _relative(values: Floats) -> Floats:
    return values / values.mean() if values.any() else np.ones(len(values))
