"""A compact stand-in for a list of cycles, which gives their damage on any curve within 0.5%.

Cycles are shared out between fixed fractions of the largest range, so that their sums of S^3 and
S^5 stay exact. The fractions lie closest where the ranges are largest, as those do the damage.
"""

import numba
import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.curves import Curve

NODES = 64
_FRACTIONS = np.exp(-np.cumsum(np.r_[0.0, 0.01 + 0.002 * np.arange(NODES - 1)]))


def compress(ranges: Floats, counts: Floats) -> tuple[float, Floats]:
    """The largest range, and the cycles at each fraction of it."""
    peak = float(ranges.max(initial=0.0))
    cycles = _share_out(ranges / peak, counts, _FRACTIONS) if peak else np.zeros(NODES)
    return peak, cycles


def spectrum_damage(peaks: Floats, cycles: Floats, curve: Curve) -> Floats:
    """Miner's sum for spectra with `peaks` (...) and `cycles` (..., node)."""
    return curve.damage(np.asarray(peaks)[..., None] * _FRACTIONS, cycles)


@numba.njit(cache=True, nogil=True)
def _share_out(sizes: Floats, counts: Floats, fractions: Floats) -> Floats:
    cycles = np.zeros(len(fractions))
    rising = fractions[::-1].copy()
    for i in range(len(sizes)):
        size = sizes[i]
        cube = counts[i] * size**3
        below = len(fractions) - np.searchsorted(rising, size)
        if below == len(fractions):
            cycles[-1] += cube
        else:
            high, low = fractions[below - 1], fractions[below]
            upper = (size * size - low * low) / (high * high - low * low)
            cycles[below - 1] += cube * upper
            cycles[below] += cube * (1 - upper)
    return cycles / fractions**3
