"""Array types, argument checks and compiler settings that the numerical packages share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudline.errors import InputError

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Free reordering of arithmetic, but no assumption that values are finite: a diverging run must
# still be seen to diverge.
FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}


def matched(what: str, *arrays: ArrayLike) -> tuple[NDArray[Any], ...]:
    """Broadcast to one shape."""
    try:
        return np.broadcast_arrays(*arrays)
    except ValueError:
        raise InputError(f"{what} must be arrays of one length, or numbers.") from None


def generator(seed: int) -> np.random.Generator:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"A seed must be a whole number of 0 or more, but is {seed!r}.")
    return np.random.default_rng(seed)


def linear_shares(levels: ArrayLike, stations: ArrayLike) -> Floats:
    """(level, station): the weights of linear interpolation between the rising `stations`."""
    places = np.arange(np.size(stations))
    at = np.interp(np.asarray(levels, float), np.asarray(stations, float), places)
    return np.maximum(1 - np.abs(np.subtract.outer(at, places)), 0)
