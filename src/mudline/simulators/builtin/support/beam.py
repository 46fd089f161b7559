"""Pile and tower as one beam on soil springs, in one vertical plane, by finite elements."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.vibration import lowest_modes
from mudline.turbine import Turbine
from mudline.turbine.description import Tower

_ELEMENT_LENGTH = 2.0  # m


@dataclass(frozen=True)
class Beam:
    """Each node has a displacement and a slope, in that order. Masses sit mid-element."""

    height: Floats
    own_mass: Floats
    moving_mass: Floats
    """With the water that moves along."""
    freedoms: Floats
    """(node's coordinate, freedom): the shapes in which the beam may move."""
    stiffness: Floats
    """Of the freedoms: elastic and soil stiffness, less the softening by the weight carried."""
    damping: Floats

    @property
    def middle(self) -> Floats:
        return (self.height[1:] + self.height[:-1]) / 2

    def displacement(self, heights: Floats) -> Floats:
        """The matrix that takes the nodes' coordinates to the displacements at `heights`."""
        nodes = len(self.height)
        place = np.interp(heights, self.height, np.arange(nodes))
        matrix = np.zeros((len(heights), 2 * nodes))
        matrix[:, ::2] = np.maximum(1 - np.abs(place[:, None] - np.arange(nodes)), 0)
        return matrix

    @property
    def mass(self) -> Floats:
        """Of the freedoms."""
        middle = self.displacement(self.middle) @ self.freedoms
        return middle.T @ (self.moving_mass[:, None] * middle)

    def modes(self, top_mass: Floats, count: int) -> Floats:
        """The lowest shapes (freedom, mode), with a 2 x 2 mass matrix on the top node."""
        top = self.freedoms[-2:]
        return lowest_modes(self.mass + top.T @ top_mass @ top, self.stiffness, count)[1]


def assemble_beam(turbine: Turbine, soil: float, top_weight: float, *, sideways: bool) -> Beam:
    """The fore-aft or the side-to-side beam, with all its springs multiplied by `soil`, carrying
    `top_weight` (N)."""
    pile, tower, environment = turbine.monopile, turbine.tower, turbine.environment
    height, sampled = _mesh(turbine)
    length, middle = np.diff(height), (height[1:] + height[:-1]) / 2
    part = middle < tower.height[0]
    factor = tower.side_factor if sideways else tower.fore_aft_factor
    own = length * np.interp(sampled, tower.height, tower.mass)
    bending = factor * np.interp(sampled, tower.height, tower.stiffness) * (tower.modes is None)
    damping_time = np.full(len(middle), tower.damping_time)
    shear_ratio, water = np.zeros((2, len(middle)))
    if pile:
        outer = np.interp(middle[part], pile.height, pile.diameter)
        inner = outer - 2 * np.interp(middle[part], pile.height, pile.wall)
        area = np.pi / 4 * (outer**2 - inner**2)
        own[part], damping_time[part] = pile.density * area * length[part], pile.damping_time
        bending[part] = pile.youngs_modulus * np.pi / 64 * (outer**4 - inner**4)
        shear = shear_stiffness(outer, inner, pile.youngs_modulus, pile.shear_modulus)
        shear_ratio[part] = (
            12 * bending[part] / (shear * length[part] ** 2) * pile.shear_deformation
        )
        displaced = environment.water_density * np.pi / 4 * outer**2 * length[part]
        water[part] = pile.added_mass_coefficient * displaced * (middle[part] < 0)
        if pile.flooded_to is not None:
            water[part] += displaced * (inner / outer) ** 2 * (middle[part] < pile.flooded_to)
        for level, mass in pile.point_masses.items():
            # A mass on the pile's top must not load the tower's base.
            near = part if level <= tower.height[0] else ~part
            own[near] += mass * _shares(level, middle[near])
    carried = top_weight + environment.gravity * (np.cumsum(own[::-1])[::-1] - own / 2)

    elastic, softening, damping = np.zeros((3, 2 * len(height), 2 * len(height)))
    chord = np.array([1.0, 0.0, -1.0, 0.0])
    for i in range(len(length)):
        block = (slice(2 * i, 2 * i + 4),) * 2
        element = element_stiffness(bending[i], length[i], shear_ratio[i])
        elastic[block] += element
        softening[block] += carried[i] / length[i] * np.outer(chord, chord)
        damping[block] += element * damping_time[i]
    if pile and pile.soil:
        coupling = pile.soil.coupling
        springs = soil * np.array([[pile.soil.lateral, coupling], [coupling, pile.soil.rocking]])
        elastic[:2, :2] += springs
        damping[:2, :2] += springs * pile.damping_time

    shapes, modal_stiffness, modal_damping = _tower_freedoms(tower, height, sideways)
    below = _pile_freedoms(turbine, height, elastic, int(part.sum()))
    freedoms = np.hstack([below, shapes])
    stiffness, damping = (freedoms.T @ own @ freedoms for own in (elastic - softening, damping))
    if tower.modes:
        stiffness[below.shape[1] :, below.shape[1] :] += factor * modal_stiffness
        damping[below.shape[1] :, below.shape[1] :] += factor * modal_damping
    return Beam(height, own, own + water, freedoms, stiffness, damping)


def _mesh(turbine: Turbine) -> tuple[Floats, Floats]:
    """The nodes' heights, and for each element the height whose properties it has."""
    tower = turbine.tower
    base, top = tower.height[0], tower.height[-1]
    coarse = np.linspace(base, top, 1 + (tower.modes.elements if tower.modes else 1))
    joints = sorted({turbine.foot, max(turbine.foot, 0.0), *coarse.tolist()})
    pieces = [
        np.linspace(low, high, math.ceil((high - low) / _ELEMENT_LENGTH), endpoint=False)
        for low, high in pairwise(joints)
    ]
    height = np.append(np.concatenate(pieces), top)
    middle, step = (height[1:] + height[:-1]) / 2, coarse[1] - base
    return height, base + step * ((middle - base) // step + 0.5) if tower.modes else middle


def _pile_freedoms(turbine: Turbine, height: Floats, elastic: Floats, top: int) -> Floats:
    """The shapes of the pile, whose highest node is `top`. The tower rides on it unbent."""
    pile, size = turbine.monopile, 2 * top + 2
    first = 0 if pile and pile.soil else 2
    shapes = np.eye(2 * len(height))[:, first:size]
    if pile and pile.static_shapes:
        inner, shapes = slice(first, size - 2), shapes[:, -2:]
        shapes[inner] = -np.linalg.solve(elastic[inner, inner], elastic[inner, size - 2 : size])
    shapes[size::2] = shapes[size - 2] + np.outer(height[top + 1 :] - height[top], shapes[size - 1])
    shapes[size + 1 :: 2] = shapes[size - 1]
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


def _shares(level: float, heights: Floats) -> Floats:
    """Of a point mass, between the two heights around it."""
    place = np.interp(level, heights, np.arange(len(heights)))
    return np.maximum(1 - np.abs(place - np.arange(len(heights))), 0)


def shear_stiffness(outer: Floats, inner: Floats, youngs: float, shear: float) -> Floats:
    """Of a tube with these diameters and moduli (Hutchinson 2001)."""
    ratio, nu = inner / outer, youngs / (2 * shear) - 1
    square = (1 + ratio**2) ** 2
    below = square * (7 + 14 * nu + 8 * nu**2) + 4 * ratio**2 * (5 + 10 * nu + 4 * nu**2)
    return 6 * (1 + nu) ** 2 * square / below * shear * np.pi / 4 * (outer**2 - inner**2)


def element_stiffness(bending: float, h: float, phi: float) -> Floats:
    """Stiffness of a Timoshenko element of length `h`; `phi` is 0 without shear deformation."""
    matrix = [
        [12, 6 * h, -12, 6 * h],
        [6 * h, (4 + phi) * h**2, -6 * h, (2 - phi) * h**2],
        [-12, -6 * h, 12, -6 * h],
        [6 * h, (2 - phi) * h**2, -6 * h, (4 + phi) * h**2],
    ]
    return bending / (h**3 * (1 + phi)) * np.array(matrix)
