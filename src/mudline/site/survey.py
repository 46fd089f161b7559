"""All that the files of a record say, and all that they leave open."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import suggest
from mudline.site import seasons
from mudline.site.cleaning import STUCK, check_convention, clean, note_few_periods
from mudline.site.formats import read_sheet
from mudline.site.joining import join
from mudline.site.names import QUANTITIES, plain
from mudline.site.records import Record, record_of
from mudline.site.sheets import Findings
from mudline.site.stuck import stuck_rows
from mudline.text.decoding import count_lines, first_bytes
from mudline.text.headers import PREAMBLE_LINES
from mudline.text.tables import MAX_BYTES, check_rows
from mudline.units import split_header

_FEW_ROWS = 365


@dataclass(frozen=True)
class Survey:
    """`table` has the usable rows at the hub, each standing for its share of the `weights`.

    `columns` describe each quantity as the files have it, and `days` the data in each month.
    """

    table: pd.DataFrame
    weights: Floats
    rows: int
    dropped: dict[str, int]
    files: list[dict[str, Any]]
    columns: dict[str, dict[str, Any]]
    days: list[float] | None
    findings: Findings


def survey_records(settings: SiteSettings, hub_height: float) -> Survey:
    findings = Findings()
    records = _read(settings, hub_height, findings)
    _check_columns(records, settings, findings)
    for record in records:
        for key, stuck in stuck_rows(record.values).items():
            fate = "dropped, unless site.drop_stuck is false" if settings.drop_stuck else "kept"
            findings.note(
                f"'{record.sources[key].name}' in {record.name} is stuck at one value for "
                f"{stuck.sum():,} rows, from {_date(record.values['time'][stuck].min())} on. They "
                f"are {fate}."
            )
            if settings.drop_stuck:
                record.values.loc[stuck, key] = np.nan
                if record.has("wind_speed"):
                    record.values[STUCK] = record.values.get(STUCK, False) | stuck
    table = join(records, findings)
    rows, dropped = len(table), dict[str, int]()
    if rows:
        table, dropped = clean(table, records, findings)
        check_convention(table, records, settings, findings)
        if settings.model.kind == "record":
            note_few_periods(table, findings)
    if dropped and len(table):
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items())
        findings.note(
            f"{1 - len(table) / rows:.2%} of the record's {rows:,} rows are dropped ({reasons}). "
            "The rest stand for the whole lifetime."
        )
    if 0 < len(table) < _FEW_ROWS:
        findings.note(f"Only {len(table)} rows stand for the site, too few for a whole climate.")

    weights: Floats = np.ones(len(table))
    days = None
    if "time" in table and table["time"].notna().any():
        seconds = seasons.row_seconds(table, findings)
        weights = seasons.season_weights(table, seconds, settings.reweight_seasons, findings)
        days = seasons.days_by_month(table, seconds).round(2).tolist()
    elif settings.reweight_seasons:
        findings.ask("site.reweight_seasons needs times. Name their column in site.columns.time.")
    files = [_describe(record) for record in records]
    rows = rows or sum(file["rows"] for file in files)
    return Survey(table, weights, rows, dropped, files, _columns(records), days, findings)


def _read(settings: SiteSettings, hub_height: float, findings: Findings) -> list[Record]:
    paths = [Path(name) for name in settings.records + settings.wave_records * settings.waves]
    if len(paths) > 1:
        texts = [
            path for path in paths if not first_bytes(path).startswith((b"PK", b"CDF", b"\x89H"))
        ]
        lines = sum(max(0, count_lines(path, MAX_BYTES) - PREAMBLE_LINES) for path in texts)
        check_rows(lines, "site.records")
    records = []
    for i, path in enumerate(paths):
        wind = i < len(settings.records)
        waves = settings.waves and not (wind and settings.wave_records)
        sheet = read_sheet(path, settings, findings)
        records.append(record_of(sheet, settings, hub_height, findings, wind=wind, waves=waves))
        check_rows(sum(len(record.values) for record in records), "site.records")
    return records


def _check_columns(records: list[Record], settings: SiteSettings, findings: Findings) -> None:
    names = list(dict.fromkeys(name for record in records for name in record.columns))
    present = {plain(split_header(name)[0]) for name in names}
    asked = [
        (f"columns.{key}", column.name)
        for key, column in settings.columns
        if column and key != "time"
    ]
    for key, name in asked + [("ignore", name) for name in settings.ignore]:
        if plain(split_header(name)[0]) not in present:
            findings.ask(
                f"The record has no column '{name}' (site.{key}). {suggest(name, names)[:400]}"
            )

    def lacks(record: Record, key: str) -> None:
        alone = "" if key == "wind_speed" else ", or set site.waves: false to run on wind alone"
        findings.ask(
            f"{record.name} has no column for {key} among: {', '.join(record.columns)[:400]}. "
            f"Name it in site.columns.{key}{alone}.",
            **({"waves": False} if key == "hs" else {}),
        )

    has_wind = any(record.has("wind_speed") for record in records)
    for record in records:
        if not record.has("wind_speed") and not (has_wind and record.has("hs")):
            lacks(record, "hs" if record in records[len(settings.records) :] else "wind_speed")
        elif record.has("hs") and not record.has("tp"):
            lacks(record, "tp")
    if has_wind and settings.waves and not any(record.has("hs") for record in records):
        lacks(records[-1], "hs")
    if settings.wind_height and not any(record.needs_height for record in records):
        for record in records:
            source = record.sources.get("wind_speed")
            if source and source.height != settings.wind_height:
                findings.ask(
                    f"{record.name}: '{source.name}' is at {source.height:g} m, but "
                    f"site.wind_height is {settings.wind_height:g}. Remove site.wind_height, or "
                    "name another column."
                )
                break


def _columns(records: list[Record]) -> dict[str, dict[str, Any]]:
    columns = {}
    for key, quantity in QUANTITIES.items():
        if sources := [record.sources[key] for record in records if key in record.sources]:
            valid = sum(source.valid for source in sources)
            columns[key] = {
                "source": " and ".join(dict.fromkeys(source.name for source in sources)),
                "unit": quantity.unit,
                "file_unit": " and ".join(dict.fromkeys(source.unit for source in sources)),
                "height": sources[0].height,
                "valid": valid,
                "mean": sum(source.total for source in sources) / valid if valid else None,
            }
    return columns


def _describe(record: Record) -> dict[str, Any]:
    time = record.values["time"] if record.has("time") else None
    span = None if time is None else [_date(time.min()), _date(time.max())]
    return {"name": record.name, "format": record.format, "rows": len(record.values), "span": span}


def _date(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
