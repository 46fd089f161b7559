"""Records that are tables: CSV of any kind, workbooks, NDBC's files and the loggers' exports."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.formats import loggers
from mudline.site.formats.clocks import is_clock, read_times
from mudline.site.formats.grids import LATITUDES, LONGITUDES, nearest_point
from mudline.site.names import QUANTITIES, Meaning, interpret, plain
from mudline.site.sheets import Field, Findings, Sheet
from mudline.text.headers import SPACES, Header
from mudline.text.tables import SHORT, Table, read_tables
from mudline.units import is_unit, split_header

_NDBC = {"wspd", "gst", "wvht", "dpd"}


def read_delimited(path: Path, settings: SiteSettings, findings: Findings) -> Sheet:
    mapped = {plain(split_header(column.name)[0]) for _, column in settings.columns if column}

    def known(name: str) -> bool:
        is_data = plain(name) in mapped or interpret(name).quantity or loggers.is_channel(name)
        return bool(is_data) or is_clock(name)

    def keep(header: Header, preamble: list[str]) -> list[int]:
        return [0] + [
            i
            for i, (name, unit) in enumerate(zip(header.names, header.units, strict=True))
            if known(name)
            or describe(name, unit)[0].quantity
            or plain(name) in LATITUDES + LONGITUDES
        ]

    table = read_tables(path, known, keep)[0]
    if any("synthetic" in line.lower() for line in table.preamble):
        findings.note(f"{path.name} says that it is synthetic. The results describe no real site.")
    table = _at_the_site(table, settings, findings)
    is_ndbc = set(map(plain, table.names)) >= _NDBC
    fields = []
    for column, (name, bracketed) in enumerate(zip(table.names, table.units, strict=True)):
        meaning, unit = describe(name, bracketed)
        if loggers.is_channel(name):
            meaning = loggers.channel_meaning(name, table.preamble)
        if is_ndbc and meaning.quantity:
            meaning = replace(meaning, unit=QUANTITIES[meaning.quantity].unit)
        # Without separators, a short row does not show which of its cells is the missing one.
        whole_rows = table.separator == SPACES and not is_ndbc
        load = partial(_values, table, column, whole_rows)
        fields.append(Field(name, unit, meaning, load, None if unit else bracketed))
    sheet = Sheet(path, _format(table, is_ndbc), len(table.cells), fields)
    sheet.speed_hint = loggers.speed_hint(table.preamble)
    if times := read_times(table, settings, findings):
        ahead = None if times.zoned else loggers.zone_seconds(table.preamble)
        sheet.time = times.seconds - (ahead or 0)
        sheet.zoned = times.zoned or is_ndbc or ahead is not None
    return sheet


def describe(name: str, bracketed: str | None) -> tuple[Meaning, str | None]:
    """A column's meaning and unit. Its brackets may hold more than a unit, as in `Speed (80 m)`."""
    if bracketed and not is_unit(bracketed):
        whole, own = interpret(f"{name} ({bracketed})"), interpret(name)
        if whole.quantity:
            return whole, None
        if interpret(bracketed).quantity and own.quantity in (None, interpret(bracketed).quantity):
            return interpret(bracketed), None
    return interpret(name), bracketed or None


def _values(table: Table, column: int, whole_rows: bool) -> Floats:
    values = table.numbers(column)
    return np.where(table.cells[SHORT], np.nan, values) if whole_rows else values


def _at_the_site(table: Table, settings: SiteSettings, findings: Findings) -> Table:
    names = [plain(name) for name in table.names]
    columns = [
        i
        for kind in (LATITUDES, LONGITUDES)
        for i in [i for i, name in enumerate(names) if name in kind][:1]
    ]
    if len(columns) < 2:
        return table
    codes, places = pd.factorize(table.numbers(columns[0]) + 1j * table.numbers(columns[1]))
    clock = next((i for i, name in enumerate(table.names) if is_clock(name)), None)
    is_grid = clock is None or table.cells[clock].duplicated().mean() > 0.3
    if not len(places) or (len(places) > 1 and not (is_grid and len(codes) >= 2 * len(places))):
        return table
    data = [i for i, name in enumerate(table.names) if interpret(name).quantity]

    def has_data(place: int) -> bool:
        return bool(table.cells.loc[codes == place, data].notna().any().all())

    best = nearest_point(table.path, places.real, places.imag, has_data, settings, findings)
    return table if len(places) == 1 else replace(table, cells=table.cells[codes == best])


def _format(table: Table, is_ndbc: bool) -> str:
    above = " ".join(table.preamble).lower()
    marks = {"toa5": "Campbell TOA5", "calm threshold": "Windographer", "nrg": "NRG"}
    return (
        "NDBC"
        if is_ndbc
        else next((name for mark, name in marks.items() if mark in above), "table")
    )
