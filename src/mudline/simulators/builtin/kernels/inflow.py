"""Wind and water at the turbine, and their loads on the support and the tower."""

import math
from typing import NamedTuple

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simd.lanes import (
    LANES,
    Lanes,
    at_least,
    at_most,
    floor,
    if_positive,
    load,
    prefetch,
    sqrt,
    store,
    total,
)
from mudline.simd.records import blend
from mudline.simulators.builtin.kernels.state import FORCE, VELOCITY, State, Vector
from mudline.simulators.builtin.kernels.tables import between, cell, cells, repeating_cell
from mudline.simulators.builtin.support.assembly import ModalSupport
from mudline.simulators.builtin.support.stations import Stations

_REACH = 25.0  # m: how far upwind of the tower a blade may be. It matters only for speed.
_AHEAD = 4  # Rows of a series that are fetched before they are read.


class Wind(NamedTuple):
    """A wind field, and where the rotor is in it."""

    velocity: Floats
    """(time, row, column, 3)."""
    at_tower: Floats
    """(time, x or y, station), with one more instant at the end: its first, if it repeats."""
    rate: float
    """Samples per second."""
    lead_time: float
    slowness: float
    """One over the mean speed."""
    periodic: bool
    left: float
    bottom: float
    column_rate: float
    row_rate: float
    axes: Floats
    """Rows: the shaft's axes in the turbine frame."""
    apex: Floats
    tower_top: float
    cos_yaw: float
    sin_yaw: float
    density: float


class Water(NamedTuple):
    """Over one period of the sea and its first instant again, along the waves' heading."""

    elevation: Floats
    velocity: Floats
    """(time, station)."""
    acceleration: Floats
    across: Floats
    """(velocity or acceleration, time, station), to the left. Without such motion it is empty."""
    rate: float
    cos_heading: float
    """In the nacelle's frame."""
    sin_heading: float
    current: Floats
    """(x or y, station), in the nacelle's frame."""


@kernel
def _instant(wind: Wind, time: float) -> float:
    """The place in the field that is at the tower."""
    place, steps = (time + wind.lead_time) * wind.rate, len(wind.velocity)
    return place - steps * math.floor(place / steps) if wind.periodic else place


@kernel
def fetch_wind(wind: Wind, time: float, step: float) -> None:
    """The blades read the field at scattered places, which no processor foresees."""
    rows = wind.velocity.strides[0] / (4 * LANES)
    first = int(_instant(wind, time + _REACH * wind.slowness + 0.5) * rows)
    for row in range(first, first + int(step * wind.rate * rows) + 1):
        prefetch(wind.velocity, row)


@kernel
def locate(wind: Wind, time: float, position: Vector) -> tuple[Vector, Vector]:
    """The field's cell (instant, row, column) around points of the turbine frame, and how far they
    are into it."""
    (x, y, z), (steps, rows, columns, _) = position, wind.velocity.shape
    # The whole steps are kept apart, as single precision would blur a late instant.
    clock = _instant(wind, time)
    offset = (clock - math.floor(clock)) - x * (wind.slowness * wind.rate)
    instant, fraction = floor(offset) + math.floor(clock), offset - floor(offset)
    if wind.periodic:
        instant -= steps * floor((instant + 0.5) * (1 / steps))
    row, up = cells((z - wind.bottom) * wind.row_rate, rows)
    column, left = cells((y - wind.left) * wind.column_rate, columns)
    return (at_most(at_least(instant, 0.0), steps - 1.0), row, column), (fraction, up, left)


@kernel
def sample_wind(wind: Wind, start: Vector, fractions: Vector) -> Vector:
    """The undisturbed wind at points that have been located, in the turbine frame."""
    (instant, row, column), (fraction, up, left), last = start, fractions, len(wind.velocity) - 1
    following = if_positive(last - instant, instant + 1, 0 if wind.periodic else last)
    lower, both = (start, (following, row, column)), fraction * up
    at = blend(wind.velocity, lower, (1 - fraction - up + both, fraction - both, up - both, both))
    return between(at[0], at[3], left), between(at[1], at[4], left), between(at[2], at[5], left)


