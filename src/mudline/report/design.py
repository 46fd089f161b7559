"""The simulated conditions among the site's, and the system points."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from mudline.report.figures import LABELS, ORANGE, embed

_MOST_DOTS = 20_000
_NAMES = {
    "wind_speed": "Hub wind (m/s)",
    "wind_std": "Standard deviation of the wind (m/s)",
    "hs": "Hs (m)",
    "tp": "Tp (s)",
}


def conditions(site: pd.DataFrame, chosen: pd.DataFrame, x: str, y: str) -> str:
    figure = Figure(figsize=(4.6, 4.6), layout="constrained")
    axes, shown = (
        figure.add_subplot(xlabel=_NAMES[x], ylabel=_NAMES[y]),
        site.iloc[:: len(site) // _MOST_DOTS + 1],
    )
    axes.plot(shown[x], shown[y], ".", color="#b4bcc6", ms=2.5, rasterized=True, label="The site")
    axes.plot(
        chosen[x],
        chosen[y],
        "o",
        color=ORANGE,
        ms=3,
        rasterized=len(chosen) > 500,
        label="Simulated",
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False, markerscale=2)
    return embed(figure)


def system_points(lifetime: xr.Dataset, names: list[str]) -> str:
    figure = Figure(figsize=(4.6, 4.6), layout="constrained")
    axes = figure.add_subplot(xlabel=LABELS.get(names[0], names[0]), ylabel="System point")
    x, y = lifetime[names[0]].data, range(1, lifetime.sizes["system_point"] + 1)
    if names[1:]:
        y = lifetime[names[1]].data
        axes.set_ylabel(LABELS.get(names[1], names[1]))
    axes.plot(x[1:], y[1:], "o", color=ORANGE, ms=5, label="Simulated")
    axes.plot(x[0], y[0], "*", color="black", ms=13, label="Nominal")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return embed(figure)
