"""The results of a study's scenarios, side by side."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mudline.report.farm import worst_turbine
from mudline.report.figures import BLUE, COLOURS, embed
from mudline.report.headline import leading_row
from mudline.results.verdicts import shortfall

BASE = "(base)"
_MARKERS = "osD^v"


def rows_of(summaries: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """One for each scenario, detail and model, and likewise for any farm's worst `turbine`. The
    first summary is that without a scenario."""
    base, base_worst = summaries[0]["details"], _worst_turbine(summaries[0])
    rows: list[dict[str, Any]] = []
    for summary in summaries:
        for name, detail in summary["details"].items():
            rows += _rows(summary, {"detail": name, "turbine": None}, detail, base.get(name))
        if worst := _worst_turbine(summary):
            name = worst["detail"]
            against = base_worst["details"].get(name) if base_worst else base.get(name)
            rows += _rows(summary, {"detail": name, "turbine": worst["name"]}, worst, against)
    return rows


def _worst_turbine(summary: dict[str, Any]) -> dict[str, Any] | None:
    farm = summary["farm"]
    return worst_turbine(farm) | farm["worst"] if farm else None


def _rows(
    summary: dict[str, Any],
    place: dict[str, Any],
    detail: dict[str, Any],
    base: dict[str, Any] | None,
) -> Iterator[dict[str, Any]]:
    damage, lifetime = detail["damage"], summary["lifetime_years"]
    for model, facts in detail["models"].items():
        years, row = facts.get("years", {}), leading_row(detail, model)
        pf, (pf_low, pf_high) = facts.get("pf") or row["pf"], facts.get("interval") or (None, None)
        yield (
            {"scenario": summary["scenario"] or BASE, **place, "lifetime_years": lifetime}
            | {"damage": damage["value"], "low": damage["low"], "high": damage["high"]}
            | {"over_base": base and damage["value"] / base["damage"]["value"]}
            | {"total_damage": detail["total_damage"], "model": model, "pf": pf}
            | {"pf_low": pf_low, "pf_high": pf_high, "pf_below": None if pf else row["bound"]}
            | {"final_index": years.get("final_index"), "target": years.get("target")}
            | {"shortfall": shortfall(years, lifetime) if years else ""}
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
        totals, places = zip(
            *((row["total_damage"], names.index(row["scenario"])) for row in more), strict=True
        )
        left.plot(totals, places, "x", color="black", label="With initial damage and corrosion")
    for i, (model, colour, marker) in enumerate(zip(models, cycle(COLOURS), cycle(_MARKERS))):
        own = [row for row in rows if row["model"] == model]
        places = [names.index(row["scenario"]) + 0.15 * (i - len(models) / 2 + 0.5) for row in own]
        pf, low, high = np.array(
            [[row[key] or np.nan for row in own] for key in ("pf", "pf_low", "pf_high")]
        )
        right.hlines(places, low, high, color=colour)
        right.plot(pf, places, marker, color=colour, ms=5, label=model)
    left.set(xlabel="Lifetime damage", xlim=(0, None), ylim=(len(names) - 0.5, -0.5))
    left.set_yticks(range(len(names)), names)
    right.set(
        xlabel="Probability of failure",
        xscale="log" if any(row["pf"] for row in rows) else "linear",
    )
    figure.legend(loc="outside upper right", ncols=4, frameon=False)
    return embed(figure)
