"""A gauge's DELs against those that the model predicts in the same periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats, Indices
from mudline.config.history import GaugeSettings
from mudline.design.process import chunks
from mudline.errors import InputError
from mudline.fatigue.long_cycles.inputs import DIRECTION, SPEED
from mudline.history.ledger import Ledger
from mudline.history.periods import Periods
from mudline.history.turning import Side, at_angles
from mudline.structure.welds import section_modulus
from mudline.study.basis.details import Detail
from mudline.study.study import Study

_MOST, _FEWEST, _BLOCK, _FEWEST_BLOCKS = 60_000, 36, 144, 8  # Periods, and blocks of them.
_STRAY = 4.0  # A period whose ratio is so many times the median's has a spike or a dead sensor.
_LEAST_CORRELATION, _MOST_STRAY = 0.5, 0.1
_YOUNGS_MODULUS = 210e9  # Pa
_ANGLES = {"fore_aft": 0.0, "side_to_side": 90.0}


@dataclass(frozen=True)
class Comparison:
    """The `periods` have a `measured` and a `predicted` DEL (N m), and `is_idling`. Their weather
    is about that of the nominal system's runs, if these last for so many `seconds`.

    The logarithm of the ratio of their fourth-power means is `log_ratio`. The scatter between days
    gives it the standard error `scatter`, and the study's choice of runs adds `of_runs`.
    """

    periods: pd.DataFrame
    seconds: Floats
    log_ratio: float
    scatter: float
    of_runs: float
    doubt: str
    notes: list[str]


def name_of(gauge: GaugeSettings) -> str:
    where = gauge.detail or f"{gauge.height:g} m"
    return f"gauge '{gauge.column.name}' at {where}"


def nearest_place(gauge: GaugeSettings, places: Sequence[Detail]) -> int:
    """The place whose system effects and correction the gauge is taken to have."""
    if gauge.detail:
        return [place.name for place in places].index(gauge.detail)

    def distance(place: Detail) -> tuple[bool, float]:
        return not place.is_interpolated, abs(place.height - (gauge.height or 0.0))

    return min(range(len(places)), key=lambda number: distance(places[number]))


def moment_per_unit(study: Study, gauge: GaugeSettings, place: Detail, unit: str) -> float:
    """The bending moment (N m) that gives one of the gauge's SI `unit`."""
    if unit == "N m":
        return 1.0
    size = place.settings.diameter or 0.0, place.settings.wall or 0.0
    size = size if gauge.height is None else study.modelled_turbine.size_at(gauge.height)
    return float(section_modulus(*size, gauge.side)) * (_YOUNGS_MODULUS if unit == "m/m" else 1.0)


def side_of(gauge: GaugeSettings) -> Side:
    return Side(_ANGLES[gauge.direction], True) if gauge.direction else Side(gauge.azimuth or 0.0)


def compare(
    gauge: GaugeSettings, measured: Floats, ledger: Ledger, column: int, factor: float
) -> Comparison:
    """The `ledger`'s responses have the gauge's DEL in that `column`, which is to be corrected by
    the `factor`."""
    rows, side = _usable(gauge, measured, ledger.periods), side_of(gauge)
    conditions, is_idling = ledger.periods.conditions[rows], ledger.periods.is_idling[rows]
    squares, angles = np.zeros(len(rows)), side.angles(conditions[:, DIRECTION])
    for state, response in enumerate(ledger.responses):
        own = np.flatnonzero(is_idling == state)
        for part in (own[each] for each in (chunks(len(own)) if len(own) else ())):
            around = np.sqrt(response.predict(conditions[part])[:, column])
            squares[part] = at_angles(around, angles[part])
    loads = pd.DataFrame({"measured": measured[rows], "predicted": factor * squares.clip(0) ** 0.5})
    is_kept = ~_strays(loads)
    kept, strays = loads[is_kept], int(np.sum(~is_kept))
    count = max(len(kept) // _BLOCK, _FEWEST_BLOCKS)
    sums = (kept**4).groupby(np.arange(len(kept)) * count // len(kept)).sum()
    misses = (sums / sums.sum()) @ [1, -1]
    weights, errors = [], []
    for state, response in enumerate(ledger.responses):
        own = np.flatnonzero(is_kept & (is_idling == state))
        weights.append(response.weights(conditions[own, SPEED], np.ones(len(own))))
        share = np.sum(loads["predicted"][own] ** 4) / sums["predicted"].sum()
        errors.append(share * response.error(weights[state], column, side))
    alike, doubt = np.nan_to_num(kept["measured"].corr(kept["predicted"])), ""
    if alike < _LEAST_CORRELATION or strays > _MOST_STRAY * len(rows):
        doubt = (
            "Its DELs do not follow the predicted ones from period to period: their correlation is "
            f"{alike:.2f}, and {strays:,} are far off. Check its clock and its direction."
        )
    note = f"{strays:,} periods of the {name_of(gauge)} are far off the rest, and are left out."
    return Comparison(
        periods=kept.assign(is_idling=is_idling[is_kept]),
        seconds=ledger.runs.like(weights),
        log_ratio=math.log(sums["measured"].sum() / sums["predicted"].sum()) / 4,
        scatter=math.sqrt(misses @ misses * count / (count - 3)) / 4,
        of_runs=float(np.linalg.norm(errors)) / 4,
        doubt=doubt,
        notes=[note] * bool(strays and not doubt),
    )


def _usable(gauge: GaugeSettings, measured: Floats, periods: Periods) -> Indices:
    """Periods beside a start or a stop are left out, and those with drawn waves if most remain."""
    is_usable = np.isfinite(measured) & periods.has_wind & periods.is_steady
    is_whole = is_usable & ~periods.is_drawn
    rows = np.flatnonzero(is_whole if 2 * is_whole.sum() > is_usable.sum() else is_usable)
    if len(rows) < _FEWEST:
        raise InputError(
            f"The {name_of(gauge)} has {len(rows)} steady periods with a wind speed in the SCADA. "
            f"It takes {_FEWEST} at the least, and is best given weeks."
        )
    return rows[:: -(-len(rows) // _MOST)]


def _strays(loads: pd.DataFrame) -> Flags:
    """Spikes and dead spells. Where both loads are small, a gauge shows only its noise."""
    measured, predicted = np.log(loads.clip(lower=1.0)).to_numpy().T
    measured = measured - np.median(measured - predicted)
    is_large = np.maximum(measured, predicted) > np.log(np.mean(loads["predicted"] ** 4)) / 4 - 1
    return is_large & (np.abs(measured - predicted) > math.log(_STRAY))
