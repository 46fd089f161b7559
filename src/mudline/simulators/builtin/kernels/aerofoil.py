"""Lift and drag of a blade's elements, by the model of Leishman and Beddoes (1989).

Shed vorticity makes the angle of attack lag, the air that is pushed aside gives an impulse, and the
flow takes time to separate. There is no leading-edge vortex. Rates are per half chord travelled.
The constants, and the filter on the angle, are AeroDyn's defaults (Damiani and Hayman 2019).
The state-space form of Hansen et al. (2004) has neither that filter nor the impulse.
"""

import math

from mudline.simd import kernel
from mudline.simd.lanes import (
    Lanes,
    at_least,
    at_most,
    floor,
    if_positive,
    load,
    sqrt,
    store,
)
from mudline.simd.records import gather
from mudline.simulators.builtin.kernels.state import (
    ATTACK,
    BLADES,
    SEPARATION,
    Pair,
    State,
    change_of,
    keep,
    pair,
)
from mudline.simulators.builtin.kernels.tables import between, cells
from mudline.simulators.builtin.rotor.aerodynamics import SPEED_OF_SOUND, Rotor
from mudline.simulators.builtin.rotor.aerofoils import CELLS, FADE_END, FADE_START

_SHED_SHARES, _SHED_RATES = (0.3, 0.7), (0.14, 0.53)
_PRESSURE_RATE, _SEPARATION_RATE = 1 / 1.7, 1 / 3.0
_FILTER_RATE, _IMPULSE = 0.5, 6.0
_FLOOR = 1e-15  # A lag that decays to subnormal numbers would slow some processors tenfold.
_FADE_END, _FADE_RATE = math.radians(FADE_END), 1 / math.radians(FADE_END - FADE_START)


@kernel
def _direction(y: Lanes, x: Lanes) -> Lanes:
    """atan2, within 1e-5 (Abramowitz and Stegun, 4.4.47)."""
    t = at_most(abs(x), abs(y)) / at_least(at_least(abs(x), abs(y)), 1e-9)
    s = t * t
    angle = t * (0.999866 + s * (-0.3302995 + s * (0.180141 + s * (-0.085133 + s * 0.0208351))))
    angle = if_positive(abs(y) - abs(x), math.pi / 2 - angle, angle)
    angle = if_positive(-x, math.pi - angle, angle)
    return if_positive(-y, -angle, angle)


@kernel
def _wrapped(angle: Lanes) -> Lanes:
    return angle - 2 * math.pi * floor(angle * (0.5 / math.pi) + 0.5)


@kernel
def _polar_cell(attack: Lanes) -> Pair:
    return cells((attack + math.pi) * (CELLS / (2 * math.pi)), CELLS + 1)


