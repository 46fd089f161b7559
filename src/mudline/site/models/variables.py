"""Conditions as the variables that a model is fitted to, and back."""

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.site.columns.names import DIRECTIONS, SYSTEM_DIRECTIONS, VARIABLES

MISALIGNMENT = "misalignment"
_BEARINGS = (*DIRECTIONS, *SYSTEM_DIRECTIONS, "current_direction")
ANGLES = (*_BEARINGS, MISALIGNMENT)
_MAY_BE_ZERO = ("wind_speed", "wind_std", "hs")


def with_misalignment(table: pd.DataFrame) -> pd.DataFrame:
    """The waves' direction becomes its excess over the wind's, from -180 to 180 degrees."""
    variables = table[[key for key in VARIABLES if key in table]].copy()
    if all(key in table for key in DIRECTIONS):
        excess = variables.pop("wave_direction") - variables["wind_direction"]
        variables[MISALIGNMENT] = ((excess + 180) % 360 - 180).round(4)
    return variables


def with_directions(variables: pd.DataFrame) -> pd.DataFrame:
    if MISALIGNMENT in variables:
        variables["wave_direction"] = variables["wind_direction"] + variables.pop(MISALIGNMENT)
    return variables.assign(**{key: variables[key] % 360 for key in _BEARINGS if key in variables})


def limits(key: str) -> tuple[float, float]:
    return (-np.inf, np.inf) if key in ANGLES else VARIABLES[key].limits


def continuous(variables: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """The variables that vary, with each tie spread evenly towards its nearer neighbour.

    A record rounds its values, and a spectrum's peak falls on few frequencies. Spreading keeps the
    mean. A calm and a flat sea stay zero, and the flat sea takes the shortest period.
    """
    columns = {}
    for key in variables:
        values = variables[key].to_numpy()
        if key == "tp" and values.any():
            values = np.maximum(values, values[values > 0].min())
        distinct, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
        if len(distinct) > 1:
            gaps = np.r_[np.inf, np.diff(distinct), np.inf]
            width = np.minimum(gaps[1:], gaps[:-1]) * (counts > 1)
            width[(distinct == 0) & (key in _MAY_BE_ZERO)] = 0
            spread = values + width[codes] * (rng.random(len(values)) - 0.5)
            columns[key] = spread.clip(*limits(key))
    return pd.DataFrame(columns)


def rarest_direction(angles: Floats) -> float:
    """Where to cut the circle open, so that few like directions end up far apart."""
    counts = np.bincount((angles % 360 // 10).astype(int) % 36, minlength=36)
    return 10.0 * int(np.argmin(counts + np.roll(counts, 1)))


def unwrapped(variables: pd.DataFrame, like: pd.DataFrame) -> pd.DataFrame:
    """Angles run on without a jump, from the direction that is rarest in `like`."""
    cuts = {key: rarest_direction(like[key].to_numpy()) for key in ANGLES if key in variables}
    return variables.assign(**{key: (variables[key] - at) % 360 + at for key, at in cuts.items()})
