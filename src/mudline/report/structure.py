"""The support structure's drawing, its Campbell diagram, and its welds' damage against height."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.config import Config
from mudline.config.structure import StructureSettings
from mudline.report.figures import BLUE, GREEN, ORANGE, chart, embed, legend_below
from mudline.report.moorings import SEABED, WATER, draw_lines
from mudline.results.structure import StructureSummary, WeldSummary
from mudline.structure.cans import cans_of, joint_at, joint_heights, point_masses_of
from mudline.turbine import Turbine
from mudline.turbine.ground import Ground

_STEEL, _SOILS = "#4d5866", (SEABED, "#d4c096")
_HALF_WIDTH = 3.4  # Of the drawing, in the greatest diameter.
_SIDES = {"outside": ("o", BLUE), "inside": ("s", ORANGE)}
_SMALLEST = 1e-4  # Of the largest damage. Less is drawn at the axis's end.


def overview(turbine: Turbine, summary: StructureSummary, config: Config) -> Figure:
    """The drawing, the walls and the Campbell diagram, side by side, above any mooring lines."""
    figure = Figure(figsize=(12, 10 if turbine.floater else 7), layout="constrained")
    rows, heights = ("abc\ndde", [7, 3.5]) if turbine.floater else ("abc", [1])
    axes = figure.subplot_mosaic(rows, width_ratios=[3, 2, 5], height_ratios=heights)
    left, middle, right = (axes[name] for name in "abc")
    if turbine.floater:
        draw_lines(axes["d"], axes["e"], turbine, config)
    middle.sharey(left)
    _elevation(left, turbine)
    _walls(middle, turbine)
    _campbell(right, summary, config)
    figure.legend(loc="outside lower right", ncols=3, frameon=False, fontsize=9)
    return figure


def drawing(turbine: Turbine, welds: Sequence[WeldSummary]) -> str:
    """With the walls, and the damage and the utilisation of any `welds`, at the same heights."""
    panels = 4 if welds else 2
    figure = Figure(figsize=(2 + 2.2 * panels, 6.8), layout="constrained")
    axes = figure.subplots(1, panels, sharey=True, width_ratios=[3, 1.8, 2.6, 2.6][:panels])
    _elevation(axes[0], turbine)
    _walls(axes[1], turbine)
    if welds:
        _along_height(axes[2], axes[3], welds)
        worst = max(welds, key=lambda weld: weld.utilisation)
        axes[0].plot(np.array([-0.5, 0.5]) * worst.diameter, [worst.height] * 2, color=ORANGE, lw=3)
        for panel in axes:
            panel.axhline(worst.height, color=ORANGE, lw=0.6, ls=":")
        legend_below(figure, 4, fontsize=9)
    return embed(figure)


def campbell(summary: StructureSummary, config: Config) -> str:
    figure, axes = chart(6.4, 4.6)
    _campbell(axes, summary, config)
    legend_below(figure, 3, fontsize=9)
    return embed(figure)


def _elevation(axes: Axes, turbine: Turbine) -> None:
    cans, pile, top = cans_of(turbine.tubes), turbine.monopile, turbine.tower.height[-1]
    reach = _HALF_WIDTH * max(max(can.diameters) for can in cans)
    bottom = min(turbine.toe, 0.0) - 0.04 * (top - turbine.toe)
    if turbine.floater:  # The hull's shape is not known, so a bar stands for it.
        axes.axhspan(bottom, 0, color=WATER, lw=0)
        axes.fill_betweenx(
            [bottom, turbine.toe], -0.8 * reach, 0.8 * reach, color="#e2e6eb", lw=0, alpha=0.8
        )
        axes.text(0, turbine.toe / 2, "Hull", ha="center", va="center", fontsize=8)
    else:
        axes.axhspan(bottom, -turbine.environment.water_depth, color=_SOILS[0], lw=0)
    if pile:
        if pile.ground:
            _ground(axes, pile.ground, turbine, reach, bottom)
        axes.axhspan(turbine.seabed, 0, color=WATER, lw=0)
        axes.text(-0.97 * reach, 0, "Mean sea level", va="bottom", fontsize=8, color=BLUE)
        if growth := pile.marine_growth:
            grown = np.clip(growth.height, turbine.seabed, top)
            radii = np.array([turbine.size_at(z)[0] / 2 + 0.02 * reach for z in grown])
            axes.fill_betweenx(grown, -radii, radii, color=GREEN, lw=0)
    heights = [z for can in cans for z in (can.bottom, can.top)]
    radii = np.array([size / 2 for can in cans for size in can.diameters])
    axes.fill_betweenx(
        heights, -radii, radii, facecolor="#eef1f4", edgecolor=_STEEL, lw=1, zorder=2
    )
    joints = joint_heights(turbine)
    ends = np.array([joint_at(cans, height).size[0] / 2 for height in joints])
    axes.hlines(joints, -ends, ends, color=_STEEL, lw=0.5 if len(joints) < 80 else 0.15)
    for height, mass in point_masses_of(turbine).items():
        axes.plot(0, height, "D", color=_STEEL, ms=5)
        axes.text(0.2 * reach, height, f"{mass / 1e3:,.4g} t", va="center", fontsize=8)
    axes.set(xlim=(-reach, reach), ylim=(bottom, top + 0.02 * (top - bottom)), xlabel="Radius (m)")
    axes.set_ylabel(
        f"Height above {'mean sea level' if pile or turbine.floater else 'the ground'} (m)"
    )


def _ground(axes: Axes, ground: Ground, turbine: Turbine, reach: float, bottom: float) -> None:
    for layer, colour in zip(ground.layers, cycle(_SOILS)):
        high, low = turbine.foot - layer.top, max(turbine.foot - layer.bottom, bottom)
        if high > low:
            axes.axhspan(low, high, color=colour, lw=0)
        if high - low > 0.02 * (turbine.hub_height - bottom):
            name = (
                layer.kind.replace("pisa_", "PISA ") if "_" in layer.kind else f"API {layer.kind}"
            )
            axes.text(-0.97 * reach, (high + low) / 2, name, va="center", fontsize=8)
    if depth := ground.local_scour:
        radius = turbine.size_at(turbine.foot)[0] / 2
        sides = np.array([-radius - 1.7 * depth, -radius, radius, radius + 1.7 * depth])
        axes.fill(sides, turbine.seabed - np.array([0, depth, depth, 0]), color=WATER, lw=0)


def _walls(axes: Axes, turbine: Turbine) -> None:
    cans = [can for can in cans_of(turbine.tubes) if all(can.walls)]
    walls = [1e3 * wall for can in cans for wall in can.walls]
    axes.plot(walls, [z for can in cans for z in (can.bottom, can.top)], color=_STEEL)
    axes.set(xlabel="Wall (mm)", xlim=(0, None))
    axes.grid(alpha=0.3)


def _along_height(left: Axes, right: Axes, welds: Sequence[WeldSummary]) -> None:
    least = _SMALLEST * max(weld.total.value for weld in welds)
    groups = {side: [w for w in welds if (w.kind, w.side) == ("girth", side)] for side in _SIDES}
    groups["attachment"] = [weld for weld in welds if weld.kind == "attachment"]
    for name, group in ((name, group) for name, group in groups.items() if group):
        (marker, colour), heights = _SIDES.get(name, ("^", GREEN)), [w.height for w in group]
        ends = [(w.total.value, w.total.low, w.total.high or w.total.value) for w in group]
        value, low, high = np.maximum(ends, least).T
        style: dict[str, Any] = {"color": colour, "ms": 4 if len(welds) < 150 else 2}
        left.hlines(heights, low, high, color=colour, lw=1)
        left.plot(value, heights, marker, label=name.capitalize(), **style)
        right.plot([weld.utilisation for weld in group], heights, marker, **style)
    right.axvline(1, color="black", lw=1, ls="--", label="Limit")
    left.set(xlabel="Total damage", xscale="log")
    right.set(xlabel="Utilisation", xlim=(0, None))
    for axes in (left, right):
        axes.grid(alpha=0.3)


def _campbell(axes: Axes, summary: StructureSummary, config: Config) -> None:
    (low, high), margin = (
        summary.rotor_frequencies,
        (config.structure or StructureSettings()).frequency_margin,
    )
    speeds, planes = np.array([0.0, 1.15 * high]), dict(summary.frequencies)
    shown = max([3.5 * high, *(1.25 * values[0] for values in planes.values() if values)])
    axes.axvspan(60 * low, 60 * high, color="#e2e6eb", lw=0, label="Operating range")
    for harmonic in (1, 3, 6):
        axes.plot(60 * speeds, harmonic * speeds, color=_STEEL, lw=1)
        place = min(1.08 * high, 0.93 * shown / harmonic)
        axes.text(
            60 * place, harmonic * place, f"{harmonic}P ", ha="right", va="bottom", fontsize=9
        )
    for harmonic, label in (1, f"1P and 3P, with {margin:.0%} margin"), (3, None):
        band = harmonic * low * (1 - margin), harmonic * high * (1 + margin)
        axes.axhspan(*band, color=ORANGE, alpha=0.13, lw=0, label=label)
    for (plane, values), colour, dashes in zip(
        planes.items(), (BLUE, GREEN), ("-", "--"), strict=True
    ):
        for order, value in enumerate((value for value in values if value < shown), 1):
            label = f"{plane.replace('_', '-').capitalize()} {order}: {value:.3f} Hz"
            axes.axhline(value, color=colour, ls=dashes, lw=1.6, label=label)
    axes.set(xlabel="Rotor speed (rpm)", ylabel="Frequency (Hz)", xlim=60 * speeds, ylim=(0, shown))
