"""Records in NetCDF: hindcasts such as ERA5 and NORA3, and series from buoys, masts and lidars."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Indices
from mudline.config.site import SiteSettings
from mudline.errors import InputError
from mudline.site.columns.names import COMPONENTS, Meaning, plain
from mudline.site.columns.sheets import Field, Findings, Flags, Sheet
from mudline.site.formats.netcdf import cf
from mudline.site.formats.netcdf.flags import is_flag
from mudline.site.formats.netcdf.series import Frame, Reader, Series
from mudline.site.formats.netcdf.variables import Contents, Variable, opened
from mudline.units import split_header

_WINDS = ("wind_speed", *COMPONENTS)
_ESSENTIAL = (*_WINDS, "hs", "tp", "swell_hs")
# Variables that are not read still show their values, until so many are read and so many held.
_MOST_SCANNED, _MOST_HELD = 100_000_000, 10_000_000
_NEARLY_AS_FULL = 0.9


def read_netcdf(
    path: Path, settings: SiteSettings, findings: Findings, hub_height: float
) -> list[Sheet]:
    """One sheet, or two if the wind and the waves have different times.

    Every variable is among the fields. Of many heights, those around `hub_height` are read.
    """
    with opened(path) as contents:
        meanings = _meanings(contents, settings)
        essential = [variable for variable in meanings if meanings[variable].quantity in _ESSENTIAL]
        reader = Reader(contents, essential, settings, hub_height, findings)
        series = [layer for pair in meanings.items() for layer in reader.read(*pair)]
        if not series:
            raise InputError(
                f"{path} has no series of wind or waves among: "
                f"{', '.join(contents.variables)[:400]}. Name one in site.columns.wind_speed. "
                "Spectra and wind climates are not read."
            )
        if not any(len(layer.values) for layer in series):
            raise InputError(f"{path} has variables, but no values in them. Check the file.")
        _turn_to_north(series, findings)
        _prefer(series, settings, findings)
        frames = _frames(series, path, settings)
        # What has neither times nor the rows of a sheet is no series, such as a mean profile.
        series = [layer for layer in series if _has_rows(layer.frame, frames)]
        axes = [frame.axis for frame in frames]
        sheets = [Sheet(path, "NetCDF", len(axis.rows), [], axis.time, axis.zoned) for axis in axes]
        _note_remarks(series, path, hub_height, findings)
        read = {layer.variable for layer in series}
        unread = [variable for variable in contents.variables.values() if variable not in read]
        rest = _unread(unread, reader, frames)
        for layer in series:
            side = -1 if cf.is_of_the_sea(layer.meaning.quantity) else 0
            rows = _rows_in(frames[side], layer, path, findings)
            sheets[side].fields.append(_field(layer, rows, rest, settings))
        for variable, field in rest.items():
            sheets[_side(variable, frames)].fields.append(field)
        return sheets


def _meanings(contents: Contents, settings: SiteSettings) -> dict[Variable, Meaning]:
    """The variables to read: those that are a quantity, and those that the config names."""
    ignored = {plain(name) for name in settings.ignore}
    named = {}
    for quantity, label in settings.columns.of_quantities.items():
        named[plain(label)] = named[plain(split_header(label)[0].split(" at ")[0])] = quantity
    meanings = {}
    for name, variable in contents.variables.items():
        is_data = variable.is_numeric and variable.dims not in ((), (name,))
        if not is_data or plain(name) in ignored:
            continue
        is_part = settings.waves and settings.reads_partitions and cf.partition_of(variable)
        meaning = is_part or cf.meaning_of(variable)
        if (key := named.get(plain(name))) and key != meaning.quantity:
            meanings[variable] = Meaning(key, meaning.height, towards=cf.is_towards(variable, key))
        elif key or (meaning.quantity and not is_flag(variable)):
            meanings[variable] = meaning
    return meanings


def _turn_to_north(series: list[Series], findings: Findings) -> None:
    """Components along the axes of a projected grid become those towards east and north."""
    turned = [component for component in series if cf.is_along_the_grid(component.variable)]
    ys = {y.meaning.height: y for y in turned if y.meaning.quantity == "wind_north"}
    for x in (x for x in turned if x.meaning.quantity == "wind_east"):
        y, turn = ys.pop(x.meaning.height, None), x.frame.point.turn
        if y is None or turn is None or y.frame is not x.frame:
            name = x.variable.name
            findings.note(f"'{name}' is taken to point east, though the grid's x axis may not.")
        elif abs(turn) > np.radians(0.05):
            wind = (x.values + 1j * y.values) * np.exp(1j * turn)
            x.values, y.values = wind.real, wind.imag
            findings.note(
                f"'{x.variable.name}' and '{y.variable.name}' follow the axes of the grid, and are "
                f"turned by {abs(np.degrees(turn)):.1f}° to east and north."
            )


def _prefer(series: list[Series], settings: SiteSettings, findings: Findings) -> None:
    """Hm0 and H1/3 share a standard name, and so do a wind's scalar and vector means."""
    for key, (reason, words) in cf.SECOND_BEST.items():
        rivals = {s: np.isfinite(s.values).sum() for s in series if s.meaning.quantity == key}
        best = [s for s in rivals if not words.search(f"{s.name} {s.variable.description}".lower())]
        if getattr(settings.columns, key) or len(best) != 1:
            continue
        for other, count in rivals.items():
            is_rival = other is not best[0] and other.meaning.height == best[0].meaning.height
            if is_rival and rivals[best[0]] >= _NEARLY_AS_FULL * count > 0:
                other.meaning = Meaning(None)
                choice = f"'{best[0].name}' is preferred to '{other.name}', which {reason}."
                findings.note(f"{choice} site.columns.{key} overrules that.")


