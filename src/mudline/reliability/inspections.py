"""What inspections, repairs and survival tell of one weld's crack, at each level of stress.

A crack has an initial depth and a random factor on its speed. These are integrated on a grid, on
which each finding multiplies the weights by its likelihood, so small probabilities have no sampling
noise. Time is in years of the spectrum that the crack's growth was tabulated for. Each level may
have its own clock: a year is then an array (level), and several are one of (level, year).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mudline.arrays import Floats
from mudline.design.sampling import GOLDEN
from mudline.errors import InputError
from mudline.reliability.cracks import CrackGrowth
from mudline.reliability.variables import Variable

# The edges of the cells of the speed's standard normal variable. The outer cells have no end.
_EDGES = np.r_[-np.inf, np.linspace(-4.5, 7.5, 400), np.inf]
_INNER = _EDGES.clip(-4.6, 7.6)
_BEYOND = special.ndtr(-_EDGES)
_INITIAL, _STEP = np.linspace(-3.9, 4.6, 18, retstep=True)
_TINY = 1e-300

#: The probability that a crack of each depth (mm) is found.
Detection = Callable[[Floats], Floats]


def detection(x0: float, b: float) -> Detection:
    """Return DNV-RP-C210's probability of detection, 1 - 1 / (1 + (a / x0)^b), with `x0` in mm."""
    return lambda depth: 1 - 1 / (1 + (depth / x0) ** b)


@dataclass(frozen=True)
class Crack:
    """A weld's crack starts at the `initial_depth` (mm), and follows the `growth` at a speed whose
    logarithm has the mean `log_speed` and the standard deviation `spread`. For another
    distribution than the normal one, `shape` has rising standard normal values and those that stand
    in their place.

    Each finding returns a new crack that knows of it. Findings must come in time order, and each
    implies that the weld was intact until then.
    """

    growth: CrackGrowth
    initial_depth: Variable
    log_speed: float
    spread: float
    shape: tuple[Floats, Floats] | None = None
    #: When the weld was new, and the likelihood (level) of all that was found before that.
    _new: ArrayLike = 0.0
    _before: Floats | float = field(default=1.0, repr=False)
    #: The likelihood (level, initial depth, cell) of the findings since.
    _found: Floats | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not (math.isfinite(self.log_speed) and 0 < self.spread < math.inf):
            raise InputError("A crack's speed needs a finite logarithm and a positive spread.")

    def nothing_found(self, year: ArrayLike, finds: Detection) -> Self:
        """Return the crack after an inspection in that `year` that found nothing."""
        missed = 1 - finds(self.growth.depths)
        return self._knowing(self.growth.when_left(self._left(year, is_edge=False), missed))

    def measured(self, year: ArrayLike, depth: float, std: float, finds: Detection) -> Self:
        """Return the crack after it was found, and measured as that `depth` with a normal error."""
        edges = self.growth.when_left(self._left(year, is_edge=True), self.growth.depths)
        # The error's density is averaged over each cell, which may span many standard deviations.
        widths = np.maximum(np.diff(edges), 1e-3 * std)
        gaps = np.abs(edges[..., :-1] + widths / 2 - depth)
        mass = special.ndtr((widths / 2 - gaps) / std) - special.ndtr((-widths / 2 - gaps) / std)
        return self._knowing(mass / widths * finds(np.clip(depth, edges[..., :-1], edges[..., 1:])))

    def repaired(self, year: ArrayLike) -> Self:
        """Return a new weld's crack from that `year` on, under the same stress."""
        return replace(self, _new=year, _before=self.until(year), _found=None)

    def until(self, year: ArrayLike) -> Floats:
        """Return the likelihood (level) of the findings and of no failure by that `year`."""
        return self.intact(_column(year))[:, 0]

    def intact(self, years: ArrayLike) -> Floats:
        """Return the same (level, year) for several `years`."""
        limits = self._limits(years)
        if self._found is None:
            return self._summed(special.ndtr(limits))
        return self._summed(np.maximum(self._above[..., :1] - self._faster(limits), 0.0))

    def failing(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """Return that (level, span) of the findings and of a failure within each span of years."""
        before, after = (self._faster(self._limits(years)) for years in (starts, ends))
        return self._summed(np.maximum(after - before, 0.0))

    def deeper(self, year: ArrayLike, depth: float) -> Floats:
        """Return that (level) of the findings and of a crack of at least that `depth` by then."""
        life = self._life - self.growth.years_from(np.array([depth]))[..., None]
        return self._summed(self._faster(self._limits(_column(year), life)))[:, 0]

    def _knowing(self, likelihood: Floats) -> Self:
        known = likelihood if self._found is None else likelihood * self._found
        return replace(self, _found=known.astype(np.float32))

    @cached_property
    def _initial(self) -> Floats:
        """The standard normal variable (level, initial depth) of the initial depth. A measured
        depth ties the speed to it, so each level has other nodes, which together lie close."""
        shifts = np.arange(len(self.growth.levels)) * GOLDEN % 1 - 0.5
        return _INITIAL + _STEP * shifts[:, None]

    @cached_property
    def _life(self) -> Floats:
        """The years (level, initial depth, 1) to failure at a speed of one."""
        return self.growth.years_from(self.initial_depth.from_standard(self._initial))[..., None]

    def _left(self, year: ArrayLike, *, is_edge: bool) -> Floats:
        standard = _INNER if is_edge else (_INNER[1:] + _INNER[:-1]) / 2
        standard = np.interp(standard, *self.shape) if self.shape else standard
        age = (_column(year) - _column(self._new))[..., None]
        return self._life - np.exp(self.log_speed + self.spread * standard) * age

    def _limits(self, years: ArrayLike, life: Floats | None = None) -> Floats:
        """The standard normal speed (level, initial depth, year) that fails in just that time."""
        ages = np.maximum(np.atleast_2d(years) - _column(self._new), _TINY)[:, None]
        logs = np.log(np.maximum(self._life if life is None else life, _TINY / 1e6)) - np.log(ages)
        standard = (logs - self.log_speed) / self.spread
        return np.interp(standard, *self.shape[::-1]) if self.shape else standard

    @cached_property
    def _above(self) -> Floats:
        """The likelihood (level, initial depth, edge) of the findings and of a higher speed."""
        masses = np.cumsum((self._found * -np.diff(_BEYOND))[..., ::-1], axis=2)[..., ::-1]
        return np.pad(masses, ((0, 0), (0, 0), (0, 1)))

    def _faster(self, limits: Floats) -> Floats:
        beyond = special.ndtr(-limits)
        if self._found is None:
            return beyond
        ends = np.searchsorted(_EDGES, limits).clip(1, len(_EDGES) - 1)
        part = np.take_along_axis(self._found, ends - 1, 2) * (beyond - _BEYOND[ends])
        return np.take_along_axis(self._above, ends, 2) + part

    def _summed(self, values: Floats) -> Floats:
        shares = special.softmax(-(self._initial**2) / 2, axis=1)[:, None]
        return np.reshape(self._before, (-1, 1)) * (shares @ values)[:, 0]


def _column(year: ArrayLike) -> Floats:
    return np.reshape(np.asarray(year, float), (-1, 1))
