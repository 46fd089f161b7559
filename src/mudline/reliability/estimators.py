"""FORM, FORM with importance sampling, and subset simulation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import openturns as ot
from scipy import special, stats

from mudline.arrays import Floats
from mudline.errors import InputError, suggest
from mudline.reliability.design_points import Margin, find_design_points, probe
from mudline.reliability.limit_state import LimitState
from mudline.reliability.subset import simulate_subsets

_IMPORTANCE_SAMPLES = 100_000
_SUBSET_REPEATS = 25
_SUBSET_FLOOR = 1e-23
_AGREEMENT = 0.15


@dataclass(frozen=True)
class Probability:
    """One method's probability of failure `pf`, and the index `beta` = -Phi^-1(pf).

    `status` is one of:

    - `estimate`: both are given, and a sampling method gives a `standard_error` as well.
    - `below`: the method can say only that pf is below `bound`, and both are None.
    - `near_one`: pf is above `bound`, too near 1 for the method to give an index.
    """

    method: str
    pf: float | None
    beta: float | None
    status: str = "estimate"
    standard_error: float | None = None
    bound: float | None = None
    design_point: dict[str, float] | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval of the sampling error."""
        if not self.pf or self.standard_error is None:
            return None
        factor = math.exp(2 * self.standard_error / self.pf)
        return self.pf / factor, min(1.0, self.pf * factor)


class _Problem:
    """The rarer of failure and survival, which is what every method estimates."""

    def __init__(self, state: LimitState, seed: int) -> None:
        self.state = state
        self.rng = np.random.default_rng(seed)
        self.dimension = len(state.variables)
        self.fails_at_median = bool(state.margin(np.zeros((1, self.dimension)))[0] <= 0)
        self.margin: Margin = (lambda u: -state.margin(u)) if self.fails_at_median else state.margin

    @cached_property
    def design_points(self) -> Floats:
        return find_design_points(self.margin, self.dimension)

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
        return self.bound(method, float(stats.chi(self.dimension).sf(radius)))


def estimate(
    state: LimitState, methods: Sequence[str] = ("form", "form_is", "subset"), seed: int = 0
) -> list[Probability]:
    """The probability of failure by each of `methods`."""
    problem, results = _Problem(state, seed), []
    for method in methods:
        if method not in ESTIMATORS:
            raise InputError(f"There is no method '{method}'. {suggest(method, ESTIMATORS)}")
        ot.RandomGenerator.SetSeed(seed % 2**32)
        results.append(ESTIMATORS[method](problem))
    return results


def disagreement(results: Sequence[Probability]) -> str | None:
    """Says which two results differ by over 0.15 in the index, beyond their sampling errors."""
    for first, second in combinations(results, 2):
        (low, high), (other_low, other_high) = _indices(first), _indices(second)
        if max(low - other_high, other_low - high) > _AGREEMENT:
            return (
                f"{first.method} gives {describe(first)}, but {second.method} gives "
                f"{describe(second)}"
            )
    return None


def describe(result: Probability) -> str:
    if result.status == "estimate":
        return f"{result.pf:.2e}"
    return f"less than {result.bound:.0e}" if result.status == "below" else "nearly 1"


def _indices(result: Probability) -> tuple[float, float]:
    """The range of indices that a result allows."""
    if result.beta is None:
        edge = -float(special.ndtri(min(result.bound or 0.0, 1 - 1e-16)))
        return (edge, math.inf) if result.status == "below" else (-math.inf, edge)
    error = (result.standard_error or 0.0) / max(stats.norm.pdf(result.beta), 1e-320)
    return result.beta - 3 * error, result.beta + 3 * error


def _form(problem: _Problem) -> Probability:
    if not len(problem.design_points):
        return problem.out_of_reach("form")
    nearest = problem.design_points[0]
    values = {
        name: float(variable.from_standard(np.array([u]))[0])
        for (name, variable), u in zip(problem.state.variables.items(), nearest, strict=True)
    }
    rare = float(special.ndtr(-np.linalg.norm(nearest)))
    return replace(problem.result("form", rare), design_point=values)


def _form_with_sampling(problem: _Problem) -> Probability:
    """Importance sampling from standard normal laws centred on all the design points.

    The sums are taken in logarithms, because the squares of weights below 1e-160 underflow.
    """
    centres = problem.design_points
    if not len(centres):
        return problem.out_of_reach("form_is")
    shares = special.softmax(special.log_ndtr(-np.linalg.norm(centres, axis=1)))
    shares = 0.8 * shares + 0.2 / len(centres)
    density = ot.Mixture([ot.Normal(centre, [1.0] * len(centre)) for centre in centres], shares)
    u = np.asarray(density.getSample(_IMPORTANCE_SAMPLES))
    log_weights = -special.logsumexp(
        u @ centres.T - np.sum(centres**2, axis=1) / 2, axis=1, b=shares
    )
    rare = problem.margin(u) <= 0
    if not rare.any():
        return problem.out_of_reach("form_is")
    largest = log_weights[rare].max()
    terms = np.exp(np.where(rare, log_weights - largest, -np.inf))
    scale = math.exp(largest)
    return problem.result("form_is", scale * terms.mean(), scale * terms.std() / math.sqrt(len(u)))


def _subset(problem: _Problem) -> Probability:
    """The mean of independent repeats. One run's own error estimate ignores the correlation
    between its levels, and is too small."""
    repeats: list[float] = []
    for _ in range(_SUBSET_REPEATS):
        rare, reached = simulate_subsets(
            problem.margin, problem.dimension, problem.rng, _SUBSET_FLOOR
        )
        if rare < 10 * _SUBSET_FLOOR and not repeats:
            return problem.bound("subset", max(reached / 1000, 1000 * _SUBSET_FLOOR))
        repeats.append(rare)
    return problem.result("subset", float(np.mean(repeats)), float(stats.sem(repeats)))


ESTIMATORS: dict[str, Callable[[_Problem], Probability]] = {
    "form": _form,
    "form_is": _form_with_sampling,
    "subset": _subset,
}
