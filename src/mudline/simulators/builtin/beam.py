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
        matrix = np.zeros((len(heights), 2 * len(self.height)))
        for node, unit in enumerate(np.eye(len(self.height))):
            matrix[:, 2 * node] = np.interp(heights, self.height, unit)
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


def assemble_beam(turbine: Turbine, soil: float, top_weight: float) -> Beam:
    """The beam with all its springs multiplied by `soil`, carrying `top_weight` (N)."""
    pile, tower, environment = turbine.monopile, turbine.tower, turbine.environment
    joints = sorted({pile.height[0], 0.0, tower.height[0], tower.height[-1]})
    pieces = [
        np.linspace(low, high, math.ceil((high - low) / _ELEMENT_LENGTH), endpoint=False)
        for low, high in pairwise(joints)
    ]
    height = np.append(np.concatenate(pieces), joints[-1])
    length, middle = np.diff(height), (height[1:] + height[:-1]) / 2
    in_pile = middle < tower.height[0]

    outer = np.interp(middle, pile.height, pile.diameter)
    inner = outer - 2 * np.interp(middle, pile.height, pile.wall)
    area = np.pi / 4 * (outer**2 - inner**2)
    pile_bending = pile.youngs_modulus * np.pi / 64 * (outer**4 - inner**4)
    bending = np.where(in_pile, pile_bending, np.interp(middle, tower.height, tower.stiffness))
    poisson = pile.youngs_modulus / (2 * pile.shear_modulus) - 1
    shear = _shear_coefficient(inner / outer, poisson) * pile.shear_modulus * area
    shear_ratio = np.where(in_pile, 12 * bending / (shear * length**2), 0.0)
    own = length * np.where(
        in_pile, pile.density * area, np.interp(middle, tower.height, tower.mass)
    )
    water = environment.water_density * np.pi / 4 * outer**2 * length * (middle < 0)
    carried = top_weight + environment.gravity * (np.cumsum(own[::-1])[::-1] - own / 2)

    stiffness, damping = np.zeros((2, 2 * len(height), 2 * len(height)))
    chord = np.array([1.0, 0.0, -1.0, 0.0])
    for i in range(len(length)):
        block = (slice(2 * i, 2 * i + 4),) * 2
        elastic = _element(bending[i], length[i], shear_ratio[i])
        stiffness[block] += elastic - carried[i] / length[i] * np.outer(chord, chord)
        damping[block] += elastic * (pile if in_pile[i] else tower).damping_time
    if pile.soil:
        coupling = pile.soil.coupling
        springs = soil * np.array([[pile.soil.lateral, coupling], [coupling, pile.soil.rocking]])
        stiffness[:2, :2] += springs
        damping[:2, :2] += springs * pile.damping_time
    moving = own + pile.added_mass_coefficient * water
    return Beam(height, own, moving, stiffness, damping, clamped=pile.soil is None)


def _shear_coefficient(ratio: Floats, nu: float) -> Floats:
    """Of a tube whose inner diameter is `ratio` times the outer (Hutchinson 2001)."""
    square = (1 + ratio**2) ** 2
    below = square * (7 + 14 * nu + 8 * nu**2) + 4 * ratio**2 * (5 + 10 * nu + 4 * nu**2)
    return 6 * (1 + nu) ** 2 * square / below


def _element(bending: float, h: float, phi: float) -> Floats:
    """Stiffness of a Timoshenko element of length `h`; `phi` is 0 without shear deformation."""
    matrix = [
        [12, 6 * h, -12, 6 * h],
        [6 * h, (4 + phi) * h**2, -6 * h, (2 - phi) * h**2],
        [-12, -6 * h, 12, -6 * h],
        [6 * h, (2 - phi) * h**2, -6 * h, (4 + phi) * h**2],
    ]
    return bending / (h**3 * (1 + phi)) * np.array(matrix)
