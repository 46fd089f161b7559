"""NetCDF files, and HAWC2's HDF5 files, which only their content tells apart."""

import io
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.outputs.hawc2 import read_gtsdf
from mudline.outputs.raw import RawOutput, cut_short, file_bytes
from mudline.units import is_unit, to_si


def read_hierarchical(path: Path) -> RawOutput:
    import h5py

    data = file_bytes(path)
    try:
        if not data.startswith(b"CDF"):
            with h5py.File(io.BytesIO(data)) as file:
                if "no_blocks" in file.attrs:
                    return read_gtsdf(path, file)
        return _read_netcdf(path, data)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError):
        raise cut_short(path) from None


def _read_netcdf(path: Path, data: bytes) -> RawOutput:
    """Every numeric variable along `time` alone, with its attribute `units`."""
    import xarray as xr

    engine = "scipy" if data.startswith(b"CDF") else "h5netcdf"
    dataset = xr.load_dataset(
        io.BytesIO(data), engine=engine, decode_times=False, decode_timedelta=False
    )
    clock = next(
        (item for name, item in dataset.variables.items() if str(name).lower() in ("time", "t")),
        None,
    )
    if clock is None or clock.ndim != 1:
        raise InputError(f"{path} has no variable 'time'.")
    unit = str(clock.attrs.get("units", "s")).split(" since ")[0]
    if not is_unit(unit) or to_si(unit)[0] != "s":
        raise InputError(f"{path} has its time in '{unit}'. Give it in seconds.")
    found = {
        str(name): item
        for name, item in dataset.variables.items()
        if item is not clock and item.dims == clock.dims and item.dtype.kind in "fiu"
    }
    units = [str(item.attrs.get("units", item.attrs.get("unit", ""))) for item in found.values()]
    columns = [np.asarray(item, dtype=float) for item in found.values()]
    return RawOutput(
        path,
        np.asarray(clock, dtype=float) * to_si(unit)[1],
        list(found),
        units,
        columns.__getitem__,
    )
