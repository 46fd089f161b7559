"""What the summary says of a turbine in service. Years count from its start."""

from typing import Literal

from mudline.errors import first_few
from mudline.results.damage import DamageEstimate
from mudline.results.records import Interval, Record

_NAMED = 3


class YearsLeft(Record):
    """Years from the history's end, with their 95% interval. Each is None beyond 1,000."""

    value: float | None
    low: float | None
    high: float | None

    @property
    def in_words(self) -> tuple[str, ...]:
        """The value, and the interval's two ends."""
        values = self.value, self.low, self.high
        return tuple("over 1,000" if v is None else f"{v:.{int(v < 100)}f}" for v in values)


class CrackCalibration(Record):
    """The annual reliability index β in each of the `years`, before survival or any finding is
    known: by the S-N model, and by the crack growth model that is calibrated to it.

    `gap` is their largest difference from a quarter of the life on. The crack grows `speed` times
    as fast as its Paris law says, with `spread` as the standard deviation of the logarithm.
    """

    years: list[float]
    sn_index: list[float | None]
    crack_index: list[float | None]
    gap: float
    speed: float
    spread: float


class UpdatedReliability(Record):
    """β of the year that begins at each of the `years`, given survival and all findings so far. The
    `index` is without further inspections, and falls below the target at `crossing`, if within
    the wanted life. The `planned` one has them, and takes each to find nothing.

    Any β above 7 is given as None.
    """

    years: list[float]
    index: list[float | None]
    planned: list[float | None]
    crossing: float | None
    calibration: CrackCalibration


class DetailHistory(Record):
    """The Miner sum that is `consumed` by the history's end, since any date on which it was
    `repaired`, and its `parts`.

    It reaches the `allowed` one, which is one over any design fatigue factor, after the
    `remaining_years`, and 1 after the `unfactored_remaining_years`. At the wanted life's end it is
    `at_end`. A detail that is no steel tube has no `reliability`.
    """

    consumed: DamageEstimate
    parts: dict[str, float]
    repaired: str | None
    allowed: float
    remaining_years: YearsLeft
    unfactored_remaining_years: YearsLeft
    at_end: Interval
    reliability: UpdatedReliability | None = None


class Coverage(Record):
    """Shares of the time since the start: that which the SCADA has `recorded` with its wind, its
    `gaps`, and the time `before` and `after` it. Of the recorded time, a share is `without_waves`.

    `downtime` is the share of the record between cut-in and cut-out without production. The starts
    and stops are those that it shows.
    """

    periods: int
    recorded: float
    gaps: float
    before: float
    after: float
    without_waves: float
    downtime: float
    starts: int
    stops: int
    emergency_stops: int


class Measurement(Record):
    """What was `measured`, with the standard deviation `std` of its own and the model's error, and
    what the model predicts for it by its `prior` and by its `posterior`. A gauge's are factors on
    the nominal system's DEL. One that the model cannot explain or learn from is not `used`."""

    name: str
    unit: str
    measured: float
    std: float
    prior: Interval
    posterior: Interval
    used: bool


class Update(Record):
    """A quantity's median and 95% interval, before and after the measurements."""

    name: str
    prior: Interval
    posterior: Interval


class PlannedWork(Record):
    """What is to be done at a `weld` by that `date` at the latest, which is so many `years` after
    the start. Without it, β of the next year would be the `index`."""

    weld: str
    work: Literal["inspection", "repair"]
    date: str
    years: float
    index: float | None


class HistorySummary(Record):
    """The turbine has served for so many `years`, from its `start` `until` the last record or
    finding, and is wanted for `wanted_years` in all, at that `availability`.

    The weld or detail that has the least life left is `governing`. The `plan` is to hold the annual
    reliability index at the `target`, and `cannot_hold` names the welds at which none can. It is
    None where there is no crack growth model.
    """

    start: str
    until: str
    years: float
    wanted_years: float
    availability: float
    coverage: Coverage
    governing: str
    measurements: list[Measurement]
    updates: list[Update]
    target: float
    plan: list[PlannedWork] | None
    cannot_hold: list[str]

    @property
    def next_work(self) -> list[PlannedWork]:
        """All that is due on the plan's first date."""
        return [work for work in self.plan or () if self.plan and work.date == self.plan[0].date]

    @property
    def next_in_words(self) -> str:
        if self.plan is None:
            return "not planned, as there is no crack growth model"
        if not (due := self.next_work):
            end = max(self.wanted_years, self.years + 1)
            return f"none is needed to hold β at {self.target:g} until year {end:.3g}"
        parts = []
        for verb, kind in (("repair", "repair"), ("inspect", "inspection")):
            if names := [each.weld for each in due if each.work == kind]:
                parts.append(f"{verb} {first_few(names, _NAMED)}")
        when = "now" if due[0].years <= self.years else f"by {due[0].date}"
        return f"{when}: {', and '.join(parts)}"
