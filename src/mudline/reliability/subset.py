"""Subset simulation (Au and Beck 2001) with adaptive conditional sampling (Papaioannou et al.
2015).

OpenTURNS's chains have a fixed step and stall in the far tail: at a probability of 1e-12, half of
its runs give less than a third of the true value, and their scatter hides that.
"""

import math

import numpy as np

from mudline.arrays import Floats
from mudline.reliability.design_points import Margin

_CHAINS = 400
_CHAIN_LENGTH = 10
_BEST_ACCEPTANCE = 0.44


def simulate_subsets(
    margin: Margin, dimension: int, rng: np.random.Generator, floor: float
) -> tuple[float, float]:
    """One estimate of the probability of a margin <= 0, and the probability of its last subset.

    The estimate is zero if the subsets stop shrinking, or fall below `floor`, without a failure.
    """
    u: Floats = rng.standard_normal((_CHAINS * _CHAIN_LENGTH, dimension))
    values, reached, step = margin(u), 1.0, 0.6
    while True:
        level = float(np.partition(values, _CHAINS)[_CHAINS])
        inside = np.flatnonzero(values < level)
        if level <= 0 or not len(inside) or reached < floor:
            return reached * float(np.mean(values <= 0)), reached
        reached *= len(inside) / len(values)
        seeds = np.resize(rng.permutation(inside), _CHAINS)
        u, values, step = _grow(margin, u[seeds], values[seeds], level, step, rng)


def _grow(
    margin: Margin, u: Floats, values: Floats, level: float, step: float, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Markov chains that stay below `level`, and the step that suits them."""
    states, margins = [], []
    for _ in range(_CHAIN_LENGTH):
        # This proposal leaves the normal distribution unchanged, so only the level can refuse it.
        proposal = math.sqrt(1 - step**2) * u + step * rng.standard_normal(u.shape)
        proposed = margin(proposal)
        accepted = proposed < level
        u, values = np.where(accepted[:, None], proposal, u), np.where(accepted, proposed, values)
        states.append(u)
        margins.append(values)
        step = min(1.0, step * math.exp((accepted.mean() - _BEST_ACCEPTANCE) / 2))
    return np.concatenate(states), np.concatenate(margins), step
