"""A wind field and a sea, laid out for the time loop."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from mudline.arrays import Floats, linear_shares
from mudline.compiled import compiled
from mudline.errors import InputError
from mudline.simd import OPTIONS, SOURCES
from mudline.simd.lanes import LANES, aligned, in_lanes, load, prefetch, store
from mudline.simd.records import as_table
from mudline.simulators.builtin.channels import SAMPLE_TIME
from mudline.simulators.builtin.kernels.inflow import Water, Wind
from mudline.simulators.builtin.rotor.nacelle import Nacelle
from mudline.simulators.builtin.support.kinds import support_of
from mudline.simulators.builtin.support.stations import WET, current_at, load_stations
from mudline.turbine import Turbine
from mudline.turbine.support import Current
from mudline.waves import Sea
from mudline.wind import WindField

_LARGEST_FIELD = 2**31  # Numbers, which the kernels count in 32 bits.
_AHEAD = 8  # Instants of the field that are fetched before they are read.


def rotation(degrees: float) -> Floats:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


class Surroundings:
    """Made once, and then met by every system point."""

    def __init__(self, turbine: Turbine, field: WindField, sea: Sea, *, diffraction: bool) -> None:
        hub, radius, grid = turbine.hub_height, turbine.rotor.tip_radius, field.grid
        if min(grid.y[-1], hub - grid.z[0], grid.z[-1] - hub) < 0.999 * radius:
            raise InputError(
                f"The wind field is {2 * grid.y[-1]:.0f} m wide and spans the heights "
                f"{grid.z[0]:.0f} to {grid.z[-1]:.0f} m, but the rotor is {2 * radius:.0f} m wide "
                f"with its hub at {hub:.0f} m. Use a field that holds the rotor."
            )
        self.turbine, self.field, self.sea = turbine, field, sea
        self._top = turbine.tower.height[-1]
        if field.velocity.size >= _LARGEST_FIELD:
            raise InputError("The wind field is over the limit of 2 billion values. Shorten it.")
        self._velocity = as_table(field.velocity)
        heights = load_stations(turbine, 0.0).height.astype(float)
        self._at_tower = aligned(len(self._velocity) + 1, 2, LANES)
        shares = in_lanes(linear_shares(heights, grid.z).T)
        rows = np.flatnonzero(shares.any(axis=1))[-1] + 1
        _interpolate(self._velocity, shares[:rows], self._at_tower)
        self._at_tower[-1] = self._at_tower[0 if field.periodic else -2]

        samples = max(2, round(sea.period / SAMPLE_TIME))
        self._rate = samples / sea.period
        support, wet = support_of(turbine), heights[:WET]
        elevation, *motion = support.water(sea, wet, samples, diffraction=diffraction)
        self._elevation = np.append(elevation, elevation[0])
        velocity, acceleration = map(_repeating, motion)
        self._motion = velocity, acceleration
        self._across = in_lanes(np.zeros((2, 0, 1)))
        if sea.headings is not None:
            motion[:] = support.water(sea.turned(-90), wet, samples, diffraction=diffraction)[1:]
            self._across = np.array([*map(_repeating, motion)])

    @cached_property
    def rise(self) -> float:
        """The mean wind's angle (degrees) above the horizontal."""
        upwards = self.field.velocity[..., 2].mean()
        return math.degrees(math.atan2(upwards, self.field.mean_speed))

    def wind(self, nacelle: Nacelle, yaw: float, density: float) -> Wind:
        field, turn = self.field, rotation(yaw)
        return Wind(
            velocity=self._velocity,
            at_tower=self._at_tower,
            rate=1 / float(field.time_step),
            lead_time=float(field.lead_time),
            slowness=1 / float(field.mean_speed),
            periodic=bool(field.periodic),
            left=float(field.grid.y[0]),
            bottom=float(field.grid.bottom),
            column_rate=1 / float(field.grid.column_step),
            row_rate=1 / float(field.grid.row_step),
            axes=(nacelle.axes @ turn.T).astype(np.float32),
            apex=(turn @ nacelle.apex + [0, 0, self._top]).astype(np.float32),
            tower_top=self._top,
            cos_yaw=turn[0, 0],
            sin_yaw=turn[1, 0],
            density=float(density),
        )

    def water(self, heading: float, currents: Iterable[Current], yaw: float) -> Water:
        """In the nacelle's frame, for waves with this `heading` in the turbine frame."""
        cos, sin = rotation(heading - yaw)[:2, 0]
        flow = in_lanes(rotation(-yaw)[:2, :2] @ current_at(self.turbine, currents, heading))
        motion = *self._motion, self._across
        return Water(self._elevation, *motion, float(self._rate), cos, sin, flow)


def _repeating(motion: Floats) -> Floats:
    """(time, station), with its first instant again."""
    rows = aligned(len(motion) + 1, LANES)
    rows.fill(0.0)
    rows[:-1, : motion.shape[1]] = motion
    rows[-1] = rows[0]
    return rows


@compiled(SOURCES, **OPTIONS)
def _interpolate(velocity: Floats, shares: Floats, at_tower: Floats) -> None:
    """Set (time, x or y, station) from the field's middle, with the `shares` (row, station)."""
    rows, columns = velocity.shape[1:3]
    left, right = (columns - 1) // 2, columns // 2
    for time in range(len(velocity)):
        u = v = 0 * load(shares, 0)
        for row in range(len(shares)):
            prefetch(velocity, 3 * (((time + _AHEAD) * rows + row) * columns + left) // LANES)
            half, line = 0.5 * load(shares, row), velocity[time, row]
            u = u + half * (line[left, 0] + line[right, 0])
            v = v + half * (line[left, 1] + line[right, 1])
        store(at_tower, u, time, 0)
        store(at_tower, v, time, 1)
