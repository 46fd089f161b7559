"""The probability that any of several details fails: a series system.

The details have the system variables and some factors on stress in common. Given those, they fail
independently, so P(t) = E[1 - prod(1 - P_i(t | common variables))]. A detail feels the common
variables only through its level of stress, over which its probability is tabulated.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import interpolate, special

from mudline.arrays import Floats
from mudline.design.sampling import sobol
from mudline.errors import InputError
from mudline.reliability.conditional import failure_by_and_since
from mudline.reliability.limit_state import LimitState, physical
from mudline.reliability.variables import Variable
from mudline.reliability.years import History

_SAMPLES, _LEVELS = 8192, 11
_SPREAD = 1.5  # Of the common variables' samples, so that their tails are met.
_SURE = 1e-15


def widened_sample(
    variables: Mapping[str, Variable], count: int, seed: int
) -> tuple[Floats, Floats]:
    """Return values (sample, variable) that reach into the tails, and the weights that make up for
    that. Without variables there is one sample."""
    normals = special.ndtri(sobol(count, len(variables), seed)) if variables else np.empty((1, 0))
    weights = special.softmax((normals**2).sum(axis=1) * (1 - _SPREAD**2) / 2)
    return physical(variables, _SPREAD * normals), weights


def series_system(states: Sequence[LimitState], shared: Collection[str] = ()) -> History:
    """Return the probability that any of the `states` fails by the end of life, and in its last
    year given that none has before. They have the same variables, of which the system variables
    and the stress factors that are named `shared` take one value for all."""
    if not states or not all(state.growth.response for state in states):
        raise InputError("A series system needs limit states with their curves' responses.")
    first = states[0]
    factors = {name: each for name, each in first.stress_factors.items() if name in shared}
    common, count = {**first.system, **factors}, len(first.system)
    values, weights = widened_sample(common, _SAMPLES, 0)
    log_factor = np.log(np.maximum(values[:, count:], 1e-300)).sum(axis=1)
    log_survival = np.zeros((2, len(values)))
    for state in states:
        log_survival += np.log1p(-_given(state, values[:, :count], log_factor, factors))
    before, by_end = -np.expm1(log_survival) @ weights
    annual = max(by_end - before, 0.0) / (1 - before) if before < 0.99 else np.nan
    return History(np.array([first.end]), np.array([by_end]), np.array([annual]))


def _given(
    state: LimitState, systems: Floats, log_factor: Floats, shared: Collection[str]
) -> Floats:
    """The probability (before the last year or by its end, sample) for these common variables."""
    response = state.growth.response
    assert response
    damage = state.damage(systems) if callable(state.damage) else np.array([state.damage])
    level = response.log_factor(damage) + log_factor
    own = {name: each for name, each in state.stress_factors.items() if name not in shared}
    low, high = np.quantile(level, [0.02, 1.0])
    grid, rows, whole = np.linspace(low - 0.01, high + 0.01, _LEVELS), [], None
    for there in response.damage(grid).tolist():
        alone = replace(state, damage=there, system={}, stress_factors=own)
        whole, last = failure_by_and_since(alone, max(state.end - 1, 0), state.end, whole)
        rows.append([whole.value - last.value, whole.value])
    indices = special.ndtri(np.clip(rows, 1e-300, 1 - _SURE))
    return special.ndtr(interpolate.PchipInterpolator(grid, indices)(level.clip(grid[0]))).T
