"""A tube's bending moment, counted once at a few heights and directions, for any weld between them.

A moment's range spectrum changes smoothly with the height and with the direction, is the same at
opposite sides, and does not depend on the wall that turns it into stress.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.fatigue.counting import count_into
from mudline.fatigue.curves import Curve
from mudline.fatigue.spectrum import COARSE, Nodes, share_out, spectrum_damage

#: The moment is counted at so many even angles over half a turn, from the turbine frame's x axis.
DIRECTIONS = 6
_ANGLES = np.arange(DIRECTIONS) * (math.pi / DIRECTIONS)
_STENCIL = 4


def count_moments(mx: Floats, my: Floats) -> tuple[Floats, Floats]:
    """From moments (height, sample) to the largest range (height, direction), and the cycles
    (height, direction, node) at the `COARSE` fractions of it."""
    mx, my = (np.require(moment, np.float32, ["C", "W"]) for moment in (mx, my))
    return _count_moments(mx, my, _ANGLES, COARSE)


@compiled(Path(__file__).parent.glob("*.py"))
def _count_moments(mx: Floats, my: Floats, angles: Floats, nodes: Nodes) -> tuple[Floats, Floats]:
    shape, samples = (len(mx), len(angles)), mx.shape[1]
    peaks, spectra = np.empty(shape), np.zeros((*shape, len(nodes.fractions)))
    moment, room = np.empty(samples), np.empty((3, samples))
    for height, angle in np.ndindex(shape):
        cos, sin = math.cos(angles[angle]), math.sin(angles[angle])
        for i in range(samples):
            moment[i] = mx[height, i] * sin - my[height, i] * cos
        ranges, counts = count_into(moment, room)
        peaks[height, angle] = share_out(ranges, counts, spectra[height, angle], nodes)
    return peaks, spectra


@dataclass(frozen=True)
class MomentSpectra:
    """Those of many runs at rising `heights` (m): the `peaks` (run, height, direction) in N m, and
    the `cycles` per second (run, height, direction, node)."""

    heights: Floats
    peaks: Floats
    cycles: Floats

    @cached_property
    def _sizes(self) -> Floats:
        """The 1 Hz damage-equivalent range for m = 4 (run, height, direction)."""
        fourth_powers = (COARSE.fractions**4).astype(self.cycles.dtype)
        return self.peaks * (self.cycles @ fourth_powers).astype(float) ** 0.25

    def damage_rates(self, height: float, curve: Curve) -> Floats:
        """Per second (run, direction), at any height, on a curve for ranges in N m.

        The spectra below and above are scaled to the equivalent range there, and their damages are
        averaged. Near a free end, the one with next to no moment has next to no weight.
        """
        size, low = self._size_at(height), self._interval(height)
        share = np.interp(height, self.heights[low : low + 2], [0.0, 1.0])
        total, weights = np.zeros_like(size), np.full_like(size, 1e-300)
        for place, nearness in (low, 1 - share), (low + 1, share):
            if nearness:
                weight, peaks = nearness * self._sizes[:, place], self._peaks_for(place, size)
                total += weight * spectrum_damage(peaks, self.cycles[:, place], curve, COARSE)
                weights += weight
        return total / weights

    def around(self, height: float, angles: Floats) -> tuple[Floats, Floats]:
        """The peaks and the cycles at `angles` (run, angle), in degrees in the turbine frame. Each
        has the shape of the nearest spectrum, and the equivalent range of its own place."""
        low, runs = self._interval(height), np.arange(len(angles))[:, None]
        gaps = np.abs(self.heights[low : low + 2] - height)
        place = low + int(np.argmax(self._sizes[:, low : low + 2].sum(axis=(0, 2)) * gaps[::-1]))
        nearest = np.rint(angles * DIRECTIONS / 180).astype(int) % DIRECTIONS
        sizes = between_directions(self._size_at(height), angles, power=2.0)
        counted = np.maximum(self._sizes[runs, place, nearest], 1e-300)
        return self.peaks[runs, place, nearest] * sizes / counted, self.cycles[runs, place, nearest]

    def _interval(self, height: float) -> int:
        return int(np.clip(np.searchsorted(self.heights, height) - 1, 0, len(self.heights) - 2))

    def _peaks_for(self, place: int, size: Floats) -> Floats:
        return self.peaks[:, place] * (size / np.maximum(self._sizes[:, place], 1e-30))

    def _size_at(self, height: float) -> Floats:
        """By a cubic through the squares at the four nearest heights. A variance is quadratic in
        the height where no load acts, and the cubic finds the peak of the moment in the soil."""
        low, count = self._interval(height), min(_STENCIL, len(self.heights))
        first = int(np.clip(low - 1, 0, len(self.heights) - count))
        near, sizes = self.heights[first : first + count], self._sizes[:, first : first + count]
        height = float(np.clip(height, near[0], near[-1]))
        others = (np.delete(near, i) for i in range(count))
        weights = [
            np.prod((height - rest) / (z - rest)) for z, rest in zip(near, others, strict=True)
        ]
        squares = np.einsum("h,rhd->rd", weights, sizes**_POWER)
        return np.maximum(squares, 0.0) ** (1 / _POWER)


_POWER = float(__import__("os").environ.get("PW", 2))


def between_directions(values: Floats, angles: Floats, power: float) -> Floats:
    """From `values` (run, direction) to those at `angles` (run, angle) in degrees.

    The trigonometric polynomial goes through the values raised to the `power` that makes them
    like a variance, which has no harmonic but the second.
    """
    harmonics = np.fft.rfft(values**power, axis=1, norm="forward")
    harmonics[:, 1 : (DIRECTIONS + 1) // 2] *= 2
    turn, total = np.exp(2j * np.radians(angles)), np.zeros(angles.shape, complex)
    for harmonic in harmonics.T[::-1]:
        total = total * turn + harmonic[:, None]
    return np.maximum(total.real, 0.0) ** (1 / power)
