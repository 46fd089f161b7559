"""The damage at each system point, as a ratio from the few conditions that were simulated there."""

from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.ratios import paired_ratio, steadied
from mudline.results.conditions import SimulationPlan
from mudline.results.rates import DamageRates
from mudline.study.analysis.averaging import rates_of, seed_shares
from mudline.study.analysis.plans.drawn import RunList
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import RunSet


@dataclass(frozen=True)
class Ratios:
    """`values` (system point, column) are NaN at a point without a run, and the columns are the
    stresses and the azimuths. `noise` is the variance of each point's log damage, which rests on so
    many conditions as `counts` says.

    They come from the damage `rates` (run, column) of the runs at these `places` (run, 2), which
    are a realisation and a system point.
    """

    values: Floats
    noise: Floats
    counts: Indices
    places: Indices
    rates: Floats

    def at_all_points(self, nominal: Floats, time: Floats) -> Floats:
        """The rates (condition, repetition, system point, column), from those of the `nominal`
        system. Where there is no run, they make up the ratio in a sum with each one's `time`."""
        flat, (rows, points) = nominal.reshape(-1, 1, nominal.shape[-1]), self.places.T
        rates, is_run = flat * self.values, np.zeros((len(flat), len(self.values), 1), bool)
        wanted = np.tensordot(time, np.nan_to_num(rates), 1)
        rates[rows, points], is_run[rows, points], is_run[:, 0] = self.rates, True, True
        run, rest = (np.tensordot(time, np.nan_to_num(rates) * of, 1) for of in (is_run, ~is_run))
        factor = np.divide(wanted - run, rest, out=np.ones_like(rest), where=rest > 0).clip(0.5, 2)
        return np.where(is_run, rates, rates * factor).reshape(*nominal.shape[:2], *rates.shape[1:])


class SystemRuns:
    """`weights` are the shares of the time of the plan's conditions."""

    def __init__(
        self, run_set: RunSet, plan: SimulationPlan, rates: DamageRates, weights: Floats
    ) -> None:
        self._listed, self._rates = RunList.of(run_set, plan.data), rates.whole
        self._numbers = np.flatnonzero(self._listed.runs[:, 1] > 0)
        #: Each realisation's share of the time.
        self.time = np.outer(weights, seed_shares(run_set.load_cases)).ravel()

    def ratios(self, detail: Detail, nominal: Floats) -> Ratios:
        """`nominal` has that system's rates, as `runs_of` gives them. A run counts only if both it
        and its nominal run succeeded."""
        places, nominal = self._listed.runs[self._numbers], nominal.reshape(len(self.time), -1)
        rates = rates_of(detail, self._rates, self._numbers).reshape(len(places), -1)
        whole = self.time @ np.nan_to_num(nominal[:, : detail.azimuths])
        is_done = np.isfinite(rates[:, 0] + nominal[places[:, 0], 0])
        values = np.full((self._listed.points, nominal.shape[1]), np.nan)
        variances, counts = np.full(len(values), np.nan), np.zeros(len(values), int)
        for point in np.unique(places[is_done, 1]):
            rows = places[own := is_done & (places[:, 1] == point), 0]
            starts = np.unique(rows // self._listed.repetitions, return_index=True)[1]
            both = (self.time[rows, None] * each for each in (rates[own], nominal[rows]))
            there, usual = (np.add.reduceat(each, starts) for each in both)
            values[point], variances[point] = paired_ratio(there, usual, whole)
            counts[point] = len(starts)
        values[0] = 1.0
        return Ratios(
            values, np.r_[0.0, steadied(variances[1:], counts[1:])], counts, places, rates
        )
