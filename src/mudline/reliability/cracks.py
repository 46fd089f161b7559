"""How a surface crack grows under a spectrum of stress ranges. Depths are in mm, and stress
intensities in N/mm^1.5."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.errors import InputError

_DEPTHS, _SHALLOWEST, _INTENSITIES = 240, 1e-4, 160
_TINY = 1e-300


@dataclass(frozen=True)
class ParisLaw:
    """A cycle of the stress intensity range ΔK deepens a crack by the least of the branches'
    `constants` times ΔK to their `slopes`. There is no threshold."""

    constants: tuple[float, ...]
    slopes: tuple[float, ...]

    def __post_init__(self) -> None:
        values = *self.constants, *self.slopes
        if not (len(self.constants) == len(self.slopes) > 0 and all(v > 0 for v in values)):
            raise InputError("A Paris law needs a positive constant for each positive slope.")

    def growth(self, intensity: Floats) -> Floats:
        """Return da/dN (mm) at each range of stress `intensity`."""
        pairs = zip(self.constants, self.slopes, strict=True)
        return np.min([constant * intensity**slope for constant, slope in pairs], axis=0)


#: The means in part 3 of the JCSS Probabilistic Model Code, in air and in free corrosion.
IN_AIR = ParisLaw((4.80e-18, 5.86e-13), (5.10, 2.88))
IN_SEA_WATER = ParisLaw((5.37e-14, 5.67e-7), (3.42, 1.11))


def weld_toe(wall: float, width: float, aspect_ratio: float) -> Callable[[Floats], Floats]:
    """The geometry factor Y(a) at the deepest point of a semi-elliptical crack at the toe of a weld
    of that `width`: Newman and Raju's (1981) for a plate in tension, times BS 7910's Mk."""
    shape, ratio = aspect_ratio, min(width / wall, 2.0)
    first, second = 1.13 - 0.09 * shape, -0.54 + 0.89 / (0.2 + shape)
    third = 0.5 - 1 / (0.65 + shape) + 14 * (1 - shape) ** 24

    def factor(depth: Floats) -> Floats:
        share = depth / wall
        plate = (first + second * share**2 + third * share**4) / math.sqrt(1 + 1.464 * shape**1.65)
        near, far = 0.51 * ratio**0.27 * share**-0.31, 0.83 * share ** (-0.15 * ratio**0.46)
        return plate * np.maximum(np.where(share <= 0.05 * ratio**0.55, near, far), 1.0)

    return factor


@dataclass(frozen=True)
class CrackGrowth:
    """The `years` (level, depth) in which a crack grows from each of the rising `depths` to the
    last. At each of the even `levels`, all stress is multiplied by exp(level)."""

    levels: Floats
    depths: Floats
    years: Floats

    @classmethod
    def of(
        cls,
        law: ParisLaw,
        ranges: ArrayLike,
        yearly_cycles: ArrayLike,
        critical_depth: float,
        levels: ArrayLike,
        geometry: Callable[[Floats], Floats] = np.ones_like,
    ) -> Self:
        """Integrate da/dt = Σ n law(S Y(a) sqrt(π a)) over the stress `ranges` S (MPa) and their
        `yearly_cycles` n. The `geometry` factor Y is by default 1."""
        sizes, counts, levels = (
            np.atleast_1d(np.asarray(each, float)) for each in (ranges, yearly_cycles, levels)
        )
        if not (critical_depth > _SHALLOWEST and sizes @ counts > 0 and counts.min() >= 0):
            raise InputError("Crack growth needs a positive critical depth, ranges and cycles.")
        depths = np.geomspace(_SHALLOWEST, critical_depth, _DEPTHS)
        middles = np.sqrt(depths[1:] * depths[:-1])
        logs = levels[:, None] + np.log(geometry(middles) * np.sqrt(np.pi * middles))
        knots = np.linspace(logs.min(), logs.max(), _INTENSITIES)
        rates = np.log(law.growth(np.exp(knots)[:, None] * sizes) @ counts + _TINY)
        steps = middles * np.diff(np.log(depths)) / np.exp(np.interp(logs, knots, rates))
        years = np.cumsum(steps[:, ::-1], axis=1)[:, ::-1]
        return cls(levels, depths, np.pad(years, ((0, 0), (0, 1))))

    def years_from(self, depths: Floats) -> Floats:
        """Return the years (level, depth) to failure from these `depths`, which may be each
        level's."""
        places, known = np.log(np.maximum(depths, _TINY)), np.log(self.depths)
        rows = zip(
            np.broadcast_to(places, (len(self.levels), places.shape[-1])), self.years, strict=True
        )
        return np.array([np.interp(at, known, row) for at, row in rows])

    def when_left(self, years: Floats, values: Floats) -> Floats:
        """From `values` at its depths, return those of cracks that have so many `years` (level,
        ...) left."""
        rows = zip(years, self.years, strict=True)
        return np.array([np.interp(left, row[::-1], values[::-1]) for left, row in rows])
