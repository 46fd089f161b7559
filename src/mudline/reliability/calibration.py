"""A crack growth model made to give the probabilities of failure of an S-N model."""

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from mudline.arrays import Floats
from mudline.reliability.inspections import Crack

_SPREADS = 0.08, 3.0
_SURE = 1e-300
#: An index above this one is out of the quadratures' reach, and of no consequence.
HIGHEST_INDEX = 7.0


def annual_index(failing: Floats, intact: Floats) -> Floats:
    """Return β of a failure within a year given survival until then, or NaN if none survive."""
    share = np.divide(failing, intact, out=np.full(np.shape(failing), np.nan), where=intact > 0)
    return -special.ndtri(share.clip(_SURE, 1 - 1e-9))


def prior_index(crack: Crack, chances: Floats, starts: Floats, ends: Floats) -> Floats:
    """Return β of each span, for these `chances` of the crack's levels of stress."""
    return annual_index(chances @ crack.failing(starts, ends), chances @ crack.intact(starts))


def calibrated(
    crack: Crack,
    chances: Floats,
    spans: tuple[Floats, Floats],
    index: Floats,
    weights: Floats | float = 1.0,
) -> Crack:
    """Return the crack with the mean and the spread of its speed whose annual reliability index is
    nearest to that `index`, in the years that start and end as `spans` has it, with those
    `weights`.

    The speed takes up all that the S-N curve's scatter, Miner's rule and the geometry factor leave
    unknown. The least fourth powers keep the largest difference small.
    """
    wanted = np.nan_to_num(index)
    beyond = (wanted - max(HIGHEST_INDEX, float(np.nanmin(index, initial=np.inf)))).clip(0)
    weights = weights * np.exp(-2 * beyond) * np.isfinite(index)

    def with_speed(values: Floats) -> Crack:
        return replace(crack, log_speed=float(values[0]), spread=float(values[1]))

    def gaps(values: Floats) -> Floats:
        gap = weights * np.nan_to_num(prior_index(with_speed(values), chances, *spans) - wanted)
        return gap * np.sqrt(1 + (gap / 0.05) ** 2)

    bounds = [-np.inf, _SPREADS[0]], [np.inf, _SPREADS[1]]
    start = [crack.log_speed, float(np.clip(crack.spread, 0.1, 2.5))]
    return with_speed(optimize.least_squares(gaps, start, bounds=bounds, xtol=1e-4, ftol=1e-4).x)
