"""A design's first natural frequencies, and how each can's wall moves them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Floats
from mudline.results.sizing import FirstFrequencies
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.structure.cans import Can
from mudline.structure.vibration import FORE_AFT, SIDE_TO_SIDE
from mudline.turbine import Turbine
from mudline.turbine.support import tower_columns


@dataclass(frozen=True)
class Vibration:
    """That of a `turbine` whose soil springs have a factor within the `soil_range`."""

    turbine: Turbine
    soil_range: tuple[float, float]

    @cached_property
    def _dynamics(self) -> Dynamics:
        return Dynamics(self.turbine)

    @cached_property
    def frequencies(self) -> FirstFrequencies:
        """Those of the modes that `mudline structure` shows."""
        kinds, soils = (FORE_AFT, SIDE_TO_SIDE), self.soil_range * self.turbine.has_soil
        found = [
            [m.frequency for m in self._dynamics.modes(soil) if m.order == 1 and m.kind in kinds]
            for soil in (1.0, *soils)
        ]
        nominal, lowest, highest = np.mean(found[0]), np.min(found), np.max(found)
        return FirstFrequencies(nominal=nominal, lowest=lowest, highest=highest)

    def changes(self, can: Can, walls: Floats, density: float, youngs: float) -> Floats:
        """What other `walls` in one of its cans add to the logarithm of the frequency.

        By Rayleigh's quotient that is -(k (t0 / t - 1) + m (t / t0 - 1)) / 2, where k and m are the
        can's shares of the mode's strain energy and kinetic energy. It is exact to the first order
        but for shear, and only steers the search.
        """
        height, deflection, rotation = self._dynamics.first_shape()
        within, wall = np.diff(height.clip(can.bottom, can.top)), can.walls[0]
        diameter = np.interp((height[1:] + height[:-1]) / 2, [can.bottom, can.top], can.diameters)
        tube = tower_columns(diameter, wall, density, youngs)
        strain = within * tube["stiffness"] @ (np.diff(rotation) / np.diff(height)) ** 2
        kinetic = within * tube["mass"] @ ((deflection[1:] + deflection[:-1]) / 2) ** 2
        share = strain / (2 * np.pi * self.frequencies.nominal) ** 2
        return -(share * (wall / walls - 1) + kinetic * (walls / wall - 1)) / 2
