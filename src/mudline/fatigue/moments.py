"""A tube's bending moment, counted once on a grid of heights and directions, for any weld.

A moment's range spectrum changes smoothly with the height and with the direction, and does not
depend on the wall that turns it into stress. The axial force enters as the moment that gives the
same stress, which is the force times a quarter of the diameter, whatever the wall.

Every place of the grid has its equivalent range. The spectrum's shape changes more slowly, and is
the same at opposite sides, so it is kept for half the directions at some of the heights.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.compiled import compiled
from mudline.fatigue.counting import count_reversals
from mudline.fatigue.curves import Curve
from mudline.fatigue.reversals import keep_reversals
from mudline.fatigue.spectrum import COARSE, Nodes, share_out, spectrum_damage

#: The moment is counted at so many even angles around the tube, from the turbine frame's x axis.
DIRECTIONS = 12
_HALF = DIRECTIONS // 2
_STENCIL = 4
_SAME_HEIGHT = 0.01  # m


def shaped_heights(heights: Floats, ground: float) -> Indices:
    """Which of the `heights` keep their spectra: every second one above the `ground`, and fewer in
    the soil, where the whole pile follows the same two loads."""
    first = int(np.searchsorted(heights, ground - _SAME_HEIGHT))
    above = np.arange(len(heights) - 1, first, -2)
    return np.unique([0, *range(min(first, len(heights) - 1), 0, -7), *above])


def count_moments(mx: Floats, my: Floats, axial: Floats, shaped: Indices) -> tuple[Floats, Floats]:
    """Count the moments (height, sample), where `axial` is that of the axial force.

    Returns the sizes (height, direction), which are the fourth roots of the sums of the ranges'
    fourth powers. For the `shaped` heights, it also returns the cycles (height, direction, node) at
    the `COARSE` fractions of a largest range.
    """
    mx, my, axial = (np.require(moment, np.float32, ["C", "W"]) for moment in (mx, my, axial))
    slots = np.full(len(mx), -1)
    slots[shaped] = np.arange(len(shaped))
    return _count_moments(mx, my, axial, slots, COARSE)


@compiled(Path(__file__).parent.glob("*.py"))
def _count_moments(
    mx: Floats, my: Floats, axial: Floats, slots: Indices, nodes: Nodes
) -> tuple[Floats, Floats]:
    sizes, samples = np.empty((len(mx), DIRECTIONS)), mx.shape[1]
    spectra = np.zeros((slots.max() + 1, _HALF, len(nodes.fractions)))
    moment, points, room = np.empty(samples), np.empty(samples), np.empty((3, samples))
    for height, direction in np.ndindex(sizes.shape):
        cos, sin = math.cos(direction * math.pi / _HALF), math.sin(direction * math.pi / _HALF)
        for i in range(samples):
            moment[i] = axial[height, i] + mx[height, i] * sin - my[height, i] * cos
        ranges, counts = count_reversals(points[: keep_reversals(moment, points)], room)
        sizes[height, direction] = np.sum(counts * (ranges * ranges) ** 2) ** 0.25
        if slots[height] >= 0 and direction < _HALF:
            share_out(ranges, counts, spectra[slots[height], direction], nodes)
    return sizes, spectra


@dataclass(frozen=True)
class MomentSpectra:
    """What `count_moments` gives for many runs that last `duration` (run) seconds, with the run as
    the first axis. The `heights` (m) rise, and the soil starts to act at that of the `ground`."""

    heights: Floats
    ground: float
    duration: Floats
    sizes: Floats
    cycles: Floats

    def damage_rates(self, height: float, curve: Curve) -> Floats:
        """Per second (run, direction), at any height, on a curve for ranges in N m.

        The spectra below and above are scaled to the size there, and their damages are averaged.
        Near a free end, the one with next to no moment has next to no weight.
        """
        size = self._size_at(height).reshape(-1, 2, _HALF)
        total, weights = np.zeros_like(size), np.full_like(size, 1e-300)
        for slot, weight in self._shapes_around(height).items():
            peaks, cycles = size * self._peak_per_size[:, slot, None], self.cycles[:, slot, None]
            total += weight * spectrum_damage(peaks, cycles, curve, COARSE)
            weights += weight
        return (total / weights).reshape(-1, DIRECTIONS) / self.duration[:, None]

    def around(self, height: float, angles: Floats) -> tuple[Floats, Floats]:
        """The largest ranges and the cycles per second at `angles` (run, angle), in degrees in the
        turbine frame. Each has the shape of the nearest spectrum, and the size of its own place."""
        shapes, runs = self._shapes_around(height), np.arange(len(angles))[:, None]
        slot = max(shapes, key=lambda slot: shapes[slot].sum())
        nearest = runs, slot, np.rint(angles * _HALF / 180).astype(int) % _HALF
        peaks = (
            between_directions(self._size_at(height), angles, 2.0) * self._peak_per_size[nearest]
        )
        return peaks, self.cycles[nearest] * np.nan_to_num(1 / self.duration)[:, None, None]

    @cached_property
    def _peak_per_size(self) -> Floats:
        sums = self.cycles @ (COARSE.fractions**4).astype(self.cycles.dtype)
        return np.maximum(sums, 1e-12).astype(float) ** -0.25

    def _shapes_around(self, height: float) -> dict[int, Floats]:
        """The weights (run, 1, 1) of the kept spectra next to a height, by their slots."""
        places = shaped_heights(self.heights, self.ground)
        position = float(np.interp(height, self.heights[places], np.arange(len(places))))
        nearness = {slot: 1 - abs(slot - position) for slot in (int(position), math.ceil(position))}
        return {
            slot: share * self.sizes[:, places[slot]].mean(axis=1)[:, None, None]
            for slot, share in nearness.items()
        }

    def _size_at(self, height: float) -> Floats:
        """By a cubic through the squares at the four nearest heights on its side of the ground. A
        variance is quadratic in the height where no load acts."""
        is_side = (self.heights - self.ground) * (-1 if height < self.ground else 1) > -_SAME_HEIGHT
        side = np.flatnonzero(is_side if is_side.sum() > 1 else np.isfinite(self.heights))
        above = int(np.searchsorted(self.heights[side], height))
        first = max(min(above - _STENCIL // 2, len(side) - _STENCIL), 0)
        stencil = side[first : first + _STENCIL]
        near, place = self.heights[stencil], np.clip(height, self.heights[0], self.heights[-1])
        weights = [np.prod((place - near[near != z]) / (z - near[near != z])) for z in near]
        squares = np.einsum("h,rhd->rd", weights, self.sizes[:, stencil] ** 2)
        return np.sqrt(np.maximum(squares, 0.0))


def between_directions(values: Floats, angles: Floats, power: float) -> Floats:
    """From `values` (run, direction) at even directions to those at `angles` (run, angle) in
    degrees.

    The trigonometric polynomial goes through the values raised to the `power` that makes them
    like a variance, which has no harmonic above the second.
    """
    harmonics = np.fft.rfft(values**power, axis=1, norm="forward")
    harmonics[:, 1 : (values.shape[1] + 1) // 2] *= 2
    turn, total = np.exp(1j * np.radians(angles)), np.zeros(angles.shape, complex)
    for harmonic in harmonics.T[::-1]:
        total = total * turn + harmonic[:, None]
    return np.maximum(total.real, 0.0) ** (1 / power)
