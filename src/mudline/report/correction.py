"""The twin against its reference solver."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mudline.report.figures import BLUE, ORANGE, embed

_KINDS = (True, "o", BLUE, "Nominal system"), (False, "^", ORANGE, "Other system points")
_HOUR = 3600.0


def pairs(facts: dict[str, Any]) -> str:
    figure = Figure(figsize=(4.6, 4.9), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    axes.set(xlabel="Twin: damage in an hour", ylabel="Reference solver: damage in an hour")
    for is_nominal, marker, colour, label in _KINDS:
        if own := [pair for pair in facts["pairs"] if pair["nominal"] == is_nominal]:
            x, y = _HOUR * np.array([[pair["twin"], pair["solver"]] for pair in own]).T
            axes.plot(x, y, marker, color=colour, ms=5, alpha=0.8, label=label)
    ends = np.array(
        [min(axes.get_xlim()[0], axes.get_ylim()[0]), max(*axes.get_xlim(), *axes.get_ylim())]
    )
    axes.plot(ends, ends, color="grey", lw=1, label="Equal", zorder=0)
    axes.set(xlim=ends, ylim=ends)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return embed(figure)


def ratios(facts: dict[str, Any]) -> str:
    figure = Figure(figsize=(4.6, 4.9), layout="constrained")
    axes = figure.add_subplot(xlabel="Mean wind at the hub (m/s)", ylabel="Solver over twin")
    for is_nominal, marker, colour, label in _KINDS:
        if own := [p for p in facts["pairs"] if p["nominal"] == is_nominal and p["twin"] > 0]:
            x, y = np.array([[pair["wind_speed"], pair["solver"] / pair["twin"]] for pair in own]).T
            axes.plot(x, y, marker, color=colour, ms=5, alpha=0.8, label=label)
    factor = facts["factor"]
    axes.axhspan(factor["low"], factor["high"], color="grey", alpha=0.25, lw=0, zorder=0)
    axes.axhline(factor["value"], color="black", lw=1, label="Correction")
    low, high = axes.get_ylim()
    if high > 8 * max(low, 0.0):
        axes.set(yscale="log", autoscaley_on=True)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)
    return embed(figure)
