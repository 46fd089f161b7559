"""Time series and wind fields as HDF5 groups."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from mudline.outputs.series import Series
from mudline.simulators.interface import WindFiles
from mudline.wind import WindField, WindGrid

if TYPE_CHECKING:
    import h5py


def write_series(parent: "h5py.Group", name: str, series: Series) -> None:
    """A group with `time` (s) and `values` (channel, sample), named in its attributes."""
    group = parent.create_group(name)
    group.attrs["notes"] = json.dumps(series.notes)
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
    notes = tuple(json.loads(group.attrs["notes"]))
    return Series(group["time"][()], channels, dict(zip(names, units, strict=True)), notes)


def write_wind(parent: "h5py.Group", name: str, field: WindField | WindFiles) -> None:
    if isinstance(field, WindFiles):
        group = parent.create_group(name)
        group.attrs.update(names=json.dumps(list(field.files)), achieved=json.dumps(field.achieved))
        group.update(
            {str(i): np.frombuffer(data, np.uint8) for i, data in enumerate(field.files.values())}
        )
        return
    parent[name] = field.velocity
    parent[name].attrs.update(
        units="m/s",
        grid=json.dumps(asdict(field.grid)),
        time_step=field.time_step,
        mean_speed=field.mean_speed,
        periodic=field.periodic,
    )


def read_wind(dataset: "h5py.Dataset") -> WindField | WindFiles:
    notes = dataset.attrs
    if "achieved" in notes:
        files = {
            name: dataset[str(i)][()].tobytes() for i, name in enumerate(json.loads(notes["names"]))
        }
        return WindFiles(files, json.loads(notes["achieved"]))
    grid = WindGrid(**json.loads(notes["grid"]))
    return WindField(
        dataset[()],
        grid,
        float(notes["time_step"]),
        float(notes["mean_speed"]),
        bool(notes["periodic"]),
    )
