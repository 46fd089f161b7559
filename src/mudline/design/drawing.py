"""Conditions that are drawn at random in cycles, each with the chances that earlier cycles suggest.

Whatever the earlier cycles showed, a draw's value over its density has the site's mean as its
expectation. So the draws' errors are uncorrelated, and the usual interval holds, however poor the
predictions are (adaptive importance sampling; Portier and Delyon 2018).
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.sampling import GOLDEN

# Predictions improve with the draws behind them, so a draw counts for (n + 15) / (n + 150).
_CREDIT = 15, 150
_DRAWS_TO_A_CONTROL = 10
_RIDGE = 0.1  # Controls are nearly dependent, and some hardly vary.


@dataclass(frozen=True)
class Draws:
    """How each point of a design was drawn.

    Its `density` is its row's chance over that row's share of the site, and its `credit` is its say
    in the mean. Its `controls` (point, control) are known to be zero on average.
    """

    density: Floats
    credit: Floats
    controls: Floats

    @classmethod
    def of(cls, density: Floats, relative: Floats, earlier: int) -> Self:
        """A cycle's draws after so many `earlier` ones. `relative` (point, control) are the values
        of cheap predictions there, each over its mean for the site."""
        credit = np.full(len(density), (earlier + _CREDIT[0]) / (earlier + _CREDIT[1]))
        return cls(density, credit, relative / density[:, None] - 1)

    def first(self, count: int) -> Self:
        return type(self)(*(getattr(self, item.name)[:count] for item in fields(self)))

    def then(self, later: Self) -> Self:
        names = (item.name for item in fields(self))
        return type(self)(*(np.concatenate([getattr(self, n), getattr(later, n)]) for n in names))

    @property
    def weights(self) -> Floats:
        """Each point's share of the time."""
        return self.credit / self.density / np.sum(self.credit / self.density)

    def regress(self, table: Floats) -> tuple[Floats, Floats]:
        """The site's mean of each column of `table` (point, column), and each point's part in its
        error, from a fit that leaves the point out.

        The mean is the intercept of a regression on the controls (Särndal et al. 1992, chapter 6).
        Few draws take only the first controls.
        """
        ratios, credit = table / self.density[:, None], self.credit / self.credit.sum()
        controls = self.controls[:, : max(1, len(table) // _DRAWS_TO_A_CONTROL)]
        offset = credit @ controls
        centred, ridge = controls - offset, _RIDGE / len(table) * np.eye(len(offset))
        slopes = np.linalg.solve(centred.T * credit @ centred + ridge, centred.T * credit)
        weights = credit - offset @ slopes
        leverage = np.minimum(credit + (centred * slopes.T).sum(axis=1), 0.9)
        residuals = ratios - credit @ ratios - centred @ (slopes @ ratios)
        return weights @ ratios, residuals * (weights / (1 - leverage))[:, None]


def draw_rows(chances: Floats, kinds: Indices, count: int, key: tuple[int, ...]) -> Indices:
    """`count` rows, each with these `chances`, so that a row may come several times.

    The `kinds` of row take turns in proportion to their chances. A larger count starts with the
    same rows, and slightly different chances give mostly the same rows for the same `key`.
    """
    names = np.unique(kinds)
    ends = np.cumsum([chances[kinds == kind].sum() for kind in names])
    turns = (np.random.default_rng([*key, 0]).random() + GOLDEN * np.arange(count)) % 1
    wanted, rows = names[np.searchsorted(ends, turns * ends[-1])], np.empty(count, np.int64)
    for kind in np.unique(wanted):
        rates = np.where(kinds == kind, chances, 0.0)
        rows[wanted == kind] = _first_arrivals(rates, int((wanted == kind).sum()), key)
    return rows


def _first_arrivals(rates: Floats, count: int, key: tuple[int, ...]) -> Indices:
    """Each row is a Poisson process with random numbers of its own, which runs at its rate. The
    order of the arrivals is then that of independent draws."""
    running = np.flatnonzero(rates)
    clocks, times, rows = np.zeros(len(running)), np.empty(0), np.empty(0, np.int64)
    for arrival in range(1, count + 1):
        gaps = np.random.default_rng([*key, arrival]).standard_exponential(len(rates))
        clocks = clocks + gaps[running] / rates[running]
        times, rows = np.r_[times, clocks], np.r_[rows, running]
        first = np.argsort(times, kind="stable")[:count]
        times, rows = times[first], rows[first]
        if len(times) == count:
            running, clocks = running[clocks < times[-1]], clocks[clocks < times[-1]]
        if not len(running):
            break
    return rows
