"""A floater's mooring lines: their plan, their shapes at rest, and their utilisation."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.arrays import Floats
from mudline.config import Config
from mudline.report.figures import BLUE, GREEN, ORANGE, embed, legend_below
from mudline.results.structure import LineSummary
from mudline.structure.floating.hull import turning
from mudline.turbine import Turbine

WATER, SEABED = "#d6eaf8", "#e8d9b5"
_COLOURS = BLUE, ORANGE, GREEN, "#8e5ea2", "#4d5866", "#b8860b"


def drawing(turbine: Turbine, lines: Sequence[LineSummary], config: Config) -> str:
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    axes = figure.subplot_mosaic("ab\nac", width_ratios=[2, 3])
    draw_lines(axes["a"], axes["b"], turbine, config)
    _utilisation(axes["c"], lines)
    legend_below(figure, 6, fontsize=9)
    return embed(figure)


def draw_lines(above: Axes, beside: Axes, turbine: Turbine, config: Config) -> None:
    from mudline.simulators.builtin.floating.model import floating_of

    nodes, facing = floating_of(turbine).lines_at_rest[0], config.simulator.facing
    for number, (line, colour) in enumerate(zip(nodes.swapaxes(0, 1), cycle(_COLOURS)), 1):
        east, north = _on_map(line, facing)
        above.plot(east, north, color=colour, label=f"Line {number}")
        above.plot(east[0], north[0], "s", color=colour, ms=5)
        beside.plot(np.hypot(*(line[:, :2] - line[-1, :2]).T), line[:, 2], color=colour)
    above.plot(0, 0, "o", color="#4d5866", ms=6)
    names = ("x (m)", "y (m)") if facing is None else ("East (m)", "North (m)")
    above.set(aspect="equal", adjustable="datalim", xlabel=names[0], ylabel=names[1])
    above.grid(alpha=0.3)
    depth = turbine.environment.water_depth
    beside.axhspan(-depth, 0, color=WATER, lw=0, zorder=0)
    beside.axhspan(-1.08 * depth, -depth, color=SEABED, lw=0, zorder=0)
    beside.set(
        xlabel="From the fairlead (m)", ylabel="Height (m)", ylim=(-1.08 * depth, 0.08 * depth)
    )


def _on_map(points: Floats, facing: float | None) -> Floats:
    """East and north. A wind from `facing` blows along the hull's x axis."""
    return turning(0.0 if facing is None else 270 - facing)[:2, :2] @ points[:, :2].T


def _utilisation(axes: Axes, lines: Sequence[LineSummary]) -> None:
    for number in sorted({point.line for point in lines if point.line}):
        own, colour = [p for p in lines if p.line == number], _COLOURS[(number - 1) % len(_COLOURS)]
        ends = [
            (p.total.low * p.safety_factor, (p.total.high or p.total.value) * p.safety_factor)
            for p in own
        ]
        places = [point.distance or 0.0 for point in own]
        axes.vlines(places, *np.transpose(ends), color=colour, lw=1)
        axes.plot(places, [point.utilisation for point in own], "o-", color=colour, ms=4, lw=0.8)
    axes.axhline(1, color="black", lw=1, ls="--", label="Limit")
    axes.set(xlabel="Along the line from the fairlead (m)", ylabel="Utilisation", ylim=(0, None))
    axes.grid(alpha=0.3)
