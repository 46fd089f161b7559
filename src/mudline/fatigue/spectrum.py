"""A compact stand-in for a list of cycles, which gives their damage on any curve within 0.5%.

Cycles are shared out between fixed fractions of the largest range, so that their sums of S^3 and
S^5 stay exact. The fractions lie closest where the ranges are largest, as those do the damage.
"""

from typing import NamedTuple

import numba
import numpy as np

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.fatigue.curves import Curve

_MERGED_STEP, _MERGED_NODES = 0.02, 400
_STEPS = 2048


class Nodes(NamedTuple):
    """The `fractions`, and for each even step of size how many lie `above` all of it. No step holds
    two."""

    fractions: Floats
    above: np.ndarray


def _nodes(count: int, first_gap: float, growth: float) -> Nodes:
    fractions = np.exp(-np.cumsum(np.r_[0.0, first_gap + growth * np.arange(count - 1)]))
    return Nodes(fractions, np.sum((np.arange(_STEPS + 1)[:, None] + 1) / _STEPS <= fractions, 1))


NODES = 64
#: Those of a detail's stress, and those of the many moments from which welds are interpolated.
FINE, COARSE = _nodes(NODES, 0.01, 0.002), _nodes(24, 0.04, 0.008)


def compress(ranges: Floats, counts: Floats) -> tuple[float, Floats]:
    """The largest range, and the cycles at each fraction of it."""
    cycles = np.zeros(NODES)
    sizes, numbers = np.array(ranges, dtype=float), np.array(counts, dtype=float)
    return _compress(sizes, numbers, cycles, FINE), cycles


def spectrum_damage(peaks: Floats, cycles: Floats, curve: Curve, nodes: Nodes = FINE) -> Floats:
    """Miner's sum for spectra with `peaks` (...) and `cycles` (..., node)."""
    return curve.damage(np.asarray(peaks)[..., None] * nodes.fractions, cycles)


def merged(
    peaks: Floats, cycles: Floats, nodes: Nodes = FINE, top: float | None = None
) -> tuple[Floats, Floats]:
    """Many runs' spectra (run, history, ...) as cycles (history, range) at common ranges."""
    top, sums = top or peaks.max() or 1.0, []
    for history_peaks, history_cycles in zip(peaks.T, cycles.transpose(1, 0, 2), strict=True):
        sizes = (history_peaks[:, None] * nodes.fractions).ravel()
        ranges, (row,) = rebinned(sizes, history_cycles.reshape(1, -1), top)
        sums.append(row)
    return ranges, np.array(sums)


def rebinned(sizes: Floats, cycles: Floats, top: float) -> tuple[Floats, Floats]:
    """From `cycles` (history, size) to those (history, range) at ranges that fall from the `top`.

    These are 2% apart, and each cycle goes to the nearest with its fourth power kept.
    """
    ranges = top * np.exp(-_MERGED_STEP * np.arange(_MERGED_NODES))
    sizes = np.maximum(sizes, 1e-30 * top)
    places = np.rint(np.log(top / sizes) / _MERGED_STEP).astype(int).clip(0, _MERGED_NODES - 1)
    factors = (sizes / ranges[places]) ** 4
    return ranges, np.array([np.bincount(places, row * factors, len(ranges)) for row in cycles])


@numba.njit(error_model="numpy")
def share_out(ranges: Floats, counts: Floats, cycles: Floats, nodes: Nodes) -> float:
    """Fill `cycles`, which starts as zeros, and return the largest range."""
    fractions, above = nodes
    peak = ranges.max() if len(ranges) else 0.0
    if not 0 < peak < np.inf:
        return peak
    # The sums of the sizes' third and fifth powers, in the gap above each node.
    last, sums = len(cycles) - 1, np.zeros((len(cycles), 2))
    for i in range(len(ranges)):  # Without a branch, as no processor foresees a cycle's size.
        size = ranges[i] / peak
        cube, below = counts[i] * size**3, min(above[numba.uint64(int(size * _STEPS))], last)
        gap = numba.uint64(min(below + (fractions[numba.uint64(below)] >= size), last))
        sums[gap, 0] += cube
        sums[gap, 1] += cube * max(size, fractions[last]) ** 2
    for node in range(1, len(cycles)):
        high, low, (third, fifth) = fractions[node - 1], fractions[node], sums[node]
        upper = min(max((fifth - third * low**2) / (high**2 - low**2), 0.0), third)
        cycles[node - 1] += upper / high**3
        cycles[node] += (third - upper) / low**3
    return peak


@compiled()
def _compress(ranges: Floats, counts: Floats, cycles: Floats, nodes: Nodes) -> float:
    return share_out(ranges, counts, cycles, nodes)
