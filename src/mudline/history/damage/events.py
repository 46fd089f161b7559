"""The damage of the starts and the stops that a record shows, from the study's runs of events."""

import numpy as np
import pandas as pd

from mudline.arrays import Floats, linear_shares
from mudline.history.damage.turning import no_sums, summed
from mudline.loadcases.load_case import Event
from mudline.study.analysis.life.integral import Integral


class CountedEvents:
    """`seen` are the record's events, and `runs` the study's. An event between two simulated wind
    speeds has a load between theirs. Emergency stops were simulated at any wind, and share one
    mean.
    """

    def __init__(self, seen: pd.DataFrame, runs: Integral) -> None:
        table = runs.exposure[runs.exposure["seconds"] > 0]
        kinds = set(table["part"])
        if Event.EMERGENCY_STOP not in kinds:
            seen = seen.replace({"kind": {Event.EMERGENCY_STOP: Event.SHUT_DOWN}})
        self._durations = np.nan_to_num(runs.rates.durations)
        #: The kinds that the record has, and the study has no run of.
        self.missing = sorted(set(seen["kind"]) - kinds)
        #: How many of the record's events are nearest to each run.
        self.counts = np.zeros(len(self._durations))
        self._kinds: dict[str, tuple[list[pd.Index], pd.DataFrame, Floats]] = {}
        for kind, rows in table.groupby("part"):
            groups = sorted(rows.groupby("group"), key=lambda group: group[1]["wind_speed"].mean())
            speeds = [each["wind_speed"].mean() for _, each in groups]
            events = seen[seen["kind"] == kind].ffill().bfill()
            events = events.fillna({"wind_speed": np.median(speeds), "wind_direction": 0.0})
            shares = linear_shares(events["wind_speed"], speeds)
            members = [pd.Index(each["run"]) for _, each in groups]
            for number, own in enumerate(members):
                self.counts[own] = np.sum(shares.argmax(axis=1) == number) / len(own)
            self._kinds[str(kind)] = members, events, shares

    def sums(self, rates: Floats, months: int) -> dict[str, np.ndarray]:
        """Each kind's damage by month, from the runs' `rates` (run, place, angle)."""
        damage, found = rates * self._durations[:, None, None], {}
        for kind, (members, events, shares) in self._kinds.items():
            roots = np.array([damage[own].mean(axis=0) for own in members]) ** 0.25
            found[kind] = sums = no_sums(months, rates.shape[1])
            for month, rows in events.reset_index().groupby("month"):
                each = np.tensordot(shares[rows.index], roots, 1) ** 4
                sums[month] = summed(each, np.ones(len(rows)), rows["wind_direction"].to_numpy())
        return found

    @property
    def seconds(self) -> Floats:
        """For how long each run's damage rate counts."""
        return self.counts * self._durations
