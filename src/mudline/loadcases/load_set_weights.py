"""A load set's weights: probabilities, hours and counts of events, by the year or for the life."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Literal, NamedTuple

from mudline.errors import InputError
from mudline.text.columns import Columns, name_lines
from mudline.units import YEAR, split_header

Kind = Literal["probability", "hours", "events"]
Period = Literal["year", "life", ""]

#: By how much a table of rounded weights may miss the time that it covers.
TOLERANCE = 0.01
_WORTH_SAYING = 0.002
_HOUR = 3600.0
_HOURS_A_YEAR = YEAR / _HOUR
_YEARS = "year years yr y a annum annual annually yearly pa"
_LIVES = "life lifetime designlife servicelife"
_PERCENT = "percent pct percentage"
_HOURS = "hours hour hrs hr h"
_COUNTS = "events occurrences occurences numberofevents numberofoccurrences nevents eventcount"
_SHARES = "probability prob weight share fraction timeshare timefraction probabilityofoccurrence"
_EMPTY = "", "-", "–"


def _with_period(names: str, periods: str) -> str:
    after = product(names.split(), ("per", "", "in", "over", "a"), periods.split())
    before = product(periods.split(), names.split())
    return " ".join(word for word in map("".join, [*after, *before]) if len(word) > 2)


_COLUMNS: dict[str, tuple[Kind, Period, str]] = {
    "probability": (
        "probability",
        "",
        " ".join(map("".join, product(_SHARES.split(), ["", *_PERCENT.split()])))
        + f" {_PERCENT} occurrence frequency",
    ),
    "hours": ("hours", "", "hours hrs totalhours"),
    "hours_per_year": ("hours", "year", _with_period(_HOURS, _YEARS)),
    "hours_per_life": ("hours", "life", _with_period(_HOURS, _LIVES)),
    "events": ("events", "", _COUNTS),
    "events_per_year": ("events", "year", _with_period(_COUNTS, _YEARS)),
    "events_per_life": ("events", "life", _with_period(_COUNTS, _LIVES)),
}
SPELLINGS = {key: names for key, (_, _, names) in _COLUMNS.items()}
_UNITS: dict[Kind, str] = {"hours": _HOURS, "events": _COUNTS}
_PERIODS: dict[Period, str] = {"year": _YEARS, "life": _LIVES}
# Words of a unit that say nothing of its kind or its period.
_NEUTRAL = "per in over the of a 1 n no number count times fraction time total"


class Weight(NamedTuple):
    """As the table has it, but for a percentage. An empty `period` is one that is not stated."""

    value: float
    kind: Kind
    period: Period

    @property
    def is_event(self) -> bool:
        return self.kind == "events"


@dataclass(frozen=True)
class Exposure:
    """Each row's `seconds` and `events` in the whole life."""

    seconds: list[float]
    events: list[float]
    warnings: list[str]


def read_weights(columns: Columns) -> tuple[list[Weight], list[str]]:
    """Each row's weight, and a sentence for each kind of fault. A zero beside another weight is
    taken for an empty cell."""
    found: list[list[Weight]] = [[] for _ in columns.lines]
    wrong: dict[str, list[int]] = defaultdict(list)
    for key in (key for key in _COLUMNS if key in columns):
        columns.use(key)
        header, cells = columns.header(key), columns.cells(key)
        kind, period, is_percent = _meaning(columns, key)
        signs = columns.take_off(key, "%") if kind == "probability" else [False] * len(cells)
        if kind == "events":
            columns.refuse_thousands(key)
        rows = zip(found, columns.lines, cells, columns.values(key).tolist(), signs, strict=True)
        for weights, line, cell, value, has_sign in rows:
            if cell in _EMPTY:
                continue
            if not math.isfinite(value):
                wrong[f"the cell under `{header}` is no plain number. Correct it."].append(line)
            elif value < 0:
                wrong[f"the number under `{header}` is negative. Correct it."].append(line)
            weights.append(Weight(value / (100 if is_percent or has_sign else 1), kind, period))
    for line, weights in zip(columns.lines, found, strict=True):
        if not weights:
            wrong["there is no weight. Give one, or 0 for a run that is not to count."].append(line)
        elif len(weights) > 1 and sum(weight.value > 0 for weight in weights) > 1:
            cause = "there are two weights. Give a row one of probability, hours and events."
            wrong[cause].append(line)
    faults = [f"{name_lines(lines)}: {cause}" for cause, lines in wrong.items()]
    return [max(weights, key=lambda weight: weight.value) for weights in found if weights], faults


