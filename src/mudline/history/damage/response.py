"""The damage per second in any weather, for one operating state, from the study's runs.

One Gaussian process serves all places and angles. It models the fourth root of the damage, which is
like a DEL, about a trend in the turbulence and in the waves along and across the wind. The fourth
power of a mean is less than the mean of the fourth powers, so each prediction is multiplied by the
ratio of the runs' damage to what the other runs predict of it.
"""

import numpy as np
import pandas as pd

from mudline.arrays import Floats, Indices
from mudline.design.positive import PositiveModel
from mudline.design.process import chunks
from mudline.design.space import Space
from mudline.errors import MudlineError
from mudline.fatigue.long_cycles.inputs import DIRECTION, HS, SPEED, STD, TP, WAVE_DIRECTION
from mudline.history.damage.turning import Side, at_angles, no_sums, summed
from mudline.loadcases.case import CONDITION

_MOST_FITTED, _FEWEST, _FEWEST_FOR_TREND = 2000, 4, 24
_BANDS = np.arange(0.0, 44.0, 4.0)  # m/s
_SHORTEST = 3.0  # s
_BEYOND = 1.15  # Times the largest that was simulated.
#: So many rows of one call are predicted at the most. A sample stands for more.
_MOST_ROWS, _EVENLY = 150_000, 0.2


