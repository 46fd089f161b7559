"""The share of the lifetime that each row stands for."""

import calendar

import numpy as np
import pandas as pd

from mudline.arrays import Floats, Indices
from mudline.site.columns.sheets import Findings
from mudline.site.joining import FILE
from mudline.text.times import DAY, usual_step

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_DUE = MONTH_DAYS / MONTH_DAYS.sum()
_THIN_DAYS = 3  # Fewer days than this cannot stand for a month.
_UNEVEN = 0.05
_FEW_YEARS = 4
_MOST_REPEATED = 250_000


def months_of(time: Floats) -> Indices:
    """Months since January 1970, for finite times."""
    return time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def row_seconds(table: pd.DataFrame, findings: Findings) -> Floats:
    """Each row's time step. It differs only where a month of a file has an even one of its own."""
    usual = usual_step(table["time"]) or 1.0
    steps = np.full(len(table), np.nan)
    timed = table[table["time"].notna()]
    for _, rows in timed.groupby([timed[FILE], months_of(timed["time"].to_numpy())]):
        gaps, counts = np.unique(np.round(np.diff(rows["time"]) / 60) * 60, return_counts=True)
        if len(rows) >= 24 and counts.max() > 0.6 * len(rows) and gaps[counts.argmax()] > 0:
            steps[rows.index] = gaps[counts.argmax()]
    by_file = pd.Series(steps).groupby(table[FILE])
    steps = by_file.transform(lambda known: known.ffill().bfill()).fillna(usual).to_numpy()
    if steps.max() < 1.5 * steps.min():
        return np.full(len(table), usual)
    listed = ", ".join(f"{step / 60:g}" for step in np.unique(steps))
    findings.note(
        f"The record has time steps of {listed} minutes, so each row counts for its own step."
    )
    return steps


def days_by_month(table: pd.DataFrame, seconds: Floats) -> Floats:
    """The days of usable data in each month of the year."""
    timed = table["time"].notna().to_numpy()
    months = months_of(table["time"].to_numpy()[timed]) % 12
    return np.bincount(months, np.minimum(seconds[timed], DAY) / DAY, 12).astype(float)


def season_weights(
    table: pd.DataFrame, seconds: Floats, reweight: bool, findings: Findings
) -> Floats:
    """`seconds`, or with `reweight` what gives each month its due share. Any bias is noted."""
    days, time = days_by_month(table, seconds), table["time"].to_numpy()
    covered = days >= min(_THIN_DAYS, days.max() / 4)
    due = np.where(covered, _DUE, 0) / _DUE[covered].sum() * days[covered].sum()
    factors = np.where(covered, due / np.maximum(days, 1e-9), 1.0)
    even = seconds * np.where(np.isnan(time), 1.0, factors[months_of(np.nan_to_num(time)) % 12])
    plain, weighted = (np.average(table["wind_speed"], weights=w) for w in (seconds, even))
    uneven = np.abs(days / days.sum() - _DUE).sum() / 2
    if not covered.all():
        missing = ", ".join(calendar.month_abbr[int(i) + 1] for i in np.flatnonzero(~covered))
        findings.note(
            f"The record has almost no usable data for {missing}: {_DUE[~covered].sum():.0%} of "
            "the year. Wind and waves follow the seasons, so the damage is biased. "
            "site.reweight_seasons cannot make up for months that are missing."
        )
    if reweight:
        change = f"from {plain:.2f} to {weighted:.2f} m/s"
        findings.note(f"Seasons are reweighted, which takes the mean hub wind {change}.")
    elif uneven > _UNEVEN and covered.all():
        findings.note(
            f"The seasons are unevenly covered: {uneven:.0%} of the data is in the wrong month, "
            f"which biases the damage. The mean hub wind is {plain:.2f} m/s, and would be "
            f"{weighted:.2f} with site.reweight_seasons: true."
        )
    return even if reweight else seconds


def note_duration(seconds: Floats | None, findings: Findings) -> None:
    """What is assumed of a short record, and of long steps. `seconds` are the rows' steps."""
    if seconds is None:
        findings.note(
            "The record has no times, so its length and its seasons are not checked. Each row is "
            "taken as a ten-minute mean, and the rows as a fair sample of the whole lifetime."
        )
        return
    if (days := seconds.sum() / DAY) < _FEW_YEARS * MONTH_DAYS.sum():
        length = f"{days / MONTH_DAYS.sum():.1f} years" if days > 400 else f"{days:.3g} days"
        findings.note(
            f"A short record, with {length} of usable data, stands for the whole lifetime. Wind "
            "and waves differ from year to year, and the damage's interval does not include that. "
            f"Use {_FEW_YEARS} years at least, such as a hindcast's."
        )
    if (step := np.median(seconds) / 60) > 15:
        findings.note(
            f"The record has a row every {step:g} minutes, and each wind is taken as a ten-minute "
            "mean as it is. Means over a longer time scatter less than ten-minute ones, and the "
            "changes of wind speed within that time add no load cycles, so the damage from wind "
            f"is {'much' if step > 360 else 'somewhat'} understated. A measured standard deviation "
            "is not corrected either."
        )


def repeat_by_weight(weights: Floats) -> Indices:
    """Rows, each as often as its weight asks, so that all that are listed count equally."""
    size = min(weights.sum() / weights.min(), max(len(weights), _MOST_REPEATED))
    ends = np.floor(np.cumsum(weights) * size / weights.sum() + 0.5).astype(np.int64)
    return np.repeat(np.arange(len(weights)), np.diff(ends, prepend=0))
