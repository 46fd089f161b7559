"""The arrays that change during a run."""

import math
from typing import Annotated, NamedTuple, cast

import numpy as np

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simd.lanes import LANES, Lanes, aligned, load, store
from mudline.simulators.builtin.channels import SIGNALS
from mudline.simulators.builtin.rotor import blade
from mudline.simulators.builtin.support import modes, sections

Pair = tuple[Lanes, Lanes]
Vector = tuple[Lanes, Lanes, Lanes]
BLADES, BLADE_MODES, YAW = blade.BLADES, blade.MODES, modes.YAW
# The coordinates: the support's modes, the rotor's angle in space, and the generator's angle in the
# nacelle (divided by the gear ratio).
SPIN = modes.MODES
GENERATOR = SPIN + 1
_COORDINATES = GENERATOR + 1
# The rows of `State.motion` and `State.bending`. MIDSTEP is the velocity half a step ago.
POSITION, MIDSTEP, VELOCITY, ACCELERATION, FORCE = range(5)
# What each blade element remembers: the axial and the tangential induction, the free wind, the
# induction factor, the angle of attack and the attached share of the chord. Lags follow each.
AXIAL, TANGENTIAL, FREE_WIND, FACTOR, ATTACK, SEPARATION, MEMORIES = 0, 3, 6, 8, 10, 15, 18
_ROWS = FORCE + 1
# The signals follow the actions of the modes that are used.
_ACTION_ROWS = math.ceil((sections.ACTIONS + len(SIGNALS)) / LANES)

# The metadata are a field's type and shape.
_Elements = Annotated[Floats, "f4", (BLADES, LANES)]
_Pairs = Annotated[Floats, "f4", (BLADES, 2, LANES)]
_Vectors = Annotated[Floats, "f4", (BLADES, 3, LANES)]


class State:
    """The fields of one NumPy record, so that the compiler knows where each number is.

    The rows of lanes come first, to lie on whole lines of the cache.
    """

    bending: Annotated[Floats, "f4", (_ROWS, LANES)]
    """(row, lane), with a lane for each mode of each blade."""
    actions: Annotated[Floats, "f4", (_ACTION_ROWS, LANES)]
    """On the support; see `mudline.simulators.builtin.support.sections`."""
    memory: Annotated[Floats, "f4", (BLADES, MEMORIES, LANES)]
    """(blade, quantity, element)."""
    samples: Annotated[Floats, "f4", (LANES, _ACTION_ROWS, LANES)]
    """The actions and then the signals, of each sample that has yet to be written."""
    series: Annotated[Floats, "f4", (_ACTION_ROWS * LANES, LANES)]
    """The same, with a lane for each sample."""

    # What one stage of the aerodynamics leaves for the next, as (blade, part, element).
    shapes: Annotated[Floats, "f4", (BLADE_MODES, 3, LANES)]
    """By mode, not by blade: the normal and forward displacement and the slope, at this pitch."""
    deflection: _Pairs
    """How far the element is downwind of the apex, and ahead of its azimuth."""
    cone: _Pairs
    """The cosine and sine of its cone angle."""
    position: _Vectors
    """In the turbine frame."""
    wind_cell: _Vectors
    """The instant, row and column of the wind field at which its cell starts."""
    wind_fraction: _Vectors
    """How far it is into that cell."""
    wind: _Vectors
    """The undisturbed wind, in the turbine frame."""
    deflected: _Vectors
    """The wind as the tower deflects it, in the shaft's axes."""
    flow: _Pairs
    """The air's normal and forward velocity."""
    inflow_cell: _Vectors
    """The column of the induction table, the fraction into it, and the scale of its values."""
    induced: _Pairs
    """The axial and tangential velocity that a settled wake would induce."""
    attack: _Elements
    speed: _Elements
    """Of the air."""
    lag: _Pairs
    """How far the angle of attack lags, and the impulsive normal force coefficient."""
    polar_cell: _Pairs
    """The aerofoil table's cell for the lagging angle, and the fraction into it."""
    polar: Annotated[Floats, "f4", (BLADES, 4, LANES)]
    """The table's values there."""
    force: _Pairs
    """Normal and forward, per density of the air."""
    azimuth: Annotated[Floats, "f4", (BLADES, 2)]
    """Each blade's cosine and sine."""

    motion: Annotated[Floats, "f8", (_ROWS, _COORDINATES)]
    """(row, coordinate)."""
    hub: Annotated[Floats, "f8", (_ROWS, 6)]
    """(row, axis): linear and angular, in the shaft's axes."""
    disc: Annotated[Floats, "f8", (4,)]
    """The rotor-averaged relative wind (3) and axial induced velocity of the last step."""
    control: Annotated[Floats, "f8", (72,)]
    """What a ROSCO controller remembers."""


_FIELDS = [(name, *hint.__metadata__) for name, hint in State.__annotations__.items()]
_LAYOUT = np.dtype((np.record, np.dtype(_FIELDS, align=True)))


@kernel
def pair(field: Floats, blade: int) -> Pair:
    return load(field, blade, 0), load(field, blade, 1)


@kernel
def vector(field: Floats, blade: int) -> Vector:
    return load(field, blade, 0), load(field, blade, 1), load(field, blade, 2)


@kernel
def keep(field: Floats, blade: int, parts: tuple[Lanes, ...]) -> None:
    for part in range(len(parts)):
        store(field, parts[part], blade, part)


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
    since_sample: float
    """The time since the last that was, over the time between them."""


def new_state() -> State:
    """An undeflected turbine at rest."""
    room = aligned(_LAYOUT.itemsize // 4)
    room.fill(0.0)
    state = cast(State, room.view(_LAYOUT)[0])
    state.actions.flat[sections.WEIGHT] = state.disc[0] = 1.0
    return state
