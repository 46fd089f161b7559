"""The rows that can be used, and why the others cannot."""

import numpy as np
import pandas as pd

from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.config.site_models import WATER
from mudline.site.columns.names import DIRECTIONS, PER_ROW, VARIABLES
from mudline.site.columns.sheets import Findings
from mudline.site.joining import FILE, UNMATCHED, WAVE_FILE
from mudline.site.partitions.completing import complete_partitions
from mudline.site.records import LABELLED, SHORT, Record

STUCK = "stuck"
_REASONS = {
    SHORT: "with too few fields",
    LABELLED: "with a word in place of a time",
    STUCK: "with a stuck sensor",
    UNMATCHED: "without waves at that time",
}
_CALM = 0.5  # m/s
_FEW_CLASHES = 0.05
_AGAINST = -0.3
_FEW_PERIODS = 40


def clean(
    table: pd.DataFrame, records: list[Record], findings: Findings
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The usable rows in order of time, and the count of dropped ones by reason."""
    optional = (key for key in (*DIRECTIONS, "wind_std", *PER_ROW, *WATER) if key in table)
    empty = [key for key in optional if table[key].isna().all()]
    table = complete_calms(table.drop(columns=empty))
    reasons = {reason: table[flag].eq(True) for flag, reason in _REASONS.items() if flag in table}
    for key in ("wind_speed", "hs", "tp", *DIRECTIONS, *WATER):
        if key in table:
            reasons[f"without a valid {key}"] = table[key].isna()
    dropped, kept = {}, pd.Series(True, table.index)
    for reason, faulty in reasons.items():
        dropped[reason] = int((faulty & kept).sum())
        if kept.any() and not (kept := kept & ~faulty).any() and not findings.questions:
            alone = ", or set site.waves: false" if reason.endswith(("hs", "tp")) else ""
            files = records[0].name if len(records) == 1 else "the records"
            findings.ask(
                f"No row of {files} can be used: the last {dropped[reason]:,} are {reason}. A "
                "valid cell has a number alone, within the physical range. Use another "
                f"record{alone}."
            )
    table = table[kept]
    for key in (*DIRECTIONS, *WATER):
        if dropped.get(f"without a valid {key}", 0) > len(table) / 4 > 0:
            findings.note(
                f"Many rows lack only their {key}. With its column in site.ignore, they are kept."
            )
    if "time" in table:
        table = table.sort_values("time", kind="stable")
        table, dropped["repeated"] = _without_repeats(table, records, findings)
    for key in (key for key in PER_ROW if key in table and table[key].isna().any()):
        usual = DEFAULT_SHEAR if key == "shear_exponent" else table[key].median()
        share = table[key].isna().mean()
        findings.note(f"{share:.1%} of the rows have no {key}, and take {usual:.3g}.")
        table[key] = table[key].fillna(usual)
    table = complete_partitions(table, findings)
    _count_zeros(table, findings)
    dropped = {reason: count for reason, count in dropped.items() if count}
    return table.reset_index(drop=True), dropped


def complete_calms(table: pd.DataFrame) -> pd.DataFrame:
    """A flat sea has no period and no direction, and a calm has no direction."""
    if "wind_direction" in table:
        calm = table["wind_direction"].isna() & (table["wind_speed"] < _CALM)
        of_waves = table["wave_direction"][calm].fillna(0.0) if "wave_direction" in table else 0.0
        table.loc[calm, "wind_direction"] = of_waves
    if "hs" in table and "tp" in table:
        flat = table["hs"] == 0
        table["tp"] = table["tp"].where(table["tp"] > 0).mask(flat, 0.0)
        if "wave_direction" in table and flat.any():
            of_wind = table["wind_direction"][flat] if "wind_direction" in table else 0.0
            table.loc[flat, "wave_direction"] = of_wind
    return table


def check_convention(
    table: pd.DataFrame, records: list[Record], settings: SiteSettings, findings: Findings
) -> None:
    """Strong wind raises its own waves, so they cannot mostly run against it."""
    if not all(key in table for key in DIRECTIONS):
        return
    for index, rows in table.groupby(WAVE_FILE):
        strong = rows[(rows["wind_speed"] >= rows["wind_speed"].quantile(0.8)) & (rows["hs"] > 0)]
        cosines = np.cos(np.radians(strong["wind_direction"] - strong["wave_direction"]))
        if not cosines.mean() < _AGAINST:
            continue
        record = records[int(index)]
        text = f"In strong wind the waves of {record.name} run against the wind"
        if settings.wave_convention or settings.wind_convention or record.settled:
            findings.note(f"{text}, which is rare in nature. Check site.wave_convention.")
        else:
            cause = f"{text}, so their direction is probably where they go."
            remedy = "Set site.wave_convention to towards, or to from if the record is right."
            findings.ask(f"{cause} {remedy}", wave_convention="towards")


def _without_repeats(
    table: pd.DataFrame, records: list[Record], findings: Findings
) -> tuple[pd.DataFrame, int]:
    """The first row of each time is kept, unless so many differ that they are no mere repeats."""
    again = table["time"].duplicated() & table["time"].notna()
    if not again.any():
        return table, 0
    same = table.duplicated(["time", *(key for key in VARIABLES if key in table)]) & again
    clashing = again & ~same
    within = clashing & table.duplicated(["time", FILE])
    if (clashing & ~within).mean() > _FEW_CLASHES:
        name = records[int(table[FILE][clashing & ~within].iloc[0])].name
        findings.ask(
            f"{name} covers the same times as another record, with other values. Remove one from "
            "site.records, or move it to site.wave_records to take only its waves."
        )
    if within.mean() > _FEW_CLASHES:
        findings.note(
            f"{within.mean():.0%} of the rows share their time with another but differ from it. "
            "They are all kept. Check that the record is of one place."
        )
        again = same
    return table[~again], int(again.sum())


def _count_zeros(table: pd.DataFrame, findings: Findings) -> None:
    for key, what in (("wind_speed", "no wind"), ("hs", "a wave height of zero")):
        if key in table and (zeros := int((table[key] == 0).sum())):
            findings.note(f"{zeros:,} rows ({zeros / len(table):.2%}) have {what}, and are kept.")


def note_few_periods(table: pd.DataFrame, findings: Findings) -> None:
    distinct = table["tp"].nunique() if "tp" in table else 0
    if 1 < distinct < min(_FEW_PERIODS, len(table) / 10):
        findings.note(
            f"Tp takes only {distinct} distinct values. Damage is sensitive to periods near the "
            "structure's natural period, and a site.model with kernel marginals spreads them."
        )
