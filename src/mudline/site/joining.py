"""Several files as one table, with wind and waves from different sources matched in time."""

import pandas as pd

from mudline.config.site_models import PARTITIONS, WATER
from mudline.site.columns.sheets import Findings
from mudline.site.records import Record
from mudline.text.times import usual_step

WAVES = ["hs", "tp", "wave_direction"]
FILE, WAVE_FILE, UNMATCHED = "file", "wave_file", "unmatched"
_ONE_SEA_STATE = 1200.0  # s


def join(records: list[Record], findings: Findings) -> pd.DataFrame:
    """The rows that have wind. `FILE` and `WAVE_FILE` say which records each comes from."""
    whole = [i for i, r in enumerate(records) if r.has("wind_speed") and r.has("hs")]
    winds = [i for i, r in enumerate(records) if r.has("wind_speed") and i not in whole]
    seas = [i for i, r in enumerate(records) if r.has("hs") and i not in whole]
    # A file that has both gives the half that the others lack.
    if bool(winds) != bool(seas):
        partners = [i for i in whole if any(_overlap(records[i], records[j]) for j in winds + seas)]
        winds, seas = winds or partners, seas or partners
        whole = [i for i in whole if i not in partners]
    for i in [i for i in whole if _is_interleaved(records[i])]:
        whole.remove(i)
        winds, seas = [*winds, i], [*seas, i]

    def rows(indices: list[int], label: str) -> list[pd.DataFrame]:
        return [records[i].values.assign(**{label: i}) for i in indices]

    tables = [table.assign(**{WAVE_FILE: table[FILE]}) for table in rows(whole, FILE)]
    if winds:
        wind = pd.concat(rows(winds, FILE), ignore_index=True)
        if seas:
            sea = pd.concat(rows(seas, WAVE_FILE), ignore_index=True)
            wind_records, sea_records = [records[i] for i in winds], [records[i] for i in seas]
            wind = _match(wind, sea, wind_records, sea_records, findings)
        tables.append(wind)
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def gather_sea_states(record: Record, findings: Findings) -> None:
    """Some buoys spread one sea state over rows that are minutes apart. Each gets all of it."""
    values = record.values
    keys = [key for key in WAVES[1:] if record.has_values(key)]
    if not (keys and record.has("time") and record.has_values("hs")):
        return
    waves = values[values["hs"].notna() & values["time"].notna()].sort_values("time", kind="stable")
    if waves[keys].notna().all(axis=1).mean() > 0.5:
        return
    filled = pd.Series(False, waves.index)
    for key in keys:
        given = values[["time", key]].dropna().sort_values("time", kind="stable")
        nearest = _nearest(waves["time"], given, _ONE_SEA_STATE)[key]
        filled |= waves[key].isna() & nearest.notna()
        values.loc[waves.index, key] = waves[key].fillna(nearest)
    if filled.any():
        findings.note(
            f"In {record.name}, {filled.sum():,} rows with a wave height take their period or "
            f"direction from a row at most {_ONE_SEA_STATE / 60:g} minutes away."
        )


def _nearest(times: pd.Series, rows: pd.DataFrame, reach: float) -> pd.DataFrame:
    """For each of the sorted `times`, the nearest of the sorted `rows` within `reach` seconds."""
    found = pd.merge_asof(times.to_frame(), rows, on="time", direction="nearest", tolerance=reach)
    return found.set_index(times.index)


def _overlap(one: Record, other: Record) -> bool:
    if not (one.has("time") and other.has("time")):
        return False
    first, second = one.values["time"], other.values["time"]
    return bool(max(first.min(), second.min()) < min(first.max(), second.max()))


def _is_interleaved(record: Record) -> bool:
    wind, waves = record.values["wind_speed"].notna(), record.values["hs"].notna()
    return record.has("time") and wind.any() and waves.any() and not (wind & waves).any()


def _match(
    wind: pd.DataFrame,
    sea: pd.DataFrame,
    winds: list[Record],
    seas: list[Record],
    findings: Findings,
) -> pd.DataFrame:
    """Each wind takes the nearest waves, within half of the longer time step."""
    wind = wind.drop(columns=[*WAVES, *PARTITIONS], errors="ignore")
    if untimed := [record.name for record in winds + seas if not record.has("time")]:
        findings.ask(
            f"Wind and waves are in different files, and {untimed[0]} has no times to match them "
            "by. Name its time in site.columns.time, or put both in one table."
        )
        return wind
    local = [record.name for record in winds + seas if record.sheet.is_local]
    if 0 < len(local) < len(winds + seas):
        findings.ask(
            f"{local[0]} is in local time and does not say in which zone, so wind and waves "
            "cannot be matched. Give it under site, as in `time_zone: UTC-5`."
        )
    needed = [key for key in ("time", "hs", "tp") if key in sea]
    sea = sea[sea[needed].notna().all(axis=1) | ((sea["hs"] == 0) & sea["time"].notna())]
    sea = sea.sort_values("time", kind="stable").drop_duplicates("time")
    reach = max(usual_step(wind["time"][wind["wind_speed"].notna()]), usual_step(sea["time"])) / 2
    reach = min(reach, 3 * 3600)
    timed = wind["time"].dropna().sort_values(kind="stable")
    taken = (key for key in (*WAVES, *PARTITIONS, *WATER) if key in sea and key not in wind)
    columns = ["time", WAVE_FILE, *taken]
    wind = wind.join(_nearest(timed, sea[columns], reach).drop(columns="time"))
    wind[UNMATCHED] = wind[WAVE_FILE].isna()
    if wind[UNMATCHED].all():
        findings.ask(
            f"The wind of {_names(winds)} and the waves of {_names(seas)} share no time. Use "
            "records of one period."
        )
        return wind
    is_zoned = all(record.sheet.zoned for record in winds + seas)
    clocks = " Times without a zone are taken as UTC, unless site.time_zone is set."
    matched = f"The wind of {_names(winds)} takes the nearest waves of {_names(seas)}"
    findings.note(f"{matched}, at most {reach / 60:g} minutes away.{'' if is_zoned else clocks}")
    return wind


def _names(records: list[Record]) -> str:
    return records[0].name + f" and {len(records) - 1} more" * (len(records) > 1)
