"""A gauge's files, as a damage-equivalent load (DEL) for each ten minutes."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.findings import GAUGE_REMEDY, GAUGE_UNITS, GaugeSettings
from mudline.config.site import Columns, SiteSettings
from mudline.errors import InputError
from mudline.fatigue import count_cycles
from mudline.site.columns.sheets import Field, Sheet
from mudline.site.conditions import stop_for_questions
from mudline.site.formats import read_sheets
from mudline.site.scada.names import column_named
from mudline.site.scada.reading import MARKERS, in_own_words, named_as
from mudline.site.scada.times import TEN_MINUTES, times_of
from mudline.text.times import usual_step
from mudline.units import si_unit, to_si

# Slower sampling misses the peaks of a tower's vibration: at 1 Hz a DEL is 9% low.
_SLOWEST, _WHOLE = 4.0, 0.9  # Hz, and the share of a period that a series must have.


def read_gauge(gauge: GaugeSettings, reading: SiteSettings) -> tuple[pd.Series, str, list[str]]:
    """The DELs by their times (s since 1970), their SI unit, and any notes. `reading` are the
    settings of the SCADA, whose clock the gauge's files share."""
    settings, wanted = (
        reading.model_copy(update={"columns": Columns(), "flags": {}}),
        gauge.column.name,
    )
    parts, units = [], set()
    with in_own_words() as findings:
        for path in map(Path, gauge.records):
            for sheet in read_sheets(path, settings, findings, 0.0, partial(named_as, wanted)):
                times = times_of(sheet, [i for i, each in enumerate(sheet.fields) if each.is_used])
                field = column_named(sheet, wanted, "history.gauges")
                (unit, factor), values = _unit(gauge, field, sheet), field.values
                is_given = ~np.isin(values, [*settings.missing_values, *MARKERS])
                is_given &= np.isfinite(times + values)
                parts.append(_by_period(times[is_given], factor * values[is_given], gauge, path))
                units.add(unit)
        stop_for_questions(findings, "gauge")
        findings.note(
            f"The DELs of the gauge '{wanted}' are taken as ranges, for a slope of {gauge.slope:g} "
            f"and {gauge.cycles:g} cycles in ten minutes."
        )
    if len(units) > 1:
        raise InputError(f"The gauge '{wanted}' has units of several kinds. Make each a gauge.")
    loads = pd.concat(parts).sort_index(kind="stable")
    return loads[(loads > 0) & ~loads.index.duplicated()], units.pop(), findings.notes


def _unit(gauge: GaugeSettings, field: Field, sheet: Sheet) -> tuple[str, float]:
    stated = gauge.column.unit or field.unit or field.bracketed
    if si_unit(stated) not in GAUGE_UNITS:
        found = f"is in '{stated}', which is no unit of a gauge" if stated else "has no unit"
        raise InputError(
            f"The gauge '{field.title}' in {sheet.path.name} {found}. {GAUGE_REMEDY} Say it as in "
            f"`column: {{name: {field.name}, unit: microstrain}}`."
        )
    return to_si(str(stated))


def _by_period(times: Floats, values: Floats, gauge: GaugeSettings, path: Path) -> pd.Series:
    series = pd.Series(values, times).sort_index(kind="stable")
    step = usual_step(series.index.to_numpy())
    if not 0 < step < 0.9 * TEN_MINUTES:
        if (values < 0).any():
            raise InputError(
                f"{path.name} has a row for each period, but negative values, which no DEL has. "
                "Give DELs, or the gauge's time series."
            )
        return series
    # Several samples may share a time that is given to the second.
    if (rate := len(series) / series.index.nunique() / step) < 0.99 * _SLOWEST:
        raise InputError(
            f"{path.name} is sampled at {rate:.3g} Hz, which misses the peaks of the vibration. "
            f"Give a time series at {_SLOWEST:g} Hz or more, or a DEL for each ten minutes."
        )
    loads = {}
    for start, part in series.groupby(series.index // TEN_MINUTES * TEN_MINUTES):
        if (share := len(part) / rate / TEN_MINUTES) >= _WHOLE:
            cycles = count_cycles(part.to_numpy())
            loads[start] = cycles.equivalent_range(gauge.slope, gauge.cycles * share)
    return pd.Series(loads, dtype=float)
