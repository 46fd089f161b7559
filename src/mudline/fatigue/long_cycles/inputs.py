"""What long cycles are estimated from.

A table of conditions (row, 6) has the mean wind speed and its standard deviation (m/s), the wind
direction, Hs (m), Tp (s) and the wave direction. Directions are where wind and waves come from, in
degrees clockwise from north. Further columns are ignored.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Flags, Floats
from mudline.errors import InputError
from mudline.operating import OperatingRange

SPEED, STD, DIRECTION, HS, TP, WAVE_DIRECTION = range(6)
DAY = 86_400.0
#: A row holds until the next one for at most so long (s). A longer interval is a gap.
LONGEST_STEP = 6 * 3600.0


@dataclass(frozen=True)
class Record:
    """A site's `conditions` (row, 6) at strictly rising `times` (s). That of a turbine in service
    says in which rows it `is_down`, and so idles whatever the wind."""

    times: Floats
    conditions: Floats
    is_down: Flags | None = None

    def __post_init__(self) -> None:
        _check_conditions(self.conditions, len(self.times), "record")
        if not (np.isfinite(self.times).all() and (np.diff(self.times) > 0).all()):
            raise InputError("A record's times must rise. Sort its rows, and drop repeated times.")

    def is_producing(self, operating: OperatingRange) -> Flags:
        """Return whether the turbine produces in each row, but for any `Outages`."""
        is_in_range = operating.covers(self.conditions[:, SPEED])
        return is_in_range if self.is_down is None else is_in_range & ~self.is_down

    @cached_property
    def step(self) -> float:
        """The median interval between rows (s), or 0 if there is none."""
        return float(np.median(np.diff(self.times))) if len(self.times) > 1 else 0.0

    @cached_property
    def seconds(self) -> Floats:
        """How long each row holds. The last row, and one before a gap, hold for the usual step."""
        intervals = np.diff(self.times, append=np.inf)
        return np.where(intervals <= LONGEST_STEP, intervals, self.step)


@dataclass(frozen=True)
class Runs:
    """Stationary runs at `conditions` (run, 6), of which `duration` seconds each are counted."""

    conditions: Floats
    is_idling: Flags
    duration: float

    def __post_init__(self) -> None:
        _check_conditions(self.conditions, len(self.is_idling), "runs")
        if not 0 < self.duration < math.inf:
            raise InputError(f"The runs' duration must be positive, but is {self.duration}.")


@dataclass(frozen=True)
class Events:
    """Runs of start-ups (`is_start`) and of stops of any kind. All arrays have the shape (run,).

    A run stands for so many events `per_year`, so the seeds of one event share its count.
    """

    wind_speed: Floats
    wind_direction: Floats
    is_start: Flags
    per_year: Floats

    def __post_init__(self) -> None:
        columns = self.wind_speed, self.wind_direction, self.is_start, self.per_year
        is_table = len({np.shape(column) for column in columns}) == 1
        if not (is_table and np.isfinite(columns).all() and np.all(self.per_year >= 0)):
            raise InputError(
                "Each event needs a wind speed, a direction, its kind and a count of 0 or more."
            )


@dataclass(frozen=True)
class Outages:
    """The turbine is down for a `share` of the time, in so many equal outages `per_year`."""

    share: float = 0.0
    per_year: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.share <= 1 and 0 <= self.per_year < math.inf):
            raise InputError(
                f"Downtime needs a share from 0 to 1 and a count of 0 or more, but has "
                f"{self.share} and {self.per_year}."
            )
        if self.share and not self.per_year:
            raise InputError("A share of downtime needs some outages a year. Give their number.")


NO_EVENTS = Events(np.empty(0), np.empty(0), np.empty(0, bool), np.empty(0))
NO_OUTAGES = Outages()


def _check_conditions(table: Floats, rows: int, what: str) -> None:
    if table.ndim != 2 or len(table) != rows or table.shape[1] < 6:
        raise InputError(f"The {what} must have {rows} rows of six conditions, not {table.shape}.")
    if not np.isfinite(table[:, :6]).all() or (table[:, [SPEED, STD, HS, TP]] < 0).any():
        raise InputError(
            f"The conditions of the {what} must be finite, with no negative speed, height or "
            "period. Leave out the rows that are not."
        )
