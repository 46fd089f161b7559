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
    """A regular grid centred on the tower, with heights above the still water level (m)."""

    rows: int
    columns: int
    row_step: float
    column_step: float
    bottom: float

    @classmethod
    def around_rotor(cls, hub_height: float, radius: float, points: int = 15) -> Self:
        """A square grid of `points` a side that holds the rotor, with the hub at its centre."""
        half = min(_MARGIN * radius, (radius + hub_height) / 2)
        step = 2 * half / (points - 1)
        return cls(points, points, step, step, hub_height - half)

    @property
    def y(self) -> Floats:
        """Lateral positions, positive to the left when looking downwind."""
        return (np.arange(self.columns) - (self.columns - 1) / 2) * self.column_step

    @property
    def z(self) -> Floats:
        return self.bottom + np.arange(self.rows) * self.row_step


@dataclass(frozen=True)
class WindField:
    """Frozen turbulence that is carried downwind at `mean_speed`.

    `velocity` (m/s) has the shape (time, row, column, 3), for the components along x (downwind),
    y and z, and includes the mean. `has_tower` says that its file had points below the grid too.
    """

    velocity: Floats
    grid: WindGrid
    time_step: float
    mean_speed: float
    periodic: bool = True
    has_tower: bool = False

    @property
    def lead_time(self) -> float:
        """The field's own time at the tower when a run starts (s).

        As in InflowWind, a field that does not repeat starts half its width downwind of the tower.
        """
        return 0.0 if self.periodic else float(self.grid.y[-1]) / self.mean_speed

    @property
    def usable_duration(self) -> float:
        """The longest run that the field covers at the tower (s)."""
        length = (len(self.velocity) - 1) * self.time_step
        return math.inf if self.periodic else length - self.lead_time
