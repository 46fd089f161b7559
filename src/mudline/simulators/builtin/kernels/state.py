"""The arrays that change during a run."""

import math
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simd.lanes import LANES, Lanes, load, store
from mudline.simulators.builtin.rotor import blade
from mudline.simulators.builtin.support import modes, sections

BLADES, BLADE_MODES, YAW = blade.BLADES, blade.MODES, modes.YAW
# The coordinates: the support's modes, the rotor's angle in space, and the generator's angle in the
# nacelle (divided by the gear ratio).
SPIN = modes.MODES
GENERATOR = SPIN + 1
COORDINATES = GENERATOR + 1
# The rows of `State.motion` and `State.bending`. MIDSTEP is the velocity half a step ago.
POSITION, MIDSTEP, VELOCITY, ACCELERATION, FORCE = range(5)
# What each blade element remembers: the axial and the tangential induction, the free wind, the
# induction factor, the angle of attack and the attached share of the chord. Lags follow each.
AXIAL, TANGENTIAL, FREE_WIND, FACTOR, ATTACK, SEPARATION, MEMORIES = 0, 3, 6, 8, 10, 15, 18


class State(NamedTuple):
    motion: Floats
    """(row, coordinate)."""
    bending: Floats
    """(row, lane), with a lane for each mode of each blade."""
    actions: Floats
    """On the support; see `mudline.simulators.builtin.support.sections`."""
    hub: Floats
    """(row, axis): linear and angular, in the shaft's axes."""
    flow: Floats
    """(blade, 3, element): the air's normal and forward velocity at each, and the free wind."""
    memory: Floats
    """(blade, quantity, element)."""
    disc: Floats
    """The rotor-averaged relative wind (3) and axial induced velocity of the last step."""
    loads: Floats
    """(block, lane): those of the sections."""
    control: Floats
    """What a ROSCO controller remembers."""


@kernel
def change_of(state: State, blade: int, slot: int, value: Lanes, step: float) -> Lanes:
    """Remember `value`, and return how it has changed. A step of zero is the first."""
    last = load(state.memory, blade, slot)
    store(state.memory, value, blade, slot)
    return value - (last if step > 0.0 else value)


class Clock(NamedTuple):
    time: float
    step: float
    """Since the last instant. Zero at the start."""
    at_sample: bool
    """Whether this instant is in the output."""


def new_state(blocks: int) -> State:
    """An undeflected turbine at rest."""
    actions = np.zeros((math.ceil(sections.ACTIONS / LANES), LANES), dtype=np.float32)
    actions.flat[sections.WEIGHT] = 1.0
    return State(
        motion=np.zeros((FORCE + 1, COORDINATES)),
        bending=np.zeros((FORCE + 1, LANES), dtype=np.float32),
        actions=actions,
        hub=np.zeros((FORCE + 1, 6)),
        flow=np.zeros((BLADES, 3, LANES), dtype=np.float32),
        memory=np.zeros((BLADES, MEMORIES, LANES), dtype=np.float32),
        disc=np.array([1.0, 0.0, 0.0, 0.0]),
        loads=np.zeros((blocks, LANES), dtype=np.float32),
        control=np.zeros(48),
    )
