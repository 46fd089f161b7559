"""Reliability year by year, and the design that just meets a target."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.reliability.conditional import Integral, failure_by_and_since
from mudline.reliability.limit_state import LimitState

_FEWEST_SURVIVORS = 0.01
_LOG_SCALES = (-4.0, 4.0)


@dataclass(frozen=True)
class History:
    """The probability of failure is `cumulative` to each of the `years`, and `annual` within it.

    `annual` is NaN where it is given survival, and next to nothing survives.
    """

    years: Floats
    cumulative: Floats
    annual: Floats

    @property
    def index(self) -> Floats:
        """The annual reliability index of each year is β = -Phi^-1(annual)."""
        return -special.ndtri(self.annual)

    def crossing(self, target: float) -> float | None:
        """Return the first year whose annual reliability index is below `target`, or None."""
        below = ~(self.index >= target)
        return float(self.years[below.argmax()]) if below.any() else None


def over_time(state: LimitState, years: ArrayLike, *, given_survival: bool = True) -> History:
    """Return the `state`'s probability of failure Pf(t) by the end of each of the `years`.

    The annual probability is Pf(t) - Pf(t - 1). `given_survival` divides it by 1 - Pf(t - 1):
    without that it falls again, and looks safe, once most have failed.
    """
    ends = np.atleast_1d(np.asarray(years, dtype=float))
    if ends.ndim != 1 or not (ends.size and np.isfinite(ends).all() and ends.min() > 0):
        raise InputError("The years must be a list of positive numbers.")
    state.check_years(ends)
    cumulative, annual = np.empty((2, len(ends)))
    whole: Integral | None = None
    for i, end in enumerate(ends):
        whole, within = failure_by_and_since(state, max(end - 1, 0), end, whole)
        cumulative[i], annual[i] = whole.value, within.value
    if given_survival:
        survivors = 1 - cumulative + annual
        annual = np.minimum(annual / np.where(survivors > _FEWEST_SURVIVORS, survivors, np.nan), 1)
    return History(ends, cumulative, annual)


def allowed_stress(
    state: LimitState, target: float = 3.3, *, given_survival: bool = True
) -> float | None:
    """Return the factor on all stress at which the annual reliability index of the `state`'s last
    year is `target`, or None if there is no such factor. `given_survival` is as in `over_time`."""

    def surplus(log_scale: float) -> float:
        scaled = replace(state, stress_scale=state.stress_scale * math.exp(log_scale))
        history = over_time(scaled, state.end, given_survival=given_survival)
        index = history.index[0]
        # Beyond an even chance the index may rise again, and that is no second solution.
        if not history.cumulative[0] < 0.5:
            index = min(np.nan_to_num(index), 0.0)
        return float(np.clip(index, -40, 40)) - target

    if not surplus(_LOG_SCALES[0]) > 0 > surplus(_LOG_SCALES[1]):
        return None
    return math.exp(optimize.brentq(surplus, *_LOG_SCALES, xtol=1e-4))
