"""The standard deviation of wind speed, for rows that have none."""

import numpy as np
import pandas as pd
from scipy import special

from mudline.arrays import Floats


def draw_turbulence(wind_speed: Floats, others: Floats, intensity: float, seed: int) -> Floats:
    """One draw for each row from IEC 61400-1's normal turbulence model (edition 3, clause 6.3.1.3).

    The standard deviation of wind speed is lognormal, with the mean `intensity` (0.75 U + 3.8 m/s)
    and a standard deviation of its own of `intensity` 1.4 m/s. A row's draw follows from its own
    values, `wind_speed` and `others` (row, value), so it stays the same when other rows come or go.
    """
    state = np.full(len(wind_speed), seed % 2**64, dtype=np.uint64)
    for column in (wind_speed, *others.T):
        state = _mix(state ^ np.rint(column * 1e4).astype(np.uint64))
    occurrence = pd.Series(state).groupby(state).cumcount().to_numpy(dtype=np.uint64)
    uniform = ((_mix(state ^ occurrence) >> np.uint64(12)) + 0.5) / 2**52

    mean = intensity * (0.75 * wind_speed + 3.8)
    log_variance = np.log1p((1.4 * intensity / mean) ** 2)
    return mean * np.exp(np.sqrt(log_variance) * special.ndtri(uniform) - log_variance / 2)


def design_turbulence(wind_speed: Floats, intensity: float) -> Floats:
    """That model's 90% quantile, which editions 3 and 4 both prescribe for design."""
    return intensity * (0.75 * wind_speed + 5.6)


def _mix(state: np.ndarray) -> np.ndarray:
    """One step of the SplitMix64 generator (Steele, Lea and Flood 2014)."""
    state = state + np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))
