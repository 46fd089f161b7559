"""SCADA files as one table of periods, read and checked as a site's records are."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.history import HistorySettings, ScadaColumns
from mudline.config.site import SiteSettings
from mudline.errors import InputError, suggest
from mudline.loadcases.case import CONDITION
from mudline.operating import OperatingRange
from mudline.site.checks.physics import check_records
from mudline.site.checks.unused import ask_about_unused
from mudline.site.cleaning import check_convention, complete_calms
from mudline.site.columns.names import plain
from mudline.site.columns.sheets import Field, Findings, Sheet
from mudline.site.conditions import stop_for_questions
from mudline.site.formats import read_sheets
from mudline.site.joining import WAVE_FILE, WAVES, gather_sea_states, join
from mudline.site.records import Record, record_of
from mudline.site.scada.directions import check_north, direction_of
from mudline.site.scada.names import claim_signals, column_named, signal_of
from mudline.site.scada.signals import SIGNS, running
from mudline.site.scada.states import PRODUCING, code_of, codes_of, states_of
from mudline.site.scada.times import TEN_MINUTES, check_span, times_of
from mudline.site.survey import drop_stuck
from mudline.text.times import usual_step
from mudline.units import si_unit, split_header, to_si

MOST_ROWS = 25_000_000
_LONGEST_STEP, _FEW_CLASHES = 3 * 3600.0, 0.01
MARKERS = (-999, -9999, 9999, -99999, 99999, 32767, -32768, 65535)
_OF_THE_SITE = re.compile(rf"\bsite\.({'|'.join(HistorySettings.model_fields)})\b|(?<=nder )site\b")


def read_scada(
    history: HistorySettings, site: SiteSettings, hub_height: float, operating: OperatingRange
) -> tuple[pd.DataFrame, list[str]]:
    """The periods in time order, and the notes on them.

    Each has its `time` (s since 1970), the `step` that it lasts (s), its `state`, and a condition
    with NaN for all that is not known. Rows that are closer together are merged to ten minutes.
    """
    with in_own_words() as findings:
        settings, records = history.reading(site), list[Record]()
        for path in map(Path, settings.records):
            records += _of_turbine(path, history, settings, hub_height, findings)
            if sum(len(record.values) for record in records) > MOST_ROWS:
                raise InputError(f"history.records: the limit is {MOST_ROWS:,} rows in all.")
        stop_for_questions(findings, "SCADA")
        seas = _of_waves(settings, hub_height, findings)
        check_records(records + seas, settings, findings)
        drop_stuck(records + seas, settings, findings)
        for record in records + seas:
            gather_sea_states(record, findings)
        table = _in_order(records, history, findings)
        table["state"] = states_of(table, history.status, operating, findings)
        _without_dead_wind(table, operating, findings)
        table["wind_direction"] = (direction_of(table, findings) + history.north_offset) % 360
        table = _in_ten_minutes(table.reindex(columns=["time", "step", "state", *CONDITION]))
        if not len(table := table[table["state"].notna()].reset_index(drop=True)):
            findings.ask("No row of the SCADA shows whether the turbine ran. Check its columns.")
        stop_for_questions(findings, "SCADA")
        check_span(table["time"].to_numpy(), findings)
        table = _with_waves(table, records, seas, settings, findings)
        check_north(table, findings)
        stop_for_questions(findings, "SCADA")
    return table, findings.notes


@contextmanager
def in_own_words() -> Iterator[Findings]:
    """The site's readers name the keys of `site`, which `history` has for its own files."""

    def reworded(text: str) -> str:
        return _OF_THE_SITE.sub(lambda found: found[0].replace("site", "history", 1), text)

    try:
        yield (findings := Findings())
    except InputError as error:
        raise InputError(reworded(str(error))) from None
    findings.notes = [reworded(note) for note in findings.notes]


def named_as(name: str, wanted: str) -> bool:
    return plain(split_header(name)[0]) == plain(split_header(wanted)[0])


