"""A sample of the stress, the lifetime's cycles, and where its damage is done."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mudline.fatigue import Curve
from mudline.report.figures import BLUE, LABELS, ORANGE, chart, embed, plain
from mudline.report.view import Sample
from mudline.results.lifetime import DetailDamage
from mudline.results.loads import DETAIL, LoadTables

_SHOWN = 600.0  # s
_DECADES = 2.0


def history(sample: Sample, is_stress: bool) -> str:
    label = plain(f"{'Stress' if is_stress else 'Load'} ({sample.unit or 'no unit'})")
    figure, axes = chart(8, 3, xlabel="Time (s)", ylabel=label)
    shown = sample.time <= sample.time[0] + _SHOWN
    axes.plot(sample.time[shown], sample.values[shown], color=BLUE, lw=0.7)
    axes.margins(x=0)
    return embed(figure)


def spectrum(lifetime: DetailDamage, curve: Curve, unit: str) -> str:
    ranges, cycles = lifetime.spectrum
    figure = Figure(figsize=(8, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[2.2, 1])
    line = np.geomspace(ranges[0] / 10**_DECADES, 2 * ranges[0], 200)
    left.loglog(1 / curve.damage(line[:, None]), line, color=ORANGE, label="S-N curve")
    left.loglog(np.cumsum(cycles), ranges, color=BLUE, lw=2, label="Cycles in the lifetime")
    left.set(xlabel="Cycles", ylabel=plain(f"Range ({unit})"), ylim=line[[0, -1]])
    left.set_xlim(right=100 * cycles.sum())
    left.legend(frameon=False, loc="lower left")
    damage = curve.damage(ranges[:, None], cycles[:, None])
    right.plot(100 * np.cumsum(damage) / damage.sum(), ranges, color=BLUE, lw=2)
    right.set(xlabel="Damage from larger ranges (%)", xlim=(-2, 102))
    for axes in (left, right):
        axes.grid(alpha=0.3)
    return embed(figure)


def in_bins(tables: LoadTables, detail: str, axis: str) -> str:
    """The runs' damage along the `axis`, which is the wind's speed or its sector."""
    places, damage = (
        tables.data[axis].data,
        tables.data[f"damage_by_{axis}"].sel(detail=detail).data,
    )
    width = 0.85 * (np.diff(places).min() if len(places) > 1 else 1.0)
    label = "Wind from (°)" if axis == "sector" else LABELS[axis]
    figure, axes = chart(4.4, 4.4, xlabel=label, ylabel="Damage")
    axes.bar(places, damage, width, color=BLUE)
    if axis == "sector":
        axes.set(xlim=(-20, 360), xticks=np.arange(0, 361, 90))
    axes.yaxis.set_major_formatter("{x:.3g}")
    return embed(figure)


def markov(tables: LoadTables, detail: str) -> str:
    labels = tables.labels
    (row,) = labels.index[(labels["kind"] == DETAIL) & (labels["name"] == detail)]
    data, unit = tables.data.isel(history=row), plain(labels["unit"][row])
    figure, axes = chart(4.8, 4.4, xlabel=f"Mean ({unit})", ylabel=f"Range ({unit})")
    # A logarithmic colour scale would take longer to label than the whole figure takes to draw.
    decades = np.ma.log10(np.ma.masked_less(data["markov"].data, 1e-3))
    ends = []
    for centres in (data["mean"].data, data["range"].data):
        half = np.diff(centres[:2]).sum() / 2 or 0.5
        ends += [centres[0] - half, centres[-1] + half]
    style: dict[str, Any] = {"origin": "lower", "aspect": "auto", "extent": ends, "cmap": "cividis"}
    image = axes.imshow(decades, interpolation="none", **style)
    figure.colorbar(image, label="log₁₀ of the cycles in the lifetime")
    return embed(figure)