@kernel
def in_turbine_frame(wind: Wind, offset: Vector) -> Vector:
    """The position of points at this `offset` from the apex in the shaft's axes."""
    axes = wind.axes
    return (
        wind.apex[0] + offset[0] * axes[0, 0] + offset[1] * axes[1, 0] + offset[2] * axes[2, 0],
        wind.apex[1] + offset[0] * axes[0, 1] + offset[1] * axes[1, 1] + offset[2] * axes[2, 1],
        wind.apex[2] + offset[0] * axes[0, 2] + offset[1] * axes[1, 2] + offset[2] * axes[2, 2],
    )


@kernel
def past_tower(wind: Wind, position: Vector, undisturbed: Vector, tower_radius: Lanes) -> Vector:
    """The wind as the tower deflects it, in the shaft's axes."""
    (x, y, z), (u, v, w), axes = position, undisturbed, wind.axes
    # Potential flow around a cylinder.
    nearness = tower_radius / at_least(x * x + y * y, tower_radius * tower_radius)
    strength = if_positive(wind.tower_top - z, u * nearness * nearness, 0.0)
    u, v = u + strength * (y * y - x * x), v - strength * 2 * x * y
    return (
        u * axes[0, 0] + v * axes[0, 1] + w * axes[0, 2],
        u * axes[1, 0] + v * axes[1, 1] + w * axes[1, 2],
        u * axes[2, 0] + v * axes[2, 1] + w * axes[2, 2],
    )


@kernel
def first_wind(wind: Wind, stations: Stations) -> float:
    """The horizontal wind at the rotor's apex when a run starts."""
    is_hub = load(stations.is_hub)
    x, y, z = is_hub * wind.apex[0], is_hub * wind.apex[1], is_hub * wind.apex[2]
    u, v, _ = sample_wind(wind, *locate(wind, 0.0, (x, y, z)))
    return total(sqrt(u * u + v * v) * is_hub)


@kernel
def load_support(
    state: State, support: ModalSupport, stations: Stations, wind: Wind, water: Water, time: float
) -> tuple[float, float]:
    """Load the stations by Morison's equation. Returns the hub's wind and the sea's elevation.

    The force of the pile's own acceleration is in the mass matrix.
    """
    now, f = repeating_cell(time * water.rate, len(water.elevation))
    speed = between(load(water.velocity, now), load(water.velocity, now + 1), f)
    gain = between(load(water.acceleration, now), load(water.acceleration, now + 1), f)
    is_dry, (instant, part) = load(stations.is_dry), cell(_instant(wind, time), len(wind.at_tower))
    prefetch(water.velocity, now + _AHEAD)
    prefetch(water.acceleration, now + _AHEAD)
    prefetch(wind.at_tower, 2 * instant + _AHEAD)
    prefetch(wind.at_tower, 2 * instant + _AHEAD + 1)
    u = between(load(wind.at_tower, instant, 0), load(wind.at_tower, instant + 1, 0), part)
    v = between(load(wind.at_tower, instant, 1), load(wind.at_tower, instant + 1, 1), part)
    vx = if_positive(is_dry, u * wind.cos_yaw + v * wind.sin_yaw, speed * water.cos_heading)
    vy = if_positive(is_dry, v * wind.cos_yaw - u * wind.sin_yaw, speed * water.sin_heading)
    vx, vy = vx + load(water.current, 0), vy + load(water.current, 1)
    across = water.across
    if across.shape[1]:
        left = between(load(across, 0, now), load(across, 0, now + 1), f)
        vx, vy = vx - left * water.sin_heading, vy + left * water.cos_heading
    shapes = support.station_motion
    for mode in range(len(support.used)):
        vx -= load(shapes, mode, 0) * state.motion[VELOCITY, mode]
        vy -= load(shapes, mode, 1) * state.motion[VELOCITY, mode]
    drag, push = load(stations.drag) * sqrt(vx * vx + vy * vy), load(stations.inertia) * gain
    fx, fy = drag * vx + push * water.cos_heading, drag * vy + push * water.sin_heading
    if across.shape[1]:
        left = load(stations.inertia) * between(load(across, 1, now), load(across, 1, now + 1), f)
        fx, fy = fx - left * water.sin_heading, fy + left * water.cos_heading
    store(state.actions, fx, 0)
    store(state.actions, fy, 1)
    for mode in range(len(support.used)):
        state.motion[FORCE, mode] = total(fx * load(shapes, mode, 0) + fy * load(shapes, mode, 1))
    elevation = between(water.elevation[now], water.elevation[now + 1], f)
    return total(u * load(stations.is_hub)), elevation
