"""A record's rows in time order, for the load cycles that are longer than a run."""

import numpy as np
import xarray as xr

from mudline.arrays import Floats


def in_time_order(rows: xr.Dataset, time: Floats, steps: Floats) -> xr.Dataset | None:
    """The `rows` as periods, or None if fewer than two have a `time` of their own.

    `time` is in seconds since 1970, and NaN for a row to leave out. Of rows that share a time, the
    first is kept. `steps` are the seconds that each row stands for.
    """
    timed = np.flatnonzero(np.isfinite(time))
    times, first = np.unique(time[timed], return_index=True)
    if len(times) < 2:
        return None
    kept, start = timed[first], str(np.datetime64(int(times[0]), "s"))
    periods = rows.isel(row=kept).rename(row="period")
    return periods.assign(
        time=("period", times - times[0], {"units": "s", "start": start}),
        step=("period", steps[kept].astype(np.float32), {"units": "s"}),
    )


def since_1970(periods: xr.Dataset) -> Floats:
    """The times (s) of the `periods` that `in_time_order` gave."""
    return np.datetime64(periods["time"].attrs["start"], "s").astype(float) + periods["time"].data
