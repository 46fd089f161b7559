"""One place's damage in each month of service and in a year to come, with its errors."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config import Config
from mudline.history.damage.climate import Rates
from mudline.history.damage.ledger import Ledger
from mudline.history.damage.turning import Side, at_azimuths
from mudline.history.record import settings_of
from mudline.loadcases.load_case import PRODUCTION
from mudline.loadcases.names import AFTER_FAULT, COMMISSIONING, IDLING, LONG_CYCLES
from mudline.results.lifetime import DetailDamage, LifetimeDamage, governing_azimuth
from mudline.results.records import REACH
from mudline.study.analysis.life.parts import Addition, Part, with_total
from mudline.study.basis.details import Detail
from mudline.text.times import DAY
from mudline.units import YEAR

FILLED = "filled_from_climate"
_STATIONARY = PRODUCTION, IDLING, AFTER_FAULT, COMMISSIONING
# Halves of 95% intervals: of the climate's damage against that of the turbine's own years, and of
# the downtime outside the record, as a share of the record's and then besides that.
_CLIMATE, _DOWNTIME, _MORE_DOWNTIME = 0.1, 0.5, 0.03
# One month's damage scatters about the climate's with this coefficient of variation, unless so many
# months of the record show another.
_WEATHER, _FEWEST_MONTHS = 0.5, 12
_USUAL_DOWNTIME, _OUTAGE = 0.05, 2 * DAY
_UNSEEN = 0.5  # The relative error of the damage in weather beyond the runs.


class Errors(NamedTuple):
    """Halves of 95% intervals, at the governing azimuth. Those `of_runs` and `of_climate` are
    shares of all damage and of that to come. The damage that is `filled` in (month) has an error
    that adds up over the months, and a `variance` (month) for its unknown weather."""

    of_runs: float
    of_climate: float
    filled: Floats
    variance: Floats
    #: The record's damage over the climate's in the same months, or 1 if it is too short to tell.
    over_climate: float


class Account:
    """That of the `place` with this `number` in the `ledger`, in a study with that `config` and
    `lifetime`. In future the turbine is down for the share `downtime` of the time."""

    def __init__(
        self,
        ledger: Ledger,
        number: int,
        place: Detail,
        config: Config,
        lifetime: LifetimeDamage,
        downtime: float,
    ) -> None:
        self._ledger, self._periods, self._number = ledger, ledger.periods, number
        self.place, self._config, self._lifetime = place, config, lifetime
        periods, welds = ledger.periods, {weld.name: weld for weld in lifetime.welds or ()}
        self._weld = weld = welds.get(place.name)
        self._studied = weld.damage if weld else lifetime.of(place.name).estimate(place.bearings)
        #: The study's own damage over the responses' in the same climate. With it, a record that is
        #: like the site gives the study's damage, and has any reference solver's correction.
        self.anchor = self._anchor()
        self._rates = Rates(
            *(self.anchor * r for r in ledger.climate.rates(number, place.bearings))
        )
        self._seasons = ledger.climate.seasons(number, periods.downtime)[periods.calendar]
        stationary = self._around(ledger.stationary, self.anchor)
        self._recorded: Floats = np.sum(list(stationary.values()), axis=0)
        # A reference solver corrects events and long cycles by the stationary runs' factor.
        factor = self.anchor if config.reference else 1.0
        self._events = self._around(ledger.of_events, factor)
        events = np.sum([0 * self._recorded, *self._events.values()], axis=(0, 1))
        self._event_rate = events / periods.seconds.sum()
        self._long = [each.times(np.array(factor)) for each in ledger.long_cycles.of_detail(place)]
        self._long_share = share = self._share_of_long_cycles()
        filled = self._filled() * (1 + share) + np.outer(periods.unknown, self._event_rate)
        long = {LONG_CYCLES: self._recorded * share} if share.any() else {}
        #: The damage (month, azimuth) of each part, and of all.
        self.parts = stationary | self._events | long | {FILLED: filled}
        self.monthly: Floats = np.sum(list(self.parts.values()), axis=0)
        self.worst = governing_azimuth(self.monthly.sum(axis=0))
        self.side = Side(0.0 if place.bearings is None else float(place.bearings[self.worst]))
        #: That (azimuth) of a year to come.
        self.yearly = YEAR * (self._rates.at(downtime) * (1 + share) + self._event_rate)

    @property
    def in_swings(self) -> Floats:
        """The share (azimuth) of the damage that events and long cycles do."""
        stationary = self._rates.at(self._periods.downtime)
        swings = stationary * self._long_share + self._event_rate
        return swings / np.maximum(stationary + swings, 1e-300)

    @property
    def if_down(self) -> float:
        """The factor on the damage if the turbine was down in all of the record's gaps."""
        more = self._per_downtime * (1 - self._periods.downtime) @ self._periods.in_gaps
        return 1 + float(more) / (self.monthly[:, self.worst].sum() or 1.0)

    @cached_property
    def errors(self) -> Errors:
        periods, growth = self._periods, 1 + self._long_share[self.worst]
        recorded, seconds = self._recorded[:, self.worst], periods.by_month(periods.has_wind)
        usual = self._rates.at(periods.downtime)[self.worst] * self._seasons
        scatter, ratio, expected = _WEATHER, 1.0, usual * seconds
        # A record that differs from the climate shows how far off that may be.
        if (is_whole := (seconds > YEAR / 24) & (expected > 0)).sum() >= _FEWEST_MONTHS:
            ratio = recorded[is_whole].sum() / expected[is_whole].sum()
            misses = np.linalg.norm((recorded - ratio * expected)[is_whole])
            scatter = float(misses / np.linalg.norm(expected[is_whole]))
        bias = max(_CLIMATE, abs(ratio - 1))
        # A short record has few outages, whose number and length are a matter of chance.
        share = max(periods.downtime, _USUAL_DOWNTIME)
        chance = min(REACH * np.sqrt(2 * share * (1 - share) * _OUTAGE / periods.seconds.sum()), 1)
        drawn = periods.by_month(periods.is_drawn) / np.maximum(seconds, 1.0)
        guessed = self.parts[FILLED][:, self.worst] + drawn * recorded * growth
        downtime = periods.unknown * np.hypot(_DOWNTIME * periods.downtime + _MORE_DOWNTIME, chance)
        filled = np.hypot(bias * guessed, downtime * self._per_downtime)
        variance = scatter**2 * guessed * usual * growth * YEAR / 12
        if settings_of(self._config).availability is None:
            more = np.mean(self._per_downtime) * YEAR / (self.yearly[self.worst] or 1.0)
            bias = float(np.hypot(bias, chance * more))
        return Errors(self._error_of_runs(), bias, filled, variance, ratio)

    @cached_property
    def life(self) -> DetailDamage:
        """The damage and the cycles of a design life of such service."""
        runs, place, events = self._ledger.runs, self.place, self._ledger.events
        life = self._config.fatigue.lifetime_years * YEAR
        damage, parts = life * self._rates.at(self._periods.downtime), []
        if runs.events and events and self._event_rate.any():
            spectrum = runs.spectrum(runs.events, place, events.seconds)
            parts.append(Part("events", life * self._event_rate, *spectrum))
        for long in (each.parts[0] for each in self._long):
            parts.append(Part(LONG_CYCLES, damage * self._long_share, long.ranges, long.cycles))
        damage = damage if self._long else damage * (1 + self._long_share)
        ends = dict.fromkeys(("low", "high"), ("azimuth", damage))
        data = xr.Dataset({"damage": (("system_point", "azimuth"), damage[None]), **ends})
        steady = Part(PRODUCTION, damage, *runs.spectrum(runs.main, place, runs.seconds))
        additions = [Addition([part], 0 * damage) for part in parts]
        return DetailDamage(with_total(data, place.curve(), [steady], additions)).whole

    def _anchor(self) -> float:
        azimuth = None if self._studied.azimuth is None else np.array([self._studied.azimuth])
        rates = self._ledger.climate.rates(self._number, azimuth, as_studied=True)
        rate = rates.at(self._config.idle_share)[0]
        return self._studied.value / (float(rate) * self._lifetime.seconds) if rate > 0 else 1.0

    def _around(self, sums: dict[str, np.ndarray], factor: float) -> dict[str, Floats]:
        own = {name: each[:, :, self._number] for name, each in sums.items()}
        return {name: factor * at_azimuths(each, self.place.bearings) for name, each in own.items()}

    @property
    def _per_downtime(self) -> Floats:
        """What a second of downtime adds in each month, at the governing azimuth."""
        more = (self._rates.down - self._rates.producing) * (1 + self._long_share)
        return more[self.worst] * self._seasons

    def _filled(self) -> Floats:
        """(month, azimuth): of the time without a wind speed, in its own state if that is known.
        Before the record, any years of commissioning are spent idling."""
        periods, rates = self._periods, self._rates
        up = periods.by_month(~periods.has_wind & ~periods.is_idling) / (periods.in_range or 1.0)
        down = periods.by_month(~periods.has_wind & periods.is_idling)
        ready = periods.record.start + self._config.operation.commissioning_years * YEAR
        early = np.diff(periods.edges.clip(max=min(ready, periods.time[0])))
        seconds = np.column_stack([up, down + early, np.maximum(periods.unknown - early, 0.0)])
        damage = seconds @ np.array([rates.producing, rates.at(1.0), rates.at(periods.downtime)])
        return damage * self._seasons[:, None]

    def _share_of_long_cycles(self) -> Floats:
        """Their damage (azimuth) over the stationary. If the record cannot give it, it is that in
        the site's record."""
        recorded = self._recorded.sum(axis=0)
        if self._long:
            added = self._long[0].damage / self._ledger.long_cycles.seconds * self._periods.recorded
            return np.divide(added, recorded, out=0 * recorded, where=recorded > 0).clip(0)
        if self._weld:
            return np.full(len(recorded), _long_over_rest(self._weld.load_cases))
        data, curve = self._lifetime.of(self.place.name).data, self.place.curve()
        damage = curve.damage(data["ranges"].data, np.nan_to_num(data["part_cycles"].data))
        parts = dict(zip(data["part"].data.tolist(), damage.max(axis=1).tolist(), strict=True))
        return np.full(len(recorded), _long_over_rest(parts))

    def _error_of_runs(self) -> float:
        """That of the stationary runs is no less than the study's own."""
        ledger, periods, worst, own = self._ledger, self._periods, self.worst, self._studied
        total = self.monthly[:, worst].sum() or 1.0
        usual = self._rates.at(periods.downtime)[worst] or 1.0
        usual = (1 - periods.downtime) * self._rates.producing[worst] / usual
        filled = self.parts[FILLED][:, worst].sum()
        producing = self.parts[PRODUCTION][:, worst].sum() + usual * filled
        producing /= (self._recorded[:, worst].sum() + filled) or 1.0
        shares = np.array([producing, 1 - producing])
        by_state = zip(ledger.responses, ledger.weights, strict=True)
        errors = [of.error(weights, self._number, self.side) for of, weights in by_state]
        of_study = 1.0 if own.high is None else (own.high - own.low) / 2 / (own.value or 1.0)
        terms = [max(REACH * float(np.linalg.norm(shares * errors)), of_study)]
        terms.append(_UNSEEN * float(shares @ ledger.beyond))
        for long in self._long:
            terms.append(
                long.reach[worst] / ledger.long_cycles.seconds * periods.years * YEAR / total
            )
        if runs := ledger.runs.events:
            rates = ledger.runs.damage(runs, self.place).mean(axis=1, keepdims=True)
            error = runs.reach(rates)[0] / (
                runs.exposure["seconds"].to_numpy() @ rates[:, 0] or 1.0
            )
            terms.append(min(error, 1.0) * self._event_rate[worst] * periods.years * YEAR / total)
        return float(np.linalg.norm(terms))


def _long_over_rest(parts: dict[str, float]) -> float:
    stationary = sum(damage for name, damage in parts.items() if name in _STATIONARY)
    return max(parts.get(LONG_CYCLES, 0.0) / (stationary or 1.0), 0.0)
