"""The twin against its reference solver."""

import math

import numpy as np

from mudline.arrays import Floats
from mudline.report.figures import BLUE, ORANGE, chart, embed, legend_below
from mudline.results.damage import Correction

_KINDS = (True, "o", BLUE, "Nominal system"), (False, "^", ORANGE, "Other system points")
_HOUR = 3600.0


def pairs(correction: Correction) -> str:
    figure, axes = chart(4.6, 4.9, xscale="log", yscale="log")
    axes.set(xlabel="Twin: damage in an hour", ylabel="Reference solver: damage in an hour")
    for is_nominal, marker, colour, label in _KINDS:
        x, y = _HOUR * _columns(correction, is_nominal, "twin", "solver")
        if len(x):
            axes.plot(x, y, marker, color=colour, ms=5, alpha=0.8, label=label)
    limits = *axes.get_xlim(), *axes.get_ylim()
    ends = min(limits), max(limits)
    axes.plot(ends, ends, color="grey", lw=1, label="Equal", zorder=0)
    axes.set(xlim=ends, ylim=ends)
    legend_below(figure, 3, fontsize=8)
    return embed(figure)


def ratios(correction: Correction) -> str:
    figure, axes = chart(4.6, 4.9, xlabel="Mean wind at the hub (m/s)", ylabel="Solver over twin")
    for is_nominal, marker, colour, label in _KINDS:
        speed, twin, solver = _columns(correction, is_nominal, "wind_speed", "twin", "solver")
        if (kept := twin > 0).any():
            x, y = speed[kept], solver[kept] / twin[kept]
            axes.plot(x, y, marker, color=colour, ms=5, alpha=0.8, label=label)
    factor = correction.factor
    axes.axhspan(factor.low, factor.high or math.inf, color="grey", alpha=0.25, lw=0, zorder=0)
    axes.axhline(factor.value, color="black", lw=1, label="Correction")
    low, high = axes.get_ylim()
    if high > 8 * max(low, 0.0):
        axes.set(yscale="log", autoscaley_on=True)
    legend_below(figure, 3, fontsize=8)
    return embed(figure)


def _columns(correction: Correction, is_nominal: bool, *keys: str) -> Floats:
    chosen = [pair for pair in correction.pairs if pair["nominal"] == is_nominal]
    return np.array([[pair[key] for pair in chosen] for key in keys], dtype=float)
