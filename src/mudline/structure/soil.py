"""The soil along an embedded pile, as springs at the nodes of its beam."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from mudline.arrays import Floats
from mudline.structure.soil_curves import (
    SoilPoint,
    base_reactions,
    distributed_moment,
    lateral_resistance,
)
from mudline.turbine.ground import Ground, Springs

# A secant to a smaller deflection (m) or rotation than these is the curve's initial slope.
_SMALLEST = np.array([1e-8, 1e-9])
# So many diameters below the seabed, the soil no longer feels a local scour hole (API RP 2GEO).
_RECOVERY = 6.0
_Curve = Callable[[float, float], tuple[float, float]]


class SoilSprings:
    """For nodes at these `depths` below the unscoured seabed (m), from the toe upwards, on a pile
    with these `diameters` (m). Each node takes the soil half-way to its neighbours."""

    def __init__(self, ground: Ground, depths: Floats, diameters: Floats) -> None:
        self._ground, self._depths, self._diameters = ground, depths, diameters
        self._linear = np.zeros((len(depths), 2, 2))
        #: Each with its node, and the length of pile that it holds.
        self._curves: list[tuple[int, float, _Curve]] = []
        if ground.springs and not ground.springs.per_length:
            self._add_lumped(ground.springs)
            return
        for node, depth in enumerate(depths):
            for neighbour in depths[max(node - 1, 0)], depths[min(node + 1, len(depths) - 1)]:
                top, bottom = sorted([depth, (depth + neighbour) / 2])
                if (length := bottom - max(top, ground.scour)) > 0:
                    self._add_strip(node, bottom - length / 2, length)
        if ground.layers:
            toe = self._point(0, depths[0] - 1e-6)
            self._curves.append((0, 1.0, lambda y, turn: base_reactions(toe, y, turn)))

    @property
    def is_linear(self) -> bool:
        return not self._curves

    def secant(self, motion: Floats) -> Floats:
        """The stiffness matrices (node, 2, 2) for a `motion` (node, deflection or rotation)."""
        springs, sizes = self._linear.copy(), np.maximum(np.abs(motion), _SMALLEST)
        for node, length, curve in self._curves:
            springs[node] += np.diag(length * np.array(curve(*sizes[node].tolist())) / sizes[node])
        return springs

    def _add_lumped(self, springs: Springs) -> None:
        """Scour takes from each spring the share of its soil that is gone."""
        depth, scour = np.array(springs.depth), self._ground.scour
        edges = np.r_[0.0, (depth[1:] + depth[:-1]) / 2, max(self._depths[0], depth[-1])]
        top, bottom = edges[:-1], np.minimum(edges[1:], self._depths[0])
        left = np.clip(bottom - np.maximum(top, scour), 0, None) / np.diff(edges).clip(1e-9)
        for place, share, matrix in zip(depth, left, _matrices(springs), strict=True):
            self._linear[np.abs(self._depths - place).argmin()] += share * matrix

    def _add_strip(self, node: int, depth: float, length: float) -> None:
        if springs := self._ground.springs:
            matrices = _matrices(springs).reshape(-1, 4).T
            at_depth = [np.interp(depth, springs.depth, values) for values in matrices]
            self._linear[node] += length * np.reshape(at_depth, (2, 2))
        elif self._ground.curves:
            self._curves.append((node, length, self._tabulated(depth)))
        else:
            self._curves.append((node, length, _of_layer(self._point(node, depth))))

    def _tabulated(self, depth: float) -> _Curve:
        """Between the user's curves above and below. Above the first it falls to nothing."""
        curves = self._ground.curves
        place = min(bisect_left(self._ground.depths, depth), len(curves) - 1)
        below, top = curves[place], curves[place - 1].depth if place else 0.0
        share = min((depth - top) / (below.depth - top), 1.0) if below.depth > top else 1.0
        parts = [(share, below), *([(1 - share, curves[place - 1])] if place else [])]

        def curve(y: float, _: float) -> tuple[float, float]:
            return sum(w * float(np.interp(y, c.deflection, c.resistance)) for w, c in parts), 0.0

        return curve

    def _point(self, node: int, depth: float) -> SoilPoint:
        """Global scour takes its overburden away at every depth. That of a local hole is missing
        at the hole's bottom, and returns linearly down to the depth of recovery."""
        ground, diameter = self._ground, float(self._diameters[node])
        layer = ground.layers[min(bisect_left(ground.depths, depth), len(ground.layers) - 1)]
        recovery = max(_RECOVERY * diameter, 2 * ground.local_scour) - ground.local_scour
        missing = max(1 - (depth - ground.scour) / recovery, 0.0)
        bed, hole, here = map(self._overburden, (ground.global_scour, ground.scour, depth))
        return SoilPoint(
            layer,
            share=min((depth - layer.top) / (layer.bottom - layer.top), 1.0),
            depth=depth - ground.global_scour - missing * ground.local_scour,
            stress=here - bed - missing * (hole - bed),
            diameter=diameter,
            length=float(self._depths[0]) - ground.global_scour,
            cyclic=ground.cyclic,
        )

    def _overburden(self, depth: float) -> float:
        """The vertical effective stress (Pa) before any scour."""
        above = (layer for layer in self._ground.layers if layer.top < depth)
        return sum(each.submerged_weight * (min(each.bottom, depth) - each.top) for each in above)


def _of_layer(point: SoilPoint) -> _Curve:
    def curve(y: float, rotation: float) -> tuple[float, float]:
        resistance = lateral_resistance(point, y)
        return resistance, distributed_moment(point, rotation, resistance)

    return curve


def _matrices(springs: Springs) -> Floats:
    none = [0.0] * len(springs.depth)
    coupling, rocking = springs.coupling or none, springs.rocking or none
    return np.transpose([[springs.stiffness, coupling], [coupling, rocking]], (2, 0, 1))
