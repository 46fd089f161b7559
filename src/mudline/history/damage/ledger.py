"""The damage of a record's periods and events at all places, by month, for the nominal system."""

from collections.abc import Sequence

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.long_cycles import Record
from mudline.fatigue.long_cycles.inputs import DIRECTION, SPEED
from mudline.history.damage.climate import Climate
from mudline.history.damage.events import CountedEvents
from mudline.history.damage.periods import Periods
from mudline.history.damage.response import Response
from mudline.history.damage.runs import ServiceRuns
from mudline.loadcases.load_case import PRODUCTION
from mudline.loadcases.names import AFTER_FAULT, IDLING
from mudline.results.conditions import SiteConditions
from mudline.study.analysis.life.long_cycles import LongCycles, Served
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import GRID
from mudline.units import YEAR


class Ledger:
    """`extra` (run, angle) are further quantities for the responses to predict, after those of the
    `places`. The place of the name `lead` decides how smooth they are."""

    def __init__(
        self,
        runs: ServiceRuns,
        site: SiteConditions,
        periods: Periods,
        places: Sequence[Detail],
        lead: str,
        extra: Sequence[Floats],
    ) -> None:
        self.runs, self.periods, self._operating = runs, periods, runs.study.outline.operation.range
        values = np.stack([*(runs.damage(runs.main, place) for place in places), *extra], axis=1)
        first = [place.name for place in places].index(lead)
        remedy, table = runs.study.config.design.for_more_conditions, runs.table
        producing = Response(table[~table["is_idling"]], values, first, remedy)
        #: Those of a producing and of an idling turbine.
        self.responses = producing, Response(table[table["is_idling"]], values, first, remedy)
        rose = periods.conditions[periods.has_wind, DIRECTION]
        self.climate = Climate(site, self.responses, self._operating, rose)
        is_in = self._operating.covers(periods.conditions[:, SPEED])
        #: The sums of each load case, and of each kind of event, as `turning.summed` gives them.
        self.stationary = {
            PRODUCTION: self._summed(0, True),
            IDLING: self._summed(1, ~is_in),
            AFTER_FAULT: self._summed(1, is_in),
        }
        self.events, self.of_events, yearly = None, dict[str, np.ndarray](), np.empty(0)
        if runs.events:
            self.events = CountedEvents(periods.events, runs.events)
            rates = np.stack([runs.damage(runs.events, place) for place in places], axis=1)
            self.of_events = self.events.sums(rates, len(periods.calendar))
            yearly = self.events.counts * YEAR / periods.seconds.sum()
        self.long_cycles = self._long_cycles(site, yearly)
        #: For each state, its conditions' weights in the error, and about the share of its recorded
        #: damage that is extrapolated.
        self.weights = [self._weights(state) for state in (0, 1)]
        self.beyond = [self.responses[state].beyond(*self._weather(state)) for state in (0, 1)]

    def _rows(self, state: int) -> np.ndarray:
        return self.periods.has_wind & (self.periods.is_idling == state)

    def _weather(self, state: int) -> tuple[Floats, Floats]:
        return self.periods.conditions[rows := self._rows(state)], self.periods.seconds[rows]

    def _summed(self, state: int, among: np.ndarray | bool) -> np.ndarray:
        periods, rows = self.periods, self._rows(state) & among
        bins = periods.month[rows], len(periods.calendar)
        return self.responses[state].sums(periods.conditions[rows], periods.seconds[rows], *bins)

    def _long_cycles(self, site: SiteConditions, yearly: Floats) -> LongCycles:
        periods, runs, known = self.periods, self.runs, self.periods.has_wind
        record = Record(periods.time[known], periods.conditions[known], periods.is_idling[known])
        counted = [GRID, *(detail.name for detail in runs.study.main.details)]
        return LongCycles(runs.study, site, runs.main, runs.events, counted, Served(record, yearly))

    def _weights(self, state: int) -> Floats:
        """For the record, and for the climate in all the time that it lacks."""
        periods, speeds = self.periods, self.climate.conditions[:, SPEED]
        is_in, (conditions, seconds) = self._operating.covers(speeds), self._weather(state)
        shares = np.where(is_in, periods.downtime, 1.0) if state else is_in * (1 - periods.downtime)
        lacking = max(periods.years * YEAR - periods.recorded, 1.0)
        seconds = np.r_[seconds, shares * lacking / len(speeds)]
        return self.responses[state].weights(np.r_[conditions[:, SPEED], speeds], seconds)
