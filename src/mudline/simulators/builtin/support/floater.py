"""A rigid hull that floats, on which the tower is clamped."""

import numpy as np
from scipy import fft

from mudline.arrays import Floats
from mudline.simulators.builtin.support.land import LandSupport
from mudline.waves import Sea


class FloaterSupport(LandSupport):
    """Like the land it has no elements. The water loads it as a whole, in `kernels/hull.py`."""

    floats = True

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        _, size, _, phase = sea.components().T
        spectrum = np.append(0, size / 2 * np.exp(1j * np.radians(phase)))
        elevation = fft.irfft(spectrum, samples, norm="forward")
        return elevation, *super().water(sea, heights, samples, diffraction=diffraction)[1:]
