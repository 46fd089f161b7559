"""Records that are tables: CSV of any kind, workbooks, NDBC's files and the loggers' exports."""

import re
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path

from mudline.config.site import SiteSettings
from mudline.site.columns.names import QUANTITIES, WATER_NAMES, Meaning, interpret, plain
from mudline.site.columns.sheets import Field, Findings, Sheet, no_values, spellings
from mudline.site.formats import loggers, preambles
from mudline.site.formats.cells import LEVELS, at_one_height, at_the_site, values_of
from mudline.site.formats.clocks import LEADING, is_clock, may_be_clock, read_times
from mudline.site.formats.flags import attach_flags, is_flag
from mudline.site.formats.grids import LATITUDES, LONGITUDES
from mudline.site.partitions.names import partition_meaning
from mudline.text.blocks import Block
from mudline.text.headers import SPACES, Header
from mudline.text.tables import SHORT, Table, leave_out, read_tables
from mudline.text.times import DAY, usual_step
from mudline.text.zones import zone_in_preamble
from mudline.units import is_unit, to_si

_NO_UNIT = re.compile(r"\W*(no ?units?.*|none|n/?a|unspecified|unknown|\?)", re.IGNORECASE)
_NDBC = {"wspd", "gst", "wvht", "dpd"}
# Letters that say what they are only together with their unit.
_SYMBOLS = {
    ("m", "m/s"): Meaning("wind_speed", weak=True),
    ("d", "deg"): Meaning("wind_direction", weak=True, vague=True),
    ("dd", "deg"): Meaning("wind_direction", weak=True),
}


def read_delimited(
    path: Path,
    settings: SiteSettings,
    findings: Findings,
    hub_height: float,
    is_wanted: Callable[[str], object] = lambda name: False,
) -> list[Sheet]:
    """A sheet for each table of the file that is a part of the record. A column that `is_wanted`
    by its name is read whole, as one that the settings name is."""
    given = settings.columns.names + list(settings.flags)
    mapped = {spelling for name in given for spelling in spellings(name)}
    water = " ".join(WATER_NAMES.values()).split() if settings.water else []

    def is_mapped(name: str) -> bool:
        return bool(mapped.intersection(spellings(name)) or is_wanted(name))

    def is_partition(*texts: str) -> bool:
        return settings.reads_partitions and any(map(partition_meaning, texts))

    def known(name: str) -> bool:
        is_data = is_mapped(name) or interpret(name).quantity or loggers.is_channel(name)
        return bool(is_data) or is_clock(name) or is_partition(name)

    def is_needed(field: Field) -> bool:
        is_place = plain(field.name) in LATITUDES + LONGITUDES + LEVELS
        is_data = field.meaning.quantity or is_mapped(field.label) or is_mapped(field.header)
        is_data = is_data or plain(field.name) in water
        is_data = is_data or is_partition(field.label, field.description)
        return bool(is_data or is_place or may_be_clock(field.name) or is_flag(field.name))

    def keep(header: Header, preamble: list[str]) -> list[int]:
        fields = _described(header, preamble)
        return [i for i, field in enumerate(fields) if i < LEADING or is_needed(field)]

    tables = read_tables(path, known, keep, _stated)
    sheets = []
    for i, whole in enumerate(tables):
        here = at_the_site(whole, settings, findings)
        tables[i], height = at_one_height(here, settings.wind_height or hub_height, findings)
        sheets.append(_sheet(tables[i], height, settings, findings))
    main = max(sheets, key=lambda sheet: (bool(_given_by(sheet)), sheet.rows))
    parts = []
    for table, sheet in zip(tables, sheets, strict=True):
        if sheet is main or _is_part_of(main, sheet):
            parts.append(sheet)
        else:
            leave_out(table)
    findings.note(*tables[0].ledger.notes(path.name))
    return parts


def describe(name: str, bracketed: str | None) -> tuple[Meaning, str | None]:
    """A column's meaning and unit. Its brackets may hold more than a unit, as in `Speed (80 m)`."""
    by_name = interpret(name)
    bracketed = "knots" if bracketed == "kn" else bracketed  # A record has no forces.
    if bracketed and _NO_UNIT.fullmatch(bracketed):
        return by_name, None
    if bracketed and is_unit(bracketed):
        base = to_si(bracketed)[0]
        if by_name.weak and by_name.quantity and QUANTITIES[by_name.quantity].unit != base:
            return Meaning(None), bracketed
        return _SYMBOLS.get((plain(name), base), by_name), bracketed
    if bracketed:
        whole, inner = interpret(f"{name} ({bracketed})"), interpret(bracketed)
        if whole.quantity:
            return whole, None
        if inner.quantity and not inner.weak and by_name.quantity in (None, inner.quantity):
            return inner, None
    return by_name, bracketed or None


