"""S-N curves and Miner's sum."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numba
import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, matched
from mudline.c203 import USUAL_EDITION, constants_of
from mudline.compiled import compiled
from mudline.errors import InputError


@dataclass(frozen=True)
class Curve:
    """An S-N curve gives the endurance N(S), the largest of its branches' 10**log_a * S**-slope.

    S is a range. Taking the largest keeps the curve continuous, with the lowest slope above the
    knee. The thickness correction multiplies ranges by (max(t, t_ref) / t_ref)**thickness_exponent,
    where t_ref is the `reference_thickness` (m).
    """

    slopes: tuple[float, ...]
    log_a: tuple[float, ...]
    thickness_exponent: float = 0.0
    reference_thickness: float = 0.025

    def __post_init__(self) -> None:
        finite = all(map(math.isfinite, (*self.slopes, *self.log_a)))
        if not (finite and len(self.slopes) == len(self.log_a) > 0 and min(self.slopes) > 0):
            raise InputError(
                f"A curve needs one log_a for each positive slope; got {self.slopes}, {self.log_a}."
            )

    def thickness_factor(self, thickness: float, floor: bool = True) -> float:
        """Return the factor on ranges in a wall of `thickness` (m), at least 1 with `floor`."""
        ratio = thickness / self.reference_thickness
        return float((max(ratio, 1.0) if floor else ratio) ** self.thickness_exponent)

    def scaled(self, factor: float) -> Self:
        """Return the curve that does to a range what this one does to `factor` times that range."""
        if not 0 < factor < math.inf:
            raise InputError(f"A factor on ranges must be positive, but is {factor}.")
        shift = math.log10(factor)
        log_a = tuple(a - m * shift for m, a in zip(self.slopes, self.log_a, strict=True))
        return replace(self, log_a=log_a)

    def damage(self, ranges: ArrayLike, counts: ArrayLike = 1.0) -> Floats:
        """Return Miner's sum along the last axis, of `counts` cycles at `ranges` (DNV: MPa)."""
        ranges, counts = matched("The ranges and their counts", np.atleast_1d(ranges), counts)
        rows = math.prod(ranges.shape[:-1]), ranges.shape[-1]
        sizes = np.array(ranges, float, order="C").reshape(rows)
        numbers = np.array(counts, float, order="C").reshape(rows)
        if (sizes < 0).any():
            raise InputError(f"A range cannot be negative, but one is {sizes.min():g}.")
        return _miner_of_rows(sizes, numbers, self.branches).reshape(ranges.shape[:-1])[()]

    @property
    def branches(self) -> Floats:
        """Each row (branch, 2) has a slope, and one over the range that does a damage of one."""
        pairs = zip(self.slopes, self.log_a, strict=True)
        return np.array([(m, 10 ** (-a / m)) for m, a in pairs], dtype=float)


@numba.njit(fastmath={"reassoc"})
def _miner_of_steel(ranges: Floats, counts: Floats, third: float, fifth: float) -> float:
    """For slopes of 3 and 5, whose branches have these factors on a range. It is vector code."""
    damage = 0.0
    for i in range(len(ranges)):
        upper, lower = (ranges[i] * third) ** 3, (ranges[i] * fifth) ** 5
        damage += counts[i] * (upper if lower > upper else lower)
    return damage


@numba.njit
def miner(ranges: Floats, counts: Floats, branches: Floats) -> float:
    if len(branches) == 2 and branches[0, 0] == 3 and branches[1, 0] == 5:
        return _miner_of_steel(ranges, counts, branches[0, 1], branches[1, 1])
    damage = 0.0
    for i in range(len(ranges)):
        least = math.inf
        for branch in range(len(branches)):
            slope, size = branches[branch, 0], ranges[i] * branches[branch, 1]
            if slope == 3 or slope == 5:  # Steel's slopes, and a power takes twenty times as long.
                harm = size * size * size * (1.0 if slope == 3 else size * size)
            else:
                harm = size**slope
            least = least if harm > least else harm
        damage += counts[i] * least
    return damage


@compiled()
def _miner_of_rows(ranges: Floats, counts: Floats, branches: Floats) -> Floats:
    return np.array([miner(ranges[row], counts[row], branches) for row in range(len(ranges))])


def dnv_curve(
    name: str = "D", environment: str = "cathodic_protection", edition: int = USUAL_EDITION
) -> Curve:
    """Return a design curve of DNV-RP-C203, `B1` to `W3` or `T`, for ranges in MPa.

    The `environment` is `air`, `cathodic_protection` or `free_corrosion`, and the `edition` is the
    standard's year, from 2016 to 2024.
    """
    return Curve(*constants_of(name, environment, edition))
