"""Beam elements in one vertical plane. Each node has a displacement and a slope, in that order."""

from collections.abc import Sequence

import numpy as np

from mudline.arrays import Floats


class Elements:
    """Those between nodes at these heights. Their properties start at zero."""

    def __init__(self, height: Floats) -> None:
        self.length, self.middle = np.diff(height), (height[1:] + height[:-1]) / 2
        # In kg: the structure's mass, and that of the water which moves along but has no weight.
        self.mass, self.water = np.zeros((2, len(self.length)))
        # EI, the phi of `element_stiffness`, and the damping matrix over the stiffness matrix.
        self.bending, self.shear_ratio, self.damping_time = np.zeros((3, len(self.length)))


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


def shares(levels: Floats | float, heights: Floats) -> Floats:
    """(level, height): the weights of linear interpolation between the `heights`."""
    places = np.arange(len(heights))
    return np.maximum(1 - np.abs(np.subtract.outer(np.interp(levels, heights, places), places)), 0)
