"""How a detail's estimate converges, and which conditions do the damage."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from mudline.report.figures import BLUE, LABELS, chart, embed
from mudline.results.damage import Integration

_MOST_DOTS = 500  # More make a smaller file as a picture.


def by_conditions(integration: Integration) -> str:
    steps = pd.DataFrame([step.as_json() for step in integration.by_conditions], dtype=float)
    counts, values = steps["conditions"], steps["value"]
    return _convergence("Conditions", counts, values, steps["low"], steps["high"])


def by_seeds(integration: Integration) -> str:
    values = np.array(integration.by_seeds)
    seeds = np.arange(1, len(values) + 1)
    half = 1.96 * (integration.seed_error or 0.0) * np.sqrt(len(values) / seeds)
    return _convergence("Seeds", seeds, values, np.maximum(values - half, 0), values + half)


def causes(table: pd.DataFrame) -> str:
    second = "hs" if table["hs"].any() else "wind_std"
    figure, axes = chart(4.6, 4.4, xlabel=LABELS["wind_speed"], ylabel=LABELS[second])
    table = table.sort_values("damage", ascending=False)
    misalignment = np.radians(table["wind_direction"] - table["wave_direction"])
    across = np.degrees(np.arcsin(np.abs(np.sin(misalignment))))
    shaded = {"c": across, "cmap": "cividis", "vmin": 0, "vmax": 90}
    style: dict[str, Any] = shaded if across.any() else {"color": BLUE}
    areas = 1 + 250 * table["damage"] / (table["damage"].max() or 1.0)
    style["rasterized"] = len(table) > _MOST_DOTS
    dots = axes.scatter(table["wind_speed"], table[second], areas, ec="white", lw=0.3, **style)
    if across.any():
        figure.colorbar(dots, label="Waves across the wind (°)", ticks=[0, 30, 60, 90])
    return embed(figure)


def advice(integration: Integration) -> str:
    """Twice the conditions halve all of the variance, and twice the seeds only their own part."""
    error, seeds = integration.standard_error, integration.seed_error
    if not error:
        return ""
    if seeds is None:
        return (
            "One seed cannot show the seeds' part of the error. More conditions narrow both parts."
        )
    part = min(1.0, (seeds / error) ** 2)
    gain = 1 - math.sqrt(1 - part / 2)
    verdict = "Either will do." if part > 0.8 else "Add conditions."
    return (
        f"The seeds make up {part:.0%} of the estimate's variance. For the same cost, twice the "
        f"seeds would narrow the interval by {gain:.0%}, and twice the conditions by about 29%. "
        f"{verdict}"
    )


def _convergence(label: str, counts: Any, values: Any, low: Any, high: Any) -> str:
    figure, axes = chart(4.4, 4.4, xlabel=label, ylabel="Lifetime damage")
    axes.fill_between(counts, low, high, color=BLUE, alpha=0.2, lw=0)
    axes.plot(counts, values, "o-", color=BLUE, ms=4)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:.3g}")
    return embed(figure)
