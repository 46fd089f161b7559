"""A gauge's DELs against those that the model predicts in the same periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats
from mudline.config.findings import GaugeSettings
from mudline.design.process import chunks
from mudline.errors import InputError
from mudline.fatigue.long_cycles.inputs import DIRECTION, SPEED
from mudline.history.damage.ledger import Ledger
from mudline.history.damage.periods import Periods
from mudline.history.damage.turning import Side, at_angles
from mudline.structure.welds import section_modulus
from mudline.study.basis.details import Detail
from mudline.study.study import Study

_MOST, _FEWEST, _BLOCK, _FEWEST_BLOCKS = 60_000, 36, 144, 8  # Periods, and blocks of them.
_STRAY = 4.0  # A period whose ratio is so many times the median's has a spike or a dead sensor.
_LEAST_CORRELATION, _MOST_STRAY = 0.5, 0.1
# What one factor on all loads leaves unexplained, while producing and while idling. An idling
# structure resonates, and follows the damping and the sea's spectrum far more closely.
_MODEL_ERRORS = 0.005, 0.025
_YOUNGS_MODULUS = 210e9  # Pa
_ANGLES = {"fore_aft": 0.0, "side_to_side": 90.0}


@dataclass(frozen=True)
class Comparison:
    """The `periods` have a `measured` and a `predicted` DEL (N m). Their weather is about that of
    the nominal system's runs, if these last for so many `seconds`.

    The logarithm of the ratio of their fourth-power means is `log_ratio`. Its standard `error` has
    the scatter between days, the study's choice of runs, and the model's error.
    """

    periods: pd.DataFrame
    seconds: Floats
    log_ratio: float
    error: float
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
) -> dict[str, Comparison]:
    """For each operating state that has enough periods, by its name. The `ledger`'s responses have
    the gauge's DEL in that `column`, which is to be corrected by the `factor`."""
    periods, found = ledger.periods, {}
    usable = _usable(measured, periods)
    for state, words in enumerate(("producing", "idling")):
        if len(rows := np.flatnonzero(usable & (periods.is_idling == state))) >= _FEWEST:
            rows = rows[:: -(-len(rows) // _MOST)]
            given = periods.conditions[rows], measured[rows], column, factor
            found[f"{name_of(gauge)} while {words}"] = _compared(gauge, ledger, state, *given)
    if not found:
        raise InputError(
            f"The {name_of(gauge)} has {usable.sum()} steady periods with a wind speed in the "
            f"SCADA. It takes {_FEWEST} in one operating state at the least, and is best given "
            "weeks."
        )
    return found


def _compared(
    gauge: GaugeSettings,
    ledger: Ledger,
    state: int,
    conditions: Floats,
    measured: Floats,
    column: int,
    factor: float,
) -> Comparison:
    response, side = ledger.responses[state], side_of(gauge)
    around = [response.predict(conditions[part])[:, column] for part in chunks(len(conditions))]
    squares = at_angles(np.sqrt(np.concatenate(around)), side.angles(conditions[:, DIRECTION]))
    loads = pd.DataFrame({"measured": measured, "predicted": factor * squares.clip(0) ** 0.5})
    is_kept = ~_strays(loads)
    kept, strays = loads[is_kept], int(np.sum(~is_kept))
    count = max(len(kept) // _BLOCK, _FEWEST_BLOCKS)
    sums = (kept**4).groupby(np.arange(len(kept)) * count // len(kept)).sum()
    misses = (sums / sums.sum()) @ [1, -1]
    weights = response.weights(conditions[is_kept, SPEED], np.ones(len(kept)))
    alike, doubt = np.nan_to_num(kept["measured"].corr(kept["predicted"])), ""
    if alike < _LEAST_CORRELATION or strays > _MOST_STRAY * len(loads):
        doubt = (
            "Its DELs do not follow the predicted ones from period to period: their correlation is "
            f"{alike:.2f}, and {strays:,} are far off. Check its clock and its direction."
        )
    note = f"{strays:,} periods of the {name_of(gauge)} are far off the rest, and are left out."
    scatter = math.sqrt(misses @ misses * count / (count - 3))
    of_fourth_power = math.hypot(scatter, response.error(weights, column, side))
    return Comparison(
        periods=kept,
        seconds=ledger.runs.like(state, weights),
        log_ratio=math.log(sums["measured"].sum() / sums["predicted"].sum()) / 4,
        error=math.hypot(of_fourth_power / 4, _MODEL_ERRORS[state]),
        doubt=doubt,
        notes=[note] * bool(strays and not doubt),
    )


def _usable(measured: Floats, periods: Periods) -> Flags:
    """Periods beside a start or a stop are left out, and those with drawn waves if most remain."""
    is_usable = np.isfinite(measured) & periods.has_wind & periods.is_steady
    is_whole = is_usable & ~periods.is_drawn
    return is_whole if 2 * is_whole.sum() > is_usable.sum() else is_usable


def _strays(loads: pd.DataFrame) -> Flags:
    """Spikes and dead spells. Where both loads are small, a gauge shows only its noise."""
    measured, predicted = np.log(loads.clip(lower=1.0)).to_numpy().T
    measured = measured - np.median(measured - predicted)
    is_large = np.maximum(measured, predicted) > np.log(np.mean(loads["predicted"] ** 4)) / 4 - 1
    return is_large & (np.abs(measured - predicted) > math.log(_STRAY))