@kernel
def _look_up(rotor: Rotor, index: Lanes, f: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    at = gather(rotor.polar, (load(rotor.number), index))
    return (
        between(at[0], at[4], f),
        between(at[1], at[5], f),
        between(at[2], at[6], f),
        between(at[3], at[7], f),
    )


@kernel
def _follow(
    state: State, blade: int, slot: int, change: Lanes, decay: Lanes
) -> tuple[Lanes, Lanes]:
    """A first-order lag whose input has moved by `change`: how far it is behind, and its move."""
    before = load(state.memory, blade, slot)
    share = 2 / (2 + decay)  # By the trapezoid rule.
    behind = (2 * share - 1) * before + share * (change + _FLOOR)
    store(state.memory, behind, blade, slot)
    return behind, change - (behind - before)


@kernel
def _forces(rotor: Rotor, lift: Lanes, drag: Lanes, flow: Pair, speed: Lanes) -> Pair:
    (vx, vy), factor = flow, load(rotor.half_area) * speed
    return factor * (lift * vy + drag * vx), factor * (lift * vx - drag * vy)


@kernel
def _attack(rotor: Rotor, pitch: float, flow: Pair) -> tuple[Lanes, Lanes]:
    """The angle of attack, and the air's speed."""
    vx, vy = flow
    return _wrapped(_direction(vx, vy) - load(rotor.twist) - pitch), sqrt(vx * vx + vy * vy)


@kernel
def steady_forces(rotor: Rotor, pitch: float, flow: Pair) -> Pair:
    """Normal and forward force per density of the air, for the flow at the elements."""
    attack, speed = _attack(rotor, pitch, flow)
    lift, drag, _, _ = _look_up(rotor, *_polar_cell(attack))
    return _forces(rotor, lift, drag, flow, speed)


@kernel
def _shed(state: State, blade: int, turn: Lanes, travel: Lanes) -> Lanes:
    slow = _follow(state, blade, ATTACK + 2, turn, _SHED_RATES[0] * travel)[0]
    fast = _follow(state, blade, ATTACK + 3, turn, _SHED_RATES[1] * travel)[0]
    return _SHED_SHARES[0] * slow + _SHED_SHARES[1] * fast


@kernel
def _attached_flow(
    state: State, rotor: Rotor, blade: int, turn: Lanes, travel: Lanes
) -> tuple[Lanes, Lanes]:
    """How far the angle of attack lags after a `turn`, and the impulsive normal force."""
    if rotor.is_state_space:
        return _shed(state, blade, turn, travel), 0 * turn
    behind, turn = _follow(state, blade, ATTACK + 1, turn, _FILTER_RATE * travel)
    # The rate of turning, per half chord, passes the filter again.
    rate = _FILTER_RATE * _follow(state, blade, ATTACK + 4, turn, _FILTER_RATE * travel)[0]
    return behind + _shed(state, blade, turn, travel), _IMPULSE * rate


@kernel
def _travel(state: State, rotor: Rotor, blade: int, step: float) -> Lanes:
    """Half chords in this step."""
    return at_least(load(state.speed, blade), 1.0) * (load(rotor.semichord_rate) * step)


@kernel
def _lag(state: State, rotor: Rotor, blade: int, step: float) -> Pair:
    attack, speed = load(state.attack, blade), at_least(load(state.speed, blade), 1.0)
    turn = _wrapped(change_of(state, blade, ATTACK, attack, step))
    lag, impulse = _attached_flow(state, rotor, blade, turn, _travel(state, rotor, blade, step))
    weight = at_most(at_least((_FADE_END - abs(attack)) * _FADE_RATE, 0.0), load(rotor.is_unsteady))
    return weight * lag, weight * impulse * (1 + speed * (1 / SPEED_OF_SOUND))


@kernel
def _separate(state: State, rotor: Rotor, blade: int, step: float) -> Pair:
    """The forces, with the lift that the lagging separation leaves."""
    lift, drag = pair(state.polar, blade)
    attached, worth = load(state.polar, blade, 2), load(state.polar, blade, 3)
    travel, (lag, impulse) = _travel(state, rotor, blade, step), pair(state.lag, blade)
    change = change_of(state, blade, SEPARATION, attached, step)
    pressure, change = _follow(state, blade, SEPARATION + 1, change, _PRESSURE_RATE * travel)
    layer = _follow(state, blade, SEPARATION + 2, change, _SEPARATION_RATE * travel)[0]
    lift -= worth * (pressure + layer)
    # Lift is square to the flow that has lagged, and the impulse to the chord.
    drag += lag * lift + load(state.attack, blade) * impulse
    return _forces(rotor, lift + impulse, drag, pair(state.flow, blade), load(state.speed, blade))


@kernel
def unsteady_forces(state: State, rotor: Rotor, pitch: float, step: float) -> None:
    """Set the elements' forces, `step` seconds after the last call. A step of zero starts from
    steady flow."""
    for blade in range(BLADES):
        attack, speed = _attack(rotor, pitch, pair(state.flow, blade))
        store(state.attack, attack, blade)
        store(state.speed, speed, blade)
    for blade in range(BLADES):
        keep(state.lag, blade, _lag(state, rotor, blade, step))
    for blade in range(BLADES):
        lagging = load(state.attack, blade) - load(state.lag, blade, 0)
        keep(state.polar_cell, blade, _polar_cell(lagging))
    for blade in range(BLADES):
        keep(state.polar, blade, _look_up(rotor, *pair(state.polar_cell, blade)))
    for blade in range(BLADES):
        keep(state.force, blade, _separate(state, rotor, blade, step))
