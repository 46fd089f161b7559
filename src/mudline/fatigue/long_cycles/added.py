"""The cycles that joining adds at one place, and the bins in which they are gathered."""

from dataclasses import dataclass

import numba
import numpy as np

from mudline.arrays import FAST_MATH, Floats
from mudline.fatigue.curves import Curve

# A range's bin is read from the leading bits of its float32, which give 16 bins to each octave.
_SHIFT, _PER_OCTAVE, _LOWEST, _OCTAVES = 19, 16, -8, 12
_FIRST = (127 + _LOWEST) * _PER_OCTAVE
BINS, MEANS = _OCTAVES * _PER_OCTAVE, 16
_EDGES = ((_FIRST + np.arange(BINS + 1, dtype=np.int32)) << _SHIFT).view(np.float32).astype(float)
#: The centres of the cells of the mean. The runs' loads are scaled to lie between -0.5 and 0.5.
CENTRES = (np.arange(MEANS) + 0.5) / MEANS - 0.5


@dataclass(frozen=True)
class AddedCycles:
    """The cycles of the joined periods less those of the same periods counted apart, per second.

    The `matrix` (azimuth, range, mean) has them at the rising `ranges` and `means`, in the load's
    unit. Some counts are negative, where half cycles have become part of larger ones. The sums of
    S^3 and S^5 are exact. The `replicates` (replicate, azimuth, range) scatter about `cycles` as
    that would with other runs and another record of the same length.
    """

    ranges: Floats
    means: Floats
    matrix: Floats
    replicates: Floats

    @property
    def cycles(self) -> Floats:
        """The spectrum (azimuth, range)."""
        return self.matrix.sum(axis=2)

    def damage_rate(self, curve: Curve) -> Floats:
        """The added damage per second (azimuth)."""
        return curve.damage(self.ranges, self.cycles)

    def standard_error(self, curve: Curve) -> Floats:
        """That of `damage_rate`, with one degree of freedom less than there are replicates."""
        return curve.damage(self.ranges, self.replicates).std(axis=0, ddof=1)


@numba.njit(fastmath=FAST_MATH)
def enter(sums: Floats, start: float, end: float, count: float) -> None:
    """Add cycles between two loads to the `sums` (bin, mean, 2) of S^3 and of S^5."""
    size = np.float64(abs(end - start))
    row = min(max((np.float32(size).view(np.int32) >> _SHIFT) - _FIRST, 0), BINS - 1)
    column = min(max(int((start + end + 1) * (MEANS / 2)), 0), MEANS - 1)
    cube = count * size * size * size
    sums[numba.uint64(row), numba.uint64(column), 0] += cube
    sums[numba.uint64(row), numba.uint64(column), 1] += cube * size * size


def at_edges(sums: Floats) -> tuple[Floats, Floats]:
    """The bins' edges, and the counts there (azimuth, edge, mean) that have these `sums` (azimuth,
    bin, mean, 2). The lowest bin has all that is smaller, and keeps only its S^3."""
    low, high = _EDGES[:-1, None], _EDGES[1:, None]
    upper = (sums[..., 1] - sums[..., 0] * low**2) / (high**2 - low**2)
    upper[:, 0] = 0.0
    cubes = np.zeros((len(sums), BINS + 1, sums.shape[2]))
    cubes[:, 1:] = upper
    cubes[:, :-1] += sums[..., 0] - upper
    return _EDGES, cubes / _EDGES[:, None] ** 3
