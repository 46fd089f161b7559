"""A farm's maps, and its reliability against that without wakes."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.report.figures import COLOURS, embed, plain

_MOST_NAMES = 40
_MARKERS = "osD^v<>PXh"


def worst_turbine(plant: dict[str, Any]) -> dict[str, Any]:
    """Its entry among the `turbines`. Its full reliability is the plant's `worst`."""
    return next(own for own in plant["turbines"] if own["name"] == plant["worst"]["name"])


def value_map(turbines: list[dict[str, Any]], values: list[float], label: str) -> str:
    figure, axes = _map(turbines)
    x, y = _places(turbines)
    dots = axes.scatter(x, y, _size(turbines), values, cmap="cividis_r", ec="black", lw=0.4)
    figure.colorbar(dots, label=label, location="bottom", format="{x:.3g}").ax.locator_params(
        nbins=5
    )
    return embed(figure)


def cluster_map(turbines: list[dict[str, Any]]) -> str:
    figure, axes = _map(turbines)
    (x, y), labels = _places(turbines), np.array([own["cluster"] for own in turbines])
    for label, colour, marker in zip(np.unique(labels), cycle(COLOURS), cycle(_MARKERS)):
        own = labels == label
        axes.scatter(x[own], y[own], _size(turbines), colour, marker=marker, label=str(label))
    figure.legend(title="Cluster", loc="outside lower center", ncols=5, frameon=False, fontsize=8)
    return embed(figure)


def probabilities(turbines: list[dict[str, Any]], detail: str, ambient: dict[str, Any]) -> str:
    """`ambient` has each model's facts without wakes."""
    ranked = sorted(turbines, key=lambda own: own["details"][detail]["damage"]["value"])
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot(ylabel="Probability of failure", yscale="log")
    for (name, facts), colour in zip(ambient.items(), cycle(COLOURS)):
        own = [each["details"][detail]["models"][name]["pf"] or np.nan for each in ranked]
        axes.plot(own, "o", color=colour, ms=4, label=name)
        if facts.get("pf"):
            axes.axhline(facts["pf"], color=colour, ls="--", lw=1)
    axes.plot([], [], "--", color="grey", label="without wakes")
    axes.set_xlabel("Turbines, by damage")
    if len(ranked) <= _MOST_NAMES:
        names = [plain(own["name"]) for own in ranked]
        axes.set_xticks(range(len(names)), names, rotation=90, fontsize=8)
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def annual_index(ambient: dict[str, Any], worst: dict[str, Any], lifetime: float) -> str:
    """Both have the `years` of each model."""
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="Year", ylabel="Annual reliability index")
    histories = {name: own["years"] for name, own in worst.items() if "years" in own}
    for (name, own), colour in zip(histories.items(), cycle(COLOURS)):
        for years, style, label in ((own, "-", name), (ambient[name]["years"], "--", None)):
            index = np.array(years["index"], dtype=float)
            axes.plot(years["years"], index, style, color=colour, label=label)
    axes.plot([], [], "--", color="grey", label="without wakes")
    axes.axhline(own["target"], color="black", lw=1, label=f"target {own['target']:g}")
    axes.axvline(lifetime, color="grey", ls=":", label="lifetime")
    axes.set(xlim=(0, own["years"][-1]), ylim=(None, min(axes.get_ylim()[1], 8.0)))
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def _map(turbines: list[dict[str, Any]]) -> tuple[Figure, Axes]:
    """Simulated turbines have a ring."""
    figure = Figure(figsize=(4.6, 4.9), layout="constrained")
    axes = figure.add_subplot(xlabel="East (km)", ylabel="North (km)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    for own, x, y in zip(turbines, *_places(turbines), strict=True):
        if own["source"] == "simulated":
            axes.scatter(x, y, 2.6 * _size(turbines), "none", ec="black", lw=0.8)
        if len(turbines) <= _MOST_NAMES:
            axes.annotate(plain(own["name"]), (x, y), (7, -2), textcoords="offset points", size=6)
    return figure, axes


def _places(turbines: list[dict[str, Any]]) -> np.ndarray:
    places = np.array([[own["x"], own["y"]] for own in turbines]) / 1000
    return (places - places.mean(axis=0)).T


def _size(turbines: list[dict[str, Any]]) -> float:
    return min(55.0, 4000 / len(turbines))
