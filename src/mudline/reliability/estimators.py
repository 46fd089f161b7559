"""Every estimator of a probability of failure, behind one function."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import openturns as ot
from scipy import special

from mudline.errors import InputError, suggest
from mudline.identity import derive_seed
from mudline.reliability import approximations, sampling
from mudline.reliability.limit_state import LimitFunction, LimitState
from mudline.reliability.rare_event import Probability, RareEvent

_AGREEMENT = 0.15
ESTIMATORS: dict[str, Callable[[RareEvent], Probability]] = {
    "monte_carlo": sampling.monte_carlo,
    "form": approximations.form,
    "sorm": approximations.sorm,
    "form_is": sampling.around_design_points,
    "subset": sampling.subset,
    "cross_entropy": sampling.cross_entropy,
    "nais": sampling.nonparametric,
    "bancs": sampling.bancs,
}


def estimate(
    state: LimitState | LimitFunction,
    methods: Sequence[str] = ("form", "form_is", "subset"),
    seed: int = 0,
    *,
    effort: float = 1.0,
) -> list[Probability]:
    """Return the `state`'s probability of failure by each of the `methods`, in their order.

    They are `monte_carlo`, `form`, `sorm`, `form_is`, `subset`, `cross_entropy`, `nais` and
    `bancs`. `effort` multiplies their sample sizes, and the same `seed` gives the same results.
    """
    if not 0.01 <= effort <= 100:
        raise InputError(f"The effort must be from 0.01 to 100, but is {effort}.")
    event, results = RareEvent(state, effort), []
    for method in methods:
        if method not in ESTIMATORS:
            raise InputError(f"There is no method '{method}'. {suggest(method, ESTIMATORS)}")
        # Each has numbers of its own, so that its result does not depend on the others.
        ot.RandomGenerator.SetSeed(method_seed := derive_seed(method, seed))
        event.rng, event.calls = np.random.default_rng(method_seed), 0
        result = ESTIMATORS[method](event)
        results.append(replace(result, calls=event.calls))
    return results


def disagreement(results: Sequence[Probability]) -> str | None:
    """Return a sentence on the first two `results` whose reliability indices differ by over 0.15
    beyond their sampling errors, or None if they all agree."""
    usable = [result for result in results if result.status != "failed"]
    for first, second in combinations(usable, 2):
        (low, high), (other_low, other_high) = _indices(first), _indices(second)
        if max(low - other_high, other_low - high) > _AGREEMENT:
            claims = (f"{result.method} gives {describe(result)}" for result in (first, second))
            return ", but ".join(claims)
    return None


def describe(result: Probability) -> str:
    if result.status == "estimate":
        return f"{result.pf:.2e}"
    return f"less than {result.bound:.0e}" if result.status == "below" else "nearly 1"


def _indices(result: Probability) -> tuple[float, float]:
    """The range of reliability indices that a result allows."""
    if result.beta is None:
        edge = -float(special.ndtri(min(result.bound or 0.0, 1 - 1e-16)))
        return (edge, math.inf) if result.status == "below" else (-math.inf, edge)
    density = math.exp(-(result.beta**2) / 2) / math.sqrt(2 * math.pi)
    error = (result.standard_error or 0.0) / max(density, 1e-320)
    return result.beta - 3 * error, result.beta + 3 * error