def exposure_of(
    weights: list[Weight], groups: list[int] | None, path: Path, years: float, covers: float
) -> Exposure:
    """Hours of no stated period are by the year or for the life, whichever makes them add up."""
    if not any(weight.value for weight in weights):
        raise InputError(f"{path}: every weight is zero, which would mean an infinite life.")
    has_plain_hours = any(w.value and w.kind == "hours" and not w.period for w in weights)
    periods: list[Period] = ["year", "life"] if has_plain_hours and years != 1 else ["year"]
    shares = {period: [_share(w, period, years) for w in weights] for period in periods}
    fitting = [period for period in periods if _is_near(sum(shares[period]), covers)]
    if not fitting:
        raise InputError(_wrong_sum(weights, shares, groups, path, years, covers))
    if len(fitting) > 1:
        raise InputError(
            f"{path}: the hours are so few that their sum does not show whether they are per year "
            "or for the whole life. Name the column `hours_per_year` or `hours_per_life`."
        )
    (period,), warnings = fitting, []
    total = sum(shares[period])
    if has_plain_hours and any(w.value and w.kind == "probability" for w in weights):
        warnings.append(
            f"The hours in {path.name} are taken per {period}, as the weights then add up. Name "
            f"the column `hours_per_{period}` to confirm that."
        )
    if covers < 1:
        warnings.append(
            f"The stationary runs of {path.name} cover {total:.2%} of the life (simulator.covers). "
            "The rest of the life adds no damage."
        )
    elif abs(total - 1) > _WORTH_SAYING:
        warnings.append(
            f"The weights in {path.name} add up to {total:.2%} of the life, and are used as given."
        )
    if plain := sum(w.value for w in weights if w.is_event and not w.period):
        warnings.append(
            f"The events in {path.name} are taken per year: {plain:,.6g} a year, or "
            f"{plain * years:,.0f} in {years:g} years. Name the column `events_per_year` to "
            "confirm that, or `events_per_life` if they are for the whole life."
        )
    events = [w.is_event * w.value * (1 if w.period == "life" else years) for w in weights]
    return Exposure([share * years * YEAR for share in shares[period]], events, warnings)


def _meaning(columns: Columns, key: str) -> tuple[Kind, Period, bool]:
    """A column's kind and period, and whether it is in percent, from its name and its unit."""
    kind, period, _ = _COLUMNS[key]
    name, unit = split_header(header := columns.header(key))
    text = re.sub(r"/\s*a\b|\bp\.?\s?a\b", " year", (unit or "").lower())
    words = set(re.findall(r"[^\W\d_]+|\d+|%", text.replace("design life", "life")))
    words -= set(_NEUTRAL.split())

    def says(spellings: str) -> bool:
        said = words & set(spellings.split())
        words.difference_update(said)
        return bool(said)

    is_percent = says(f"% {_PERCENT}") or bool(re.search("%|percent|pct", name.lower()))
    kinds: list[Kind] = [stated for stated in _UNITS if says(_UNITS[stated])]
    periods: set[Period] = {stated for stated in _PERIODS if says(_PERIODS[stated])}
    is_general = re.fullmatch(r"weight|occurr?ences?|frequency", name.lower())
    if is_general and (kinds or is_percent):
        kind = kinds[0] if kinds else "probability"
    elif is_general and periods:
        kind = "events"
    periods.update([period] if period else [])
    is_at_odds = len(periods) > 1 or set(kinds) - {kind} or (is_percent and kind != "probability")
    if words or is_at_odds or (kind == "probability" and periods and not is_percent):
        raise InputError(
            f"{columns.path}: the unit in `{header}` is not understood. Name the column "
            "`probability`, `probability [%]`, `hours_per_year`, `hours_per_life`, "
            "`events_per_year` or `events_per_life`."
        )
    return kind, periods.pop() if periods else "", is_percent