def _described(header: Header, preamble: list[str]) -> list[Field]:
    """The columns as the header and the preamble give them, with unique labels and no values."""
    fields, counts = [], Counter(zip(header.names, header.units, strict=True))
    legend = preambles.legend(preamble, header.names)
    is_ndbc = set(map(plain, header.names)) >= _NDBC
    for i, name in enumerate(header.names):
        description, height = legend.get(name, ""), header.heights[i]
        bracketed = header.units[i] or preambles.unit_in(description)
        # A line below the names tells equal ones apart, and may say that a column is no mean.
        detailed = f"{name} {header.details[i]}".strip()
        if counts[name, header.units[i]] > 1 or not name or _changes(name, header.details[i]):
            name = f"{detailed} at {height:g} m" if height else detailed
        meaning, unit = describe(name, bracketed)
        if loggers.is_channel(name):
            meaning = loggers.channel_meaning(name, preamble)
        elif description:
            meaning = preambles.as_described(meaning, description)
        unit = unit or (None if bracketed else preambles.unit_of(meaning, preamble))
        if is_ndbc and meaning.quantity:
            meaning = replace(meaning, unit=QUANTITIES[meaning.quantity].unit)
        if height and not meaning.height:
            meaning = replace(meaning, height=height, vague=meaning.quantity == "wind_std")
        qualifier = None if unit or _NO_UNIT.fullmatch(bracketed or "") else bracketed
        name = name or f"column {i + 1}"
        fields.append(Field(name, unit, meaning, no_values, qualifier, description))
        fields[-1].scale = preambles.scale_of(header.names[i], header.details[i], preamble)
    seen: Counter[str] = Counter()
    for field in fields:
        seen[label := field.label] += 1
        if seen[label] > 1:
            field.name = f"{field.name} no. {seen[label]}"
    return fields


def _changes(name: str, detail: str) -> bool:
    statistic = plain(detail)
    is_other = statistic in ("std", "sd", "stddev", "stdev", "max", "min", "maximum", "minimum")
    return is_other and interpret(name).quantity in ("wind_speed", "wind_direction")


def _stated(block: Block) -> Hashable:
    """All that a preamble changes in the reading of its block."""
    if not block.preamble:
        return None
    fields = [(f.meaning, f.unit, f.scale) for f in _described(block.header, block.preamble)]
    readers = (zone_in_preamble, preambles.stated_height, loggers.speed_hint)
    return *fields, *(read(block.preamble) for read in readers)


def _sheet(table: Table, height: float | None, settings: SiteSettings, findings: Findings) -> Sheet:
    if any("synthetic" in line.lower() for line in table.preamble):
        findings.note(
            f"{table.path.name} says that it is synthetic. The results describe no real site."
        )
    is_ndbc = set(map(plain, table.names)) >= _NDBC
    # Without separators, a short row does not show which of its cells is the missing one.
    short = table.cells[SHORT].to_numpy() & (table.separator == SPACES and not is_ndbc)
    fields = _described(table.block.header, table.preamble)
    for column, field in enumerate(fields):
        field.load = partial(values_of, table, column, short)
        field.is_used = plain(field.name) in LATITUDES + LONGITUDES + LEVELS * bool(height)
    sheet = Sheet(table.path, _format(table, is_ndbc), len(table.cells), fields)
    sheet.ledger, sheet.short = table.ledger, short
    sheet.speed_hint = loggers.speed_hint(table.preamble)
    sheet.height = height or preambles.stated_height(table.preamble)
    read_times(table, sheet, settings, findings)
    sheet.zoned |= is_ndbc
    stated = {spelling for name in settings.flags for spelling in spellings(name)}
    flags = {}
    for i, field in enumerate(fields):
        is_spare = not (field.meaning.quantity or field.is_used)
        if is_spare and (is_flag(field.name) or stated.intersection(spellings(field.label))):
            flags[field] = table.column(i)
    attach_flags(sheet, flags, settings)
    sheet.fields = []
    for i, field in enumerate(fields):
        field.texts = partial(table.column, i)
        if table.names[i] or table.column(i).notna().any():
            sheet.fields.append(field)
    return sheet


def _given_by(sheet: Sheet) -> set[str | None]:
    return {f.meaning.quantity for f in sheet.fields} & {"wind_speed", "wind_east", "hs"}


def _is_part_of(main: Sheet, other: Sheet) -> bool:
    """A file may also hold a summary, such as monthly means, which is no part of the record."""
    if [f.label for f in main.fields] == [f.label for f in other.fields]:
        return True
    if main.time is None or other.time is None:
        is_timed = main.time is not None or other.time is not None
        return not is_timed and _given_by(main) == _given_by(other)
    return bool(_given_by(other)) and usual_step(other.time) <= max(DAY / 2, usual_step(main.time))


def _format(table: Table, is_ndbc: bool) -> str:
    above = " ".join(table.preamble).lower()
    marks = {"toa5": "Campbell TOA5", "calm threshold": "Windographer", "nrg": "NRG"}
    makers = (name for mark, name in marks.items() if mark in above)
    return "NDBC" if is_ndbc else next(makers, "table")
