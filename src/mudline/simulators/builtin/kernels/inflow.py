"""Wind and water at the turbine, and their loads on the pile and the tower."""

import math
from typing import NamedTuple

from mudline.arrays import Floats
from mudline.simulators.builtin.kernels import kernel
from mudline.simulators.builtin.kernels.state import TOWER_MODES, State
from mudline.simulators.builtin.support import (
    FIRST_STATION,
    STATIONS,
    WET_STATIONS,
    Stations,
    Support,
)

Vector = tuple[float, float, float]


class Wind(NamedTuple):
    """A wind field, and where the rotor is in it."""

    velocity: Floats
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


class Water(NamedTuple):
    """Over one period of the sea, along the waves' heading."""

    elevation: Floats
    velocity: Floats
    acceleration: Floats
    rate: float
    cos_heading: float
    """In the nacelle's frame."""
    sin_heading: float


@kernel
def cell(position: float, points: int) -> tuple[int, float]:
    """The cell of a table that holds `position`, and the fraction into it. The edges extend.

    A position that is not a number lands in the first cell, so a diverging run reads no memory
    outside the table.
    """
    position = min(position, points - 1.0) if position > 0.0 else 0.0
    index = min(int(position), points - 2)
    return index, position - index


@kernel
def _periodic_cell(position: float, points: int) -> tuple[int, int, float]:
    index, fraction = cell(position - points * math.floor(position / points), points + 1)
    return index, index + 1 if index + 1 < points else 0, fraction


@kernel
def sample_wind(wind: Wind, time: float, x: float, y: float, z: float) -> Vector:
    """The undisturbed wind at a point, both in the turbine frame."""
    field = wind.velocity
    position = (time + wind.lead_time - x * wind.slowness) * wind.rate
    if wind.periodic:
        now, later, ft = _periodic_cell(position, field.shape[0])
    else:
        now, ft = cell(position, field.shape[0])
        later = now + 1
    row, fz = cell((z - wind.bottom) * wind.row_rate, field.shape[1])
    column, fy = cell((y - wind.left) * wind.column_rate, field.shape[2])
    u = v = w = 0.0
    for step, time_share in ((now, 1 - ft), (later, ft)):
        for up in range(2):
            for side in range(2):
                share = time_share * (fz if up else 1 - fz) * (fy if side else 1 - fy)
                u += share * field[step, row + up, column + side, 0]
                v += share * field[step, row + up, column + side, 1]
                w += share * field[step, row + up, column + side, 2]
    return u, v, w


@kernel
def wind_at_blade(wind: Wind, time: float, offset: Vector, tower_radius: float) -> Vector:
    """The wind at `offset` from the apex, both in the shaft's axes, as the tower deflects it."""
    axes = wind.axes
    x = wind.apex[0] + offset[0] * axes[0, 0] + offset[1] * axes[1, 0] + offset[2] * axes[2, 0]
    y = wind.apex[1] + offset[0] * axes[0, 1] + offset[1] * axes[1, 1] + offset[2] * axes[2, 1]
    z = wind.apex[2] + offset[0] * axes[0, 2] + offset[1] * axes[1, 2] + offset[2] * axes[2, 2]
    u, v, w = sample_wind(wind, time, x, y, z)
    if z < wind.tower_top:  # Potential flow around a cylinder.
        strength = u * (tower_radius / max(x * x + y * y, tower_radius**2)) ** 2
        u, v = u + strength * (y * y - x * x), v - strength * 2 * x * y
    return (
        u * axes[0, 0] + v * axes[0, 1] + w * axes[0, 2],
        u * axes[1, 0] + v * axes[1, 1] + w * axes[1, 2],
        u * axes[2, 0] + v * axes[2, 1] + w * axes[2, 2],
    )


@kernel
def load_support(
    state: State, support: Support, stations: Stations, wind: Wind, water: Water, time: float
) -> float:
    """Set the stations' forces by Morison's equation, and return the sea's elevation.

    The force of the pile's own acceleration is in the mass matrix.
    """
    now, later, f = _periodic_cell(time * water.rate, len(water.elevation))
    for i in range(STATIONS):
        if i < WET_STATIONS:
            speed = (1 - f) * water.velocity[now, i] + f * water.velocity[later, i]
            gain = (1 - f) * water.acceleration[now, i] + f * water.acceleration[later, i]
            vx, vy = speed * water.cos_heading, speed * water.sin_heading
        else:
            u, v, _ = sample_wind(wind, time, 0.0, 0.0, stations.height[i])
            vx, vy = u * wind.cos_yaw + v * wind.sin_yaw, v * wind.cos_yaw - u * wind.sin_yaw
            gain = 0.0
        row = FIRST_STATION + 2 * i
        for mode in range(TOWER_MODES):
            vx -= support.motion[row, mode] * state.velocity[mode]
            vy -= support.motion[row + 1, mode] * state.velocity[mode]
        drag = stations.drag[i] * math.sqrt(vx * vx + vy * vy)
        state.actions[row] = drag * vx + stations.inertia[i] * gain * water.cos_heading
        state.actions[row + 1] = drag * vy + stations.inertia[i] * gain * water.sin_heading
    return (1 - f) * water.elevation[now] + f * water.elevation[later]