def _frames(series: list[Series], path: Path, settings: SiteSettings) -> list[Frame]:
    """That of the wind and then that of the waves, as far as they are needed and differ."""
    named = settings.columns.names

    def frame_of(*quantities: str) -> Frame | None:
        found = [layer for layer in series if layer.meaning.quantity in quantities]
        if not found:
            return None
        return max(found, key=lambda s: (s.name in named, np.isfinite(s.values).sum())).frame

    wind, waves = frame_of(*_WINDS), frame_of("hs") or frame_of("swell_hs")
    if path in map(Path, settings.wave_records):
        wind = wind if path in map(Path, settings.records) else None
    elif wind and (settings.wave_records or not settings.waves):
        waves = None
    if wind and waves and not _has_same_rows(wind, waves):
        return [wind, waves]
    return [wind or waves or series[0].frame]


def _has_rows(frame: Frame, frames: list[Frame]) -> bool:
    return frame.axis.time is not None or any(_has_same_rows(frame, other) for other in frames)


def _has_same_rows(one: Frame, other: Frame) -> bool:
    if one.axis.time is None or other.axis.time is None:
        return one.axis.sizes == other.axis.sizes
    return np.array_equal(one.axis.time, other.axis.time, equal_nan=True)


def _rows_in(frame: Frame, series: Series, path: Path, findings: Findings) -> Indices:
    """The series's row for each of the frame's, or -1."""
    if series.frame is frame or _has_same_rows(series.frame, frame):
        return np.arange(len(series.values))
    rows = frame.axis.nearest_rows(series.frame.axis)
    findings.note(
        f"'{series.variable.name}' in {path.name} has times of its own. "
        f"{len(np.unique(rows[rows >= 0])):,} of its {len(series.values):,} values are matched to "
        "the nearest of the other times."
    )
    return rows


def _field(
    series: Series, rows: Indices, rest: dict[Variable, Field], settings: SiteSettings
) -> Field:
    series.values, variable = np.append(series.values, np.nan)[rows], series.variable
    field = Field(series.name, variable.unit, series.meaning, series.values.view)
    field.description = variable.description
    good = {plain(name): {*codes} for name, codes in settings.flags.items()}
    for flag, codes in series.codes.items():
        places, distinct = pd.factorize(np.append(codes, np.nan)[rows])
        spelt = np.array([*(f"{code:.0f}" for code in distinct), ""], dtype=object)[places]
        if flag in rest:
            field.flags.append(Flags(rest[flag], spelt, good.get(plain(flag.name))))
    return field


def _note_remarks(series: list[Series], path: Path, hub: float, findings: Findings) -> None:
    """Of a variable with many layers, the remarks on that nearest to the hub are told in full."""
    layers: dict[Variable, list[Series]] = {}
    for layer in (layer for layer in series if layer.remarks):
        layers.setdefault(layer.variable, []).append(layer)
    for found in layers.values():
        layer = min(found, key=lambda layer: abs((layer.meaning.height or 0) - hub))
        more = f" Likewise for {len(found) - 1} more of its series." * (len(found) > 1)
        values = f"the {len(layer.values):,} values of '{layer.name}' in {path.name}"
        findings.note(f"Among {values} are {'; '.join(layer.remarks)}.{more}")


def _side(variable: Variable, frames: list[Frame]) -> int:
    dims = set(variable.dims)
    return next((i for i, frame in enumerate(frames) if set(frame.axis.sizes) <= dims), 0)


def _unread(
    variables: list[Variable], reader: Reader, frames: list[Frame]
) -> dict[Variable, Field]:
    fields, scanned, held = {}, 0, 0
    for variable in variables:
        frame, is_used = frames[_side(variable, frames)], variable in reader.used
        is_cheap = scanned + variable.stored.size <= _MOST_SCANNED and held <= _MOST_HELD
        values = reader.glance(variable, frame) if is_cheap and not is_used else None
        if values is not None:
            scanned, held = scanned + variable.stored.size, held + len(values)
        meaning = Meaning(None, cf.meaning_of(variable).height)
        load = partial(np.full, len(frame.axis.rows), np.nan) if values is None else values.view
        fields[variable] = Field(variable.name, variable.unit, meaning, load, is_used=is_used)
        fields[variable].description = variable.description
    return fields
