"""The support structure's lowest fore-aft and side-to-side modes, its yaw, and any hull's
motions."""

import copy
from dataclasses import replace
from typing import Self

import numpy as np
from scipy import linalg

from mudline.arrays import Flags, Floats
from mudline.errors import InputError
from mudline.simulators.builtin.rotor.nacelle import Nacelle
from mudline.simulators.builtin.support.beam import Beam, assemble_beam
from mudline.simulators.builtin.support.kinds import support_of
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring

_BENDING = 3  # The most modes in each plane.
# Yaw and the third modes are left out above this. Little load is there, and the step would shrink.
_HIGHEST = 2 * np.pi * 4.0  # rad/s
# Where the modes of each plane are among all. Those that every turbine has come first. The
# coordinate of yaw is the nacelle's angle about the tower's axis.
PLANES, YAW = ([0, 1, 5], [2, 3, 6]), 4
# A floater's six come last. Its tower bends in the modes that it has on a hull that is held.
HULL = 2 * _BENDING + 1
SURGE, SWAY, HEAVE, ROLL, PITCH, HULL_YAW, MODES = range(HULL, HULL + 7)


class SupportModes:
    """The motion of points on the axis in each mode."""

    def __init__(self, turbine: Turbine, nacelle: Nacelle, soil: float, kept: Flags) -> None:
        carried = nacelle.mass * turbine.environment.gravity
        yaw = _yaw_spring(turbine) if kept[YAW] else None
        beams = [assemble_beam(turbine, soil, carried, sideways=side) for side in (False, True)]
        self.beams, self._yaw = beams, yaw
        # From the top node's displacement and slope in each plane to the top's six motions.
        planes = np.zeros((2, 6, 2))
        planes[0, 0, 0] = planes[0, 4, 1] = planes[1, 1, 0] = 1
        planes[1, 3, 1] = -1
        try:
            self._vectors = [
                beam.modes(p.T @ nacelle.mass_matrix @ p, _BENDING) * kept[place]
                for place, beam, p in zip(PLANES, beams, planes, strict=True)
            ]
        except linalg.LinAlgError:
            raise InputError(
                f"With a soil factor of {soil:g} the structure falls over under its own weight. "
                "Check the factor, the soil's stiffness and the structure's sizes."
            ) from None
        self._places, self.floats = [*PLANES], bool(self.beam.rigid)
        if self.floats:
            self._places = [[*PLANES[0], SURGE, PITCH], [*PLANES[1], SWAY, ROLL]]
            for plane, sign in enumerate((1, -1)):
                rigid = np.eye(len(self._vectors[plane]), 2) * [1, sign]
                self._vectors[plane] = np.hstack([self._vectors[plane], rigid])
        self._shapes = [beam.freedoms @ q for beam, q in zip(beams, self._vectors, strict=True)]
        self.top = np.zeros((6, MODES))
        for place, p, shape in zip(self._places, planes, self._shapes, strict=True):
            self.top[:, place] = p @ shape[-2:]
        self.top[5, YAW] = bool(yaw)
        self.top[2, HEAVE] = self.top[5, HULL_YAW] = self.floats

    def in_water_of(self, turbine: Turbine) -> Self:
        """The same shapes, with the added mass of that turbine's water level. A change of shape
        would move the frequencies only to the second order."""
        other = copy.copy(self)
        moving = self.beam.structural_mass + support_of(turbine).carried_along(self.beam.height)
        other.beams = [replace(beam, moving_mass=moving) for beam in self.beams]
        return other

    @property
    def beam(self) -> Beam:
        """The fore-aft one. Both have the same nodes, masses and soil."""
        return self.beams[0]

    @property
    def first_shape(self) -> Floats:
        """Each node's displacement and slope in the first fore-aft mode."""
        return self._shapes[0][:, 0]

    def at(self, heights: Floats | float) -> Floats:
        """(..., x or y, mode)."""
        motion = np.zeros((*np.shape(heights), 2, MODES))
        for plane, (places, shapes) in enumerate(zip(self._places, self._shapes, strict=True)):
            for place, shape in zip(places, shapes[::2].T, strict=True):
                motion[..., plane, place] = np.interp(heights, self.beam.height, shape)
        return motion

    def project(self, name: str) -> Floats:
        """The modal `mass`, `stiffness` or `damping` matrix, without what the top carries."""
        matrix = np.zeros((MODES, MODES))
        for place, beam, vectors in zip(self._places, self.beams, self._vectors, strict=True):
            matrix[np.ix_(place, place)] = vectors.T @ getattr(beam, name) @ vectors
        matrix[YAW, YAW] = getattr(self._yaw, "inertia" if name == "mass" else name, 0.0)
        if self.floats and name == "mass":
            matrix[HEAVE, HEAVE] = self.beam.structural_mass.sum()
        return matrix


def _yaw_spring(turbine: Turbine) -> TorsionSpring | None:
    """The support's torsion and the yaw bearing's spring in series. The tower does not twist."""
    given = support_of(turbine).torsion, turbine.nacelle.yaw_spring
    if not (springs := [spring for spring in given if spring]):
        return None
    stiffness = 1 / sum(1 / spring.stiffness for spring in springs)
    shares = np.array([stiffness / spring.stiffness for spring in springs])
    damping = shares**2 @ [spring.damping for spring in springs]
    inertia = np.cumsum(shares) ** 2 @ [spring.inertia for spring in springs]
    return TorsionSpring(stiffness=stiffness, damping=damping, inertia=inertia)


def choose_modes(turbine: Turbine, nacelle: Nacelle) -> Flags:
    """Two modes in each plane, and yaw if it is soft. A tower with a deck's shapes also gets the
    third modes, if they are low."""
    kept = np.ones(MODES, dtype=bool)
    modes = SupportModes(turbine, nacelle, 1.0, kept)
    stiffness, mass = (np.diag(modes.project(name)) for name in ("stiffness", "mass"))
    kept[YAW] = stiffness[YAW] < _HIGHEST**2 * (mass[YAW] + nacelle.mass_matrix[5, 5])
    third = slice(YAW + 1, HULL)
    kept[third] = bool(turbine.tower.modes) and stiffness[third].max() < _HIGHEST**2
    return kept
