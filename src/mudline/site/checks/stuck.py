"""Sensors that repeat one value for longer than the weather would."""

import numpy as np
import pandas as pd

from mudline.arrays import Floats, Indices

# The shortest time for which a sensor counts as stuck. Periods come in few steps, and are left out.
_HOURS = {"wind_speed": 6, "wind_direction": 24, "hs": 24, "wave_direction": 24}
_CALM_HOURS = 24
_ENDLESS_HOURS = 72
_CALM = 1.0  # m/s. A cup that stands still reads its offset.
_FEWEST_ROWS = 6


def stuck_rows(values: pd.DataFrame) -> dict[str, np.ndarray]:
    """For each quantity with a stuck sensor, a mask of the rows. That needs `time`."""
    if "time" not in values:
        return {}
    time, found = values["time"].to_numpy(), {}
    order = np.argsort(time, kind="stable")
    for key in (key for key in _HOURS if key in values):
        series = values[key].to_numpy()
        rows = order[np.isfinite(series[order] + time[order])]
        if key == "wave_direction":
            rows = rows[values["hs"].to_numpy()[rows] != 0]
        mask = np.zeros(len(values), dtype=bool)
        mask[rows] = _in_long_runs(series[rows], time[rows], key)
        if key == "wind_speed":
            mask[rows] |= _in_endless_calms(series[rows], time[rows])
        if mask.any():
            found[key] = mask
    return found


def long_runs(mask: np.ndarray, fewest: int) -> Indices:
    """The start and the end of each run of at least `fewest` true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return edges[edges[:, 1] - edges[:, 0] >= fewest]


def _in_endless_calms(speed: Floats, time: Floats) -> np.ndarray:
    """A cup that has seized reads its offset and some noise, in a record with wind elsewhere."""
    found = np.zeros(len(speed), dtype=bool)
    for start, end in long_runs(speed < _CALM, _ENDLESS_HOURS):
        found[start:end] = time[end - 1] - time[start] >= 3600 * _ENDLESS_HOURS
    return found if (speed >= _CALM).any() else np.zeros_like(found)


def _in_long_runs(series: Floats, time: Floats, key: str) -> np.ndarray:
    """Coarse readings repeat by chance, so a run must also be far too long for their own rate."""
    if len(series) < _FEWEST_ROWS:
        return np.zeros(len(series), dtype=bool)
    starts = np.flatnonzero(np.r_[True, np.diff(series) != 0])
    lengths = np.diff(np.r_[starts, len(series)])
    hours = (time[starts + lengths - 1] - time[starts]) / 3600
    repeating = (lengths > 1).sum() / len(lengths)  # The chance that a new value comes twice.
    by_chance = len(lengths) * repeating ** (lengths / 3) > 1e-3
    is_calm = (series[starts] < _CALM) & (key == "wind_speed")
    is_long = hours >= np.where(is_calm, _CALM_HOURS, _HOURS[key])
    is_flat_sea = (series[starts] == 0) & (key == "hs")
    return np.repeat(is_long & ~by_chance & ~is_flat_sea & (lengths >= _FEWEST_ROWS), lengths)
