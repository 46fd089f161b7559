"""How a study that asks for an accuracy grows, as far as that follows from the config alone.

No cycle depends on the accuracy itself, which only says where to stop. So a finer accuracy, or a
larger budget, starts with the same runs.
"""

import math
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from mudline.config import Config

FEWEST_AT_A_POINT = 8  # Conditions
_FIRST_CONDITIONS, _POINTS_TO_A_VARIABLE = 64, 4
# Small cycles cost more in jobs, and large ones in runs that were not needed.
_GROWTH, _LAST_GROWTH = (2.0, 1.5, 1.5, 1.25, 1.25, 1.25, 1.25, 1.25, 1.2, 1.2), 1.12


class Targets(NamedTuple):
    """Half widths of 95% intervals of log damage: of the simulator's `own` runs, once it is
    `corrected` to any reference solver, and of the `whole` with any wakes."""

    own: float
    corrected: float
    whole: float

    @classmethod
    def of(cls, config: Config) -> "Targets":
        """Each later step needs room. A twin's runs are cheap, so it leaves its solver the most."""
        whole = math.log1p(config.design.accuracy or 0.0)
        corrected = whole * (0.8 if config.farm else 1.0)
        own = corrected * (0.6 if config.reference else 1.0)
        return cls(own, corrected, whole)


def growing(first: int) -> Iterator[int]:
    """The size of a plan after each cycle, without end."""
    size, factors = first, iter(_GROWTH)
    while True:
        yield size
        size = math.ceil(size * next(factors, _LAST_GROWTH))


def cycle_starts(first: int, bound: int) -> tuple[int, ...]:
    return 0, *takewhile(lambda size: size < bound, growing(first))


def cycle_size(first: int, cycle: int) -> int:
    """What a later `cycle` adds, if the budget allows."""
    before, after = islice(growing(first), cycle - 1, cycle + 1)
    return after - before


def first_points(config: Config, has_soil: bool) -> int:
    """The system points that it starts with, besides the config's added ones."""
    variables = len(config.design.nominal) - (not has_soil)
    return min(config.design.system_points, 1 + _POINTS_TO_A_VARIABLE * variables)


def first_size(config: Config, has_soil: bool) -> int:
    """The first cycle's runs, for each repetition."""
    others = first_points(config, has_soil) + len(config.design.added_points) - 1
    return max(_FIRST_CONDITIONS, FEWEST_AT_A_POINT * others) + FEWEST_AT_A_POINT * others
