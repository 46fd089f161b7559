"""A tower that is clamped to the ground, or stands on a foundation's springs."""

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements, coupled
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring
from mudline.waves import Sea


class LandSupport:
    """It has no elements and no water."""

    floats = False

    def __init__(self, turbine: Turbine) -> None:
        self.torsion: TorsionSpring | None = None
        self.held, self.spring_time = np.array([turbine.foot]), turbine.tower.damping_time
        self._foundation = turbine.foundation

    def complete(self, elements: Elements) -> None:
        pass

    def carried_along(self, heights: Floats) -> Floats:
        return np.zeros(len(heights) - 1)

    def springs(self) -> Floats:
        return coupled(self._foundation)

    def yielding(self, shear: float, moment: float) -> Floats:
        return np.linalg.pinv(self.springs()[0]) @ [shear, moment]

    def shapes(self, stiffness: Floats) -> Floats:
        return np.eye(2) if self._foundation else np.empty((2, 0))

    def morison(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        return np.zeros_like(heights), np.zeros_like(heights)

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        return np.zeros(samples), np.zeros((samples, 1)), np.zeros((samples, 1))
