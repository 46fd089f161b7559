"""Mooring lines as masses at nodes, with straight elastic elements between (Hall and Goupee 2015).

All lines have the same number of elements. The arrays are (element, line) or (node, line), from
the anchors upwards.
"""

import heapq
import math
from dataclasses import dataclass
from typing import Self, cast

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.structure.floating.catenary import hang
from mudline.turbine import Turbine
from mudline.turbine.floater import Floater
from mudline.turbine.moorings import Body, Line, LinePoint, Moorings
from mudline.turbine.support import MarineGrowth

_FEWEST, _MOST = 20, 100  # Elements of a line.
_SHORTEST = 6.0  # m. A shorter element could turn too far in one time step.
_ON_SEABED = 0.5  # m


@dataclass(frozen=True)
class Lines:
    anchors: Floats
    """(line, axis), from the still water level."""
    fairleads: Floats
    """(line, axis), in the hull's axes."""
    seabed: Floats
    """(line): its height."""
    segment: Indices
    length: Floats
    stiffness: Floats
    """EA."""
    damping_time: Floats
    weight: Floats
    """Of each node, in water."""
    mass: Floats
    """(across or along, node, line), with the water's."""
    drag: Floats
    """Likewise, per squared velocity."""
    contact: Floats
    """The area of each node that the seabed carries."""

    @classmethod
    def of(cls, turbine: Turbine) -> Self:
        moorings = cast(Floater, turbine.floater).moorings
        clean = cls._with_growth(turbine, 0.0)
        if not (growth := moorings.marine_growth):
            return clean
        height = clean.shapes(clean.fairleads)[0][..., 2]
        return cls._with_growth(
            turbine, _thickness(growth, height, turbine.environment.water_level)
        )

    @classmethod
    def _with_growth(cls, turbine: Turbine, thickness: Floats | float) -> Self:
        """After DNV-OS-E301: growth is a tube around the nominal diameter, and a chain has two."""
        moorings, water = cast(Floater, turbine.floater).moorings, turbine.environment
        segment, length = _mesh(moorings)
        parts = [[moorings.lines[j].segments[i] for j, i in enumerate(row)] for row in segment]
        types = [[moorings.types[part.type] for part in row] for row in parts]

        def of_types(name: str) -> Floats:
            return np.array([[getattr(each, name) for each in row] for row in types])

        diameter, nominal = of_types("diameter"), of_types("nominal_diameter")
        legs = 1 + (of_types("kind") == "chain")
        grown = legs * np.pi * thickness * (nominal + thickness) * length
        volume, widening = np.pi / 4 * diameter**2 * length + grown, 1 + 2 * thickness / nominal
        density = moorings.marine_growth.density if moorings.marine_growth else 0.0
        mass, rho = of_types("mass") * length + density * grown, water.water_density
        added = [of_types(f"{way}added_mass_coefficient") * volume for way in ("", "axial_")]
        areas = [of_types("drag_coefficient"), np.pi * of_types("axial_drag_coefficient")]
        own, displaced, drag_area, carried = _bodies(moorings, segment)
        anchors = np.array([line.anchor for line in moorings.lines]) - [0, 0, water.water_level]
        seabed = -water.water_depth - water.water_level
        return cls(
            anchors=anchors,
            fairleads=np.array([line.fairlead for line in moorings.lines]),
            seabed=np.where(anchors[:, 2] < seabed + _ON_SEABED, anchors[:, 2], seabed),
            segment=segment,
            length=length,
            stiffness=of_types("stiffness"),
            damping_time=np.array([[part.damping_time for part in row] for row in parts]),
            weight=water.gravity * (_at_nodes(mass - rho * volume) + own - rho * displaced),
            mass=_at_nodes(mass + rho * np.array(added)) + own + rho * carried,
            drag=rho / 2 * (_at_nodes(np.array(areas) * diameter * widening * length) + drag_area),
            contact=_at_nodes(diameter * length),
        )

    def shapes(self, fairleads: Floats) -> tuple[Floats, Floats, Floats]:
        """At rest, with their upper ends at these points: the nodes (node, line, axis), the
        elements' tensions, and the force on each fairlead (line, axis)."""
        nodes, tension = np.empty((*self.weight.shape, 3)), np.empty(self.length.shape)
        forces, is_grounded = np.empty(fairleads.shape), self.anchors[:, 2] == self.seabed
        parts = (
            np.ascontiguousarray(a) for a in (self.length, self.stiffness, self.weight, fairleads)
        )
        length, stiffness, weight, ends = parts
        hang(length, stiffness, weight, is_grounded, self.anchors, ends, nodes, tension, forces)
        return nodes, tension, forces

    def elements_at(self, point: LinePoint) -> tuple[int, int]:
        """The two around the node that is nearest to the point, or twice the one at an end."""
        (own,) = np.nonzero(self.segment[:, point.line] == point.segment)
        node = round(point.share * len(own))
        return int(own[max(node - 1, 0)]), int(own[min(node, len(own) - 1)])


def _mesh(moorings: Moorings) -> tuple[Indices, Floats]:
    """Each element's segment and length."""
    wanted = max(sum(_given(line)) for line in moorings.lines)
    counts = [_counts(line, min(max(wanted, _FEWEST), _MOST)) for line in moorings.lines]
    segment = np.transpose([np.repeat(range(len(own)), own) for own in counts])
    sizes = [
        np.repeat(np.divide([part.length for part in line.segments], own), own)
        for line, own in zip(moorings.lines, counts, strict=True)
    ]
    return segment, np.transpose(sizes)


def _given(line: Line) -> list[int]:
    return [min(part.elements, math.ceil(part.length / _SHORTEST)) for part in line.segments]


def _counts(line: Line, total: int) -> list[int]:
    """The segments' own numbers of elements, or those in proportion, with any more where the
    elements are longest."""
    given = _given(line)
    share = min(1.0, (total - len(given)) / sum(given)) if sum(given) > total else 1.0
    counts = [max(1, int(share * count)) for count in given]
    longest = [(-part.length / counts[i], i) for i, part in enumerate(line.segments)]
    heapq.heapify(longest)
    for _ in range(total - sum(counts)):
        index = longest[0][1]
        counts[index] += 1
        heapq.heapreplace(longest, (-line.segments[index].length / counts[index], index))
    return counts


def _at_nodes(of_elements: Floats) -> Floats:
    padded = np.pad(of_elements, [(0, 0)] * (of_elements.ndim - 2) + [(1, 1), (0, 0)])
    return (padded[..., 1:, :] + padded[..., :-1, :]) / 2


def _bodies(moorings: Moorings, segment: Indices) -> Floats:
    """Their mass, volume, drag area and added volume at each node."""
    found = np.zeros((4, len(segment) + 1, len(moorings.lines)))
    for place, line in enumerate(moorings.lines):
        for index, part in enumerate(line.segments):
            body, node = part.body or Body(), np.count_nonzero(segment[:, place] <= index)
            carried = body.added_mass_coefficient * body.volume
            found[:, node, place] = body.mass, body.volume, body.drag_area, carried
    return found


def _thickness(growth: MarineGrowth, nodes: Floats, level: float) -> Floats:
    """On each element whose nodes are at these heights above still water."""
    places = np.linspace(nodes[:-1], nodes[1:], 9) + level
    return np.interp(places, growth.height, growth.thickness, 0.0, 0.0).mean(axis=0)
