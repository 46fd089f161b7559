"""Hindcasts in NetCDF, such as ERA5 and NORA3."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import InputError
from mudline.site.formats.grids import LATITUDES, LONGITUDES, nearest_point
from mudline.site.names import QUANTITIES, Meaning, interpret, plain
from mudline.site.sheets import Field, Findings, Sheet
from mudline.text.decoding import too_large
from mudline.text.tables import MAX_BYTES, check_rows

_MOST_HEIGHTS = 200


def read_netcdf(path: Path, settings: SiteSettings, findings: Findings) -> Sheet:
    with path.open("rb") as stream:
        mark = stream.read(4)
    if mark[:3] not in (b"CDF", b"\x89HD"):
        raise InputError(f"{path} is a packed NetCDF file. Unpack it first.")
    engine = "scipy" if mark.startswith(b"CDF") else "h5netcdf"
    try:
        # Times and indexes are read only once their size is known to be within the limit.
        with (
            warnings.catch_warnings(action="ignore"),
            xr.open_dataset(
                path,
                engine=engine,
                decode_times=False,
                decode_timedelta=False,
                create_default_indexes=False,
            ) as dataset,
        ):
            return _sheet(path, dataset, settings, findings)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001  A damaged one fails anywhere in HDF5 or xarray.
        raise InputError(f"{path} cannot be read as NetCDF ({error}). Copy it again.") from None


def _sheet(path: Path, dataset: xr.Dataset, settings: SiteSettings, findings: Findings) -> Sheet:
    named = {plain(column.name) for _, column in settings.columns if column}
    wanted = [
        str(name)
        for name, variable in dataset.data_vars.items()
        if variable.ndim
        and variable.dtype.kind in "fiu"
        and (_meaning(variable).quantity or plain(str(name)) in named)
    ]
    if not wanted:
        raise InputError(
            f"{path} has no variable of wind or waves among: "
            f"{', '.join(map(str, dataset.data_vars))[:400]}. Name one in site.columns.wind_speed."
        )
    first = dataset[wanted[0]]
    clocks = [
        variable
        for name, variable in dataset.variables.items()
        if variable.ndim == 1
        and variable.dims[0] in first.dims
        and " since " in str(variable.attrs.get("units")).lower()
    ]
    along = clocks[0].dims[0] if clocks else first.dims[0]
    check_rows(dataset.sizes[along], str(path))
    dataset = _at_the_site(path, dataset, wanted, along, settings, findings)
    fields = [field for name in wanted for field in _fields(path, dataset[name], along, findings)]
    fields += [
        Field(str(name), None, Meaning(None), partial(np.full, dataset.sizes[along], np.nan))
        for name in dataset.data_vars
        if name not in wanted
    ]
    time = None
    if clocks:
        stamps = xr.decode_cf(xr.Dataset({"stamps": clocks[0]}))["stamps"].to_numpy()
        time = np.round((stamps - np.datetime64("1970-01-01")) / np.timedelta64(1, "s"))
    return Sheet(path, "NetCDF", dataset.sizes[along], fields, time, zoned=True)


def _at_the_site(
    path: Path,
    dataset: xr.Dataset,
    wanted: list[str],
    along: Any,
    settings: SiteSettings,
    findings: Findings,
) -> xr.Dataset:
    places = [
        next((dataset[name] for name in dataset.variables if plain(str(name)) in names), None)
        for names in (LATITUDES, LONGITUDES)
    ]
    if places[0] is None or places[1] is None:
        return dataset
    if (
        8 * np.prod([float(n) for n in (dict(places[0].sizes) | dict(places[1].sizes)).values()])
        > MAX_BYTES / 10
    ):
        raise too_large(path, MAX_BYTES)
    north, east = xr.broadcast(
        *(place.isel({along: 0}, missing_dims="ignore") for place in (places[0], places[1]))
    )

    def at(index: int) -> xr.Dataset:
        return dataset.isel(
            dict(zip(north.dims, np.unravel_index(index, north.shape), strict=True))
        )

    def has_data(index: int) -> bool:
        some = at(index).isel({along: slice(None, None, max(1, dataset.sizes[along] // 8))})
        return all(bool(some[name].notnull().any()) for name in wanted)

    flat = north.to_numpy().ravel().astype(float), east.to_numpy().ravel().astype(float)
    return at(nearest_point(path, *flat, has_data, settings, findings))


def _fields(path: Path, variable: xr.DataArray, along: Any, findings: Findings) -> Iterator[Field]:
    """One for each height."""
    name, meaning = str(variable.name), _meaning(variable)
    if along not in variable.dims:
        return
    unit = str(variable.attrs.get("units", "")).strip() or None
    if plain(name).startswith(("xwind", "ywind")):
        findings.note("x_wind and y_wind are taken as east and north, though a grid may be turned.")
    level = next((str(key) for key in variable.coords if _is_height(variable[key])), None)
    variable = variable.squeeze(
        [dim for dim in variable.dims if dim not in (along, level) and variable.sizes[dim] == 1]
    )
    others = [str(dim) for dim in variable.dims if dim not in (along, level, "expver")]
    if others or variable.size > _MOST_HEIGHTS * variable.sizes[along]:
        raise InputError(
            f"{path}: {name} also varies along '{others[0] if others else level}'. Save one "
            "series of it."
        )
    if 8 * variable.size > MAX_BYTES:
        raise too_large(path, MAX_BYTES)
    variable = variable.load()
    if "expver" in variable.dims:
        # ERA5 has its final and its provisional data side by side, and each hour in one of them.
        variable = variable.mean("expver")
    if level is None or not str(meaning.quantity).startswith(("wind", "turb")):
        yield Field(name, unit, meaning, partial(_floats, variable))
        return
    for index, height in enumerate(np.atleast_1d(variable[level].to_numpy())):
        series = variable.isel({level: index}, missing_dims="ignore")
        label = f"{name} at {height:g} m" if level in variable.dims else name
        own = float(height) if level in variable.dims else meaning.height or float(height)
        yield Field(label, unit, replace(meaning, height=own or None), partial(_floats, series))


def _floats(variable: xr.DataArray) -> Floats:
    return variable.to_numpy().astype(float).ravel()


def _is_height(coordinate: xr.DataArray) -> bool:
    is_named = str(coordinate.name).lower().startswith(("height", "z", "alt", "level"))
    return (
        is_named
        and coordinate.ndim <= 1
        and coordinate.attrs.get("units", "m") in ("m", "meter", "meters", "metres")
    )


def _meaning(variable: xr.DataArray) -> Meaning:
    """The name counts first. The attributes add a height, and say where a direction points."""
    texts = [
        variable.name,
        *(variable.attrs.get(key, "") for key in ("standard_name", "long_name")),
    ]
    meanings = [interpret(str(text)) for text in texts]
    meaning = next((meaning for meaning in meanings if meaning.quantity), meanings[0])
    if meaning.quantity is None:
        return meaning
    is_angle = QUANTITIES[meaning.quantity].unit == "deg"
    return replace(
        meaning,
        height=next((other.height for other in meanings if other.height), None),
        towards=is_angle and any(other.towards for other in meanings),
        is_ours=False,
    )
