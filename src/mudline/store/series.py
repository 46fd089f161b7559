"""Time series and wind fields as HDF5 groups."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from mudline.outputs.series import Series

if TYPE_CHECKING:
    import h5py

    from mudline.wind import WindField


def write_series(parent: "h5py.Group", name: str, series: Series) -> None:
    """A group with `time` (s) and `values` (channel, sample), named in its attributes."""
    group = parent.create_group(name)
    # Runs nearly always share their time axis, and a link takes no room.
    if "time" not in parent:
        parent["time"] = series.time
        parent["time"].attrs["units"] = "s"
    group["time"] = (
        parent["time"] if np.array_equal(parent["time"][()], series.time) else series.time
    )
    group["values"] = np.array(list(series.channels.values()))
    group["values"].attrs["channels"] = json.dumps(list(series.channels))
    group["values"].attrs["units"] = json.dumps([series.units[name] for name in series.channels])


def read_series(group: "h5py.Group") -> Series:
    values = group["values"]
    names, units = json.loads(values.attrs["channels"]), json.loads(values.attrs["units"])
    channels = dict(zip(names, values[()], strict=True))
    return Series(group["time"][()], channels, dict(zip(names, units, strict=True)))


def write_wind(parent: "h5py.Group", name: str, field: "WindField") -> None:
    parent[name] = field.velocity
    parent[name].attrs.update(
        units="m/s",
        grid=json.dumps(asdict(field.grid)),
        time_step=field.time_step,
        mean_speed=field.mean_speed,
        periodic=field.periodic,
    )


def read_wind(dataset: "h5py.Dataset") -> "WindField":
    from mudline.wind import WindField, WindGrid

    notes = dataset.attrs
    grid = WindGrid(**json.loads(notes["grid"]))
    return WindField(
        dataset[()],
        grid,
        float(notes["time_step"]),
        float(notes["mean_speed"]),
        bool(notes["periodic"]),
    )
