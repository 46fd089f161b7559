"""A turbine's SCADA, made whole with the site's record and climate, and with its gauges."""

import datetime as dt
import time
from collections.abc import Iterator
from typing import cast

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.config import Config
from mudline.config.history import LONGEST_SERVICE, HistorySettings
from mudline.errors import InputError
from mudline.loadcases.case import CONDITION
from mudline.results.conditions import SiteConditions
from mudline.results.service import ServiceRecord
from mudline.site.columns.names import VARIABLES
from mudline.site.joining import WAVES
from mudline.site.scada.directions import mean_turn
from mudline.site.scada.gauges import read_gauge
from mudline.site.scada.reading import read_scada
from mudline.site.scada.times import TEN_MINUTES, date_of
from mudline.site.timeline import since_1970
from mudline.study.basis.inputs import reading_records, record_sums
from mudline.study.study import Study
from mudline.text.times import DAY
from mudline.units import YEAR

_DONORS = 0.02  # The share of the site's rows, nearest in wind speed, that a period draws from.
_ASKEW, _ASTRAY, _UNLIKE = 15.0, 0.15, 0.5  # Degrees, a share of the wind speed, a correlation.
_FEWEST = 500


def settings_of(config: Config) -> HistorySettings:
    """Those of a study that has a history."""
    return cast(HistorySettings, config.history)


def seconds_of(day: dt.date) -> float:
    """Since 1970, at the start of that day in UTC."""
    return (day - dt.date(1970, 1, 1)).days * DAY


def read_service(study: Study, site: SiteConditions) -> ServiceRecord:
    settings, outline = settings_of(study.config), study.outline
    with reading_records(record_sums(settings.files, study.inputs)):
        table, notes = read_scada(settings, study.site, outline.hub_height, outline.operation.range)
        gauges = [read_gauge(gauge, settings.reading(study.site)) for gauge in settings.gauges]
    start, until = _span(settings, table, notes)
    if table["wind_speed"].isna().all():
        raise InputError("No row of the SCADA has a valid wind speed. Check its column and unit.")
    notes += _from_the_site(table, site, has_waves=study.site.waves)
    is_drawn = table["hs"].isna() | table["tp"].isna()
    notes += _from_the_climate(table, site)
    units = {name: VARIABLES[name].unit for name in CONDITION} | {"time": "s", "step": "s"}
    table = table.astype(dict.fromkeys([*CONDITION, "step"], np.float32) | {"state": np.int8})
    table["is_drawn"] = (is_drawn & table["wind_speed"].notna()).astype(np.int8)
    for number, (loads, unit, more) in enumerate(gauges):
        table[name := f"gauge_{number}"], units[name] = _by_period(loads, table), unit
        if table[name].isna().all():
            raise InputError(
                f"The gauge '{settings.gauges[number].column.name}' has no value in any period of "
                "the SCADA. Check the dates of both, and history.time_zone."
            )
        notes += more
    if set(settings.records) & set(study.config.site.files):
        notes.append(
            "The SCADA is also the site's record, so each new month changes the climate and with "
            "it the runs. Give the site a long record that stays as it is."
        )
    columns = {n: ("period", table[n].to_numpy(), {"units": units.get(n, "1")}) for n in table}
    said = [f"History: {note}" for note in dict.fromkeys(notes)]
    return ServiceRecord(data=xr.Dataset(columns), warnings=said, start=start, until=until)


def _span(settings: HistorySettings, table: pd.DataFrame, notes: list[str]) -> tuple[float, float]:
    """The service is known until its last period or its last finding."""
    first, last = table["time"].iloc[0], table["time"].iloc[-1] + table["step"].iloc[-1]
    start, until = seconds_of(settings.start) if settings.start else first, last
    if start > first + DAY:
        raise InputError(
            f"history.start is {settings.start}, but the SCADA begins on {date_of(first)}. Correct "
            "the date, or remove the earlier rows."
        )
    if not settings.start:
        notes.append(
            f"The structure is taken to be new on {date_of(first)}, when the SCADA begins. If it "
            "stood before that, set history.start, or its damage is too small."
        )
    for what, entries in (("inspection", settings.inspections), ("repair", settings.repairs)):
        for entry in entries:
            named, when = f"The {what} of {entry.weld} on {entry.date}", seconds_of(entry.date)
            if when < start - DAY:
                remedy = "Correct the date, or set history.start."
                raise InputError(
                    f"{named} is before the SCADA begins, on {date_of(first)}. {remedy}"
                )
            if when > max(time.time() + DAY, last):
                raise InputError(f"{named} is in the future. List only those that were made.")
            until = max(until, when)
    if until < time.time() - YEAR:
        notes.append(
            f"Nothing is known after {date_of(until)}. The years that are left and the plan count "
            "from then, so some of its dates may have passed. Add the later SCADA."
        )
    if until - start > LONGEST_SERVICE * YEAR:
        raise InputError(
            f"The history spans {date_of(start)} to {date_of(until)}, and the limit is "
            f"{LONGEST_SERVICE} years. Check the dates."
        )
    return float(min(start, first)), float(until)


def _nearest(times: Floats, known: Floats, reach: Floats) -> tuple[Indices, Indices]:
    """Which of the `times` lie within the `reach` of one that is `known`, and which that is."""
    places = np.searchsorted((known[1:] + known[:-1]) / 2, times)
    rows = np.flatnonzero(np.abs(times - known[places]) <= reach[places])
    return rows, places[rows]