def _share(weight: Weight, unstated: Period, years: float) -> float:
    """Of the life."""
    if weight.kind == "hours":
        return (
            weight.value / _HOURS_A_YEAR / (years if (weight.period or unstated) == "life" else 1)
        )
    return 0.0 if weight.is_event else weight.value


def _is_near(total: float, target: float) -> bool:
    return abs(total - target) <= TOLERANCE * target * (1 + 1e-9)


def _wrong_sum(
    weights: list[Weight],
    shares: dict[Period, list[float]],
    groups: list[int] | None,
    path: Path,
    years: float,
    covers: float,
) -> str:
    totals = {period: sum(values) for period, values in shares.items()}
    if not any(totals.values()):
        return (
            f"{path} has only events, and no run with a probability or hours. Add the runs of "
            "production and idling, or set `simulator.covers: 0` for the events' damage alone."
        )
    probability = sum(w.value for w in weights if w.kind == "probability")
    hours = sum(w.value for w in weights if w.kind == "hours")
    sums = [f"the probabilities add up to {probability:.6g}"] * bool(probability)
    sums += [f"the hours add up to {hours:,.6g}"] * bool(hours)
    readings = [
        f"{total:.2%}" + f" if the hours are per {period}" * (len(totals) > 1)
        for period, total in totals.items()
    ]
    target = "the whole life" if covers == 1 else f"{covers:.2%} (simulator.covers)"
    return (
        f"{path}: {' and '.join(sums)}. Of the life of {years:g} years, that is "
        f"{', or '.join(readings)}. The stationary runs must cover {target}, within "
        f"{TOLERANCE:.0%}. {' '.join(_slips(weights, shares, groups, years, covers))}"
    )


def _slips(
    weights: list[Weight],
    shares: dict[Period, list[float]],
    groups: list[int] | None,
    years: float,
    covers: float,
) -> list[str]:
    """The likely causes of a wrong sum, each with its remedy."""
    totals = [sum(values) for values in shares.values()]
    probability = sum(w.value for w in weights if w.kind == "probability")
    for total in totals if probability else ():
        if 0.7 * covers < total - 0.99 * probability <= (1 + TOLERANCE) * covers < total / 50:
            return ["They seem to be in percent. If so, name the column `probability [%]`."]
        if _is_near(total + 99 * probability, covers):
            return ["They seem to be fractions, and not in percent. If so, remove the % sign."]
    for other in _PERIODS:
        if _is_near(sum(_share(w._replace(period=""), other, years) for w in weights), covers):
            return [f"The hours seem to be per {other}. If so, name them `hours_per_{other}`."]
    if any(_is_near(total, 1) for total in totals):
        return ["The table covers the whole life, so remove simulator.covers."]
    for values in shares.values():
        bins = list(zip(groups or values, values, strict=True))
        once, total = sum(dict(bins).values()), sum(values)
        seeds = total / once
        if seeds > 1.5 and 0.7 * covers < once <= (1 + TOLERANCE) * covers:
            return [
                "Each seed seems to have the whole weight of its bin. Divide each weight by the "
                f"number of runs in its bin, which is about {seeds:.3g}."
            ]
    slips = []
    hours = sum(w.value for w in weights if w.kind == "hours" and w.period != "year")
    span = hours / _HOURS_A_YEAR / (covers or 1)
    if not probability and span > 1.5 and _is_near(span, round(span)):
        slips.append(
            f"The hours are those of {round(span)} years. If the table was made for that life, set "
            "the study's lifetime to it, or give the hours per year."
        )
    total = min(totals, key=lambda total: abs(math.log(total / (covers or 1))))
    if total < covers:
        slips.append(
            "Time may be left out, such as that outside the operating range or that of downtime. "
            f"Add its runs, or set `simulator.covers: {total:.4g}` if it is to add no damage."
        )
    else:
        slips.append(
            "Time may be counted twice: the seeds and yaw errors of a bin must share its weight, "
            "and production must give up the time of idling and of faults. Correct the weights."
        )
    return slips
