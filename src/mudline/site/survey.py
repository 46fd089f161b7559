"""All that the files of a record say, and all that they leave open."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import suggest
from mudline.site import seasons
from mudline.site.checks.files import check_repeated_files, dead_sensors, tell_dead
from mudline.site.checks.physics import check_records
from mudline.site.checks.stuck import stuck_rows
from mudline.site.checks.unused import ask_about_unused
from mudline.site.cleaning import STUCK, check_convention, clean, note_few_periods
from mudline.site.columns.names import QUANTITIES
from mudline.site.columns.sheets import Findings, as_typed, fields_named
from mudline.site.formats import read_sheets
from mudline.site.joining import gather_sea_states, join
from mudline.site.partitions.completing import check_partitions
from mudline.site.records import Record, record_of
from mudline.text.decoding import count_lines, first_bytes
from mudline.text.headers import PREAMBLE_LINES
from mudline.text.tables import MAX_BYTES, check_rows

_BINARY = (b"PK", b"CDF", b"\x89H")  # The starts of workbooks and of NetCDF files.
_FEW_ROWS = 365
_LEAST_WIND = 4.0  # m/s


@dataclass(frozen=True)
class Survey:
    """`table` has the usable rows at the hub, each standing for its share of the `weights`.

    `columns` describe each quantity as the files have it, and `days` the data in each month.
    `unused` names the columns that were not read. `steps` has each row's time step (s), if the
    record has times.
    """

    table: pd.DataFrame
    weights: Floats
    rows: int
    dropped: dict[str, int]
    files: list[dict[str, Any]]
    columns: dict[str, dict[str, Any]]
    unused: list[str]
    days: list[float] | None
    findings: Findings
    steps: Floats | None = None


def survey_records(
    settings: SiteSettings, hub_height: float, *, has_downtime: bool = False
) -> Survey:
    """Unless the study `has_downtime`, a column of the turbine's status is asked about."""
    findings = Findings()
    records = []
    for record in _read(settings, hub_height, findings):
        ask_about_unused(record, settings, findings, has_downtime=has_downtime)
        record.sheet.unload()
        records.append(record)
        check_rows(sum(len(record.values) for record in records), "site.records")
    _check_columns(records, settings, findings)
    check_records(records, settings, findings)
    check_repeated_files(records, settings, findings)
    drop_stuck(records, settings, findings)
    for record in records:
        gather_sea_states(record, findings)
    table = join(records, findings)
    rows, dropped = len(table), dict[str, int]()
    if rows:
        table, dropped = clean(table, records, findings)
        check_convention(table, records, settings, findings)
        check_partitions(table, settings, findings)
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
    days, seconds = None, None
    if "time" in table and table["time"].notna().any():
        seconds = seasons.row_seconds(table, findings)
        weights = seasons.season_weights(table, seconds, settings.reweight_seasons, findings)
        days = seasons.days_by_month(table, seconds).round(2).tolist()
        seasons.note_duration(seconds, findings)
    elif settings.reweight_seasons:
        findings.ask("site.reweight_seasons needs times. Name their column in site.columns.time.")
    elif len(table):
        seasons.note_duration(None, findings)
    files = _files(records)
    rows = rows or sum(file["rows"] for file in files)
    unused = list(dict.fromkeys(name for record in records for name in record.unused))
    columns = _columns(records)
    return Survey(table, weights, rows, dropped, files, columns, unused, days, findings, seconds)


def drop_stuck(records: list[Record], settings: SiteSettings, findings: Findings) -> None:
    def drop(record: Record, key: str, stuck: np.ndarray) -> None:
        if settings.drop_stuck:
            record.values.loc[stuck, key] = np.nan
            if record.has("wind_speed"):
                record.values[STUCK] = record.values.get(STUCK, False) | stuck

    for record, key in list(dead_sensors(records, findings)):
        tell_dead(record, key, settings, findings)
        drop(record, key, record.values[key].notna().to_numpy())
    for record in records:
        _without_still_air(record, settings, findings)
        for key, stuck in stuck_rows(record.values).items():
            fate = "dropped, unless site.drop_stuck is false" if settings.drop_stuck else "kept"
            sensor = f"'{record.sources[key].name}' in {record.name}"
            span = f"{stuck.sum():,} rows, from {_date(record.values['time'][stuck].min())} on"
            findings.note(f"{sensor} is stuck at one value for {span}. They are {fate}.")
            drop(record, key, stuck)


