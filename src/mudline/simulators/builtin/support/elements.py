"""Beam elements in one vertical plane. Each node has a displacement and a slope, in that order."""

import math
from bisect import insort
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from mudline.arrays import Flags, Floats, linear_shares
from mudline.turbine.ground import Soil
from mudline.turbine.support import Tube, is_step

_SHORTEST = 0.05  # m. A shorter element would only spoil the matrices' condition.


class Elements:
    """Those between nodes at these heights. Their properties start at zero."""

    def __init__(self, height: Floats) -> None:
        self.length, self.middle = np.diff(height), (height[1:] + height[:-1]) / 2
        self.mass = np.zeros(len(self.length))  # kg
        # EI, the phi of `element_stiffness`, and the damping matrix over the stiffness matrix.
        self.bending, self.shear_ratio, self.damping_time = np.zeros((3, len(self.length)))

    def add_mass(self, mass: float, height: float, among: Flags) -> None:
        """Share a point mass between the two nearest of those elements."""
        self.mass[among] += mass * linear_shares(height, self.middle[among])


def meshed(joints: Sequence[float], longest: float, wanted: Iterable[float] = ()) -> Floats:
    """Nodes at the `joints`, at the `wanted` heights between them, and at most `longest` apart."""
    nodes = list(joints)
    for height in wanted:
        if nodes[0] < height < nodes[-1] and np.abs(np.subtract(nodes, height)).min() > _SHORTEST:
            insort(nodes, height)
    pieces = [
        np.linspace(low, high, math.ceil((high - low) / longest), endpoint=False)
        for low, high in pairwise(nodes)
    ]
    return np.append(np.concatenate(pieces), nodes[-1])


def steps_of(tubes: Iterable[Tube]) -> list[float]:
    """The heights at which their sizes jump."""
    return [low for tube in tubes for low, high in pairwise(tube.height) if is_step(low, high)]


def coupled(soil: Soil | None) -> Floats:
    """The stiffness (1, 2, 2) of springs at one node, and zeros for a clamp."""
    if soil is None:
        return np.zeros((1, 2, 2))
    return np.array([[[soil.lateral, soil.coupling], [soil.coupling, soil.rocking]]])


def tube_stiffness(
    outer: Floats, inner: Floats, length: Floats, youngs: float, shear: float
) -> tuple[Floats, Floats]:
    """EI and phi = 12 EI / (k G A h^2) for these diameters and moduli (Hutchinson 2001)."""
    ratio, nu = inner / outer, youngs / (2 * shear) - 1
    square = (1 + ratio**2) ** 2
    below = square * (7 + 14 * nu + 8 * nu**2) + 4 * ratio**2 * (5 + 10 * nu + 4 * nu**2)
    shearing = 6 * (1 + nu) ** 2 * square / below * shear * np.pi / 4 * (outer**2 - inner**2)
    bending = youngs * np.pi / 64 * (outer**4 - inner**4)
    return bending, 12 * bending / (shearing * length**2)


def element_stiffness(bending: float, h: float, phi: float) -> Floats:
    """Stiffness of a Timoshenko element of length `h`; `phi` is 0 without shear deformation."""
    matrix = [
        [12, 6 * h, -12, 6 * h],
        [6 * h, (4 + phi) * h**2, -6 * h, (2 - phi) * h**2],
        [-12, -6 * h, 12, -6 * h],
        [6 * h, (2 - phi) * h**2, -6 * h, (4 + phi) * h**2],
    ]
    return bending / (h**3 * (1 + phi)) * np.array(matrix)


def assembled(blocks: Sequence[Floats]) -> Floats:
    """The matrix of a chain of elements, from the 4 x 4 matrix of each."""
    matrix = np.zeros((2 * len(blocks) + 2,) * 2)
    for i, block in enumerate(blocks):
        matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += block
    return matrix
