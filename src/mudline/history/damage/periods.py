"""A service record by calendar month: what is known of each, and its starts and stops."""

from functools import cached_property

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats, Indices
from mudline.fatigue.long_cycles.inputs import DIRECTION, SPEED
from mudline.loadcases.case import CONDITION
from mudline.loadcases.load_case import Event
from mudline.operating import OperatingRange
from mudline.results.history import Coverage
from mudline.results.service import ServiceRecord
from mudline.site.scada.states import FAULT, PRODUCING
from mudline.units import YEAR


class Periods:
    """A turbine that produces outside its `operating` range is taken to be at that range's end.
    The site's wind is within the range for the share `in_range` of the time."""

    def __init__(self, record: ServiceRecord, operating: OperatingRange, in_range: float) -> None:
        self.record, self._operating, self.in_range = record, operating, in_range
        data = record.data
        self.time, self._state = data["time"].data, data["state"].data
        self.seconds: Floats = data["step"].data.astype(float)
        self.is_idling: Flags = self._state != PRODUCING
        self.is_drawn: Flags = data["is_drawn"].data > 0
        self.conditions = np.column_stack([data[name].data for name in CONDITION]).astype(float)
        speed = self.conditions[:, SPEED]
        self.conditions[:, SPEED] = np.where(self.is_idling, speed, speed.clip(*operating))
        self.has_wind: Flags = np.isfinite(speed)
        self.recorded = float(self.seconds[self.has_wind].sum())
        first, last = (np.datetime64(int(end), "s") for end in (record.start, record.until - 1))
        months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 2)
        #: The edges of the months of service (s since 1970), and the calendar month of each.
        self.edges = months.astype("datetime64[s]").astype(float).clip(record.start, record.until)
        self.calendar: Indices = months[:-1].astype(int) % 12
        self.month: Indices = np.searchsorted(self.edges, self.time, "right") - 1
        self.years = (record.until - record.start) / YEAR

    def by_month(self, rows: Flags) -> Floats:
        """The seconds that these `rows` last in each month."""
        return np.bincount(self.month[rows], self.seconds[rows], len(self.calendar)).astype(float)

    @cached_property
    def unknown(self) -> Floats:
        """The seconds of each month that no row has."""
        held = np.r_[0.0, np.cumsum(self.seconds)]
        last = (np.searchsorted(self.time, self.edges, "right") - 1).clip(0)
        known = held[last] + (self.edges - self.time[last]).clip(0, self.seconds[last])
        return np.maximum(np.diff(self.edges) - np.diff(known), 0.0)

    @cached_property
    def in_gaps(self) -> Floats:
        """Those of them that lie between the first and the last row."""
        within = np.diff(self.edges.clip(self.time[0], self.time[-1] + self.seconds[-1]))
        return np.maximum(self.unknown - np.diff(self.edges) + within, 0.0)

    @cached_property
    def downtime(self) -> float:
        """A stop without a wind speed is in the operating range as often as the site's wind is."""
        is_in = self._operating.covers(self.conditions[:, SPEED])
        down = (self.seconds * np.where(self.has_wind, is_in, self.in_range))[self.is_idling].sum()
        up = self.seconds[~self.is_idling].sum()
        return float(down / (down + up or 1.0))

    @cached_property
    def is_joined(self) -> Flags:
        """Whether each period but the first follows the one before it without a gap."""
        return np.diff(self.time) <= 1.5 * self.seconds[:-1]

    @cached_property
    def is_steady(self) -> Flags:
        """Whether a period has no start or stop beside it."""
        changes = np.diff(self.is_idling)
        return ~(np.r_[False, changes] | np.r_[changes, False])

    @cached_property
    def events(self) -> pd.DataFrame:
        """Each change of state, with its `kind`, its `month` and the wind while it produced. That
        is NaN if the SCADA lacks it. A change within a gap is not seen."""
        after = np.flatnonzero(np.diff(self.is_idling) & self.is_joined) + 1
        is_stop = self.is_idling[after]
        kinds = np.select(
            [self._state[after] == FAULT, is_stop],
            [Event.EMERGENCY_STOP, Event.SHUT_DOWN],
            Event.START_UP,
        )
        wind = self.conditions[after - is_stop]
        columns = {"wind_speed": wind[:, SPEED], "wind_direction": wind[:, DIRECTION]}
        return pd.DataFrame({"kind": kinds, "month": self.month[after], **columns})

    @cached_property
    def coverage(self) -> Coverage:
        whole, recorded = self.years * YEAR, self.recorded
        before = self.time[0] - self.record.start
        after = self.record.until - self.time[-1] - self.seconds[-1]
        counts = self.events["kind"].value_counts()
        return Coverage(
            periods=len(self.time),
            recorded=recorded / whole,
            gaps=max(1 - (recorded + before + after) / whole, 0.0),
            before=before / whole,
            after=max(after, 0.0) / whole,
            without_waves=self.seconds[self.is_drawn].sum() / recorded,
            downtime=self.downtime,
            starts=counts.get(Event.START_UP, 0),
            stops=counts.get(Event.SHUT_DOWN, 0),
            emergency_stops=counts.get(Event.EMERGENCY_STOP, 0),
        )
