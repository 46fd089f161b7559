"""Figures of a site. Each takes its conditions as a table."""

import calendar
from itertools import pairwise, permutations
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mudline.arrays import Floats
from mudline.config.site_models import PARTITIONS, SYSTEMS
from mudline.report.figures import BLUE, LABELS, ORANGE, compass, embed, legend_below
from mudline.site.models.variables import MISALIGNMENT, with_misalignment

_LABELS = LABELS | {
    "wind_std": "Wind std. dev. (m/s)",  # A panel has no room for the whole name.
    "wind_direction": "Wind from (°)",
    "wave_direction": "Waves from (°)",
    "shear_exponent": "Shear exponent",
    "air_density": "Density (kg/m³)",
    "inflow_angle": "Inflow (°)",
    "water_level": "Water level (m)",
    "current_speed": "Current (m/s)",
    "current_direction": "Current to (°)",
    "wind_sea_hs": "Hs of the wind sea (m)",
    "swell_hs": "Hs of the swell (m)",
    MISALIGNMENT: "Misalignment (°)",
}
_ROSES = {"wind": ("wind_direction", "wind_speed"), "waves": ("wave_direction", "hs")}
_ROSES |= {system: (direction, hs) for system, (hs, _, direction) in SYSTEMS.items()}
_SECTORS = 12
_DOTS = 1500
_IN_A_ROW = 4


def site_figures(
    table: pd.DataFrame, record: pd.DataFrame | None, days: list[float] | None
) -> dict[str, str]:
    """The report's figures that the site has data for. `record` is what a model was fitted to."""
    drawn = {}
    for name in _panels(table, days):
        figure = Figure(figsize=(4.4, 4.4), layout="constrained")
        _panel(figure, name, table, days)
        drawn[name] = embed(figure)
    if len(_varying(table).columns) > 1:
        figure = Figure(figsize=(9, 9))
        _copulogram(figure.add_axes((0.06, 0.06, 0.93, 0.93)), table, record)
        drawn["copulogram"] = embed(figure)
    return drawn


def record_figure(table: pd.DataFrame, days: list[float] | None) -> Figure:
    """All of them on one page, below the record over time."""
    names = _panels(table, days)
    rows = np.array_split(names, -(-len(names) // _IN_A_ROW)) if names else []
    heights = [3] * ("time" in table) + [4] * len(rows) + [10]
    figure = Figure(figsize=(13, sum(heights)), layout="constrained")
    parts = list(figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0])
    if "time" in table:
        _over_time(parts.pop(0), table)
    for strip, row in zip(parts, rows, strict=False):
        for part, name in zip(strip.subfigures(1, len(row), squeeze=False)[0], row, strict=True):
            _panel(part, name, table, days)
    _copulogram(parts[-1].add_subplot(), table, None)
    return figure


def _panels(table: pd.DataFrame, days: list[float] | None) -> list[str]:
    given = {key for keys in _ROSES.values() for key in keys if key in table and table[key].any()}
    roses = [name for name, keys in _ROSES.items() if given.issuperset(keys)]
    return ["coverage"] * bool(days) + roses + [MISALIGNMENT] * (MISALIGNMENT in _varying(table))


def _varying(table: pd.DataFrame) -> pd.DataFrame:
    """Without the partitions, which would make the panels too small to read."""
    variables = with_misalignment(table).drop(columns=list(PARTITIONS), errors="ignore")
    return variables.loc[:, variables.max() > variables.min()]


def _panel(figure: Any, name: str, table: pd.DataFrame, days: list[float] | None) -> None:
    if name in _ROSES:
        _rose(figure, table, *_ROSES[name])
    elif name == MISALIGNMENT:
        _misalignment(figure, table)
    else:
        axes = figure.add_subplot(ylabel="Days of usable data", xlabel="Month")
        initials = [month[0] for month in calendar.month_abbr[1:]]
        axes.bar(range(12), days, color=BLUE, tick_label=initials)


def _misalignment(figure: Any, table: pd.DataFrame) -> None:
    axes, edges = figure.add_subplot(), np.arange(-180, 181, 15)
    axes.set(xlabel="Waves' direction less the wind's (°)", ylabel="Share of the time (%)")
    angles, speed = with_misalignment(table)[MISALIGNMENT], table["wind_speed"]
    samples = angles, angles[speed >= speed.quantile(0.8)]
    overall, strongest = (100 * np.histogram(rows, edges)[0] / len(rows) for rows in samples)
    axes.stairs(overall, edges, label="All", fill=True, color=BLUE, alpha=0.6)
    axes.stairs(strongest, edges, label="Strongest fifth of winds", color=ORANGE, lw=2)
    axes.set_xticks(edges[::6])
    legend_below(figure, 2, fontsize=8)


def _rose(figure: Any, table: pd.DataFrame, direction: str, size: str) -> None:
    axes, width = compass(figure), 360 / _SECTORS
    locator = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10])
    levels = np.asarray(locator.tick_values(0, table[size].quantile(0.97)))[:-1]
    bins: Any = [np.arange(_SECTORS + 1) * width, [*levels, np.inf]]
    counts = np.histogram2d((table[direction] + width / 2) % 360, table[size], bins)[0]
    shares = 100 * counts / len(table)
    labels = [f"{low:g}–{high:g}" for low, high in pairwise(levels)] + [f"≥ {levels[-1]:g}"]
    colours = mpl.colormaps["cividis_r"](np.linspace(0, 1, len(levels)))
    centres, bar_width = np.radians(bins[0][:-1]), np.radians(0.9 * width)
    for i, (label, colour) in enumerate(zip(labels, colours, strict=True)):
        below = shares[:, :i].sum(axis=1)
        axes.bar(centres, shares[:, i], bar_width, below, color=colour, label=label)
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.set_rlabel_position(width * shares.sum(axis=1).argmin())
    compact = {"fontsize": 8, "columnspacing": 0.8, "handlelength": 1}
    legend_below(figure, len(labels), title=_LABELS[size], **compact)


