"""The results of a study's scenarios, side by side."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mudline.report.figures import BLUE, COLOURS, embed
from mudline.report.headline import leading_row
from mudline.results.assessment import Assessment
from mudline.results.records import Interval
from mudline.results.summary import Summary

BASE = "(base)"
_MARKERS = "osD^v"


def rows_of(summaries: Sequence[Summary]) -> list[dict[str, Any]]:
    """One for each scenario, detail and model, and likewise for any farm's worst `turbine`. The
    first summary is that without a scenario."""
    base, rows = summaries[0], list[dict[str, Any]]()
    alone = {name: detail.damage.value for name, detail in base.details.items()}
    waked = base.farm.worst_turbine.details if base.farm else base.details
    for summary in summaries:
        for name, detail in summary.details.items():
            rows += _rows(summary, name, None, detail.damage, detail, alone.get(name))
        if farm := summary.farm:
            name, damage = farm.worst.detail, farm.worst_turbine.damage
            against = waked[name].damage.value if name in waked else None
            rows += _rows(summary, name, farm.worst.name, damage, farm.worst, against)
    return rows


def _rows(
    summary: Summary,
    detail: str,
    turbine: str | None,
    damage: Interval,
    assessment: Assessment,
    base_damage: float | None,
) -> Iterator[dict[str, Any]]:
    lifetime = summary.lifetime_years
    for name, model in assessment.models.items():
        years, row = model.years, leading_row(assessment, name)
        pf, (pf_low, pf_high) = model.pf or row.pf, model.interval or (None, None)
        yield (
            {"scenario": summary.scenario or BASE, "detail": detail, "turbine": turbine}
            | {"lifetime_years": lifetime, "damage": damage.value, "low": damage.low}
            | {"high": damage.high, "over_base": base_damage and damage.value / base_damage}
            | {"total_damage": assessment.total_damage, "model": name, "pf": pf}
            | {"pf_low": pf_low, "pf_high": pf_high, "pf_below": None if pf else row.bound}
            | {"final_index": years and years.final_index, "target": years and years.target}
            | {"shortfall": years.shortfall(lifetime) if years else ""}
        )


def has_more_damage(row: dict[str, Any]) -> bool:
    return not math.isclose(row["total_damage"], row["damage"], rel_tol=1e-3)


def side_by_side(rows: list[dict[str, Any]]) -> str:
    """Of one detail's rows."""
    names = list(dict.fromkeys(row["scenario"] for row in rows))
    figure = Figure(figsize=(8, 1.6 + 0.5 * len(names)), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    models = list(dict.fromkeys(row["model"] for row in rows))
    for row in rows:
        place = names.index(row["scenario"])
        left.plot([row["low"], row["high"] or np.nan], [place] * 2, color=BLUE)
        left.plot(row["damage"], place, "o", color=BLUE)
    if more := [row for row in rows if has_more_damage(row)]:
        totals = [row["total_damage"] for row in more]
        places: list[float] = [names.index(row["scenario"]) for row in more]
        left.plot(totals, places, "x", color="black", label="With initial damage and corrosion")
    for i, (model, colour, marker) in enumerate(zip(models, cycle(COLOURS), cycle(_MARKERS))):
        of_model = [row for row in rows if row["model"] == model]
        offset = 0.15 * (i - len(models) / 2 + 0.5)
        places = [names.index(row["scenario"]) + offset for row in of_model]
        columns = [[row[key] or np.nan for row in of_model] for key in ("pf", "pf_low", "pf_high")]
        pf, low, high = np.array(columns)
        right.hlines(places, low, high, color=colour)
        right.plot(pf, places, marker, color=colour, ms=5, label=model)
    left.set(xlabel="Lifetime damage", xlim=(0, None), ylim=(len(names) - 0.5, -0.5))
    left.set_yticks(range(len(names)), names)
    scale = "log" if any(row["pf"] for row in rows) else "linear"
    right.set(xlabel="Probability of failure", xscale=scale)
    figure.legend(loc="outside upper right", ncols=4, frameon=False)
    return embed(figure)
