"""NetCDF files, and the HDF5 files of HAWC2, SIMA and mudline, which only content tells apart."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.hawc2 import read_gtsdf
from mudline.outputs.names import GROUPED
from mudline.outputs.raw import RawOutput, cut_short, file_bytes, seconds_in
from mudline.outputs.sima import read_sima
from mudline.text.decoding import first_bytes

_CLOCKS = ("time", "t")
_NO_SERIES = {
    "mudline_version": "is a file of mudline's that holds results, and no time series. Give a "
    "stored run's .series file, or a file that `mudline simulate` wrote.",
    "PYTABLES_FORMAT_VERSION": "is an HDF5 file of pandas or PyTables. Convert it to CSV, as with "
    "pandas: read_hdf(file).to_csv('table.csv').",
}
_NO_TIME = (
    "has no variable 'time'. Of HDF5 files, those of HAWC2, SIMA and mudline are read, and NetCDF "
    "with its variables along `time`. Export the channels as CSV."
)


def read_hierarchical(path: Path) -> RawOutput:
    with _refusing_damage(path):
        lack = _NO_TIME
        if not first_bytes(path).startswith(b"CDF"):
            with _open(path) as file:
                if "no_blocks" in file.attrs:
                    return read_gtsdf(path, file)
                load = partial(_load, path)
                if output := _read_stored(path, file) or read_sima(path, file, load):
                    return output
                lack = next((text for key, text in _NO_SERIES.items() if key in file.attrs), lack)
                if not any(name.lower() in _CLOCKS for name in file):
                    raise InputError(f"{path} {lack}")
        return _read_netcdf(path, lack)


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError):
        raise cut_short(path) from None


def _open(path: Path) -> Any:
    import h5py

    return h5py.File(path, "r", locking=False)


def _load(path: Path, dataset: str, row: int | tuple[()] = ()) -> Floats:
    """Such files can be far larger than the few channels that are wanted of them."""
    with _refusing_damage(path), _open(path) as file:
        return np.asarray(file[dataset][row], dtype=float)


def _read_stored(path: Path, file: Any) -> RawOutput | None:
    """The runs that a study stored. With several, a channel's name starts with its run's."""
    import h5py

    if "mudline_version" not in file.attrs:
        return None
    groups = {name: item for name, item in file.items() if isinstance(item, h5py.Group)}
    stated = {name: getattr(group.get("values"), "attrs", ()) for name, group in groups.items()}
    runs = {name: group for name, group in groups.items() if "channels" in stated[name]}
    names, units, times, places, remarks = [], [], [], [], []
    for run, group in runs.items():
        channels = json.loads(group["values"].attrs["channels"])
        names += [(run + GROUPED) * (len(runs) > 1) + name for name in channels]
        units += json.loads(group["values"].attrs["units"])
        times += [group["time"][()]] * len(channels)
        places += [(f"{run}/values", row) for row in range(len(channels))]
        remarks += [f"Some runs in {path} {note}." for note in json.loads(group.attrs["notes"])]
    if not names:
        return None
    told = list(dict.fromkeys(remarks))
    return RawOutput(path, times, names, units, lambda i: _load(path, *places[i]), remarks=told)


def _read_netcdf(path: Path, lack: str) -> RawOutput:
    """Every numeric variable along `time` alone, with its attribute `units`."""
    import xarray as xr

    data = file_bytes(path)
    # Plain HDF5 names no dimensions. Those of one length are then taken as the same.
    hdf5: dict[str, Any] = {"engine": "h5netcdf", "phony_dims": "sort"}
    engine = {"engine": "scipy"} if data.startswith(b"CDF") else hdf5
    stream = io.BytesIO(data)
    dataset = xr.load_dataset(stream, decode_times=False, decode_timedelta=False, **engine)
    clocks = (item for name, item in dataset.variables.items() if str(name).lower() in _CLOCKS)
    clock = next(clocks, None)
    if clock is None or clock.ndim != 1:
        raise InputError(f"{path} {lack}")
    unit = _unit(clock).split(" since ")[0] or "s"
    if not (seconds := seconds_in(unit)):
        raise InputError(f"{path} has its time in '{unit}'. Give it in seconds.")
    found, others = {}, {}
    for name, item in dataset.variables.items():
        series = item.squeeze() if item.ndim > 1 else item
        if series.dims != clock.dims or item.dtype.kind not in "fiu":
            others[str(name)] = (
                f"is no series of numbers along the time alone: its dimensions are "
                f"({', '.join(map(str, item.dims))}). Save the series as a variable of its own."
            )
        elif item is not clock:
            found[str(name)] = series
    columns = [np.asarray(item, dtype=float) for item in found.values()]
    time, units = np.asarray(clock, dtype=float) * seconds, list(map(_unit, found.values()))
    return RawOutput(path, time, list(found), units, columns.__getitem__, others=others)


def _unit(variable: Any) -> str:
    return str(variable.attrs.get("units", variable.attrs.get("unit", "")))
