"""The support structure and the tower as the time loop needs them: modal matrices, and loads.

The structure is round, and is solved in the yawed nacelle's frame.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.simd.lanes import in_lanes
from mudline.simulators.builtin.rotor.nacelle import Nacelle, point_motion
from mudline.simulators.builtin.support.modes import HEAVE, HULL, MODES, PLANES, YAW, SupportModes
from mudline.simulators.builtin.support.sections import (
    ACCELERATIONS,
    ACTIONS,
    DISPLACEMENTS,
    HUB,
    MODAL,
    WEIGHT,
    section_loads,
)
from mudline.simulators.builtin.support.stations import load_stations
from mudline.structure.floating.hull import Hull
from mudline.turbine import Turbine
from mudline.turbine.support import Damping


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
    """(load, action): fx, fy, fz, mx, my and mz of each section, from above on the part below.
    It ends with the actions of the modes that are `used`."""


def assemble_support(
    turbine: Turbine, nacelle: Nacelle, modes: SupportModes, cuts: Iterable[float]
) -> ModalSupport:
    """With the loads at the heights `cuts`, and the water at the `turbine`'s level."""
    modes = modes.in_water_of(turbine)
    carried = nacelle.mass * turbine.environment.gravity
    hub = np.kron(np.eye(2), nacelle.axes) @ point_motion(nacelle.apex)
    weight = point_motion(nacelle.centre).T @ np.array([0, 0, -carried, 0, 0, 0])
    # The centre of mass is above the top, so it moves further out as the top leans.
    tipping = np.diag([0.0, 0, 0, 1, 1, 0]) * nacelle.centre[2]
    if modes.top[5].any():  # Yaw moves it sideways, and so downhill on a tower that leans.
        tipping[5, 3:5] = -nacelle.centre[:2]
    leaning = carried * tipping @ modes.top
    leaning[3:5, YAW] -= carried * nacelle.centre[:2] * modes.top[5, YAW]
    on_top = np.zeros((6, ACTIONS))
    on_top[:, HUB:WEIGHT], on_top[:, WEIGHT] = hub.T, weight
    on_top[:, DISPLACEMENTS], on_top[:, ACCELERATIONS] = leaning, -nacelle.mass_matrix @ modes.top
    mass = modes.project("mass") + modes.top.T @ nacelle.mass_matrix @ modes.top
    stiffness, damping = (
        modes.project("stiffness") - modes.top.T @ leaning,
        modes.project("damping"),
    )
    sections = section_loads(turbine, np.array([*cuts], dtype=float), modes, on_top)
    weights, effective = modes.top.T @ weight, np.diag(mass)
    used = MODES if modes.floats else HULL if modes.top[:, YAW:].any() else YAW
    if modes.floats:
        weights[HEAVE] -= turbine.environment.gravity * modes.beam.structural_mass.sum()
        # The hull gives way as the tower bends, which raises the tower's frequencies.
        whole = mass[HULL:, HULL:] + Hull.of(turbine).mass
        effective = np.diag(mass - mass[:, HULL:] @ np.linalg.solve(whole, mass[HULL:]))
    if turbine.damping:
        damping = _modal(turbine.damping, effective * np.diag(stiffness), damping)
    return ModalSupport(
        used=tuple(range(used)),
        mass=mass,
        damping=damping,
        stiffness=stiffness,
        weight=weights,
        hub_motion=hub @ modes.top,
        top_motion=modes.top[0].copy(),
        station_motion=in_lanes(modes.at(load_stations(turbine, 0.0).height).T),
        sections=sections.reshape(-1, ACTIONS)[:, : MODAL + 2 * used],
    )


def _modal(given: Damping, products: Floats, damping: Floats) -> Floats:
    """Each bending mode gets the same share of critical, but for a damper's. The `products` are
    those of modal mass and stiffness, and the yaw keeps its `damping`."""
    shares = (np.arange(MODES) < HULL) * (given.total - given.damper)
    shares[[plane[0] for plane in PLANES]] = given.total
    matrix = np.diag(2 * shares * np.sqrt(products.clip(0)))
    matrix[YAW, YAW] = damping[YAW, YAW]
    return matrix
