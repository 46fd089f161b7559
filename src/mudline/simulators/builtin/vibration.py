"""The lowest natural modes of a structure, for the support and the blades alike."""

import numpy as np
from scipy import linalg

from mudline.arrays import Floats


def lowest_modes(mass: Floats, stiffness: Floats, count: int) -> tuple[Floats, Floats]:
    """Squared frequencies, and shapes (freedom, mode) of unit modal mass. The mass may be singular.

    With fewer freedoms than `count`, the other modes are zero throughout.
    """
    found = min(count, len(mass))
    squares, shapes = np.zeros(count), np.zeros((len(mass), count))
    if found:
        inverse, vectors = linalg.eigh(mass, stiffness)
        squares[:found] = 1 / inverse[::-1][:found]
        shapes[:, :found] = vectors[:, ::-1][:, :found] * np.sqrt(squares[:found])
    return squares, shapes
