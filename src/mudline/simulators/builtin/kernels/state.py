"""The arrays that change during a run."""

from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin import blade, support

BLADES = 3
BLADE_MODES = blade.MODES
TOWER_MODES = support.MODES
# The coordinates: the support's modes, the rotor's angle in space, the generator's angle in the
# nacelle (divided by the gear ratio), and each blade's modes.
SPIN = TOWER_MODES
GENERATOR = SPIN + 1
FIRST_BLADE = GENERATOR + 1
COORDINATES = FIRST_BLADE + BLADES * BLADE_MODES


class State(NamedTuple):
    position: Floats
    velocity: Floats
    midstep: Floats
    """The velocity half a step ago."""
    acceleration: Floats
    force: Floats
    """On each coordinate."""
    actions: Floats
    """On the support; see `mudline.simulators.builtin.support`."""
    hub_velocity: Floats
    """Linear and angular, in the shaft's axes."""
    wake: Floats
    """(blade, element, axial or tangential, stage of the dynamic inflow filter)."""
    disc: Floats
    """The rotor-averaged relative wind (3) and axial induced velocity of the last step."""
    coupling: Floats
    """(blade mode, 6): momentum about the hub per modal velocity."""
    reach: Floats
    """(blade mode, coordinate up to the rotor's angle): the mass matrix's coupling terms."""
    system: Floats
    """Room for the equations of the support's modes and the rotor's angle."""


def new_state(elements: int) -> State:
    """An undeflected turbine at rest."""
    return State(
        position=np.zeros(COORDINATES),
        velocity=np.zeros(COORDINATES),
        midstep=np.zeros(COORDINATES),
        acceleration=np.zeros(COORDINATES),
        force=np.zeros(COORDINATES),
        actions=np.append(np.zeros(support.ACTIONS - 1), 1.0),
        hub_velocity=np.zeros(6),
        wake=np.zeros((BLADES, elements, 2, 2)),
        disc=np.array([1.0, 0.0, 0.0, 0.0]),
        coupling=np.zeros((BLADES * BLADE_MODES, 6)),
        reach=np.zeros((BLADES * BLADE_MODES, SPIN + 1)),
        system=np.zeros((SPIN + 1, SPIN + 2)),
    )
