"""A place's Miner sum over the years of its service, past and to come, at any level of stress."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.history.damage.accounts import Account
from mudline.loadcases.names import INITIAL, in_order
from mudline.reliability import Growth, StressResponse
from mudline.results.damage import DamageEstimate
from mudline.results.history import DetailHistory, YearsLeft
from mudline.results.lifetime import governing_azimuth
from mudline.results.records import REACH, Interval
from mudline.study.basis.details import Detail

_FURTHEST = 1000.0  # Years from now.
_TINY = 1e-300


@dataclass(frozen=True)
class Consumption:
    """The `account`'s months end at these `edges`, in years from the start.

    The `growth` says how the damage follows the level of stress, which is the logarithm of a factor
    on it, and when the corrosion protection ends. The place was renewed in the years of its
    `repairs`.
    """

    account: Account
    growth: Growth
    edges: Floats
    repairs: Sequence[float] = ()

    @property
    def place(self) -> Detail:
        return self.account.place

    @property
    def now(self) -> float:
        return float(self.edges[-1])

    def factor_at(self, levels: ArrayLike, *, is_protected: bool = True) -> Floats:
        """The damage at these levels of stress, over the nominal one on the protected curve."""
        usual, bare = cast(StressResponse, self.growth.response), self.growth.unprotected
        response = usual if is_protected or not bare else bare
        return response.damage(np.atleast_1d(levels)) / usual.damage(np.zeros(1))

    def level_of(self, factors: Floats) -> Floats:
        """The levels of stress that put these `factors` on the damage."""
        response = cast(StressResponse, self.growth.response)
        return response.log_factor(factors * response.damage(np.zeros(1)))

    @property
    def slope(self) -> float:
        """The power of the stress with which the damage grows."""
        return math.log(self.factor_at(0.01)[0]) / 0.01

    def gained(self, years: ArrayLike, levels: ArrayLike, since: float = 0.0) -> Floats:
        """The damage (level, year, azimuth) from the year `since`, without any initial damage."""
        spans = np.maximum(np.atleast_1d(years), since), np.array([since])
        after, before = (self._nominal(at.clip(max=self.growth.protection_years)) for at in spans)
        found = np.multiply.outer(self.factor_at(levels), after - before)
        if self.growth.unprotected:
            bare = self._nominal(spans[0]) - self._nominal(spans[1]) - (after - before)
            found += np.multiply.outer(self.factor_at(levels, is_protected=False), bare)
        return found

    def as_built(self, years: ArrayLike, levels: ArrayLike) -> Floats:
        """The Miner sum (level, year) at the azimuth that governs then, without any repair."""
        return self.growth.initial_damage + self.gained(years, levels).max(axis=2)

    def with_interval(self, years: Floats, levels: Floats, more: float) -> Floats:
        """The Miner sum since the last repair before each year, as (value, low or high, year).

        `levels` are the median and the ends of the 95% interval of the level of stress, and `more`
        is a further relative error.
        """
        found = np.empty((3, len(years)))
        for number, since in enumerate([0.0, *sorted(self.repairs)]):
            rows, initial = years >= since, 0.0 if number else self.growth.initial_damage
            value, *ends = self.gained(years[rows], levels, since).max(axis=2).clip(_TINY)
            error = np.log1p(np.hypot(self._error(years[rows], since), more))
            down, up = np.hypot(np.log(ends / value), error)
            found[:, rows] = initial + value * (value > _TINY) * np.exp([0 * up, -down, up])
        return found

    def error_by(self, year: float) -> float:
        """The standard deviation of the logarithm of the nominal system's damage by then."""
        return math.log1p(self._error(np.array([year]), 0.0)[0]) / REACH

    def summary(
        self, levels: Floats, more: float, wanted: float, repaired: str | None
    ) -> DetailHistory:
        since, place = max(self.repairs, default=0.0), self.place
        ahead = np.r_[0.0, np.geomspace(0.01, _FURTHEST, 200), max(wanted - self.now, 0.0)]
        curves = self.with_interval(self.now + ahead, levels, more)
        worst = governing_azimuth(self.gained(self.now, levels[0], since)[0, 0])
        azimuth = None if place.bearings is None else float(place.bearings[worst])
        allowed = 1 / place.weld.design_fatigue_factor if place.weld else 1.0

        def left(limit: float) -> YearsLeft:
            rising = np.maximum.accumulate(curves[[0, 2, 1], :-1], axis=1)
            years = [
                float(np.interp(limit, row, ahead[:-1])) if row[-1] >= limit else None
                for row in rising
            ]
            return YearsLeft(value=years[0], low=years[1], high=years[2])

        (value, low, high), at_end = curves[:, 0].tolist(), curves[:, -1].tolist()
        initial = 0.0 if self.repairs else self.growth.initial_damage
        sums = {
            name: self._since(part[:, worst], np.array([self.now]), since)[0]
            for name, part in self.account.parts.items()
        }
        scale = (value - initial) / (sum(sums.values()) or 1.0)
        parts = {name: scale * sums[name] for name in in_order(sums)}
        parts |= {INITIAL: initial} if initial else {}
        return DetailHistory(
            consumed=DamageEstimate(value=value, low=low, high=high, azimuth=azimuth),
            parts=parts,
            repaired=repaired,
            allowed=allowed,
            remaining_years=left(allowed),
            unfactored_remaining_years=left(1.0),
            at_end=Interval(value=at_end[0], low=at_end[1], high=at_end[2]),
        )

    @cached_property
    def _by_edge(self) -> Floats:
        return np.cumsum(np.pad(self.account.monthly, ((1, 0), (0, 0))), axis=0)

    def _nominal(self, years: ArrayLike) -> Floats:
        """(year, azimuth): on the protected curve, from the start."""
        years, last = np.asarray(years, float), len(self.edges) - 1
        below, share = np.divmod(np.interp(years, self.edges, np.arange(last + 1)), 1)
        before, after = (self._by_edge[(below.astype(int) + i).clip(max=last)] for i in (0, 1))
        future = np.outer((years - self.now).clip(0), self.account.yearly)
        return before + share[:, None] * (after - before) + future

    def _since(self, monthly: Floats, years: Floats, since: float) -> Floats:
        sums = np.r_[0.0, np.cumsum(monthly)]
        return np.interp(years, self.edges, sums) - np.interp(since, self.edges, sums)

    def _error(self, years: Floats, since: float) -> Floats:
        """Half the 95% interval of the damage between the years, as a share of it."""
        errors, worst = self.account.errors, self.account.worst
        past = self._since(self.account.monthly[:, worst], years, since)
        future = (years - self.now).clip(0) * self.account.yearly[worst]
        of_climate = self._since(errors.filled, years, since) + errors.of_climate * future
        of_weather = REACH * np.sqrt(self._since(errors.variance, years, since).clip(0))
        return np.hypot(errors.of_runs, np.hypot(of_climate, of_weather) / (past + future + _TINY))
