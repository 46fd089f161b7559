"""The part of a pile that is in the ground, as a beam on the soil's reaction curves."""

from functools import lru_cache

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.builtin.support.elements import (
    assembled,
    element_stiffness,
    meshed,
    steps_of,
    tube_stiffness,
)
from mudline.structure.soil import SoilSprings
from mudline.turbine.ground import Ground
from mudline.turbine.support import Monopile

_LONGEST, _PER_DIAMETER, _MOST_ELEMENTS = 0.5, 12, 120  # The first is in metres.
_ITERATIONS, _SETTLED = 300, 1e-6


class EmbeddedPile:
    """Its nodes are at the heights `height`, from the toe up to the mudline at `bed`."""

    def __init__(self, pile: Monopile, ground: Ground, bed: float) -> None:
        toe = pile.height[0]
        longest = min(_LONGEST, min(pile.diameter) / _PER_DIAMETER)
        wanted = [*(bed - depth for depth in ground.depths), *steps_of([pile])]
        self.height = meshed([toe, bed], max(longest, (bed - toe) / _MOST_ELEMENTS), wanted)
        middle, length = (self.height[1:] + self.height[:-1]) / 2, np.diff(self.height)
        outer, wall = (np.interp(middle, pile.height, size) for size in (pile.diameter, pile.wall))
        moduli = pile.youngs_modulus, pile.shear_modulus
        bending, shear_ratio = tube_stiffness(outer, outer - 2 * wall, length, *moduli)
        blocks = map(element_stiffness, bending, length, shear_ratio * ground.shear_deformation)
        self._elastic = assembled(list(blocks))
        diameters = np.interp(self.height, pile.height, pile.diameter)
        self._soil = SoilSprings(ground, bed - self.height, diameters)
        #: The matrices (node, 2, 2) of the soil's secant stiffness under the ground's own load.
        self.springs = self.under(*ground.load)[1]

    def under(self, shear: float, moment: float) -> tuple[Floats, Floats]:
        """The deflection and the rotation (node, 2) under this load at the mudline, and the
        secant springs that hold the pile there."""
        load, motion = np.zeros(len(self._elastic)), np.zeros((len(self.height), 2))
        load[-2:] = shear, moment
        for _ in range(_ITERATIONS):
            springs, last = self._soil.secant(motion), motion
            try:
                factors = linalg.cho_factor(self._elastic + linalg.block_diag(*springs))
            except linalg.LinAlgError:
                break
            motion = linalg.cho_solve(factors, load).reshape(-1, 2)
            if self._soil.is_linear or np.abs(motion - last).max() <= _SETTLED * abs(motion).max():
                return motion, springs
        raise InputError(
            f"The soil cannot hold the pile under a shear of {shear / 1e6:.3g} MN and a moment of "
            f"{moment / 1e6:.3g} MN m at the mudline. Check the load, the embedded length, the "
            "scour and the units of the soil's table."
        )


def embedded_pile(pile: Monopile, bed: float) -> EmbeddedPile | None:
    """None for a pile that ends at the seabed. The iteration is done once for each pile."""
    return _embedded_pile(pile.model_dump_json(), bed) if pile.ground else None


@lru_cache(maxsize=64)
def _embedded_pile(description: str, bed: float) -> EmbeddedPile | None:
    pile = Monopile.model_validate_json(description)
    return EmbeddedPile(pile, pile.ground, bed) if pile.ground else None
