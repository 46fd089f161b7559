"""The simulated conditions among the site's, and the system points."""

import pandas as pd
import xarray as xr

from mudline.report.figures import LABELS, ORANGE, chart, embed, legend_below, system_label

_MOST_DOTS = 20_000


def conditions(site: pd.DataFrame, chosen: pd.DataFrame, x: str, y: str) -> str:
    figure, axes = chart(4.6, 4.6, xlabel=LABELS[x], ylabel=LABELS[y])
    shown = site.iloc[:: len(site) // _MOST_DOTS + 1]
    axes.plot(shown[x], shown[y], ".", color="#b4bcc6", ms=2.5, rasterized=True, label="The site")
    is_dense = len(chosen) > 500
    axes.plot(chosen[x], chosen[y], "o", color=ORANGE, ms=3, rasterized=is_dense, label="Simulated")
    legend_below(figure, 2, markerscale=2)
    return embed(figure)


def system_points(lifetime: xr.Dataset, names: list[str]) -> str:
    figure, axes = chart(4.6, 4.6, xlabel=system_label(names[0]), ylabel="System point")
    x, y = lifetime[names[0]].data, range(1, lifetime.sizes["system_point"] + 1)
    if names[1:]:
        y = lifetime[names[1]].data
        axes.set_ylabel(system_label(names[1]))
    axes.plot(x[1:], y[1:], "o", color=ORANGE, ms=5, label="Simulated")
    axes.plot(x[0], y[0], "*", color="black", ms=13, label="Nominal")
    legend_below(figure, 2)
    return embed(figure)