def _of_turbine(
    path: Path, history: HistorySettings, settings: SiteSettings, hub: float, findings: Findings
) -> Iterator[Record]:
    status, columns = history.status, ScadaColumns(**dict(settings.columns))

    def is_wanted(name: str) -> object:
        return signal_of(name) or (status and named_as(name, status.column))

    for sheet in read_sheets(path, settings, findings, hub, is_wanted):
        times_of(sheet, [i for i, field in enumerate(sheet.fields) if field.is_used])
        fields = claim_signals(sheet, columns, history.ignore)
        if status:
            fields["status"] = column_named(sheet, status.column, "history.status.column")
            fields["status"].is_used = True
        has_waves = settings.waves and not settings.wave_records
        at_hub = {} if settings.wind_height else {"wind_height": hub}
        record = record_of(
            sheet, settings.model_copy(update=at_hub), hub, findings, waves=has_waves
        )
        signals = {key: _signal(key, field, settings) for key, field in fields.items()}
        units = {key: _unit(key, field, columns) for key, field in fields.items()}
        signs = {key: np.asarray(signals.pop(key)) for key in SIGNS if key in signals}
        if (runs := running(signs, units, path.name, findings)) is not None:
            signals["runs"] = runs
        if si_unit(unit := units.get("nacelle_direction")) == "deg":
            signals["nacelle_direction"] = signals["nacelle_direction"] * to_si(str(unit))[1]
        record.values = record.values.assign(**signals)
        _ask_about_wind(record, sheet, settings, findings)
        sheet.unload()
        yield record


def _signal(key: str, field: Field, settings: SiteSettings) -> Floats | pd.Series:
    if key in ("status", "turbine"):
        return codes_of(field.texts() if field.texts else pd.Series(field.values))
    is_marker = np.isin(field.values, [*settings.missing_values, *MARKERS])
    return np.where(is_marker, np.nan, field.values)


def _unit(key: str, field: Field, columns: ScadaColumns) -> str | None:
    given = getattr(columns, key, None)
    return (given and given.unit) or field.unit


def _ask_about_wind(
    record: Record, sheet: Sheet, settings: SiteSettings, findings: Findings
) -> None:
    for key, name in settings.columns.of_quantities.items():
        if key.startswith(("wind", "turbulence")):
            column_named(sheet, name, f"history.columns.{key}")
    if not record.has("wind_speed"):
        labels = ", ".join(field.label for field in sheet.fields)[:400]
        findings.ask(
            f"{record.name} has no column for the wind speed among: {labels}. Name it in "
            "history.columns.wind_speed."
        )
    faces = {"wind_direction": record.values.get("nacelle_direction", np.nan)}
    values = record.values if record.has_values("wind_direction") else record.values.assign(**faces)
    ask_about_unused(replace(record, values=values), settings, findings)


def _of_waves(settings: SiteSettings, hub: float, findings: Findings) -> list[Record]:
    records = []
    for path in map(Path, settings.wave_records * settings.waves):
        for sheet in read_sheets(path, settings, findings, hub):
            records.append(record := record_of(sheet, settings, hub, findings, wind=False))
            ask_about_unused(record, settings, findings)
            for key in (key for key in ("hs", "tp") if not record.has(key)):
                findings.ask(
                    f"{record.name} has no column for {key}. Name it in site.columns.{key}."
                )
            sheet.unload()
    stop_for_questions(findings, "record of waves")
    return records


def _check_turbine(records: list[Record], wanted: str | None) -> None:
    columns = (record.values["turbine"] for record in records if record.has("turbine"))
    names = sorted({name for column in columns for name in column.dropna().unique()})
    if wanted and code_of(wanted) not in names:
        hint = suggest(wanted, names)[:400] if names else "Name history.columns.turbine."
        raise InputError(f"history.turbine: the SCADA has no turbine '{wanted}'. {hint}")
    if not wanted and len(names) > 1:
        raise InputError(
            f"The SCADA has {len(names)} turbines: {', '.join(names)[:200]}. Choose one, as in "
            f"history.turbine: {names[0]}"
        )


