"""The support structure in two fore-aft and two side-to-side modes, and its section loads.

The structure is round, so it is solved in the yawed nacelle's frame. All that acts on it at one
instant is one vector of *actions*: the force and moment at the hub (in the shaft's axes), the x
and y force at each station, the modal displacements and accelerations, and a one for the weight.
Section loads are sums of these, which needs far fewer modes than curvature would.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.builtin.beam import Beam, assemble_beam
from mudline.simulators.builtin.nacelle import Nacelle, point_motion
from mudline.turbine import Turbine

MODES = 4
WET_STATIONS, DRY_STATIONS = 10, 4
STATIONS = WET_STATIONS + DRY_STATIONS
FIRST_STATION = 6
FIRST_MODE = FIRST_STATION + 2 * STATIONS
ACTIONS = FIRST_MODE + 2 * MODES + 1


class Stations(NamedTuple):
    """Gauss points at which the water, and then the wind, load the pile and the tower."""

    height: Floats
    drag: Floats
    """Force per squared relative velocity."""
    inertia: Floats
    """Force per acceleration of the water."""


class Support(NamedTuple):
    mass: Floats
    damping: Floats
    stiffness: Floats
    weight: Floats
    """Modal force of the off-centre weight on the top."""
    motion: Floats
    """(action, mode): how the hub and each station move, and so what work each force does."""
    sections: Floats
    """(load, action): fx, fy, fz, mx, my and mz of each section, from above on the part below."""


def load_stations(turbine: Turbine) -> Stations:
    pile, tower, environment = turbine.monopile, turbine.tower, turbine.environment
    wet, wet_length = _gauss(-environment.water_depth, 0.0, WET_STATIONS)
    dry, dry_length = _gauss(tower.height[0], tower.height[-1], DRY_STATIONS)
    diameter = np.interp(wet, pile.height, pile.diameter)
    water = environment.water_density * diameter * wet_length
    air = environment.air_density * np.interp(dry, tower.height, tower.diameter) * dry_length
    inertia = (1 + pile.added_mass_coefficient) * np.pi / 4 * diameter * water
    return Stations(
        height=np.concatenate([wet, dry]),
        drag=np.concatenate([pile.drag_coefficient * water, tower.drag_coefficient * air]) / 2,
        inertia=np.concatenate([inertia, np.zeros(DRY_STATIONS)]),
    )


def _gauss(low: float, high: float, count: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(count)
    return low + (points + 1) * (high - low) / 2, weights * (high - low) / 2


class _Modes:
    """The motion of points on the axis in each mode: fore-aft modes first."""

    def __init__(self, beam: Beam, nacelle: Nacelle) -> None:
        self.beam = beam
        # From the top node's displacement and slope in each plane to the top's six motions.
        planes = np.zeros((2, 6, 2))
        planes[0, 0, 0] = planes[0, 4, 1] = planes[1, 1, 0] = 1
        planes[1, 3, 1] = -1
        self.shapes = [beam.modes(p.T @ nacelle.mass_matrix @ p, MODES // 2) for p in planes]
        self.top = np.hstack([p @ s[-2:] for p, s in zip(planes, self.shapes, strict=True)])

    def at(self, heights: Floats) -> Floats:
        """(height, direction, mode)."""
        rows, half = self.beam.displacement(heights), MODES // 2
        motion = np.zeros((len(heights), 3, MODES))
        motion[:, 0, :half], motion[:, 1, half:] = (rows @ shape for shape in self.shapes)
        return motion

    def project(self, matrix: Floats) -> Floats:
        return linalg.block_diag(*(shape.T @ matrix @ shape for shape in self.shapes))


def assemble_support(turbine: Turbine, nacelle: Nacelle, soil: float) -> Support:
    gravity = turbine.environment.gravity
    beam = assemble_beam(turbine, soil, nacelle.mass * gravity)
    try:
        modes = _Modes(beam, nacelle)
    except linalg.LinAlgError:
        raise InputError(
            f"With a soil factor of {soil:g} the structure falls over under its own weight. "
            "Check the factor, and the stiffnesses in the turbine file."
        ) from None
    stations = load_stations(turbine).height
    hub = np.kron(np.eye(2), nacelle.axes) @ point_motion(nacelle.apex)
    weight = point_motion(nacelle.centre).T @ np.array([0, 0, -nacelle.mass * gravity, 0, 0, 0])
    # The centre of mass is above the top, so it moves further out as the top leans.
    leaning = np.diag([0, 0, 0, 1, 1, 0]) * nacelle.mass * gravity * nacelle.centre[2] @ modes.top

    on_top = np.zeros((6, ACTIONS))
    on_top[:, :FIRST_STATION] = hub.T
    on_top[:, FIRST_MODE:] = np.column_stack([leaning, -nacelle.mass_matrix @ modes.top, weight])
    cuts = (beam.height[0], turbine.tower.height[0])
    return Support(
        mass=modes.project(beam.mass) + modes.top.T @ nacelle.mass_matrix @ modes.top,
        damping=modes.project(beam.damping),
        stiffness=modes.project(beam.stiffness) - modes.top.T @ leaning,
        weight=modes.top.T @ weight,
        motion=np.vstack([hub @ modes.top, modes.at(stations)[:, :2].reshape(-1, MODES)]),
        sections=np.vstack([_section(cut, modes, on_top, stations, gravity) for cut in cuts]),
    )


def _section(cut: float, modes: _Modes, on_top: Floats, stations: Floats, gravity: float) -> Floats:
    """The sum of all that acts above the height `cut`, as a matrix on the actions."""
    beam = modes.beam
    displacement = slice(FIRST_MODE, FIRST_MODE + MODES)
    acceleration = slice(FIRST_MODE + MODES, FIRST_MODE + 2 * MODES)

    def carried_from(height: float) -> Floats:
        return point_motion(np.array([0, 0, height - cut])).T

    rows = carried_from(beam.height[-1]) @ on_top
    for index in np.flatnonzero(stations > cut):
        column = FIRST_STATION + 2 * index
        rows[:, column : column + 2] = carried_from(stations[index])[:, :2]
    above = beam.middle > cut
    middle = modes.at(beam.middle[above])
    for height, mass, motion in zip(
        beam.middle[above], beam.moving_mass[above], middle, strict=True
    ):
        rows[:, acceleration] -= mass * carried_from(height)[:, :3] @ motion

    weights = np.append(gravity * beam.own_mass[above], -on_top[2, -1])
    offsets = modes.at(np.append(beam.middle[above], beam.height[-1])) - modes.at(np.array([cut]))
    sway = np.einsum("h,hdm->dm", weights, offsets)
    rows[3, displacement] -= sway[1]
    rows[4, displacement] += sway[0]
    rows[2, -1] = -weights.sum()
    return rows
