"""The support structure in two fore-aft and two side-to-side modes, and its section loads.

The structure is round, and is solved in the yawed nacelle's frame. All that acts on it at one
instant is one vector of *actions*: the x and the y force at each station, the force and moment at
the hub (in the shaft's axes), the modal displacements and accelerations, and a one for the weight.
Section loads are sums of these, which needs far fewer modes than curvature would.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.builtin.beam import Beam, assemble_beam
from mudline.simulators.builtin.kernels.lanes import LANES, in_lanes
from mudline.simulators.builtin.nacelle import Nacelle, point_motion
from mudline.simulators.builtin.stations import load_stations, shares_above
from mudline.turbine import Turbine

MODES = 4
# Where each kind of action starts.
HUB = 2 * LANES
DISPLACEMENT = HUB + 6
ACCELERATION = DISPLACEMENT + MODES
WEIGHT = ACCELERATION + MODES
ACTIONS = WEIGHT + 1


class Support(NamedTuple):
    mass: Floats
    damping: Floats
    stiffness: Floats
    weight: Floats
    """Modal force of the off-centre weight on the top."""
    hub_motion: Floats
    """(axis, mode): how the hub moves, and so what work each load there does."""
    station_motion: Floats
    """(mode, x or y, station)."""
    sections: Floats
    """(load, action): fx, fy, fz, mx, my and mz of each section, from above on the part below."""


class _Modes:
    """The motion of points on the axis in each mode: fore-aft modes first."""

    def __init__(self, beams: list[Beam], nacelle: Nacelle) -> None:
        self.beams, self.beam = beams, beams[0]
        # From the top node's displacement and slope in each plane to the top's six motions.
        planes = np.zeros((2, 6, 2))
        planes[0, 0, 0] = planes[0, 4, 1] = planes[1, 1, 0] = 1
        planes[1, 3, 1] = -1
        self.shapes = [
            beam.modes(p.T @ nacelle.mass_matrix @ p, MODES // 2)
            for beam, p in zip(beams, planes, strict=True)
        ]
        self.top = np.hstack([p @ s[-2:] for p, s in zip(planes, self.shapes, strict=True)])

    def at(self, heights: Floats) -> Floats:
        """(height, direction, mode)."""
        rows, half = self.beam.displacement(heights), MODES // 2
        motion = np.zeros((len(heights), 3, MODES))
        motion[:, 0, :half], motion[:, 1, half:] = (rows @ shape for shape in self.shapes)
        return motion

    def project(self, matrix: str) -> Floats:
        pairs = zip(self.beams, self.shapes, strict=True)
        return linalg.block_diag(
            *(shape.T @ getattr(beam, matrix) @ shape for beam, shape in pairs)
        )


def assemble_support(
    turbine: Turbine, nacelle: Nacelle, soil: float, cuts: Iterable[float]
) -> Support:
    """With the loads at the heights `cuts`."""
    gravity = turbine.environment.gravity
    factors = turbine.tower.fore_aft_factor, turbine.tower.side_factor
    beams = [assemble_beam(turbine, soil, nacelle.mass * gravity, own) for own in factors]
    try:
        modes = _Modes(beams, nacelle)
    except linalg.LinAlgError:
        raise InputError(
            f"With a soil factor of {soil:g} the structure falls over under its own weight. "
            "Check the factor, and the stiffnesses in the turbine file."
        ) from None
    hub = np.kron(np.eye(2), nacelle.axes) @ point_motion(nacelle.apex)
    weight = point_motion(nacelle.centre).T @ np.array([0, 0, -nacelle.mass * gravity, 0, 0, 0])
    # The centre of mass is above the top, so it moves further out as the top leans.
    leaning = np.diag([0, 0, 0, 1, 1, 0]) * nacelle.mass * gravity * nacelle.centre[2] @ modes.top
    on_top = np.column_stack(
        [np.zeros((6, HUB)), hub.T, leaning, -nacelle.mass_matrix @ modes.top, weight]
    )
    return Support(
        mass=modes.project("mass") + modes.top.T @ nacelle.mass_matrix @ modes.top,
        damping=modes.project("damping"),
        stiffness=modes.project("stiffness") - modes.top.T @ leaning,
        weight=modes.top.T @ weight,
        hub_motion=hub @ modes.top,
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

    weights = np.append(turbine.environment.gravity * above * beam.own_mass, -on_top[2, WEIGHT])
    sway = np.einsum("h,hdm->dm", weights, motion - modes.at(np.array([cut])))
    rows[3, DISPLACEMENT:ACCELERATION] -= sway[1]
    rows[4, DISPLACEMENT:ACCELERATION] += sway[0]
    rows[2, WEIGHT] = -weights.sum()
    return rows
