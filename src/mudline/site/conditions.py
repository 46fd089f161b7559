"""Records joined, cleaned and brought to the hub."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from mudline.config.site import SiteSettings
from mudline.errors import InputError
from mudline.site.names import QUANTITIES
from mudline.site.records import Record, read_record
from mudline.site.turbulence import draw_turbulence
from mudline.text.tables import MAX_ROWS

_DECIMALS = 4
_DIRECTIONS = ("wind_direction", "wave_direction")
_ONE_YEAR_OF_DAYS = 365


@dataclass(frozen=True)
class Site:
    """The usable rows of a record.

    `conditions` has `wind_speed` and `wind_std` at the hub, `hs`, `tp`, and the directions that
    wind and waves come from, along `row`. `rows` were read, and `dropped` says why some are gone.
    """

    conditions: xr.Dataset
    rows: int
    dropped: dict[str, int]
    sources: dict[str, str]
    warnings: list[str]


def read_site(settings: SiteSettings, *, hub_height: float, seed: int = 0) -> Site:
    """Read the files of `settings.records`, for a turbine with its hub at `hub_height` (m)."""
    records = [read_record(Path(path), settings, hub_height) for path in settings.records]
    warnings = list(dict.fromkeys(note for record in records for note in record.notes))
    for record in records:
        record.values["wind_speed"] *= (hub_height / record.height) ** settings.shear_exponent
    for height in sorted({record.height for record in records} - {hub_height}):
        warnings.append(
            f"Wind is scaled from {height:g} m to the hub at {hub_height:g} m by a power law with "
            f"the exponent {settings.shear_exponent:g}, a factor of "
            f"{(hub_height / height) ** settings.shear_exponent:.3f}."
        )
    table = pd.concat([record.values for record in records], ignore_index=True)
    if len(table) > MAX_ROWS:
        raise InputError(f"The records have {len(table):,} rows; the limit is {MAX_ROWS:,}.")

    usable, dropped = _clean(table, records)
    if dropped:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in dropped.items())
        warnings.append(
            f"{1 - len(usable) / len(table):.2%} of the record's {len(table):,} rows are dropped "
            f"({reasons}). The rest stand for the whole lifetime."
        )
    if len(usable) < _ONE_YEAR_OF_DAYS:
        warnings.append(f"Only {len(usable)} rows stand for the site, too few for a whole climate.")
    _complete_directions(usable, settings, warnings)
    _complete_turbulence(usable, settings.turbulence_intensity, seed, warnings)

    variables = {
        key: ("row", usable[key].to_numpy().round(_DECIMALS) + 0.0, {"units": quantity.unit})
        for key, quantity in QUANTITIES.items()
    }
    return Site(xr.Dataset(variables), len(table), dropped, records[0].sources, warnings)


def _clean(table: pd.DataFrame, records: list[Record]) -> tuple[pd.DataFrame, dict[str, int]]:
    dropped = {}
    table = table.drop(
        columns=[key for key in _DIRECTIONS if key in table and table[key].isna().all()]
    )
    if "hs" in table:
        # A flat sea has no period and no direction.
        flat = table["hs"] == 0
        table["tp"] = table["tp"].where(table["tp"] > 0).mask(flat, 0.0)
        if "wave_direction" in table:
            table.loc[flat, "wave_direction"] = table.get(
                "wind_direction", pd.Series(0.0, table.index)
            )
    for key in QUANTITIES:
        if key in table and key != "wind_std":
            missing = table[key].isna()
            if missing.all():
                alone = ", or set site.waves: false" if key in ("hs", "tp") else ""
                files = records[0].path if len(records) == 1 else "the records"
                raise InputError(
                    f"No usable row of {files} has a valid {key}. Use another record{alone}."
                )
            dropped[f"without a valid {key}"] = int(missing.sum())
            table = table[~missing]
    if "time" in table:
        repeated = table.duplicated() & table["time"].notna()
        dropped["repeated"] = int(repeated.sum())
        table = table[~repeated].drop(columns="time")
    return table.round(_DECIMALS), {reason: count for reason, count in dropped.items() if count}


def _complete_directions(table: pd.DataFrame, settings: SiteSettings, warnings: list[str]) -> None:
    if settings.wave_convention == "towards" and "wave_direction" in table:
        table["wave_direction"] += 180
    present = [key for key in _DIRECTIONS if key in table]
    if len(present) == 2 and settings.wave_convention is None:
        _check_convention(table)
    for key in _DIRECTIONS:
        table[key] = table[key if key in present else present[0]] if present else 0.0
        table[key] = (table[key] % 360).round(_DECIMALS) % 360
    if not settings.waves:
        table[["hs", "tp"]] = 0.0
        warnings.append(
            "The study has no waves: the damage is that of wind alone, for the whole lifetime."
        )
    elif len(present) < 2:
        warnings.append(
            "The record lacks the direction of wind or waves, so the two are aligned for the whole "
            "lifetime. That leaves out the poorly damped side-to-side motion in cross seas."
        )
    if not present:
        warnings.append("The record has no directions, so all loads come from the north.")


def _check_convention(table: pd.DataFrame) -> None:
    """Strong wind raises its own waves, so they cannot mostly run against it."""
    strong = table[(table["wind_speed"] >= table["wind_speed"].quantile(0.8)) & (table["hs"] > 0)]
    if np.cos(np.radians(strong["wind_direction"] - strong["wave_direction"])).mean() < -0.6:
        raise InputError(
            "In strong wind the record's waves run against the wind, so their direction is "
            "probably where they go. Set site.wave_convention to towards, or to from if the "
            "record is right."
        )


def _complete_turbulence(
    table: pd.DataFrame, intensity: float, seed: int, warnings: list[str]
) -> None:
    measured = table["wind_std"] if "wind_std" in table else pd.Series(np.nan, table.index)
    if measured.notna().all():
        return
    heading = ((table["wind_direction"] - table["wave_direction"]) % 360).round(_DECIMALS) % 360
    others = np.column_stack([table["hs"], table["tp"], heading])
    drawn = draw_turbulence(table["wind_speed"].to_numpy(), others, intensity, seed)
    table["wind_std"] = np.where(measured.isna(), drawn, measured)
    warnings.append(
        f"The record has no turbulence for {measured.isna().mean():.1%} of the time. It is drawn "
        f"from IEC 61400-1's normal turbulence model, with a reference intensity of {intensity:g}."
    )
