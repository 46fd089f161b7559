"""A round pile in the sea, on coupled springs at the mudline or clamped there."""

from typing import cast

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements, shares, tube_stiffness
from mudline.turbine import Turbine
from mudline.turbine.description import Monopile
from mudline.waves import Sea, water_kinematics


class MonopileSupport:
    """A Timoshenko beam, which the waves load by Morison's equation."""

    def __init__(self, turbine: Turbine) -> None:
        self._pile = cast(Monopile, turbine.monopile)
        self._environment, self._top = turbine.environment, turbine.tower.height[0]
        self.torsion = self._pile.torsion

    def complete(self, elements: Elements) -> None:
        pile, in_pile = self._pile, elements.middle < self._top
        middle, length = elements.middle[in_pile], elements.length[in_pile]
        outer = self._diameter(middle)
        inner = outer - 2 * np.interp(middle, pile.height, pile.wall)
        area = np.pi / 4 * (outer**2 - inner**2)
        elements.mass[in_pile] = pile.density * area * length
        elements.damping_time[in_pile] = pile.damping_time
        moduli = pile.youngs_modulus, pile.shear_modulus
        elements.bending[in_pile], shear_ratio = tube_stiffness(outer, inner, length, *moduli)
        elements.shear_ratio[in_pile] = shear_ratio * pile.shear_deformation
        displaced = self._environment.water_density * np.pi / 4 * outer**2 * length
        elements.water[in_pile] = pile.added_mass_coefficient * displaced * (middle < 0)
        if pile.flooded_to is not None:
            elements.water[in_pile] += displaced * (inner / outer) ** 2 * (middle < pile.flooded_to)
        for level, mass in pile.point_masses.items():
            # A mass on the pile's top must not load the tower's base.
            near = in_pile if level <= self._top else ~in_pile
            elements.mass[near] += mass * shares(level, elements.middle[near])

    def springs(self, soil: float) -> tuple[Floats, Floats]:
        stiffness = np.zeros((2, 2))
        if given := self._pile.soil:
            stiffness[:] = [given.lateral, given.coupling], [given.coupling, given.rocking]
        return soil * stiffness, soil * stiffness * self._pile.damping_time

    def shapes(self, stiffness: Floats) -> Floats:
        first = 0 if self._pile.soil else 2
        shapes = np.eye(len(stiffness))[:, first:]
        if self._pile.static_shapes:
            inner, shapes = slice(first, -2), shapes[:, -2:]
            shapes[inner] = -np.linalg.solve(stiffness[inner, inner], stiffness[inner, -2:])
        return shapes

    def morison(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        diameter = self._diameter(heights)
        water = self._environment.water_density * diameter * lengths
        inertia = (1 + self._pile.added_mass_coefficient) * np.pi / 4 * diameter * water
        return self._pile.drag_coefficient * water / 2, inertia

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        depth, gravity = self._environment.water_depth, self._environment.gravity
        diameters = self._diameter(heights) if diffraction or self._pile.diffraction else None
        return water_kinematics(
            sea, heights, depth=depth, gravity=gravity, samples=samples, diameters=diameters
        )

    def _diameter(self, heights: Floats) -> Floats:
        return np.interp(heights, self._pile.height, self._pile.diameter)