def _without_still_air(record: Record, settings: SiteSettings, findings: Findings) -> None:
    """Wind is never without turbulence. If most rows are, the whole column is asked about."""
    if record.has("wind_std") and settings.drop_stuck and "turbulence" not in settings.accept:
        values = record.values
        if (still := (values["wind_std"] == 0) & (values["wind_speed"] > _LEAST_WIND)).any():
            values.loc[still, "wind_std"] = np.nan
            findings.note(
                f"{still.sum():,} rows of {record.name} have a standard deviation of zero in winds "
                f"of over {_LEAST_WIND:g} m/s, which is taken as missing."
            )


def _read(settings: SiteSettings, hub_height: float, findings: Findings) -> Iterator[Record]:
    paths = [Path(name) for name in settings.records + settings.wave_records * settings.waves]
    if len(paths) > 1:
        texts = [path for path in paths if not first_bytes(path).startswith(_BINARY)]
        lines = sum(max(0, count_lines(path, MAX_BYTES) - PREAMBLE_LINES) for path in texts)
        check_rows(lines, "site.records")
    for i, path in enumerate(paths):
        wind = i < len(settings.records)
        waves = settings.waves and not (wind and settings.wave_records)
        for sheet in read_sheets(path, settings, findings, hub_height):
            yield record_of(sheet, settings, hub_height, findings, wind=wind, waves=waves)


def _check_columns(records: list[Record], settings: SiteSettings, findings: Findings) -> None:
    fields = [field for record in records for field in record.sheet.fields]
    names = list(dict.fromkeys(field.label for field in fields))
    asked = [(f"columns.{key}", name) for key, name in settings.columns.of_quantities.items()]
    asked += [(key, name) for key in ("ignore", "flags") for name in getattr(settings, key)]
    for key, name in asked:
        if not fields_named(fields, name):
            hint = suggest(name, names)[:400]
            findings.ask(f"The record has no column '{name}' (site.{key}). {hint}")

    def lacks(record: Record, key: str) -> None:
        alone = "" if key == "wind_speed" else ", or set site.waves: false to run on wind alone"
        found = record.offers.get(key)
        labels = ", ".join(field.label for field in record.sheet.fields)
        answer = {"columns": found} if found else {"waves": False} if key == "hs" else {}
        example = f", as in {as_typed(**answer)}" if found else ""
        more = {
            "tp": " A zero-crossing period goes in site.columns.tz, a mean period Tm01 in tm01, "
            "and an energy period, such as ERA5's mean wave period, in te.",
            "wind_speed": " If it has only waves, add a file with the wind." * record.has("hs"),
        }
        cause = f"{record.name} has no column for {key} among: {labels[:400]}."
        remedy = f"Name it in site.columns.{key}{example}{alone}.{more.get(key, '')}"
        findings.ask(f"{cause} {remedy}", **answer)

    has_wind, has_waves = (any(r.has(key) for r in records) for key in ("wind_speed", "hs"))
    for record in records:
        if not record.has("wind_speed") and not (has_wind and record.has("hs")):
            is_for_waves = str(record.sheet.path) not in {str(Path(n)) for n in settings.records}
            # Beside a file with wind, one with no wind probably has the waves.
            is_for_waves |= has_wind and settings.waves and not has_waves
            lacks(record, "hs" if is_for_waves else "wind_speed")
        elif record.has("hs") and not record.has("tp"):
            lacks(record, "tp")
    if settings.waves and not has_waves and all(record.has("wind_speed") for record in records):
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


def _files(records: list[Record]) -> list[dict[str, Any]]:
    """Of a text file's `lines`, `left_out` counts those that are no rows, by reason."""
    files = []
    for _, group in groupby(records, lambda record: id(record.sheet.path)):
        parts = list(group)
        times = [part.values["time"] for part in parts if part.has_values("time")]
        ends = [end for time in times for end in (time.min(), time.max())]
        span = [_date(min(ends)), _date(max(ends))] if ends else None
        sheet, rows = parts[0].sheet, sum(len(part.values) for part in parts)
        file = {"name": sheet.path.name, "format": sheet.format, "rows": rows, "span": span}
        if sheet.ledger:
            file |= {"lines": sheet.ledger.total, "left_out": sheet.ledger.skipped}
        files.append(file)
    return files


def _date(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
