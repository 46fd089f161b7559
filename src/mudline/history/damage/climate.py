"""The damage that the site's climate does, for the time that no record has and for the future."""

from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.fatigue.long_cycles.inputs import DIRECTION, SPEED
from mudline.history.damage.response import Response
from mudline.history.damage.turning import at_azimuths, turned
from mudline.loadcases.case import CONDITION
from mudline.operating import OperatingRange
from mudline.results.conditions import SiteConditions
from mudline.site.timeline import since_1970
from mudline.text.times import DAY

_FEWEST_DAYS, _MOST_SEASONAL, _BINS = 14, 40_000, 12


class Rates(NamedTuple):
    """The damage (azimuth) in a second of the climate: in the operating range while `producing` and
    while `down`, and `outside` it."""

    producing: Floats
    down: Floats
    outside: Floats

    def at(self, downtime: float | Floats) -> Floats:
        return (1 - downtime) * self.producing + downtime * self.down + self.outside


class Climate:
    """The `responses` are those of a producing and of an idling turbine. If all the site's wind is
    from one side, as without directions, it `is_turned` to the `rose` of the turbine's record."""

    def __init__(
        self,
        site: SiteConditions,
        responses: tuple[Response, Response],
        operating: OperatingRange,
        rose: Floats,
    ) -> None:
        self._responses, self._operating = responses, operating
        self.conditions = rows = site.table(CONDITION).to_numpy()
        self._sums = self._summed(
            rows, np.full(len(rows), 1 / len(rows)), np.zeros(len(rows), int)
        )[:, 0]
        self.is_turned = bool(
            np.ptp(rows[:, DIRECTION]) == 0 and (rose != rows[0, DIRECTION]).any()
        )
        self._turned = (
            turned(self._sums, rose - rows[0, DIRECTION]) if self.is_turned else self._sums
        )
        self._seasons: np.ndarray | None = None
        if (line := site.timeline) is not None:
            times = since_1970(line).astype("datetime64[s]")
            months, steps = times.astype("datetime64[M]").astype(int) % 12, line["step"].data
            if np.bincount(months, steps, _BINS).min() >= _FEWEST_DAYS * DAY:
                some = np.unique(np.linspace(0, len(months) - 1, _MOST_SEASONAL).astype(int))
                rows, months = (
                    np.column_stack([line[n].data[some] for n in CONDITION]),
                    months[some],
                )
                shares = steps[some] / np.bincount(months, steps[some])[months]
                self._seasons = self._summed(rows.astype(float), shares, months)

    def rates(self, place: int, azimuths: Floats | None, *, as_studied: bool = False) -> Rates:
        sums = self._sums if as_studied else self._turned
        return Rates(*at_azimuths(sums[:, :, place], azimuths))

    def seasons(self, place: int, downtime: float) -> Floats:
        """The damage of each calendar month over their mean, or ones if the site has no seasons."""
        if self._seasons is None:
            return np.ones(_BINS)
        by_month = Rates(*self._seasons[:, :, 0, place].real.sum(axis=-1)).at(downtime)
        return by_month / by_month.mean() if by_month.any() else np.ones(_BINS)

    def _summed(self, conditions: Floats, shares: Floats, bins: Indices) -> np.ndarray:
        (producing, idling), is_in = self._responses, self._operating.covers(conditions[:, SPEED])
        parts = (producing, is_in), (idling, is_in), (idling, ~is_in)
        return np.array([of.sums(conditions[r], shares[r], bins[r], _BINS) for of, r in parts])