def _over_time(figure: Any, table: pd.DataFrame) -> None:
    timed = table.dropna(subset="time")
    timed = timed.iloc[:: len(timed) // 100_000 + 1]
    keys = [key for key in ("wind_speed", "hs") if key in table]
    panels = figure.subplots(len(keys), squeeze=False, sharex=True)[:, 0]
    for axes, key in zip(panels, keys, strict=True):
        times = timed["time"].to_numpy().astype("datetime64[s]")
        axes.plot(times, timed[key], ".", ms=1, color=BLUE, rasterized=True)
        axes.set_ylabel(_LABELS[key])


def _copulogram(axes: Any, table: pd.DataFrame, record: pd.DataFrame | None) -> None:
    """Marginals on the diagonal, values above it and ranks below (Fekhari et al. 2024).

    One set of axes holds all panels, as dozens of their own would take seconds.
    """
    keys, rng = list(_varying(table)), np.random.default_rng(0)
    layers = [with_misalignment(rows)[keys] for rows in (table, record) if rows is not None]
    low, high = pd.concat(layers).min(), pd.concat(layers).max()
    scaled_layers = [((rows - low) / (high - low)).to_numpy() for rows in layers]
    count = len(keys)

    def inside(cell: int, shares: Floats) -> Floats:
        return cell + 0.05 + 0.9 * shares

    for scaled, colour in zip(scaled_layers, (BLUE, ORANGE), strict=False):
        dots = pd.DataFrame(scaled[rng.permutation(len(scaled))[:_DOTS]])
        shown = {True: dots.to_numpy(), False: dots.rank(method="first", pct=True).to_numpy()}
        pairs = list(permutations(range(count), 2))
        x = np.ravel([inside(col, shown[col > row][:, col]) for row, col in pairs])
        y = np.ravel([inside(count - 1 - row, shown[col > row][:, row]) for row, col in pairs])
        axes.plot(x, y, ".", ms=2.4, mew=0, color=colour, alpha=0.55, rasterized=True)
        for i in range(count):
            density, edges = np.histogram(scaled[:, i], 24, (0, 1), density=True)
            peak = np.histogram(scaled_layers[0][:, i], edges, density=True)[0].max()
            heights = inside(count - 1 - i, np.minimum(0.7 * density / peak, 0.85))
            axes.stairs(heights, inside(i, edges), baseline=count - 0.95 - i, color=colour, lw=1.2)
    for i, key in enumerate(keys):
        span = f"{low[key]:.3g} to {high[key]:.3g}"
        axes.text(i + 0.5, count - i - 0.06, span, ha="center", va="top", fontsize=8)
    labels = [_LABELS[key] for key in keys]
    axes.set(xlim=(0, count or 1), ylim=(0, count or 1))
    axes.set_xticks(np.arange(count) + 0.5, labels)
    axes.set_yticks(np.arange(count) + 0.5, labels[::-1], rotation=90, va="center")
    axes.tick_params(length=0, labelsize=9 if count < 8 else 7)
    axes.hlines(range(1, count), 0, count, color="grey", lw=0.5)
    axes.vlines(range(1, count), 0, count, color="grey", lw=0.5)
