"""Wind on a vertical grid across the mean flow."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.arrays import Floats

CALMEST = 0.5  # m/s. Frozen turbulence needs a wind to carry it.
# Room for a yawed, tilted and deflected rotor.
_MARGIN = 1.1


@dataclass(frozen=True)
class WindGrid:
    """A grid of `rows` by `columns` points is centred on the tower. Its steps are in metres, as is
    the height of its `bottom` row above the still water level."""

    rows: int
    columns: int
    row_step: float
    column_step: float
    bottom: float

    @classmethod
    def around_rotor(cls, hub_height: float, radius: float, points: int = 15) -> Self:
        """Return a square grid of `points` a side, centred on the hub, that holds a rotor of that
        `hub_height` and `radius` (m)."""
        half = min(_MARGIN * radius, (radius + hub_height) / 2)
        step = 2 * half / (points - 1)
        return cls(points, points, step, step, hub_height - half)

    @property
    def y(self) -> Floats:
        """The columns' lateral positions (m) are positive to the left when looking downwind."""
        return (np.arange(self.columns) - (self.columns - 1) / 2) * self.column_step

    @property
    def z(self) -> Floats:
        """The rows' heights (m) are above the still water level."""
        return self.bottom + np.arange(self.rows) * self.row_step


@dataclass(frozen=True)
class WindField:
    """A field of frozen turbulence on a `grid` is carried downwind at `mean_speed` (m/s).

    `velocity` (m/s) has the shape (time, row, column, 3), for the components along x (downwind), y
    and z, and includes the mean. Its samples are `time_step` (s) apart, and repeat if it is
    `periodic`. `has_tower` says that its file had points below the grid too.
    """

    velocity: Floats
    grid: WindGrid
    time_step: float
    mean_speed: float
    periodic: bool = True
    has_tower: bool = False

    @property
    def lead_time(self) -> float:
        """A run starts at this time (s) of the field at the tower.

        As in InflowWind, a field that does not repeat starts half its width downwind of the tower.
        """
        return 0.0 if self.periodic else float(self.grid.y[-1]) / self.mean_speed

    @property
    def usable_duration(self) -> float:
        """The field covers a run of at most this length (s) at the tower."""
        length = (len(self.velocity) - 1) * self.time_step
        return math.inf if self.periodic else length - self.lead_time
