"""The support structure in its lowest fore-aft and side-to-side modes and in yaw, and its loads.

The structure is round, and is solved in the yawed nacelle's frame. All that acts on it at one
instant is one vector of *actions*: the x and the y force at each station, the force and moment at
the hub (in the shaft's axes), the modal displacements and accelerations, and a one for the weight.
Section loads are sums of these, which needs far fewer modes than curvature would.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import linalg

from mudline.arrays import Flags, Floats
from mudline.errors import InputError
from mudline.simulators.builtin.kernels.lanes import LANES, in_lanes
from mudline.simulators.builtin.rotor.nacelle import Nacelle, point_motion
from mudline.simulators.builtin.support.beam import assemble_beam
from mudline.simulators.builtin.support.kinds import support_of
from mudline.simulators.builtin.support.stations import load_stations, shares_above
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring

_BENDING = 3  # The most modes in each plane.
# Yaw and the third modes are left out above this. Little load is there, and the step would shrink.
_HIGHEST = 2 * np.pi * 4.0  # rad/s
# Where the modes of each plane are among all. Those that every turbine has come first. The
# coordinate of yaw is the nacelle's angle about the tower's axis.
_FORE_AFT, _SIDEWAYS, YAW = [0, 1, 5], [2, 3, 6], 4
_PLANES = _FORE_AFT, _SIDEWAYS
MODES = 2 * _BENDING + 1
# Where each kind of action starts.
HUB = 2 * LANES
DISPLACEMENT = HUB + 6
ACCELERATION = DISPLACEMENT + MODES
WEIGHT = ACCELERATION + MODES
ACTIONS = WEIGHT + 1


class ModalSupport(NamedTuple):
    """Support and tower for the time loop. A mode that the turbine lacks is zero throughout."""

    used: tuple[int, ...]
    """The modes that the time loop visits. It is compiled for each length of this tuple."""
    mass: Floats
    damping: Floats
    stiffness: Floats
    weight: Floats
    """Modal force of the off-centre weight on the top."""
    hub_motion: Floats
    """(axis, mode): how the hub moves, and so what work each load there does."""
    top_motion: Floats
    """How far the tower's top moves downwind in each mode."""
    station_motion: Floats
    """(mode, x or y, station)."""
    sections: Floats
    """(load, action): fx, fy, fz, mx, my and mz of each section, from above on the part below."""


class _Modes:
    """The motion of points on the axis in each mode."""

    def __init__(self, turbine: Turbine, nacelle: Nacelle, soil: float, kept: Flags) -> None:
        carried = nacelle.mass * turbine.environment.gravity
        yaw = _yaw_spring(turbine) if kept[YAW] else None
        beams = [assemble_beam(turbine, soil, carried, sideways=side) for side in (False, True)]
        self.beams, self.beam, self._yaw = beams, beams[0], yaw
        # From the top node's displacement and slope in each plane to the top's six motions.
        planes = np.zeros((2, 6, 2))
        planes[0, 0, 0] = planes[0, 4, 1] = planes[1, 1, 0] = 1
        planes[1, 3, 1] = -1
        try:
            self._vectors = [
                beam.modes(p.T @ nacelle.mass_matrix @ p, _BENDING) * kept[place]
                for place, beam, p in zip(_PLANES, beams, planes, strict=True)
            ]
        except linalg.LinAlgError:
            raise InputError(
                f"With a soil factor of {soil:g} the structure falls over under its own weight. "
                "Check the factor, and the stiffnesses in the turbine file."
            ) from None
        self._shapes = [beam.freedoms @ q for beam, q in zip(beams, self._vectors, strict=True)]
        self.top = np.zeros((6, MODES))
        for place, p, shape in zip(_PLANES, planes, self._shapes, strict=True):
            self.top[:, place] = p @ shape[-2:]
        self.top[5, YAW] = bool(yaw)

    def at(self, heights: Floats) -> Floats:
        """(height, direction, mode)."""
        rows, motion = self.beam.displacement(heights), np.zeros((len(heights), 3, MODES))
        motion[:, 0, _FORE_AFT], motion[:, 1, _SIDEWAYS] = (rows @ shape for shape in self._shapes)
        return motion

    def project(self, name: str) -> Floats:
        """The modal `mass`, `stiffness` or `damping` matrix, without what the top carries."""
        matrix = np.zeros((MODES, MODES))
        for place, beam, vectors in zip(_PLANES, self.beams, self._vectors, strict=True):
            matrix[np.ix_(place, place)] = vectors.T @ getattr(beam, name) @ vectors
        matrix[YAW, YAW] = getattr(self._yaw, "inertia" if name == "mass" else name, 0.0)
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
    modes = _Modes(turbine, nacelle, 1.0, kept)
    stiffness, mass = (np.diag(modes.project(name)) for name in ("stiffness", "mass"))
    kept[YAW] = stiffness[YAW] < _HIGHEST**2 * (mass[YAW] + nacelle.mass_matrix[5, 5])
    kept[YAW + 1 :] = bool(turbine.tower.modes) and stiffness[YAW + 1 :].max() < _HIGHEST**2
    return kept


