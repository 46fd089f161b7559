"""The annual reliability index after all findings, and the latest inspections that hold it."""

import math
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from mudline.arrays import Floats
from mudline.config.findings import Inspection, InspectionMethod, Repair
from mudline.config.history import HistorySettings
from mudline.history.cracks import MM, CrackedWeld, listed
from mudline.history.record import seconds_of
from mudline.history.updating.posterior import UNEXPLAINED
from mudline.reliability.calibration import prior_index
from mudline.reliability.inspections import Crack, Detection, detection
from mudline.reliability.sharing import SharedLoads
from mudline.results.history import PlannedWork, UpdatedReliability
from mudline.site.scada.times import date_of
from mudline.units import YEAR

_RECENT = 0.25  # Years, within which the same inspection again would tell nothing new.
# A found crack is rare under any model that meets its target, so it takes more to be unexplained.
_UNHEARD_OF = UNEXPLAINED / 20


class Planner:
    """Takes in the findings of a service that began at `start` (s since 1970) and has lasted until
    `now`, and plans to its `end`, both in years. The shared variables' samples have these
    `weights`.

    The plan goes through the years. While a weld would miss the `target` in the next, the worst is
    inspected, and is taken to show nothing, which also helps the others. A weld with a known crack,
    or one that an inspection does not bring up to the target, is repaired.
    """

    def __init__(
        self,
        settings: HistorySettings,
        welds: Sequence[CrackedWeld],
        weights: Floats,
        span: tuple[float, float, float],
        target: float,
    ) -> None:
        self._settings, self._welds, self._target = settings, welds, target
        self._start, self._now, end = span
        self._loads = SharedLoads(weights, [weld.loading for weld in welds])
        self._cracks = [weld.crack for weld in welds]
        self._cracked, self._unexplained = set[int](), set[int]()
        self._seen: dict[int, float] = {}  # When the plan's method last found nothing.
        self.warnings, self.plan, self.cannot_hold = list[str](), list[PlannedWork](), list[str]()
        self._years = np.r_[self._now, np.arange(math.floor(self._now + 0.01) + 1.0, end - 0.01)]
        self._spans = [(weld.clock(self._years), weld.clock(self._years + 1)) for weld in welds]
        self._take_findings()
        everyone = range(len(welds))
        as_it_is = [self._index(number, slice(None)) for number in everyone]
        planned = np.array([self._plan_year(year) for year in range(len(self._years))]).T
        self.reliability = {
            welds[n].name: self._summary(n, as_it_is[n], planned[n]) for n in everyone
        }

    def _take_findings(self) -> None:
        numbers = {weld.name: number for number, weld in enumerate(self._welds)}
        entries: list[Inspection | Repair] = [*self._settings.inspections, *self._settings.repairs]
        for entry in sorted((e for e in entries if e.weld in numbers), key=attrgetter("date")):
            number, year = numbers[entry.weld], (seconds_of(entry.date) - self._start) / YEAR
            crack, at = self._cracks[number], self._welds[number].clock(max(year, 0.0))[:, 0]
            if isinstance(entry, Repair):
                self._repair(number, at)
            elif entry.depth is None:
                self._know(number, crack.nothing_found(at, self._finds(entry)), at)
                if self._settings.detection(entry) == self._settings.detection(self._settings.plan):
                    self._seen[number] = year
            else:
                self._found(number, entry, at)
        for number, (starts, _) in enumerate(self._spans):
            self._know(number, self._cracks[number], starts[:, 0])
        for number in sorted(self._cracked):
            self.warnings.append(
                f"{self._welds[number].name} has a crack that is not repaired. Its reliability "
                "rests on a model that is calibrated for planning, so have the crack assessed on "
                "its own."
            )

    def _found(self, number: int, entry: Inspection, at: Floats) -> None:
        """A crack that the model cannot explain is no evidence of the loads, but it is there."""
        crack, chances = self._cracks[number], self._loads.chances(number)
        depth, std = MM * (entry.depth or 0.0), MM * entry.depth_std
        known = chances @ crack.until(0.0)
        after = crack.measured(at, depth, std, self._finds(entry))
        deeper = chances @ crack.deeper(at, max(depth - 2 * std, 0.0))
        is_possible = chances @ after.until(self._spans[number][0][:, 0]) > 1e-12 * known / std
        self._cracked.add(number)
        if deeper > _UNHEARD_OF * known and is_possible:
            self._know(number, after, at)
            return
        self._unexplained.add(number)
        self.warnings.append(
            f"The model cannot explain the crack of {depth:g} mm in {entry.weld} on {entry.date}, "
            "and is not updated by it. It may be a flaw from fabrication, or the stress there may "
            "be far higher than modelled. Until it is repaired, the plan asks for that at once. "
            "Find the cause, as other welds may share it."
        )

    def _repair(self, number: int, at: Floats) -> None:
        self._cracked.discard(number)
        self._unexplained.discard(number)
        self._know(number, self._cracks[number].repaired(at), at)

    def _know(self, number: int, crack: Crack, at: Floats) -> None:
        self._cracks[number] = crack
        self._loads.learn(number, crack.until(at))

    def _finds(self, method: InspectionMethod) -> Detection:
        x0, exponent = self._settings.detection(method)
        return detection(MM * x0, exponent)

    def _index(self, number: int, years: slice) -> Floats:
        starts, ends = (times[:, years] for times in self._spans[number])
        index = prior_index(self._cracks[number], self._loads.chances(number), starts, ends)
        return np.nan_to_num(index * (np.nan if number in self._unexplained else 1), nan=-6.0)

    def _plan_year(self, year: int) -> Floats:
        """Each weld's index in that year, once all that it needs is done."""

        def index(number: int) -> float:
            return float(self._index(number, slice(year, year + 1))[0])

        indices, is_changed = np.array([index(number) for number in range(len(self._welds))]), False
        for number in np.argsort(indices)[: np.sum(indices < self._target)].tolist():
            if (without := index(number)) >= self._target:
                continue
            at, before, work = self._spans[number][0][:, year], self._cracks[number], "inspection"
            is_seen = self._years[year] - self._seen.get(number, -math.inf) < _RECENT
            if number not in self._cracked and not is_seen:
                self._know(number, before.nothing_found(at, self._finds(self._settings.plan)), at)
            if index(number) < self._target:
                self._cracks[number], work = before, "repair"
                self._repair(number, at)
            name, years, is_changed = self._welds[number].name, float(self._years[year]), True
            if index(number) < self._target and name not in self.cannot_hold:
                self.cannot_hold.append(name)
            when = {"date": date_of(self._start + years * YEAR), "years": years, "index": without}
            self.plan.append(PlannedWork.model_validate({"weld": name, "work": work} | when))
        return np.array(list(map(index, range(len(indices))))) if is_changed else indices

    def _summary(self, number: int, index: Floats, planned: Floats) -> UpdatedReliability:
        below = self._years[index < self._target]
        return UpdatedReliability(
            years=self._years.tolist(),
            index=listed(index),
            planned=listed(planned),
            crossing=float(below[0]) if len(below) else None,
            calibration=self._welds[number].calibration,
        )
