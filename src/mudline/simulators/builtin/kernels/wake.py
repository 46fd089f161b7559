"""The velocity that the rotor's wake induces at a blade's elements."""

import math

from mudline.simd import kernel
from mudline.simd.lanes import (
    Lanes,
    at_least,
    at_most,
    if_positive,
    load,
    store,
)
from mudline.simd.records import gather
from mudline.simulators.builtin.channels import SAMPLE_TIME
from mudline.simulators.builtin.kernels.state import (
    FACTOR,
    FREE_WIND,
    SPIN,
    VELOCITY,
    Clock,
    Pair,
    State,
    Vector,
    change_of,
)
from mudline.simulators.builtin.kernels.tables import between, cell, cells
from mudline.simulators.builtin.rotor.aerodynamics import PITCH_STEP, Rotor

_OYE_LEAD = 0.6
_FACTOR_AGE = 0.0125 / 2  # s: half the time step that AeroDyn usually takes.
_PITCH_RATE = 1 / math.radians(PITCH_STEP)


@kernel
def inflow_cell(rotor: Rotor, vx: Lanes, vy: Lanes) -> Vector:
    """The induction table's column for wind `vx` through the rotor and speed `vy`, the fraction
    into it, and the scale of its values."""
    size, columns = if_positive(at_most(vx, vy), vx + vy, 0.0), rotor.induction.shape[2]
    column, fraction = cells(vx * (columns - 1) / at_least(size, 1e-6), columns)
    return column, fraction, size


@kernel
def steady_induction(rotor: Rotor, pitch: float, inflow: Vector) -> Pair:
    """Axial and tangential induced velocity, for an `inflow_cell`."""
    table, element, (column, f, size) = rotor.induction, load(rotor.number), inflow
    row, up = cell((pitch - rotor.first_pitch) * _PITCH_RATE, table.shape[1] + 1)
    at = gather(table, (element, 0 * element + row, column))
    return (
        size * between(between(at[0], at[4], f), between(at[2], at[6], f), up),
        size * between(between(at[1], at[5], f), between(at[3], at[7], f), up),
    )


@kernel
def wake_terms(state: State, rotor: Rotor, step: float) -> tuple[float, float, float]:
    """Øye's slow rate per step, and Pitt and Peters's skew factor along y and along z."""
    through, side, up = max(state.disc[0], 0.1), state.disc[1], state.disc[2]
    induction = min(max(state.disc[3] / through, 0.0), 0.5)
    lag = min(1.1 * rotor.tip_radius / ((1 - 1.3 * induction) * through), 100.0)
    speed = math.sqrt(through * through + side * side + up * up)
    skew = rotor.skew_factor * (1 + 0.6 * induction) / (speed + through)
    return step / (rotor.wake_time if rotor.wake_time > 0.0 else lag), skew * side, skew * up


@kernel
def wake_share(state: State, rotor: Rotor) -> float:
    """Momentum theory fails for a rotor near rest. As in AeroDyn, the induction fades along a
    cosine between tip-speed ratios of 2 and 1."""
    ratio = abs(state.motion[VELOCITY, SPIN]) * rotor.tip_radius / max(state.disc[0], 0.1)
    return 0.5 - 0.5 * math.cos(math.pi * min(max(ratio - 1, 0.0), 1.0))


@kernel
def gust_part(state: State, blade: int, factor: Lanes, wind: Lanes, clock: Clock) -> Lanes:
    """What the free `wind` has added to the induced velocity, at a given induction `factor`.

    The wake's quick part does not answer this. So it is in AeroDyn 5.0, down to the age of the
    factor. Øye's own filter gives fore-aft loads that are up to a tenth lower near the rated wind.
    """
    mean = factor - 0.5 * change_of(state, blade, FACTOR, factor, clock.step)
    part = mean * change_of(state, blade, FREE_WIND, wind, clock.step)
    if clock.at_sample:  # At a fixed rate, or the age's effect would grow with each kink resolved.
        rate = change_of(state, blade, FACTOR + 1, factor, clock.step) * (1 / SAMPLE_TIME)
        part -= _FACTOR_AGE * rate * change_of(state, blade, FREE_WIND + 1, wind, clock.step)
    return part


@kernel
def delayed(
    state: State, place: tuple[int, int], steady: Lanes, gust: Lanes, slow: float, fast: Lanes
) -> Lanes:
    """One step of Øye's dynamic inflow filter, whose two rates are given per step.

    `place` is the blade and the slot of its memory. Rates of zero start from a settled wake.
    """
    blade, slot = place
    before, induced = load(state.memory, blade, slot + 1), load(state.memory, blade, slot + 2)
    if slow == 0.0:
        before, induced = (1 - _OYE_LEAD) * steady, steady
    mean = steady - 0.5 * change_of(state, blade, slot, steady, slow)
    first = between(before, (1 - _OYE_LEAD) * mean, slow / (1 + slow / 2)) - _OYE_LEAD * gust
    induced = between(induced, 0.5 * (before + first) + _OYE_LEAD * mean, fast)
    store(state.memory, first, blade, slot + 1)
    store(state.memory, induced, blade, slot + 2)
    return induced
