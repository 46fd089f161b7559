"""What the stages of a turbine in service keep: its record, and its history."""

from mudline.results.history import DetailHistory, HistorySummary
from mudline.results.stored import StageResult


class ServiceRecord(StageResult):
    """`data` has each `period` of the SCADA in order: its `time` (s since 1970), the `step` that it
    lasts, its `state` and its condition, which is NaN without a wind speed.

    Waves that no record has are drawn from the site's climate, which `is_drawn` marks. Each gauge's
    DEL is `gauge_0` and so on, in its SI unit. The service began at `start` and is known `until`
    (s since 1970).
    """

    start: float
    until: float


class ServiceHistory(StageResult):
    """`data` has the damage that each `place` has `consumed` by each of the `years`, from `low` to
    `high`, and goes on to the end of the wanted life. Along `sample`, it has some periods of each
    `gauge`, with the DEL that was `measured` and that which the nominal system has `predicted`."""

    summary: HistorySummary
    places: dict[str, DetailHistory]
