"""Values that nature does not give, each with the slip that most likely made them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.checks.slips import Examined, column_line
from mudline.site.checks.stuck import long_runs
from mudline.site.columns.names import DIRECTIONS, QUANTITIES
from mudline.site.columns.sheets import Findings
from mudline.site.records import Record
from mudline.text.times import DAY, usual_step
from mudline.units import to_si

_GRAVITY = 9.81
_MEAN_WINDS, _MEAN_STORM = (1.5, 16.0), 32.0  # m/s, at the hub.
_MEAN_HS = 5.0  # m
STEEPEST = 1 / 15  # Real sea states are seldom steeper.
_TOO_STEEP, _BREAKING = 1 / 10, 1 / 7
_PERIODS = (1.5, 20.0)  # s, for the median.
_INTENSITIES = (0.02, 0.4)  # For the median, in winds of over 4 m/s.
_SHARE = 0.1
_NINES = (9.99, 9.999)
_FEWEST_ANGLES = 20


def steepness(hs: Any, tp: Any) -> Any:
    """Hs over the length of the peak's wave in deep water (DNV-RP-C205, 3.5.4)."""
    with np.errstate(over="ignore", divide="ignore"):
        return 2 * np.pi * hs / (_GRAVITY * tp**2)


def check_records(records: list[Record], settings: SiteSettings, findings: Findings) -> None:
    """Check each file, and together those that are too short for their means to be judged."""
    answers, faulty = {}, []
    for record in records:
        check_file(Examined(record, settings, trial := Findings(questions=[*findings.questions])))
        answers[record] = [question.settings for question in trial.questions]
        if trial.notes or trial.questions != findings.questions:
            faulty.append(record)
    short = [record for record in records if not Examined(record, settings, findings).is_climate]
    names = {record: {source.name for source in record.sources.values()} for record in records}
    for record in faulty:
        peers = [other for other in records if other not in short or record in short]
        alike = [other for other in peers if names[record] <= names[other]]
        fixes = [answer for answer in answers[record] if "columns" in answer]
        spared = [fix for other in alike for fix in fixes if fix not in answers[other]]
        check_file(Examined(record, settings, findings, spared=spared))
    _check_together(short, settings, findings)


def check_file(file: Examined) -> None:
    """One slip trips several checks, and the first names it best. So each says whether it found a
    fault, be it accepted or not."""
    if any(_marker(file, key) for key in ("wind_speed", "wind_std", "hs", "tp")):
        return
    _directions(file)
    _long_means(file)
    is_wind_in_doubt = _out_of_range(file, "wind_speed") or _mean_wind(file)
    if not _turbulence(file, is_wind_in_doubt):
        _out_of_range(file, "wind_std")
        _out_of_range(file, "turbulence_intensity")
    if not _steep_sea(file) and not any(_out_of_range(file, key) for key in ("hs", "tp", "tz")):
        _sea_size(file)
    for key in DIRECTIONS:
        _out_of_range(file, key)


def _check_together(short: list[Record], settings: SiteSettings, findings: Findings) -> None:
    for key, check in (("wind_speed", _mean_wind), ("hs", _sea_size)):
        if len(parts := [record for record in short if record.has(key)]) > 1:
            name = f"{parts[0].name} and {len(parts) - 1} more"
            sheet = replace(parts[0].sheet, path=Path(name))
            values = pd.concat([part.values for part in parts], ignore_index=True)
            check(Examined(replace(parts[0], sheet=sheet, values=values), settings, findings))


def _out_of_range(file: Examined, key: str) -> bool:
    source = file.record.sources.get(key)
    if not source or source.is_derived or source.outside < _SHARE:
        return False
    (low, high), unit = QUANTITIES[key].limits, f" {QUANTITIES[key].unit}".removesuffix(" 1")
    share = f"{source.outside:.0%} of {file.where(key)}"
    fault = f"{share} is outside {low:g} to {high:g}{unit}, and would be dropped as missing."
    typical = source.median * to_si(source.unit)[1] * file.to_hub(key)
    return file.stop("out_of_range", fault, *file.other_unit(key, typical))


def _mean_wind(file: Examined) -> bool:
    speed, weights = file.valid("wind_speed")
    if len(speed) < 24 and not (len(speed) and file.is_climate):
        return False
    mean = np.average(speed, weights=weights)
    # Wind at one speed was chosen for a trial, and is no measurement.
    is_natural = np.sqrt(np.average((speed - mean) ** 2, weights=weights)) > 0.1 * mean
    low, high = _MEAN_WINDS if file.is_climate else (0, _MEAN_STORM)
    if not is_natural or low <= mean <= high:
        return False
    found = f"{file.where('wind_speed')} gives a mean wind of {mean:.1f} m/s at the hub"
    fault = f"{found}, and sites have from {_MEAN_WINDS[0]:g} to {_MEAN_WINDS[1]:g}."
    return file.stop("mean_wind", fault, *file.other_unit("wind_speed", float(mean)))


