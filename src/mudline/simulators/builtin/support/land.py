"""A tower that is clamped to the ground."""

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring
from mudline.waves import Sea


class LandSupport:
    """It has no elements, no freedom and no water."""

    def __init__(self, turbine: Turbine) -> None:
        self.torsion: TorsionSpring | None = None

    def complete(self, elements: Elements) -> None:
        pass

    def springs(self, soil: float) -> tuple[Floats, Floats]:
        return np.zeros((2, 2)), np.zeros((2, 2))

    def shapes(self, stiffness: Floats) -> Floats:
        return np.empty((2, 0))

    def morison(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        return np.zeros_like(heights), np.zeros_like(heights)

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        return np.zeros(samples), np.zeros((samples, 1)), np.zeros((samples, 1))
