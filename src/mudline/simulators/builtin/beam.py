"""Pile and tower as one beam on soil springs, in one vertical plane, by finite elements."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.turbine import Turbine

_ELEMENT_LENGTH = 2.0  # m


@dataclass(frozen=True)
class Beam:
    """Each node has a displacement and a slope, in that order. Masses sit mid-element."""

    height: Floats
    own_mass: Floats
    moving_mass: Floats
    """With the water that moves along."""
    stiffness: Floats
    """Elastic and soil stiffness, less the softening by the weight carried."""
    damping: Floats
    clamped: bool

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
        middle = self.displacement(self.middle)
        return middle.T @ (self.moving_mass[:, None] * middle)

    def modes(self, top_mass: Floats, count: int) -> Floats:
        """The lowest shapes (coordinate, mode), with a 2 x 2 mass matrix on the top node."""
        mass = self.mass
        mass[-2:, -2:] += top_mass
        free = slice(2 if self.clamped else 0, None)
        inverse, vectors = linalg.eigh(mass[free, free], self.stiffness[free, free])
        shapes = np.zeros((len(mass), count))
        shapes[free] = vectors[:, ::-1][:, :count] / np.sqrt(inverse[::-1][:count])
        return shapes


def assemble_beam(turbine: Turbine, soil: float, top_weight: float, factor: float = 1.0) -> Beam:
    """The beam with all its springs multiplied by `soil` and its tower's stiffness by `factor`,
    carrying `top_weight` (N)."""
    pile, tower, environment = turbine.monopile, turbine.tower, turbine.environment
    joints = sorted({turbine.foot, max(turbine.foot, 0.0), tower.height[0], tower.height[-1]})
    pieces = [
        np.linspace(low, high, math.ceil((high - low) / _ELEMENT_LENGTH), endpoint=False)
        for low, high in pairwise(joints)
    ]
    height = np.append(np.concatenate(pieces), joints[-1])
    length, middle = np.diff(height), (height[1:] + height[:-1]) / 2
    own = length * np.interp(middle, tower.height, tower.mass)
    bending = factor * np.interp(middle, tower.height, tower.stiffness)
    damping_time = np.full(len(middle), tower.damping_time)
    shear_ratio, water = np.zeros((2, len(middle)))
    if pile:
        part = middle < tower.height[0]
        outer = np.interp(middle[part], pile.height, pile.diameter)
        inner = outer - 2 * np.interp(middle[part], pile.height, pile.wall)
        area = np.pi / 4 * (outer**2 - inner**2)
        own[part], damping_time[part] = pile.density * area * length[part], pile.damping_time
        bending[part] = pile.youngs_modulus * np.pi / 64 * (outer**4 - inner**4)
        shear = shear_stiffness(outer, inner, pile.youngs_modulus, pile.shear_modulus)
        shear_ratio[part] = 12 * bending[part] / (shear * length[part] ** 2)
        displaced = environment.water_density * np.pi / 4 * outer**2 * length[part]
        water[part] = pile.added_mass_coefficient * displaced * (middle[part] < 0)
        if pile.flooded_to is not None:
            water[part] += displaced * (inner / outer) ** 2 * (middle[part] < pile.flooded_to)
        for level, mass in pile.point_masses.items():
            own += mass * _shares(level, middle)
    carried = top_weight + environment.gravity * (np.cumsum(own[::-1])[::-1] - own / 2)

    stiffness, damping = np.zeros((2, 2 * len(height), 2 * len(height)))
    chord = np.array([1.0, 0.0, -1.0, 0.0])
    for i in range(len(length)):
        block = (slice(2 * i, 2 * i + 4),) * 2
        elastic = element_stiffness(bending[i], length[i], shear_ratio[i])
        stiffness[block] += elastic - carried[i] / length[i] * np.outer(chord, chord)
        damping[block] += elastic * damping_time[i]
    if pile and pile.soil:
        coupling = pile.soil.coupling
        springs = soil * np.array([[pile.soil.lateral, coupling], [coupling, pile.soil.rocking]])
        stiffness[:2, :2] += springs
        damping[:2, :2] += springs * pile.damping_time
    return Beam(height, own, own + water, stiffness, damping, clamped=not (pile and pile.soil))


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