def _from_the_site(table: pd.DataFrame, site: SiteConditions, *, has_waves: bool) -> Iterator[str]:
    """Its record gives what the SCADA lacks, at the times that both have."""
    if not has_waves:
        table[WAVES] = 0.0
    if (line := site.timeline) is None:
        return
    reach = np.maximum(line["step"].data, TEN_MINUTES) / 2
    rows, places = _nearest(table["time"].to_numpy(), since_1970(line), reach)
    theirs = pd.DataFrame(
        {name: line[name].data[places] for name in CONDITION}, table.index[rows], dtype=float
    )
    ours = table.loc[theirs.index]
    yield from _disagreements(ours, theirs, "wind_direction" in site.facts.given)
    lacks = theirs.index[(ours["hs"].isna() | ours["tp"].isna()) & ours["wind_speed"].notna()]
    if len(lacks):
        given = [name for name in WAVES if name in site.facts.given]
        table.loc[lacks, given] = theirs.loc[lacks, given]
        yield f"{len(lacks):,} periods take their waves from the site's record at the same times."
    if "wind_direction" in site.facts.given:
        table["wind_direction"] = table["wind_direction"].fillna(theirs["wind_direction"])


def _disagreements(ours: pd.DataFrame, theirs: pd.DataFrame, has_direction: bool) -> Iterator[str]:
    """A nacelle's anemometer and its north are often off, and so is a clock."""
    if (is_windy := ours["wind_speed"] > 4).sum() < _FEWEST:
        return
    if (alike := ours["wind_speed"].corr(theirs["wind_speed"])) < _UNLIKE:
        yield (
            f"The SCADA's wind speed has a correlation of only {alike:.2f} with the site's record "
            "at the same times. Check that both are of one place, and history.time_zone."
        )
        return
    ratio = ours["wind_speed"].mean() / theirs["wind_speed"][ours["wind_speed"].notna()].mean()
    if abs(ratio - 1) > _ASTRAY:
        yield (
            f"The SCADA's mean wind is {ratio:.2f} times the site's at the same times. Check both."
        )
    off = mean_turn((theirs["wind_direction"] - ours["wind_direction"])[is_windy])[0]
    if has_direction and abs(off) > _ASKEW:
        yield (
            f"The SCADA's directions are {abs(off):.0f}° off the site's, which puts the waves "
            f"wrongly across the wind. If its north is wrong, add {off:.0f} to "
            "history.north_offset."
        )


def _from_the_climate(table: pd.DataFrame, site: SiteConditions) -> Iterator[str]:
    """Each period that lacks something takes it from a row of the site with a like wind speed. The
    row follows from the period's time alone, so it stays the same as the record grows."""
    climate = site.table(CONDITION).sort_values("wind_speed", kind="stable", ignore_index=True)
    has_wind = table["wind_speed"].notna()
    table.loc[~has_wind, list(CONDITION)] = np.nan
    rows = table[has_wind & table[list(CONDITION)].isna().any(axis=1)]
    spread = (rows["time"].to_numpy() / TEN_MINUTES * 0.6180339887) % 1 - 0.5
    places = climate["wind_speed"].searchsorted(rows["wind_speed"].to_numpy())
    places = np.rint(places + spread * max(_DONORS * len(climate), 3)).astype(int)
    places = np.abs(len(climate) - 1 - np.abs(len(climate) - 1 - np.abs(places))) % len(climate)
    donors = climate.iloc[places].set_index(rows.index)
    misalignment = donors["wave_direction"] - donors["wind_direction"]
    wind = rows["wind_direction"].fillna(rows["wave_direction"] - misalignment)
    wind = wind.fillna(donors["wind_direction"]) % 360
    lacks_sea = rows["hs"].isna() | rows["tp"].isna()
    given = rows[WAVES].mask(lacks_sea, axis=0).assign(wind_std=rows["wind_std"])
    given = given.fillna(donors.assign(wave_direction=(wind + misalignment) % 360))
    table.loc[rows.index, [*given, "wind_direction"]] = given.assign(wind_direction=wind)
    missing = {
        "waves": lacks_sea,
        "standard deviation of the wind speed": rows["wind_std"].isna(),
        "wind direction": rows["wind_direction"].isna(),
        "wave direction": rows["wave_direction"].isna() & ~lacks_sea,
    }
    for what, is_missing in missing.items():
        if (share := is_missing.sum() / has_wind.sum()) >= 0.0005:
            yield (
                f"{share:.1%} of the periods have no {what}, and take a draw from the site's "
                "climate at their wind speed."
            )


def _by_period(loads: pd.Series, table: pd.DataFrame) -> Floats:
    """A period that is longer than ten minutes has the mean of its DELs' fourth powers."""
    steps = table["step"].to_numpy(float)
    middles = table["time"].to_numpy() + (steps - TEN_MINUTES) / 2
    rows, places = _nearest(loads.index.to_numpy(float), middles, steps / 2)
    sums, counts = (
        np.bincount(places, of, len(table)) for of in (loads.to_numpy()[rows] ** 4, None)
    )
    return (sums / np.where(counts, counts, np.nan)) ** 0.25
