"""What every estimator works on, and what it gives."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.reliability.design_points import find_design_points, probe
from mudline.reliability.limit_state import LimitFunction, LimitState


@dataclass(frozen=True)
class Probability:
    """One method gives a probability of failure `pf`, and a reliability index `beta` = -Phi^-1(pf).

    `status` is one of:

    - `estimate`: both are given, and a sampling method gives a `standard_error` as well.
    - `below`: the method can say only that pf is below `bound`, and both are None.
    - `near_one`: pf is above `bound`, too near 1 for the method to give an index.
    - `failed`: the method does not apply to this limit state, and says nothing.

    `calls` counts the evaluations of the limit state. FORM gives its `design_point` in the
    variables' units, their `importance` factors α², and any `other_points` that it found.
    """

    method: str
    pf: float | None
    beta: float | None
    status: str = "estimate"
    standard_error: float | None = None
    bound: float | None = None
    design_point: dict[str, float] | None = None
    calls: int = 0
    importance: dict[str, float] | None = None
    other_points: tuple[dict[str, float], ...] = ()

    @property
    def variation(self) -> float | None:
        """This is the sampling error's coefficient of variation, or None without sampling."""
        return None if not self.pf or self.standard_error is None else self.standard_error / self.pf

    @property
    def interval(self) -> tuple[float, float] | None:
        """This is the sampling error's 95% interval around `pf`, or None without sampling."""
        if not self.pf or self.variation is None:
            return None
        factor = math.exp(2 * self.variation)
        return self.pf / factor, min(1.0, self.pf * factor)


class RareEvent:
    """The rarer of failure and survival, which is what every method estimates."""

    def __init__(self, state: LimitState | LimitFunction, effort: float) -> None:
        self.state, self._effort, self.dimension = state, effort, len(state.variables)
        self.rng, self.calls = np.random.default_rng(0), 0
        self.fails_at_median = bool(state.margin(np.zeros((1, self.dimension)))[0] <= 0)

    def margin(self, u: Floats) -> Floats:
        self.calls += len(u)
        return -self.state.margin(u) if self.fails_at_median else self.state.margin(u)

    def size(self, usual: int) -> int:
        return math.ceil(usual * self._effort)

    def design_points(self) -> Floats:
        """The search is done once, and counts among the calls of each method that uses it."""
        before, (points, calls) = self.calls, self._search
        self.calls = before + calls
        return points

    def result(self, method: str, rare: float, error: float | None = None) -> Probability:
        index = -float(special.ndtri(rare))
        if self.fails_at_median:
            return Probability(method, 1 - rare, -index, standard_error=error)
        return Probability(method, rare, index, standard_error=error)

    def bound(self, method: str, rare: float) -> Probability:
        if self.fails_at_median:
            return Probability(method, 1.0, None, "near_one", bound=1 - rare)
        return Probability(method, None, None, "below", bound=rare)

    def out_of_reach(self, method: str) -> Probability:
        """The bound from the largest sphere on which no probe finds the rare outcome."""
        radius, _ = probe(self.margin, self.dimension)
        return self.bound(method, float(special.chdtrc(self.dimension, radius**2)))

    @cached_property
    def _search(self) -> tuple[Floats, int]:
        before = self.calls
        return find_design_points(self.margin, self.dimension), self.calls - before
