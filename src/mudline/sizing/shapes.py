"""A stack of cans with another diameter, or another embedded length."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mudline.structure.cans import CLOSE, Can, cans_of, clipped, joint_heights
from mudline.turbine import Turbine

_SHORTEST = 1.0  # m: a shorter rest of a can joins the one above.
_LEAST_TAPER = 0.05  # Of the diameter.


def own_cans(turbine: Turbine) -> list[Can]:
    """Those of its pile, or of its tower on land. A wall that tapers becomes its mean."""
    top = turbine.tower.height[0 if turbine.monopile else -1]
    heights = [height for height in joint_heights(turbine) if height < top - CLOSE] + [top]
    found = []
    for low, high in pairwise(heights):
        parts = clipped(cans_of(turbine.tubes), low, high)
        wall = sum((part.top - part.bottom) * sum(part.walls) / 2 for part in parts) / (high - low)
        diameters = parts[0].diameters[0], parts[-1].diameters[1]
        found.append(Can(low, high, diameters, (round(wall, 5),) * 2))
    return found


def widest(cans: Sequence[Can]) -> float:
    return max(max(can.diameters) for can in cans)


def with_diameter(cans: Sequence[Can], diameter: float) -> list[Can]:
    """With that largest `diameter`, and with the top of the highest as it is.

    If they taper towards the top, each diameter keeps its share of the taper, so that a tube stays
    a tube and a cone a cone. Otherwise the change fades out over the cans above mean sea level.
    """
    old, last = widest(cans), cans[-1]
    if (taper := old - last.diameters[1]) >= _LEAST_TAPER * old:
        shares = [(np.array(can.diameters) - last.diameters[1]) / taper for can in cans]
    else:
        foot = next((can.bottom for can in cans if can.bottom > -CLOSE), last.bottom)
        shares = [np.interp([can.bottom, can.top], [foot, last.top], [1, 0]) for can in cans]
    sizes = (
        can.diameters + (diameter - old) * share for can, share in zip(cans, shares, strict=True)
    )
    return [
        replace(can, diameters=tuple(size.round(6).tolist()))
        for can, size in zip(cans, sizes, strict=True)
    ]


def with_toe(cans: Sequence[Can], toe: float) -> list[Can]:
    """The lowest can that is left grows or shrinks, and keeps its diameters' slope."""
    lowest, *others = [can for can in cans if can.top > toe + _SHORTEST] or cans[-1:]
    at_toe = round(lowest.diameters[0] + 2 * lowest.slope * (toe - lowest.bottom), 6)
    return [replace(lowest, bottom=toe, diameters=(at_toe, lowest.diameters[1])), *others]