def assemble_support(
    turbine: Turbine, nacelle: Nacelle, soil: float, cuts: Iterable[float], kept: Flags
) -> ModalSupport:
    """With the modes that are `kept`, and the loads at the heights `cuts`."""
    modes = _Modes(turbine, nacelle, soil, kept)
    carried = nacelle.mass * turbine.environment.gravity
    hub = np.kron(np.eye(2), nacelle.axes) @ point_motion(nacelle.apex)
    weight = point_motion(nacelle.centre).T @ np.array([0, 0, -carried, 0, 0, 0])
    # The centre of mass is above the top, so it moves further out as the top leans.
    tipping = np.diag([0.0, 0, 0, 1, 1, 0]) * nacelle.centre[2]
    if modes.top[5, YAW]:  # Yaw moves it sideways, and so downhill on a tower that leans.
        tipping[3:5, 5] = tipping[5, 3:5] = -nacelle.centre[:2]
    leaning = carried * tipping @ modes.top
    inertia = -nacelle.mass_matrix @ modes.top
    on_top = np.column_stack([np.zeros((6, HUB)), hub.T, leaning, inertia, weight])
    return ModalSupport(
        used=tuple(range(MODES if modes.top[:, YAW:].any() else YAW)),
        mass=modes.project("mass") + modes.top.T @ nacelle.mass_matrix @ modes.top,
        damping=modes.project("damping"),
        stiffness=modes.project("stiffness") - modes.top.T @ leaning,
        weight=modes.top.T @ weight,
        hub_motion=hub @ modes.top,
        top_motion=modes.top[0].copy(),
        station_motion=in_lanes(modes.at(load_stations(turbine, 0.0).height)[:, :2].T),
        sections=np.vstack([_section(turbine, cut, modes, on_top) for cut in cuts]),
    )


def _section(turbine: Turbine, cut: float, modes: _Modes, on_top: Floats) -> Floats:
    """The sum of all that acts above the height `cut`, as a matrix on the actions."""
    beam = modes.beam
    rows = point_motion(np.array([0, 0, beam.height[-1] - cut])).T @ on_top
    shear, moment = shares_above(turbine, cut)
    rows[0, :LANES] = rows[1, LANES:HUB] = shear
    rows[4, :LANES], rows[3, LANES:HUB] = moment, -moment

    ends = np.maximum(beam.height, cut)
    above, middle = np.diff(ends) / np.diff(beam.height), (ends[1:] + ends[:-1]) / 2
    motion = modes.at(np.append(middle, beam.height[-1]))
    inertia = -(above * beam.moving_mass)[:, None, None] * motion[:-1]
    arms = np.outer(middle - cut, [0, 0, 1])[:, :, None]
    rows[:3, ACCELERATION:WEIGHT] += inertia.sum(axis=0)
    rows[3:, ACCELERATION:WEIGHT] += np.cross(arms, inertia, axis=1).sum(axis=0)

    of_elements = turbine.environment.gravity * above * beam.structural_mass
    weights = np.append(of_elements, -on_top[2, WEIGHT])
    sway = np.einsum("h,hdm->dm", weights, motion - modes.at(np.array([cut])))
    rows[3, DISPLACEMENT:ACCELERATION] -= sway[1]
    rows[4, DISPLACEMENT:ACCELERATION] += sway[0]
    rows[2, WEIGHT] = -weights.sum()
    return rows
