"""Each weld's crack growth model, on its own spectrum and calibrated to its S-N model."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mudline.arrays import Floats
from mudline.config import Config
from mudline.config.history import HistorySettings
from mudline.history.damage.consumption import Consumption
from mudline.history.record import settings_of
from mudline.history.updating.posterior import LOAD
from mudline.reliability import LimitState, Variable
from mudline.reliability.calibration import HIGHEST_INDEX, annual_index, calibrated, prior_index
from mudline.reliability.cracks import IN_AIR, IN_SEA_WATER, CrackGrowth, weld_toe
from mudline.reliability.inspections import Crack
from mudline.reliability.sharing import Loading
from mudline.results.history import CrackCalibration
from mudline.structure.welds import USUAL_WIDTH
from mudline.study.basis.history import critical_depth

MM = 1e3  # In a metre.
_AT_FAILURE = math.log(1.3)  # The level of stress at a likely failure.
_MEDIAN = 2.5  # The usual median S-N curve's endurance over the design curve's.
_STANDARD = np.linspace(-9, 9, 181)
_DENSITY = special.softmax(-(_STANDARD**2) / 2)
_LARGEST_ERROR = 0.3  # Of the estimated stress.
_FITTED, _EARLY = 12, 0.3  # Years, and the weight of those in the first quarter of the life.


class Resistance:
    """The probability that a Miner sum on the given S-N curve is too much, in a limit `state`."""

    def __init__(self, state: LimitState) -> None:
        critical, endurance = state.critical_damage, state.endurance
        self.factors = [each for name, each in state.stress_factors.items() if name != LOAD]
        self._logs = np.linspace(-14, 8, 1101)
        exact, other = (critical, endurance) if critical.law is not None else (endurance, critical)
        strengths = state.factor * other.from_standard(_STANDARD).clip(1e-12)
        shares = exact.cdf(np.exp(self._logs)[:, None] / strengths) @ _DENSITY
        self._indices = special.ndtri(shares.clip(1e-300, 1 - 1e-16))

    @cached_property
    def shape(self) -> tuple[Floats, Floats]:
        """That of a crack's speed. A critical damage that can be near zero makes some very fast."""
        indices, kept = np.unique(self._indices, return_index=True)
        low, middle, high = np.interp([-1, 0, 1], indices, logs := self._logs[kept])
        return -indices[::-1], (middle - logs[::-1]) / ((high - low) / 2)

    def failed(self, damage: Floats) -> Floats:
        return special.ndtr(np.interp(np.log(damage.clip(1e-300)), self._logs, self._indices))


@dataclass(frozen=True)
class CrackedWeld:
    """A weld's calibrated `crack` before any finding, and its `loading` by the shared variables."""

    consumption: Consumption
    loading: Loading
    crack: Crack
    calibration: CrackCalibration

    @property
    def name(self) -> str:
        return self.consumption.place.name

    def clock(self, years: ArrayLike) -> Floats:
        """The crack's own time (level, year) at these years of service."""
        return _clock(self.consumption, self.crack, years)

    @classmethod
    def of(
        cls,
        config: Config,
        place: Consumption,
        resistance: Resistance,
        shared: Floats,
        weights: Floats,
        end: float,
    ) -> Self:
        """Each sample has a `shared` level of stress and a weight. It is to last until `end`."""
        error = min(place.error_by(place.now) / place.slope, _LARGEST_ERROR)
        estimated = Variable.lognormal(1.0, error + 1e-6)
        loading = Loading.of(shared, [*resistance.factors, estimated])
        chances, years = loading.chances(weights), np.arange(1.0, math.ceil(end) + 1)
        before, after = (
            chances @ resistance.failed(place.as_built(at, loading.levels))
            for at in (years - 1, years)
        )
        index = annual_index(after - before, 1 - before)
        index[before > 0.99] = np.nan
        crack = _uncalibrated(settings_of(config), place, loading.levels)
        crack = replace(crack, shape=resistance.shape)
        spans = _clock(place, crack, years - 1), _clock(place, crack, years)
        late = years >= min(end, config.fatigue.lifetime_years) / 4
        early, even = (of(1, len(years), _FITTED) for of in (np.geomspace, np.linspace))
        some = np.union1d(early.round(), even.round()).astype(int) - 1
        heed = np.where(late, 1.0, _EARLY)[some]
        crack = calibrated(
            crack, chances, (spans[0][:, some], spans[1][:, some]), index[some], heed
        )
        fitted = prior_index(crack, chances, *spans)
        gaps = np.abs(fitted - index)[late][np.minimum(fitted, index)[late] <= HIGHEST_INDEX]
        calibration = CrackCalibration(
            years=years.tolist(),
            sn_index=listed(index),
            crack_index=listed(fitted),
            gap=gaps.max(initial=0.0),
            speed=_speed(place, crack),
            spread=crack.spread,
        )
        return cls(place, loading, crack, calibration)


def listed(indices: Floats) -> list[float | None]:
    """Where next to nothing survives, the year is as good as sure to fail."""
    return [
        None if index > HIGHEST_INDEX else index
        for index in np.nan_to_num(indices, nan=-6.0).tolist()
    ]


def _clock(place: Consumption, crack: Crack, years: ArrayLike) -> Floats:
    """The crack's own time (level, year), which runs with the weld's Miner sum.

    At every level of stress, the median crack at a speed of one fails at the same Miner sum. So the
    two models agree whatever the stress, and go on agreeing when a finding tells of it. A rough
    winter, an initial damage and free corrosion age a crack as they do the Miner sum.
    """
    return place.as_built(years, crack.growth.levels) * _median_life(crack) / _MEDIAN


def _median_life(crack: Crack) -> Floats:
    """The years (level, 1) to failure by the Paris law as it is."""
    return crack.growth.years_from(crack.initial_depth.from_standard(np.zeros(1)))


def _speed(place: Consumption, crack: Crack) -> float:
    """The factor on the Paris law that the calibration amounts to, at the stress of a failure."""
    levels, yearly = crack.growth.levels, place.account.life.nominal.max() / place.growth.lifetime
    at_failure = yearly * place.factor_at(levels) * _median_life(crack)[:, 0]
    return math.exp(crack.log_speed) * float(np.interp(_AT_FAILURE, levels, at_failure)) / _MEDIAN


def _uncalibrated(settings: HistorySettings, place: Consumption, levels: Floats) -> Crack:
    detail, cracks, (ranges, cycles) = place.place, settings.cracks, place.account.life.spectrum
    wall, factor = MM * (detail.settings.wall or 0.0), detail.settings.stress_concentration
    # A curve of one slope is one of free corrosion, where no small range is harmless.
    law = IN_SEA_WATER if len(detail.curve().slopes) == 1 else IN_AIR
    toe = weld_toe(wall, USUAL_WIDTH * wall, cracks.aspect_ratio)
    spectrum = factor * ranges, cycles / place.growth.lifetime
    growth = CrackGrowth.of(law, *spectrum, MM * critical_depth(settings, detail), levels, toe)
    first = MM * cracks.initial_depth
    initial = Variable.lognormal(first, first * cracks.initial_variation)
    return Crack(growth, initial, log_speed=0.0, spread=0.5)
