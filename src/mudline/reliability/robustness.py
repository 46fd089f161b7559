"""Perturbed-law indices (Lemaître et al. 2015; HIPERWIND D4.3, 6.3.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import special

from mudline.errors import InputError
from mudline.reliability.conditional import failure_between
from mudline.reliability.limit_state import LimitState


@dataclass(frozen=True)
class Perturbation:
    """The `index` (pf' - pf) / pf says how pf changes with one `moment` of a `variable`.

    `std` becomes std (1 + `delta`), and `mean` moves by `delta` standard deviations. The index's
    95% interval is from `low` to `high`.
    """

    variable: str
    moment: str
    delta: float
    index: float
    low: float
    high: float


def perturbed_law_indices(
    state: LimitState, deltas: Sequence[float] = (-0.2, -0.1, 0.1, 0.2)
) -> list[Perturbation]:
    """Return an index (Lemaître et al. 2015) for each random variable, moment and one of `deltas`.

    A truncated variable keeps its bounds. The list is empty if no failure is found.
    """
    if not all(-1 < delta < math.inf for delta in deltas):
        raise InputError("Each delta must be above -1.")
    base, found = failure_between(state, None, state.end), list[Perturbation]()
    if not base.repeats.all():
        return found
    names = [name for name, variable in state.variables.items() if variable.law is not None]
    for name, moment, delta in product(names, ("std", "mean"), deltas):
        change = (0.0, 1 + delta) if moment == "std" else (delta, 1.0)
        changed = state.with_variable(name, state.variables[name].perturbed(*change))
        repeats = failure_between(changed, None, state.end, base).repeats / base.value
        ratio, count = float(repeats.mean()), len(repeats)
        error = np.std(repeats - ratio * base.repeats / base.value, ddof=1) / math.sqrt(count)
        half = float(special.stdtrit(count - 1, 0.975) * error)
        low, high = max(ratio - half, 0) - 1, ratio + half - 1
        found.append(Perturbation(name, moment, delta, ratio - 1, low, high))
    return found
