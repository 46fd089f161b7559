"""The first screen: which detail leads, and what drives its damage and probability."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mudline.loadcases.load_case import Event
from mudline.loadcases.names import INITIAL, LONG_CYCLES
from mudline.report.view import DetailView
from mudline.results.assessment import Assessment, MethodResult, ModelResult
from mudline.results.damage import Damage
from mudline.results.summary import Summary

_NOTABLE = 0.1


def of_damage(table: pd.DataFrame, damage: Damage) -> str:
    """`table` has the conditions, with their shares of the time and of the damage."""
    ranked = table.iloc[np.argsort(-(table["damage"] / table["time"].clip(1e-12)).to_numpy())]
    worst = ranked.iloc[: int(np.searchsorted(ranked["damage"].cumsum(), 0.5)) + 1]

    def span(name: str, digits: int) -> str:
        weights = worst["damage"].clip(1e-12)
        ends = np.quantile(worst[name], [0.1, 0.9], weights=weights, method="inverted_cdf")
        return " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in ends))

    waves = f" and waves of {span('hs', 1)} m" if table["hs"].any() else ""
    damage_share, time_share = worst["damage"].sum(), worst["time"].sum()
    shares = f"{damage_share:.0%} of the stationary damage is done in {time_share:.1%} of the time"
    words = [f"{shares}, mostly in winds of {span('wind_speed', 0)} m/s{waves}."]
    sine = np.abs(np.sin(np.radians(table["wind_direction"] - table["wave_direction"])))
    if (across := table["damage"][(sine > 0.5**0.5) & (table["hs"] > 0)].sum()) >= _NOTABLE:
        words.append(f"{across:.0%} is done with the waves more than 45° across the wind.")
    if (idling := damage.idling / (damage.value or 1.0)) >= 0.005:
        words.append(f"{idling:.0%} is done while idling.")
    return " ".join(words)


def of_parts(detail: Assessment) -> str:
    """What the total has beside the stationary runs."""
    names = {
        "events": [event.value for event in Event],
        "long cycles": [LONG_CYCLES],
        "the initial damage": [INITIAL],
    }
    sums = {words: [detail.load_cases.get(name) for name in each] for words, each in names.items()}
    shares = [
        f"{sum(filter(None, parts)) / detail.total_damage:.0%} from {words}"
        for words, parts in sums.items()
        if any(parts)
    ]
    return f"The total has {' and '.join(shares)}." if shares else ""


def of_probability(detail: Assessment, model: str) -> str:
    """By FORM's importance factors, or else by the total Sobol indices of the safety margin."""
    indices = detail.models[model].sensitivity or {}
    totals = {name: index.total or 0.0 for name, index in indices.items()}
    shares = next((row.importance for row in detail.by_method(model) if row.importance), totals)
    ranked = sorted(shares.items(), key=lambda item: -item[1])[:3]
    words = (f"{name.replace('_', ' ')} {share:.0%}" for name, share in ranked if share >= _NOTABLE)
    return ", ".join(words) or "–"


def leading_row(detail: Assessment, model: str) -> MethodResult:
    """The most trustworthy of a model's estimates."""
    rows = detail.by_method(model)
    return min(rows, key=lambda row: (row.pf is None, not row.variation, row.variation or 0))


def verdict_first(detail: Assessment) -> list[tuple[str, ModelResult]]:
    return sorted(detail.models.items(), key=lambda item: item[0] != detail.verdict)


def worst_first(views: Sequence[DetailView], summary: Summary) -> list[DetailView]:
    return sorted(views, key=lambda view: summary.details[view.name].danger, reverse=True)
