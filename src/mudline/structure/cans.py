"""A tube as a stack of cans, and the joints between them. All lengths are in metres."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mudline.turbine import Turbine
from mudline.turbine.support import STEP, Tube, is_step

#: Heights that differ by less than this are those of one joint.
CLOSE = 0.012
_SAME_SIZE = 1e-3, 1e-6  # Of a diameter, and of a wall.


@dataclass(frozen=True)
class Can:
    """Its outer `diameters` and its `walls` are those at its `bottom` and at its `top`."""

    bottom: float
    top: float
    diameters: tuple[float, float]
    walls: tuple[float, float]

    @property
    def slope(self) -> float:
        """How much the radius grows in a metre upwards."""
        return (self.diameters[1] - self.diameters[0]) / (self.top - self.bottom) / 2

    @property
    def volume(self) -> float:
        """That of its steel (m^3), by Simpson's rule, which is exact for it."""
        heights = self.bottom, (self.bottom + self.top) / 2, self.top
        areas = [math.pi * wall * (outer - wall) for outer, wall in map(self.size_at, heights)]
        return (self.top - self.bottom) * (areas[0] + 4 * areas[1] + areas[2]) / 6

    def size_at(self, height: float) -> tuple[float, float]:
        """The outer diameter and the wall."""
        ends = self.bottom, self.top
        diameter, wall = (np.interp(height, ends, size) for size in (self.diameters, self.walls))
        return round(float(diameter), 6), round(float(wall), 6)

    def between(self, bottom: float, top: float) -> "Can":
        diameters, walls = zip(self.size_at(bottom), self.size_at(top), strict=True)
        return Can(bottom, top, diameters, walls)


@dataclass(frozen=True)
class Joint:
    """Where the can `below` meets that `above`. At an end of the tube, they are the same."""

    height: float
    below: Can
    above: Can

    @property
    def size(self) -> tuple[float, float]:
        """The outer diameter and the wall of the can with the thinner wall."""
        sizes = self.above.size_at(self.height), self.below.size_at(self.height)
        return min(sizes, key=lambda size: size[1])

    @property
    def diameters(self) -> tuple[float, float]:
        """Below it and above it."""
        return self.below.size_at(self.height)[0], self.above.size_at(self.height)[0]

    @property
    def walls(self) -> tuple[float, float]:
        """Below it and above it."""
        return self.below.size_at(self.height)[1], self.above.size_at(self.height)[1]


def cans_of(tubes: Iterable[Tube]) -> list[Can]:
    """One for each interval of their tables, from the lowest up. An unknown wall is 0."""
    cans: list[Can] = []
    for tube in tubes:
        for bottom, top in pairwise(tube.height):
            if not is_step(bottom, top):
                diameters, walls = zip(tube.size_at(bottom), tube.size_at(top), strict=True)
                start = cans[-1].top if cans else tube.height[0]
                cans.append(Can(start, top, diameters, walls))
    return cans


def joint_heights(turbine: Turbine) -> list[float]:
    """With both ends of the structure."""
    return turbine.joints or [turbine.toe, *(can.top for can in cans_of(turbine.tubes))]


def joint_at(cans: Sequence[Can], height: float) -> Joint:
    """Within a can, it is a joint between equal walls."""
    near = [can for can in cans if can.bottom - CLOSE <= height <= can.top + CLOSE]
    return Joint(height, near[0], near[-1])


def clipped(cans: Iterable[Can], bottom: float, top: float = math.inf) -> list[Can]:
    """What lies between those heights."""
    spans = ((can, max(can.bottom, bottom), min(can.top, top)) for can in cans)
    return [can.between(low, high) for can, low, high in spans if high - low > CLOSE]


def merged(cans: Iterable[Can]) -> list[Can]:
    """Neighbours that continue each other become one. A joint between them changes no load, and
    so must not change which stored runs belong to the structure."""
    stack: list[Can] = []
    for can in cans:
        if stack:
            last = stack[-1]
            ends = (last.diameters[0], can.diameters[1]), (last.walls[0], can.walls[1])
            whole = Can(last.bottom, can.top, *ends)
            sides = [last.size_at(can.bottom), can.size_at(can.bottom)]
            if (np.abs(np.subtract(sides, whole.size_at(can.bottom))) <= _SAME_SIZE).all():
                stack[-1] = whole
                continue
        stack.append(can)
    return stack


def stations_of(cans: Iterable[Can], longest: float = math.inf) -> list[tuple[float, float, float]]:
    """The rows of a turbine file's table: a height, the diameter and the wall. A cone has them at
    most `longest` apart."""
    rows: list[tuple[float, float, float]] = []
    for can in cans:
        first = can.size_at(can.bottom)
        if not rows or rows[-1][1:] != first:
            rows.append((round(can.bottom + STEP * bool(rows), 4), *first))
        pieces = max(1, math.ceil((can.top - can.bottom) / longest)) if can.slope else 1
        heights = np.linspace(can.bottom, can.top, pieces + 1)[1:].round(4).tolist()
        rows += [(height, *can.size_at(height)) for height in heights]
    return rows


def point_masses_of(turbine: Turbine) -> dict[float, float]:
    """Those of the tower and the pile together, in kg by their heights."""
    masses = dict(turbine.tower.point_masses)
    for height, mass in turbine.monopile.point_masses.items() if turbine.monopile else ():
        masses[height] = masses.get(height, 0.0) + mass
    return masses


def masses_of(turbine: Turbine) -> dict[str, float]:
    """In kg: that of the `pile`'s steel, of the `tower`, and of the `point_masses` on both,
    and that of any `hull` with its ballast."""
    pile, tower = turbine.monopile, turbine.tower
    volume = sum(can.volume for can in cans_of([pile] if pile else []))
    return {
        "pile": volume * pile.density if pile else 0.0,
        "tower": float(np.trapezoid(tower.mass, tower.height)),
        "point_masses": float(sum(point_masses_of(turbine).values())),
    } | ({"hull": turbine.floater.mass} if turbine.floater else {})
