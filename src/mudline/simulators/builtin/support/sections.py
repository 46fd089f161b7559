"""The loads at any height, as sums of all that acts above it.

All that acts on the structure at one instant is one vector of *actions*: the x and the y force at
each station, the force and moment at the hub (in the shaft's axes), a one for the weight, and each
mode's displacement and acceleration. Summing them needs far fewer modes than curvature would.
"""

import numpy as np
from scipy import linalg

from mudline.arrays import Floats
from mudline.simd.lanes import LANES
from mudline.simulators.builtin.support.modes import HEAVE, MODES, PITCH, ROLL, SupportModes
from mudline.simulators.builtin.support.stations import shares_above
from mudline.turbine import Turbine

# Where each kind of action starts.
HUB = 2 * LANES
WEIGHT = HUB + 6
MODAL = WEIGHT + 1
ACTIONS = MODAL + 2 * MODES
DISPLACEMENTS, ACCELERATIONS = slice(MODAL, None, 2), slice(MODAL + 1, None, 2)
# For each plane: the rows of its shear and its moment, and the sign of a moment that bends the
# structure the way that the shear pushes it.
_PLANES = (0, 4, 1.0), (1, 3, -1.0)


def section_loads(turbine: Turbine, cuts: Floats, modes: SupportModes, on_top: Floats) -> Floats:
    """(cut, load, action): fx, fy, fz, mx, my and mz, from above on the part below. `on_top` is
    the same matrix for the tower's top."""
    rows = _without_soil(turbine, cuts, modes, on_top)
    beam = modes.beam
    nodes = beam.height[: len(beam.springs)]
    if len(nodes) == 1 or cuts.min() >= nodes[-1]:
        return rows
    # A node's reaction is that of the soil half-way to its neighbours. The toe's is below any cut.
    edges = np.append((nodes[1:] + nodes[:-1]) / 2, nodes[-1])
    above = np.pad(np.diff(np.maximum(edges, cuts[:, None])) / np.diff(edges), ((0, 0), (1, 0)))
    arms = np.maximum(nodes - cuts[:, None], 0.0)
    # The soil's reactions are those that balance the loads. Taking them from the modes'
    # displacements would leave a moment at the toe, as the modes lack part of the waves' push.
    at_nodes, springs = _without_soil(turbine, nodes, modes, on_top), beam.springs
    factors = linalg.cho_factor(beam.embedded + linalg.block_diag(*springs))
    for shear, moment, sign in _PLANES:
        loads = np.stack([at_nodes[:, shear], sign * at_nodes[:, moment]], axis=1)
        loads[:-1] -= loads[1:].copy()
        loads[:-1, 1] -= np.diff(nodes)[:, None] * at_nodes[1:, shear]
        motion = linalg.cho_solve(factors, loads.reshape(-1, ACTIONS)).reshape(loads.shape)
        force, couple = -(springs @ motion).transpose(1, 0, 2)
        rows[:, shear] += above @ force
        rows[:, moment] += sign * (arms @ force + above @ couple)
    return rows


def _without_soil(turbine: Turbine, cuts: Floats, modes: SupportModes, on_top: Floats) -> Floats:
    beam, rows = modes.beam, np.tile(on_top, (len(cuts), 1, 1))
    of_stations = shares_above(turbine, cuts)
    ends = np.maximum(beam.height, cuts[:, None])
    above, middle = np.diff(ends) / np.diff(beam.height), (ends[:, 1:] + ends[:, :-1]) / 2
    motion, moving = modes.at(middle), above * beam.moving_mass
    weights, carried = (
        turbine.environment.gravity * above * beam.structural_mass,
        -on_top[2, WEIGHT],
    )
    total = weights.sum(axis=1) + carried
    rows[:, 2, WEIGHT] = -total
    sway = np.einsum("ce,cedm->cdm", weights, motion) + carried * modes.at(beam.height[-1])
    sway -= total[:, None, None] * modes.at(cuts)
    for plane, (shear, moment, sign) in enumerate(_PLANES):
        stations = slice(plane * LANES, (plane + 1) * LANES)
        rows[:, moment] += sign * np.outer(beam.height[-1] - cuts, on_top[shear])
        rows[:, shear, stations] = of_stations[:, 0]
        rows[:, moment, stations] = sign * of_stations[:, 1]
        inertia = -moving[:, :, None] * motion[:, :, plane]
        rows[:, shear, ACCELERATIONS] += inertia.sum(axis=1)
        leverage = np.einsum("ce,cem->cm", middle - cuts[:, None], inertia)
        rows[:, moment, ACCELERATIONS] += sign * leverage
        rows[:, moment, DISPLACEMENTS] += sign * sway[:, plane]
    if modes.floats:  # The sections' axes lean with the hull.
        rows[:, 0, MODAL + 2 * PITCH] += total
        rows[:, 1, MODAL + 2 * ROLL] -= total
        rows[:, 2, MODAL + 2 * HEAVE + 1] -= moving.sum(axis=1)
    return rows