class Response:
    """`runs` are those of one state, and `values` (run, place, angle) their rates. The place that
    `lead`s decides the length scales."""

    def __init__(self, runs: pd.DataFrame, values: Floats, lead: int, remedy: str) -> None:
        groups, self._shape = runs.groupby("condition"), values.shape[1:]
        if len(groups) < _FEWEST:
            state = "idling" if runs["is_idling"].any() else "producing"
            raise MudlineError(
                f"A history needs runs of a {state} turbine in {_FEWEST} conditions at the very "
                f"least, and there are {len(groups)}. {remedy.capitalize()}."
            )
        self._conditions = groups[list(CONDITION)].first().to_numpy()
        self._time = groups["seconds"].sum().to_numpy() / runs["seconds"].sum()
        flat = pd.DataFrame(values[runs["run"]].reshape(len(runs), -1))
        table = flat.groupby(runs["condition"].to_numpy()).mean().to_numpy()
        self._units = np.where((means := self._time @ table) > 0, means, 1.0)
        leading = table.reshape(-1, *self._shape)[:, lead].mean(axis=1)
        table = np.column_stack([table / self._units, leading / (self._time @ leading or 1.0)])
        fitted, others = np.split(self._conditions, [_MOST_FITTED])
        space, count = self._space(fitted), len(fitted)
        model = self._model = PositiveModel.fit(space, table[:count], -1, np.zeros(count))
        self._solved = model.process.solve(model.roots).astype(np.float32)
        self._trend = np.linalg.lstsq(_terms(fitted), model.roots[:, -1], rcond=None)[0]
        expected = np.vstack([table[:count] - model.residuals, self._raw(others)])
        sums = self._time @ expected
        self._ratio = np.divide(self._time @ table, sums, out=np.ones_like(sums), where=sums > 0)
        self._expected, self._misses = (
            (each[:, :-1] * self._units).reshape(-1, *self._shape)
            for each in (expected * self._ratio, table - expected * self._ratio)
        )

    def predict(self, conditions: Floats) -> Floats:
        """The rates (row, place, angle) in these `conditions` (row, 6)."""
        rates = self._raw(conditions)[:, :-1] * (self._ratio[:-1] * self._units)
        return rates.reshape(-1, *self._shape)

    def sums(self, conditions: Floats, seconds: Floats, bins: Indices, count: int) -> np.ndarray:
        """The damage in each of so many `bins`, as `turning.summed` gives it."""
        found = no_sums(count, self._shape[0])
        order = np.argsort(bins, kind="stable")
        step = 2 ** np.ceil(np.log2(max(len(bins) / _MOST_ROWS, 1.0)))
        for rows in np.split(order, np.flatnonzero(np.diff(bins[order])) + 1) if len(order) else ():
            some, amounts = self._sample(conditions[rows], seconds[rows], step)
            for part in chunks(len(some)):
                rates = self.predict(some[part])
                found[bins[rows[0]]] += summed(rates, amounts[part], some[part, DIRECTION])
        return found

    def weights(self, speeds: Floats, seconds: Floats) -> Floats:
        """About the time for which each condition stands, of so many `seconds` in these winds."""
        ours, theirs = (np.digitize(of, _BANDS) for of in (self._conditions[:, SPEED], speeds))
        there = np.unique(ours)
        theirs = there[np.abs(np.arange(len(_BANDS) + 1)[:, None] - there).argmin(axis=1)][theirs]
        wanted, usual = np.bincount(theirs, seconds, ours.max() + 1), np.bincount(ours, self._time)
        return self._time * wanted[ours] / usual[ours]

    def error(self, weights: Floats, place: int, side: Side) -> float:
        """The relative standard error of a sum over the conditions with these `weights`."""
        angles = side.angles(self._conditions[:, DIRECTION])
        misses, usual = (at_angles(of[:, place], angles) for of in (self._misses, self._expected))
        return float(np.linalg.norm(weights * misses) / (weights @ usual or np.inf))

    def beyond(self, conditions: Floats, seconds: Floats) -> float:
        """About the share of the damage that is done in rougher weather than any run has."""
        columns, sizes = [SPEED, STD, HS], seconds * self._rough(conditions)
        is_beyond = conditions[:, columns] > _BEYOND * self._conditions[:, columns].max(axis=0)
        return float(sizes[is_beyond.any(axis=1)].sum() / (sizes.sum() or 1.0))

    def _rough(self, conditions: Floats) -> Floats:
        return np.maximum(_terms(conditions) @ self._trend, 0.0) ** 4

    def _sample(self, conditions: Floats, seconds: Floats, step: float) -> tuple[Floats, Floats]:
        """One row in so many, with the time that each stands for. The chance of a row follows its
        damage by the trend, and the sample is spread evenly over the wind's direction."""
        if step == 1:
            return conditions, seconds
        order = np.argsort(conditions[:, DIRECTION] % 180, kind="stable")
        sizes = (seconds * self._rough(conditions))[order]
        chances = (1 - _EVENLY) * sizes / (sizes.sum() or 1.0) + _EVENLY / len(order)
        chances = np.minimum(chances / chances.sum() * max(len(order) / step, 100), 1.0)
        is_taken = np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0) > 0
        return conditions[order[is_taken]], (seconds[order] / chances)[is_taken]

    def _raw(self, conditions: Floats) -> Floats:
        if not len(conditions):
            return np.empty((0, self._solved.shape[1]))
        cross = self._model.process.cross(self._space(conditions)).astype(np.float32)
        return np.square(np.square(np.maximum(cross.T @ self._solved, 0)))

    def _space(self, conditions: Floats) -> Space:
        space = Space.of(_inputs(conditions), (4,), _inputs(self._conditions))
        sizes, terms = _terms(self._conditions).std(axis=0), _terms(conditions)
        has_trend = len(self._conditions) >= _FEWEST_FOR_TREND
        for column in np.flatnonzero((sizes > 1e-9) & has_trend):
            space = space.with_term(terms[:, column] / sizes[column])
        return space


def _misalignment(conditions: Floats) -> Floats:
    """Twice that (degrees), as waves load a tube alike from opposite sides."""
    return 2 * (conditions[:, WAVE_DIRECTION] - conditions[:, DIRECTION]) * (conditions[:, HS] > 0)


def _inputs(conditions: Floats) -> Floats:
    period = np.log(np.maximum(conditions[:, TP], _SHORTEST / 2))
    return np.column_stack([conditions[:, [SPEED, STD, HS]], period, _misalignment(conditions)])


def _terms(conditions: Floats) -> Floats:
    """The waves' inertia force grows as their height over their period."""
    sea = conditions[:, HS] / np.maximum(conditions[:, TP], _SHORTEST)
    turn, std = np.radians(_misalignment(conditions)), conditions[:, STD]
    return np.column_stack([np.ones(len(sea)), std, sea, sea * np.cos(turn), sea * np.sin(turn)])
