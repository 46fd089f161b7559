"""The report's figures, as SVG, in colours that colour-blind readers can tell apart."""

import base64
import io
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator

from mudline.surrogate import Surrogate

BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#E69F00", "#56B4E9")
LABELS = {
    "wind_speed": "Hub wind (m/s)",
    "wind_std": "Standard deviation of the wind (m/s)",
    "hs": "Hs (m)",
    "tp": "Tp (s)",
}
_SYSTEM_LABELS = {"soil": "Soil stiffness factor", "yaw": "Yaw error (deg)"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def damage_rose(lifetime: xr.Dataset) -> str:
    nominal = lifetime.isel(system_point=0)
    closed = nominal.isel(azimuth=[*range(nominal.sizes["azimuth"]), 0])
    angle = np.unwrap(np.radians(closed["azimuth"]))
    figure = Figure(figsize=(4.6, 4.9), layout="constrained")
    axes = compass(figure)
    low, high, normal = closed["low"], closed["high"], closed["normal_stress_damage"]
    if np.isfinite(high).all():
        axes.fill_between(angle, low, high, color=BLUE, alpha=0.2, lw=0, label="95% interval")
    axes.plot(angle, closed["damage"], color=BLUE, lw=2, label="Stationary runs")
    if "total" in closed and (closed["total"] != closed["damage"]).any():
        axes.plot(angle, closed["total"], color="black", lw=1.5, label="With events, long cycles")
    axes.plot(angle, normal, "--", color=ORANGE, lw=1.2, label="Normal stress alone")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter("{x:.3g}")
    legend_below(figure, 2, fontsize=8)
    return embed(figure)


def surrogate_map(surrogate: Surrogate, names: list[str]) -> str:
    figure, axes = chart(5.2, 4.2, xlabel=system_label(names[0]))
    inputs = surrogate.inputs
    lines = [np.linspace(column.min(), column.max(), 50) for column in inputs.T]
    if len(names) == 1:
        axes.plot(lines[0], np.exp(surrogate.predict(lines[0])), color=BLUE)
        axes.plot(inputs[:, 0], np.exp(surrogate.values), "o", color="black", ms=4)
        axes.set_ylabel("Lifetime damage")
        return embed(figure)
    (soil, yaw), rows = np.meshgrid(*lines[:2]), np.tile(inputs[0], (len(lines[0]) ** 2, 1))
    rows[:, 0], rows[:, 1] = soil.ravel(), yaw.ravel()
    damage = np.exp(surrogate.predict(rows)).reshape(soil.shape)
    levels = np.geomspace(0.999 * damage.min(), 1.001 * damage.max(), 13)
    filled = axes.contourf(soil, yaw, damage, levels, cmap="cividis", norm="log")
    scale = figure.colorbar(filled, label="Lifetime damage", format="{x:.3g}", ticks=levels[::2])
    scale.minorticks_off()
    axes.plot(*inputs[1:, :2].T, "o", mfc="white", mec="black", ms=5, clip_on=False)
    axes.plot(*inputs[0, :2], "*", mfc="white", mec="black", ms=13, clip_on=False)
    axes.set_ylabel(system_label(names[1]))
    return embed(figure)


def surrogate_check(surrogate: Surrogate) -> str:
    figure, axes = chart(4.4, 4.2)
    axes.set(xlabel="Simulated damage", ylabel="Predicted from the other points")
    simulated, predicted = np.exp(surrogate.values), np.exp(surrogate.leave_one_out)
    axes.axline((simulated[0], simulated[0]), slope=1, color="grey", lw=1)
    axes.plot(simulated, predicted, "o", color=BLUE, ms=5)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter("{x:.3g}")
    return embed(figure)


def chart(width: float, height: float, **settings: Any) -> tuple[Figure, Axes]:
    """A figure of that size in inches, and its one set of axes, which takes the `settings`."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot(**settings)


def legend_below(figure: Figure, columns: int, **style: Any) -> None:
    figure.legend(loc="outside lower center", ncols=columns, frameon=False, **style)


def system_label(name: str) -> str:
    return _SYSTEM_LABELS.get(name, name)


def compass(figure: Figure) -> Any:
    """Polar axes with north at the top."""
    axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_locator(MaxNLocator(4))
    axes.tick_params(axis="y", labelsize=8)
    return axes


def plain(text: str) -> str:
    """Matplotlib takes what stands between dollar signs for a formula."""
    return text.replace("$", r"\$")


def embed(figure: Figure) -> str:
    """A data address. The same figure always gives the same bytes."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_locator(), LogLocator):
                _thin_ticks(axis)
    stream = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "mudline"}):
        # `savefig` would draw the figure once more beforehand, only to lay it out.
        figure.set_dpi(110)
        FigureCanvasSVG(figure).print_svg(stream, metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()


def _thin_ticks(axis: Axis) -> None:
    """On a short log axis, Matplotlib labels so many minor ticks that they overlap."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if decades > 0.8 else MaxNLocator(4))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_locator(NullLocator())
    else:  # Its own labels are formulas, whose parser and fonts take longer than a whole figure.
        axis.set_major_formatter(_power_of_ten)
        axis.set_minor_formatter(NullFormatter())


def _power_of_ten(value: float, position: float) -> str:
    factor, exponent = f"{value:.0e}".split("e") if 0 < value < np.inf else ("1", "0")
    return f"{factor}×" * (factor != "1") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
