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
    is_shared = np.array_equal(parent["time"][()], series.time)
    group["time"] = parent["time"] if is_shared else series.time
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
        for number, data in enumerate(field.files.values()):
            group[str(number)] = np.frombuffer(data, np.uint8)
        return
    parent[name] = field.velocity
    notes = parent[name].attrs
    notes.update(units="m/s", grid=json.dumps(asdict(field.grid)))
    notes.update(time_step=field.time_step, mean_speed=field.mean_speed, periodic=field.periodic)


def read_wind(dataset: "h5py.Dataset") -> WindField | WindFiles:
    notes = dataset.attrs
    if "achieved" in notes:
        names = json.loads(notes["names"])
        files = {name: dataset[str(number)][()].tobytes() for number, name in enumerate(names)}
        return WindFiles(files, json.loads(notes["achieved"]))
    grid = WindGrid(**json.loads(notes["grid"]))
    time_step, mean_speed = float(notes["time_step"]), float(notes["mean_speed"])
    return WindField(dataset[()], grid, time_step, mean_speed, bool(notes["periodic"]))
