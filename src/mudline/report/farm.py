"""A farm's maps, and its reliability against that without wakes."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.report.figures import COLOURS, chart, embed, legend_below, plain
from mudline.results.assessment import Assessment
from mudline.results.farm import TurbineSummary

_MOST_NAMES = 40
_MARKERS = "osD^v<>PXh"


def value_map(turbines: list[TurbineSummary], values: list[float], label: str) -> str:
    figure, axes = _map(turbines)
    x, y = _places(turbines)
    dots = axes.scatter(x, y, _size(turbines), values, cmap="cividis_r", ec="black", lw=0.4)
    scale = figure.colorbar(dots, label=label, location="bottom", format="{x:.3g}")
    scale.ax.locator_params(nbins=5)
    return embed(figure)


def cluster_map(turbines: list[TurbineSummary]) -> str:
    figure, axes = _map(turbines)
    x, y = _places(turbines)
    labels = np.array([turbine.cluster for turbine in turbines])
    for label, colour, marker in zip(np.unique(labels), cycle(COLOURS), cycle(_MARKERS)):
        rows = labels == label
        axes.scatter(x[rows], y[rows], _size(turbines), colour, marker=marker, label=str(label))
    legend_below(figure, 5, title="Cluster", fontsize=8)
    return embed(figure)


def probabilities(turbines: list[TurbineSummary], detail: str, ambient: Assessment) -> str:
    """`ambient` is the detail's assessment without wakes."""
    ranked = sorted(turbines, key=lambda turbine: turbine.details[detail].damage.value)
    figure, axes = chart(8, 4, ylabel="Probability of failure", yscale="log")
    for (name, model), colour in zip(ambient.models.items(), cycle(COLOURS)):
        pf = [turbine.details[detail].models[name].pf or np.nan for turbine in ranked]
        axes.plot(pf, "o", color=colour, ms=4, label=name)
        if model.pf:
            axes.axhline(model.pf, color=colour, ls="--", lw=1)
    axes.plot([], [], "--", color="grey", label="without wakes")
    axes.set_xlabel("Turbines, by damage")
    if len(ranked) <= _MOST_NAMES:
        names = [plain(turbine.name) for turbine in ranked]
        axes.set_xticks(range(len(names)), names, rotation=90, fontsize=8)
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def annual_index(ambient: Assessment, worst: Assessment, lifetime: float) -> str:
    figure, axes = chart(8, 4, xlabel="Year", ylabel="Annual reliability index")
    for (name, years), colour in zip(worst.by_year.items(), cycle(COLOURS)):
        for line, style, label in ((years, "-", name), (ambient.by_year[name], "--", None)):
            index = np.array(line.index, dtype=float)
            axes.plot(line.years, index, style, color=colour, label=label)
    axes.plot([], [], "--", color="grey", label="without wakes")
    axes.axhline(years.target, color="black", lw=1, label=f"target {years.target:g}")
    axes.axvline(lifetime, color="grey", ls=":", label="lifetime")
    axes.set(xlim=(0, years.years[-1]), ylim=(None, min(axes.get_ylim()[1], 8.0)))
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def _map(turbines: list[TurbineSummary]) -> tuple[Figure, Axes]:
    """Simulated turbines have a ring."""
    figure, axes = chart(4.6, 4.9, xlabel="East (km)", ylabel="North (km)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    for turbine, x, y in zip(turbines, *_places(turbines), strict=True):
        if turbine.source == "simulated":
            axes.scatter(x, y, 2.6 * _size(turbines), "none", ec="black", lw=0.8)
        if len(turbines) <= _MOST_NAMES:
            axes.annotate(plain(turbine.name), (x, y), (7, -2), textcoords="offset points", size=6)
    return figure, axes


def _places(turbines: list[TurbineSummary]) -> np.ndarray:
    places = np.array([[turbine.x, turbine.y] for turbine in turbines]) / 1000
    return (places - places.mean(axis=0)).T


def _size(turbines: list[TurbineSummary]) -> float:
    return min(55.0, 4000 / len(turbines))