def _turbulence(file: Examined, is_wind_in_doubt: bool) -> bool:
    std, speed, weights = file.valid("wind_std", "wind_speed")
    if not (windy := speed > 4).sum() >= 10:
        return False
    key = "turbulence_intensity" if file.is_read("turbulence_intensity") else "wind_std"
    source, ratios = file.record.sources[key], std[windy] / speed[windy]
    if np.average(ratios == 0, weights=weights[windy]) > 0.5:
        fault = f"{file.where(key)} is zero in most rows, and no wind is without turbulence."
        slip = "The zeros probably stand for missing values. To model it"
        return file.stop("turbulence", fault, slip, {"ignore": [source.name]})
    median = _median(ratios, weights[windy])
    is_stated = key == "turbulence_intensity" and file.has_given_unit(key)
    is_asked = any(key in q.settings.get("columns", {}) for q in file.findings.questions)
    if is_wind_in_doubt or is_asked or (is_stated and 0.005 < median < _INTENSITIES[1]):
        return False
    is_low, is_high = median < _INTENSITIES[0], median > _INTENSITIES[1]
    # A standard deviation grows with the wind, and an intensity does not.
    if key == "wind_std" and len(std) >= 50 and np.ptp(speed[windy]) > 5:
        upper = speed[windy] > np.median(speed[windy])
        means = [std[windy][half].mean() for half in (upper, ~upper) if half.any()]
        is_low |= source.median < 0.3 and means[0] < 0.95 * means[-1]
    if not (is_low or is_high):
        return False
    slip, line = file.other_unit(key, source.median * to_si(source.unit)[1])
    if key == "wind_std" and (0.03 < source.median < 0.35 or 3 < source.median < 35):
        unit, what = ("%", " in percent") if source.median > 1 else ("1", "")
        slip = f"It is probably a turbulence intensity{what}. If so"
        line = column_line("turbulence_intensity", source.name, unit)
    elif key != "wind_std" and is_high and source.median < 2.5:
        slip = "It is probably a standard deviation. If so"
        line = column_line("wind_std", source.name, "m/s")
    found = f"{file.where(key)} gives a median turbulence intensity of {median:.1%}"
    fault = f"{found}, and sites have from {_INTENSITIES[0]:.0%} to {_INTENSITIES[1]:.0%}."
    return file.stop("turbulence", fault, slip, line)


def _steep_sea(file: Examined) -> bool:
    hs, tp, weights = file.valid("hs", "tp")
    hs, tp, weights = (column[(hs > 0) & (tp > 0)] for column in (hs, tp, weights))
    if not len(hs):
        return False
    slopes, median = steepness(hs, tp), _median(tp, weights)
    share = np.average(slopes > _TOO_STEEP, weights=weights)
    is_steep = share > _SHARE or (file.is_climate and _median(slopes, weights) > STEEPEST)
    if median >= _PERIODS[0] and (not is_steep or file.settings.bounds.steepness):
        values = file.record.values
        periods = values["tp"].where(values["tp"] > 0)
        if breaking := int((steepness(values["hs"], periods) > _BREAKING).sum()):
            file.findings.note(
                f"{breaking:,} sea states of {file.record.name} are steeper than 1 in 7, at "
                "which waves break. They overstate the damage, and site.bounds.steepness "
                "leaves them out."
            )
        return False
    height, steep = file.record.sources["hs"], np.average(slopes > STEEPEST, weights=weights)
    fault = (
        f"In {file.record.name}, {steep:.0%} of the sea states are steeper than 1 in 15, which "
        f"real ones seldom are: the median of '{height.name}' is {_median(hs, weights):.3g} m, and "
        f"that of the peak period {median:.3g} s."
    )
    return file.stop("steep_sea", fault, *_slip_of_a_sea(file, hs, tp, weights))


def _slip_of_a_sea(
    file: Examined, hs: Floats, tp: Floats, weights: Floats
) -> tuple[str, dict[str, Any]]:
    """The first slip whose undoing gives a natural sea, and the line that undoes it."""
    height, period = file.record.sources["hs"], file.record.sources[file.period]
    swapped = column_line("hs", period.name, "m")
    swapped["columns"] |= column_line(file.period, height.name, "s")["columns"]
    slips = [(tp, hs, "Height and period are probably swapped", swapped)]
    if file.period == "tp" and _median(tp, weights) < 2:
        for unit, turn in (("Hz", 1.0), ("rad/s", 2 * np.pi)):
            line = column_line("tp", period.name, unit)
            slips.append((hs, turn / tp, "The period is probably a frequency", line))
    for unit in ("ft", "dm", "cm") if to_si(height.unit)[1] == 1 else ():
        line = column_line("hs", height.name, unit)
        slips.append((hs * to_si(unit)[1], tp, f"The height is probably in {unit}", line))
    likely = ((f"{slip}. If so", line) for h, t, slip, line in slips if _is_natural(h, t, weights))
    return next(likely, ("", {}))


