"""One record file, CSV or NDBC, as columns in SI units."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import Column, SiteSettings
from mudline.errors import InputError, suggest
from mudline.site.names import QUANTITIES, Meaning, interpret, is_time, plain
from mudline.text.tables import SPACES, Table, read_table
from mudline.units import is_unit, split_header, to_si

_WAVES = ("hs", "tp", "wave_direction")
_OTHER_UNIT = re.compile(
    r"(?<![a-z])(k[mp]\w*|kts?|kn|knots?|mph|ft|feet|cm|rad)(?![a-z])", re.IGNORECASE
)
_NDBC_TIME = ("YY", "YYYY", "MM", "DD", "hh", "mm")


@dataclass
class Record:
    """A file's quantities with NaN for missing values, and each row's time if it has any.

    `sources` has the column behind each quantity, and `height` is that of its wind (m).
    """

    path: Path
    values: pd.DataFrame
    sources: dict[str, str]
    height: float
    notes: list[str] = field(default_factory=list)


def read_record(path: Path, settings: SiteSettings, hub_height: float) -> Record:
    mapped = {key: column for key, column in settings.columns if column}
    names = {plain(split_header(column.name)[0]) for column in mapped.values()}
    table = read_table(path, lambda name: plain(name) in names or bool(interpret(name).quantity))
    ndbc = "WSPD" in table.names and table.names[0] in _NDBC_TIME
    meanings = [interpret(name) for name in table.names]
    record = Record(path, pd.DataFrame(index=table.cells.index), {}, hub_height)
    factors = {}

    for key in QUANTITIES:
        if key in _WAVES and not settings.waves:
            continue
        near = (settings.wind_height or hub_height) if key == "wind_speed" else record.height
        column = _pick(table, meanings, key, mapped.get(key), near, hub_height)
        if column is None:
            _require(table, key)
            continue
        factor = _factor(table, column, meanings[column], key, mapped.get(key), ndbc, record.notes)
        factors[key] = factor
        if (
            key == "wind_std"
            and factors["wind_speed"] != 1
            and not (
                table.units[column]
                or meanings[column].unit
                or getattr(mapped.get(key), "unit", None)
            )
        ):
            raise InputError(
                f"{path} has its wind speed in another unit than m/s, and no unit for "
                f"'{table.names[column]}'. Give that in site.columns.wind_std.unit."
            )
        record.values[key] = _valid(table.numbers(column), factor, key, settings.missing_values)
        record.sources[key] = table.names[column]
        if key == "wind_speed":
            record.height = _height(
                table, column, meanings[column], settings, hub_height, record.notes
            )

    if table.separator == SPACES and not ndbc:
        # Without separators, a short row does not show which of its cells is the missing one.
        record.values.loc[table.cells.iloc[:, -1].isna()] = np.nan
    clocks = [
        i for i, name in enumerate(table.names) if is_time(name) or (ndbc and name in _NDBC_TIME)
    ]
    if clocks:
        stamps = table.cells[clocks]
        hashes = pd.util.hash_pandas_object(
            stamps.astype(str), index=False
        ).to_numpy() >> np.uint64(12)
        record.values["time"] = np.where(stamps.notna().all(axis=1), hashes, np.nan)
    return record


def _pick(
    table: Table, meanings: list[Meaning], key: str, mapped: Column | None, near: float, hub: float
) -> int | None:
    """The column of a quantity. Of several heights it is the one closest to `near`."""
    if mapped:
        wanted = mapped.name if mapped.name in table.names else split_header(mapped.name)[0]
        found = [i for i, name in enumerate(table.names) if name == wanted]
        found = found or [i for i, name in enumerate(table.names) if plain(name) == plain(wanted)]
        if not found:
            raise InputError(
                f"{table.path} has no column '{mapped.name}' (site.columns.{key}). "
                f"{suggest(mapped.name, filter(None, table.names))}"
            )
    else:
        found = [i for i, meaning in enumerate(meanings) if meaning.quantity == key]
        heights = [hub if meanings[i].at_hub else meanings[i].height for i in found]
        gaps = [abs(height - near) for height in heights if height is not None]
        if len(found) > 1 and len(gaps) == len(found):
            found = [i for i, gap in zip(found, gaps, strict=True) if gap == min(gaps)]
    if len(found) > 1:
        raise InputError(
            f"{table.path} has several columns that could be {key}: "
            f"{', '.join(table.names[i] for i in found)}. Name one in site.columns.{key}."
        )
    return found[0] if found else None


def _require(table: Table, key: str) -> None:
    if key not in ("wind_speed", "hs", "tp"):
        return
    alone = "" if key == "wind_speed" else ", or set site.waves: false to run on wind alone"
    raise InputError(
        f"{table.path} has no column for {key} among: "
        f"{', '.join(filter(None, table.names))[:400]}. Name it in site.columns.{key}{alone}."
    )


def _factor(
    table: Table,
    column: int,
    meaning: Meaning,
    key: str,
    mapped: Column | None,
    ndbc: bool,
    notes: list[str],
) -> float:
    """What takes a column to SI units."""
    name, expected = table.names[column], QUANTITIES[key].unit
    unit = (mapped and mapped.unit) or table.units[column] or meaning.unit
    remedy = (
        f"Say so with site.columns.{key}: {{name: {name}, unit: {expected}}}, or give its unit."
    )
    if unit is None:
        is_ours = meaning.quantity == key and plain(name).startswith(plain(key)) and " " not in name
        if ndbc or is_ours:
            return 1.0
        if _OTHER_UNIT.search(name) or (expected == "m/s" and not mapped):
            raise InputError(f"{table.path} gives no unit for '{name}'. Is it {expected}? {remedy}")
        if expected in ("m/s", "m"):
            notes.append(f"The column '{name}' has no unit, and is taken to be in {expected}.")
        return 1.0
    if not is_unit(unit) or to_si(unit)[0] != expected:
        raise InputError(
            f"{table.path} has '{name}' in '{unit}', which is no unit for {key}. Is it "
            f"{expected}? {remedy}"
        )
    return to_si(unit)[1]


def _valid(values: Floats, factor: float, key: str, markers: list[float]) -> Floats:
    low, high = QUANTITIES[key].limits
    scaled = values * factor
    # 99.9 knots and 999 cm are physically possible, and are markers all the same.
    marked = np.isin(
        values, [*markers, 999, 9999, -99, -99.9, *([] if low < 0 else [99, 99.9, 99.99])]
    )
    if factor <= 0.01:
        marked &= values != 99
    return np.where((scaled >= low) & (scaled <= high + 1e-6) & ~marked, scaled, np.nan)


def _height(
    table: Table,
    column: int,
    meaning: Meaning,
    settings: SiteSettings,
    hub: float,
    notes: list[str],
) -> float:
    name = table.names[column]
    if settings.wind_height:
        if meaning.height and meaning.height != settings.wind_height:
            raise InputError(
                f"{table.path}: '{name}' is at {meaning.height:g} m, but site.wind_height is "
                f"{settings.wind_height:g}. Remove site.wind_height, or name another column."
            )
        return settings.wind_height
    if meaning.height or meaning.at_hub:
        return meaning.height or hub
    if plain(name) != plain("wind_speed"):
        raise InputError(
            f"{table.path} does not say at what height '{name}' was measured. Set "
            "site.wind_height, in metres above the sea."
        )
    notes.append(f"site.wind_height is not set, so '{name}' is taken to be at the hub, {hub:g} m.")
    return hub
