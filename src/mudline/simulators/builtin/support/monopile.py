"""A round pile in the sea: embedded in the soil, on coupled springs at the mudline, or clamped."""

from typing import cast

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements, coupled, tube_stiffness
from mudline.simulators.builtin.support.embedment import embedded_pile
from mudline.turbine import Turbine
from mudline.turbine.support import Monopile
from mudline.waves import Sea, water_kinematics

_WITHIN = (np.arange(16) - 7.5) / 16  # The places in a strip at which marine growth is sampled.


class MonopileSupport:
    """A Timoshenko beam, which the waves load by Morison's equation."""

    floats = False

    def __init__(self, turbine: Turbine) -> None:
        self._pile = pile = cast(Monopile, turbine.monopile)
        self._environment, self._top = turbine.environment, turbine.tower.height[0]
        self._foot, self._seabed = turbine.foot, turbine.seabed
        self._embedded = embedded_pile(pile, turbine.foot)
        self.torsion, self.spring_time = pile.torsion, pile.damping_time
        self.held = self._embedded.height if self._embedded else np.array([turbine.foot])

    def complete(self, elements: Elements) -> None:
        pile, in_pile = self._pile, elements.middle < self._top
        middle, length = elements.middle[in_pile], elements.length[in_pile]
        outer, inner = self._diameters(middle)
        area = np.pi / 4 * (outer**2 - inner**2)
        elements.mass[in_pile] = pile.density * area * length
        elements.damping_time[in_pile] = pile.damping_time
        moduli = pile.youngs_modulus, pile.shear_modulus
        elements.bending[in_pile], shear_ratio = tube_stiffness(outer, inner, length, *moduli)
        in_soil = bool(pile.ground and pile.ground.shear_deformation)
        shears = np.where(middle < self._foot, in_soil, pile.shear_deformation)
        elements.shear_ratio[in_pile] = shear_ratio * shears
        for level, mass in pile.point_masses.items():
            # A mass on the pile's top must not load the tower's base.
            elements.add_mass(mass, level, in_pile if level <= self._top else ~in_pile)

    def carried_along(self, heights: Floats) -> Floats:
        middle, length = (heights[1:] + heights[:-1]) / 2, np.diff(heights)
        pile, environment = self._pile, self._environment
        (outer, inner), (wetted, _, added) = self._diameters(middle), self._fouled(middle, length)
        per_square = environment.water_density * np.pi / 4
        wet = np.diff(np.clip(heights, min(self._seabed, self._foot), environment.water_level))
        mass = per_square * added * wetted**2 * wet
        if pile.flooded_to is not None:
            is_flooded = (middle > self._foot) & (middle < min(pile.flooded_to, self._top))
            mass += per_square * inner**2 * length * is_flooded
        if growth := pile.marine_growth:
            mass += growth.density * np.pi / 4 * (wetted**2 - outer**2) * length
        return mass

    def springs(self) -> Floats:
        return self._embedded.springs if self._embedded else coupled(self._pile.soil)

    def yielding(self, shear: float, moment: float) -> Floats:
        if self._embedded:
            return self._embedded.under(shear, moment)[0][-1]
        return np.linalg.pinv(self.springs()[0]) @ [shear, moment]

    def shapes(self, stiffness: Floats) -> Floats:
        first = 0 if self._pile.soil or self._embedded else 2
        shapes = np.eye(len(stiffness))[:, first:]
        if self._pile.static_shapes:
            inner, shapes = slice(first, -2), shapes[:, -2:]
            shapes[inner] = -np.linalg.solve(stiffness[inner, inner], stiffness[inner, -2:])
        return shapes

    def morison(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        diameter, drag, added = self._fouled(heights, lengths)
        water = self._environment.water_density * diameter * lengths
        return drag * water / 2, (1 + added) * np.pi / 4 * diameter * water

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        level, gravity = self._environment.water_level, self._environment.gravity
        diffracts = diffraction or self._pile.diffraction
        return water_kinematics(
            sea,
            heights - level,
            depth=level - self._seabed,
            gravity=gravity,
            samples=samples,
            diameters=self._fouled(heights, 0 * heights)[0] if diffracts else None,
            single_precision=True,
        )

    def _diameters(self, heights: Floats) -> tuple[Floats, Floats]:
        """The steel's outer and inner ones."""
        outer = np.interp(heights, self._pile.height, self._pile.diameter)
        return outer, outer - 2 * np.interp(heights, self._pile.height, self._pile.wall)

    def _fouled(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats, Floats]:
        """The diameter with any marine growth, and the drag and added-mass coefficients, as the
        means over strips of these `lengths`."""
        pile, diameter = self._pile, self._diameters(heights)[0]
        clean = np.array([[pile.drag_coefficient], [pile.added_mass_coefficient]])
        drag, added = clean + 0 * heights
        if growth := pile.marine_growth:
            places = heights[:, None] + lengths[:, None] * _WITHIN
            thickness = np.interp(places, growth.height, growth.thickness, 0.0, 0.0)
            thickness *= (places > self._seabed) & (places < self._top)
            rough = np.array([[growth.drag_coefficient], [growth.added_mass_coefficient]])
            drag, added = clean + (rough - clean) * (thickness > 0).mean(axis=1)
            diameter = diameter + 2 * thickness.mean(axis=1)
        return diameter, drag, added