def _sea_size(file: Examined) -> None:
    (hs, weights), (tp, shares) = file.valid("hs"), file.valid("tp")
    if len(hs) and file.is_climate and (mean := np.average(hs, weights=weights)) > _MEAN_HS:
        fault = f"{file.where('hs')} has a mean of {mean:.1f} m, and no site has over {_MEAN_HS:g}."
        file.stop("sea_size", fault, *file.other_unit("hs", float(mean)))
    elif len(tp) >= 24 and (median := _median(tp, shares)) > _PERIODS[1]:
        found = f"{file.where(file.period)} gives a median peak period of {median:.1f} s"
        fault = f"{found}, and no site has over {_PERIODS[1]:g}."
        file.stop("sea_size", fault, *file.other_unit(file.period, median))


def _long_means(file: Examined) -> None:
    source = file.record.sources.get("wind_speed") or file.record.sources.get("hs")
    if not source or source.is_ours or source.valid < 24 or not file.record.has("time"):
        return
    if (days := usual_step(file.record.values["time"][:1000]) / DAY) >= 7:
        step = f"{file.record.name} has a row every {days:.0f} days."
        fault = f"{step} Means over such a time lack the storms that do the damage."
        file.stop("long_means", fault, otherwise="Use a record with a row every 3 hours or less.")


def _directions(file: Examined) -> None:
    for key in (key for key in (*DIRECTIONS, "misalignment") if file.is_read(key)):
        source = file.record.sources[key]
        if to_si(source.unit)[1] != 1 or file.has_given_unit(key) or source.valid < _FEWEST_ANGLES:
            continue
        fault = f"All directions of {file.where(key)} lie between 0 and"
        if source.largest <= 6.3 and source.is_varied:
            slip, line = "They are probably radians. If so", column_line(key, source.name, "rad")
            file.stop("directions", f"{fault} 6.3 deg in size.", slip, line)
        elif 25 <= source.largest <= 36 and key == "wind_direction" and file.is_climate:
            line = column_line(key, source.name, "10 deg")
            slip = "They are probably tens of degrees. If so"
            file.stop("directions", f"{fault} 36 deg.", slip, line)
        elif key == "wind_direction" and (rows := _rows_in_radians(file.record.values[key])):
            found = f"{file.where(key)} stays between 0 and 6.3 deg for {rows:,} rows on end"
            remedy = "Give that part a header of its own, with the unit rad."
            fault = f"{found}, so that part is probably in radians."
            file.stop("directions", fault, otherwise=remedy)


def _rows_in_radians(directions: pd.Series) -> int:
    angles = directions.dropna().to_numpy()
    runs = (angles[start:end] for start, end in long_runs(angles <= 6.3, 100))
    return max((len(run) for run in runs if len(np.unique(run)) > _FEWEST_ANGLES), default=0)


def _marker(file: Examined, key: str) -> bool:
    """A value that many rows share, all nines or far above all others, stands for missing data."""
    values = file.record.sources[key].sample if file.is_read(key) else np.empty(0)
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= 20:
        return False
    is_nines = np.isin(distinct.round(4), _NINES) & (counts > 3 * np.sort(counts)[-2])
    is_apart = distinct == distinct[-1]
    is_apart &= distinct[-2] < (0.6 if key == "tp" else 0.8) * distinct[-1]
    if not (is_marker := (counts >= max(5, len(values) / 50)) & (is_nines | is_apart)).any():
        return False
    marker, share = round(float(distinct[is_marker][0]), 4), counts[is_marker][0] / len(values)
    found = f"{share:.0%} of {file.where(key)} is {marker:g}"
    fault = f"{found}, which stands out from its other values."
    answer = {"missing_values": [*file.settings.missing_values, marker]}
    file.stop("markers", fault, "It probably marks missing data. If so", answer)
    return "markers" not in file.settings.accept


def _median(values: Floats, weights: Floats) -> float:
    if np.ptp(weights) == 0:
        return float(np.median(values))
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def _is_natural(hs: Floats, tp: Floats, weights: Floats) -> bool:
    slopes = steepness(hs, tp)
    share = np.average(slopes > _TOO_STEEP, weights=weights)
    is_gentle = _median(slopes, weights) < STEEPEST and share < _SHARE / 2
    is_usual = 3 <= _median(tp, weights) <= 18 and 0.15 < _median(hs, weights) < _MEAN_HS
    return bool(is_gentle and is_usual)