def _in_order(records: list[Record], history: HistorySettings, findings: Findings) -> pd.DataFrame:
    """One turbine's rows, with each time once."""
    _check_turbine(records, history.turbine)
    tables = []
    for record in records:
        rows = record.values[record.values["time"].notna()]
        if history.turbine and "turbine" in rows:
            rows = rows[rows["turbine"] == code_of(history.turbine)]
        if (step := usual_step(rows["time"])) > _LONGEST_STEP:
            raise InputError(
                f"The rows of {record.name} are {step / 3600:.3g} hours apart, which hides the "
                "turbine's stops. Use ten-minute SCADA, or at the most three-hour means."
            )
        tables.append(rows.assign(step=step or TEN_MINUTES))
    table = pd.concat(tables, ignore_index=True).sort_values("time", kind="stable")
    if (again := table["time"].duplicated()).any():
        if (again & ~table.duplicated(["time", "wind_speed"])).mean() > _FEW_CLASHES:
            raise InputError(
                "Many rows of the SCADA share their time with another, but differ from it. Give "
                "one turbine's rows, or name history.columns.turbine and history.turbine."
            )
        findings.note(f"{again.sum():,} rows of the SCADA repeat a time, and are left out.")
    return table[~again].reset_index(drop=True)


def _without_dead_wind(table: pd.DataFrame, operating: OperatingRange, findings: Findings) -> None:
    is_dead = (table["state"] == PRODUCING) & (table["wind_speed"] < operating.cut_in / 3)
    if is_dead.any():
        table.loc[is_dead, "wind_speed"] = np.nan
        findings.note(
            f"In {is_dead.sum():,} rows the turbine produces in next to no wind. Their wind speed "
            "is taken as missing."
        )


def _in_ten_minutes(table: pd.DataFrame) -> pd.DataFrame:
    """The variance of ten minutes is that of its parts' means, plus the mean of their variances."""
    if (is_short := table["step"] < 0.9 * TEN_MINUTES).any():
        rows = table[is_short]
        turns = {
            f"{side} {key}": side_of(np.radians(rows[key]))
            for key in CONDITION[2::3]
            for side, side_of in (("sin", np.sin), ("cos", np.cos))
        }
        square = rows["wind_speed"] ** 2 + rows["wind_std"] ** 2
        parts = rows.assign(
            square=square, runs=(rows["state"] == PRODUCING) + 0 * rows["state"], **turns
        )
        groups = parts.groupby(rows["time"] // TEN_MINUTES * TEN_MINUTES)
        means = groups.mean()
        means["wind_std"] = np.sqrt((means["square"] - means["wind_speed"] ** 2).clip(lower=0))
        for key in CONDITION[2::3]:
            means[key] = np.degrees(np.arctan2(means[f"sin {key}"], means[f"cos {key}"])) % 360
        means["state"] = groups["state"].max().mask(means["runs"] >= 0.5, PRODUCING)
        means = means.assign(time=means.index, step=groups["step"].sum().clip(upper=TEN_MINUTES))
        table = pd.concat([table[~is_short], means[table.columns]], ignore_index=True)
        table = table.sort_values("time", kind="stable").drop_duplicates("time")
    return table.assign(step=np.fmin(table["step"], -table["time"].diff(-1)))


def _with_waves(
    table: pd.DataFrame,
    records: list[Record],
    seas: list[Record],
    settings: SiteSettings,
    findings: Findings,
) -> pd.DataFrame:
    # A file may have its waves in only some of its rows, as a buoy reports less often.
    own = [r for r in records if r.has_values("hs") and r.has_values("tp")]
    seas = seas or [
        replace(r, values=r.values.filter(["time", *WAVES]).dropna(subset="hs")) for r in own
    ]
    if not seas:
        return table
    is_local = any(record.sheet.is_local for record in records)
    sheet = replace(records[0].sheet, is_local=is_local)
    both = [replace(records[0], sheet=sheet, values=table.drop(columns=WAVES)), *seas]
    joined = complete_calms(join(both, findings).reindex(columns=[*table.columns, WAVE_FILE]))
    check_convention(joined.dropna(subset=list(CONDITION[2:])), both, settings, findings)
    return joined[table.columns]
