"""Support and tower as one beam, in one vertical plane, by finite elements."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import (
    Elements,
    assembled,
    element_stiffness,
    meshed,
    steps_of,
)
from mudline.simulators.builtin.support.kinds import support_of
from mudline.simulators.builtin.vibration import lowest_modes
from mudline.turbine import Turbine
from mudline.turbine.support import Tower

_ELEMENT_LENGTH = 2.0  # m


@dataclass(frozen=True)
class Beam:
    """Each node has a displacement and a slope, in that order. Masses sit mid-element."""

    height: Floats
    structural_mass: Floats
    moving_mass: Floats
    """With the water that moves along."""
    freedoms: Floats
    """(node's coordinate, freedom): the shapes in which the beam may move."""
    stiffness: Floats
    """Of the freedoms: elastic and soil stiffness, less the softening by the weight carried."""
    damping: Floats
    springs: Floats
    """(node, 2, 2): the soil's stiffness at the first nodes."""
    embedded: Floats
    """The stiffness matrix of the beam itself between those nodes."""
    rigid: int = 0
    """The first so many freedoms move it as a rigid body, and have no part in its `modes`."""

    @property
    def mass(self) -> Floats:
        """Of the freedoms."""
        middle = (self.freedoms[:-2:2] + self.freedoms[2::2]) / 2
        return middle.T @ (self.moving_mass[:, None] * middle)

    def modes(self, top_mass: Floats, count: int) -> Floats:
        """The lowest shapes (freedom, mode), with a 2 x 2 mass matrix on the top node."""
        top = self.freedoms[-2:]
        mass, own = self.mass + top.T @ top_mass @ top, slice(self.rigid, None)
        shapes = lowest_modes(mass[own, own], self.stiffness[own, own], count)[1]
        return np.pad(shapes, ((self.rigid, 0), (0, 0)))


def assemble_beam(turbine: Turbine, soil: float, top_weight: float, *, sideways: bool) -> Beam:
    """The fore-aft or the side-to-side beam, with all its springs multiplied by `soil`, carrying
    `top_weight` (N)."""
    support, tower = support_of(turbine), turbine.tower
    height, sampled = _mesh(turbine, support.held)
    factor = tower.side_factor if sideways else tower.fore_aft_factor
    elements = Elements(height)
    elements.mass[:] = elements.length * np.interp(sampled, tower.height, tower.mass)
    if tower.modes is None:  # Assumed shapes bring their stiffness with them.
        elements.bending[:] = factor * np.interp(sampled, tower.height, tower.stiffness)
    elements.damping_time[:] = tower.damping_time
    support.complete(elements)
    for level, point in tower.point_masses.items():
        elements.add_mass(point, level, elements.middle > tower.height[0])

    mass, chord = elements.mass, np.array([1.0, 0.0, -1.0, 0.0])
    carried = top_weight + turbine.environment.gravity * (np.cumsum(mass[::-1])[::-1] - mass / 2)
    softening = assembled([load * np.outer(chord, chord) for load in carried / elements.length])
    blocks = list(map(element_stiffness, elements.bending, elements.length, elements.shear_ratio))
    elastic = assembled(blocks)
    damping = assembled([k * time for k, time in zip(blocks, elements.damping_time, strict=True)])
    springs = soil * support.springs()
    held = slice(2 * len(springs))
    elastic[held, held] += linalg.block_diag(*springs)
    damping[held, held] += linalg.block_diag(*springs) * support.spring_time

    size = 2 * np.count_nonzero(elements.middle < tower.height[0]) + 2
    # A hull moves sideways, and turns about the still water level.
    rigid = np.array([[1, height[0]], [0, 1]]) if support.floats else np.empty((size, 0))
    below = _with_unbent_tower(np.hstack([rigid, support.shapes(elastic[:size, :size])]), height)
    shapes, modal_stiffness, modal_damping = _tower_freedoms(tower, height, sideways)
    freedoms = np.hstack([below, shapes])
    bent = freedoms * (np.arange(freedoms.shape[1]) >= rigid.shape[1])
    stiffness = bent.T @ elastic @ bent - freedoms.T @ softening @ freedoms
    damping = bent.T @ damping @ bent
    if support.floats:  # The weight also tips it about the height between there and the tower.
        stiffness[1, 1] -= (top_weight + turbine.environment.gravity * mass.sum()) * height[0]
    if tower.modes:
        stiffness[below.shape[1] :, below.shape[1] :] += factor * modal_stiffness
        damping[below.shape[1] :, below.shape[1] :] += factor * modal_damping
    moving, embedded = mass + support.carried_along(height), assembled(blocks[: len(springs) - 1])
    return Beam(
        height, mass, moving, freedoms, stiffness, damping, springs, embedded, rigid.shape[1]
    )


def _mesh(turbine: Turbine, held: Floats) -> tuple[Floats, Floats]:
    """The nodes' heights from those that the soil has `held` upwards, and for each element the
    height whose properties it has."""
    tower = turbine.tower
    base, top = tower.height[0], tower.height[-1]
    coarse = np.linspace(base, top, 1 + (tower.modes.elements if tower.modes else 1))
    joints = sorted({turbine.foot, max(turbine.foot, 0.0), *coarse.tolist()})
    steps = steps_of(turbine.tubes) if turbine.nodes_at_steps else []
    height = np.append(held[:-1], meshed(joints, _ELEMENT_LENGTH, steps))
    middle, step = (height[1:] + height[:-1]) / 2, coarse[1] - base
    return height, base + step * ((middle - base) // step + 0.5) if tower.modes else middle


def _with_unbent_tower(below: Floats, height: Floats) -> Floats:
    """The support's shapes, continued through the tower that rides on it."""
    size, top = len(below), len(below) // 2 - 1
    shapes = np.pad(below, ((0, 2 * len(height) - size), (0, 0)))
    shapes[size::2] = below[-2] + np.outer(height[top + 1 :] - height[top], below[-1])
    shapes[size + 1 :: 2] = below[-1]
    return shapes


def _tower_freedoms(tower: Tower, height: Floats, sideways: bool) -> tuple[Floats, Floats, Floats]:
    """The shapes of the tower on a fixed base, and the stiffness and damping of assumed ones."""
    base, length = tower.height[0], tower.height[-1] - tower.height[0]
    if tower.modes is None:
        return np.eye(2 * len(height))[:, np.repeat(height > base, 2)], np.empty(0), np.empty(0)
    modes = tower.modes.side_to_side if sideways else tower.modes.fore_aft
    count = tower.modes.elements
    at_nodes, at_middles = np.maximum(height - base, 0) / length, (np.arange(count) + 0.5) / count
    shapes, bends = np.zeros((2 * len(height), len(modes))), np.zeros((count, len(modes)))
    for i, mode in enumerate(modes):
        shape = mode.polynomial
        shapes[::2, i], shapes[1::2, i] = shape(at_nodes), shape.deriv()(at_nodes) / length
        bends[:, i] = shape.deriv(2)(at_middles) / length**2 * math.sqrt(mode.stiffness_factor)
    rigidity = np.interp(base + at_middles * length, tower.height, tower.stiffness)
    stiffness = bends.T @ (rigidity[:, None] * bends) * length / count
    return shapes, stiffness, stiffness * [tower.damping_time * m.damping_factor for m in modes]
