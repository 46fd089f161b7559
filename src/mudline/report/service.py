"""A turbine in service: its damage over time, its measurements and its inspection plan."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure

from mudline.loadcases.names import title_of
from mudline.report.figures import BLUE, GREEN, ORANGE, chart, embed, legend_below, plain
from mudline.results.history import (
    DetailHistory,
    HistorySummary,
    PlannedWork,
    Update,
    UpdatedReliability,
)
from mudline.results.service import ServiceHistory

_TITLES = {"load": "Load factor", "soil": "Soil stiffness factor", "yaw": "Yaw error (deg)"}
_TITLES |= {"consumed": "Consumed damage", "filled_from_climate": "Filled from the climate"}
_TOP = 7.0  # The highest reliability index that is given.


def title(name: str) -> str:
    return _TITLES.get(name) or title_of(name).replace("_", " ").capitalize()


def most_urgent(served: ServiceHistory) -> str | None:
    """The place whose reliability index is the first to fall below the target, or the lowest."""
    found = {name: place.reliability for name, place in served.places.items() if place.reliability}

    def urgency(name: str) -> tuple[float, float]:
        lowest = min(_TOP if index is None else index for index in found[name].index)
        return found[name].crossing or np.inf, lowest

    return min(found, key=urgency, default=None)


def by_urgency(served: ServiceHistory) -> list[tuple[str, DetailHistory]]:
    return sorted(served.places.items(), key=lambda item: -item[1].at_end.value / item[1].allowed)


def campaigns(plan: Sequence[PlannedWork]) -> list[list[PlannedWork]]:
    """The work that is due on each date."""
    return [list(due) for _, due in groupby(plan, key=lambda work: work.date)]


def over_time(served: ServiceHistory) -> str:
    summary, place = served.summary, served.places[served.summary.governing]
    data = served.data.sel(place=summary.governing)
    figure, axes = chart(8, 3.8, xlabel=f"Years since {summary.start}", ylabel="Miner sum")
    years, value = data["years"].data, data["consumed"].data
    axes.fill_between(
        years, data["low"], data["high"], color=BLUE, alpha=0.2, lw=0, label="95% interval"
    )
    past, ahead = years <= summary.years + 1e-9, years >= summary.years - 1e-9
    axes.plot(years[past], value[past], color=BLUE, lw=2, label="Consumed")
    axes.plot(years[ahead], value[ahead], "--", color=BLUE, label="In the site's climate")
    if place.allowed < 3 * data["high"].max():
        axes.axhline(
            place.allowed, color="black", ls="--", lw=1, label=f"Allowed, {place.allowed:.3g}"
        )
    axes.axvline(summary.years, color="grey", ls=":")
    axes.set(xlim=(0, years[-1]), ylim=(0, None))
    legend_below(figure, 4)
    return embed(figure)


def index_over_time(summary: HistorySummary, name: str, found: UpdatedReliability) -> str:
    """Each index stands at the start of its year."""
    figure, axes = chart(
        8, 4.2, xlabel=f"Years since {summary.start}", ylabel="Annual reliability index β"
    )
    fit, starts = found.calibration, np.array(found.calibration.years) - 1
    axes.plot(
        starts, np.array(fit.sn_index, float), color="grey", lw=3, alpha=0.5, label="S-N model"
    )
    axes.plot(
        starts,
        np.array(fit.crack_index, float),
        ":",
        color="black",
        label="Crack model, calibrated",
    )
    axes.plot(
        found.years,
        np.array(found.index, float),
        color=ORANGE,
        marker=".",
        label="With the findings so far",
    )
    if summary.plan:
        planned = np.nan_to_num(np.array(found.planned, float), nan=_TOP)
        axes.plot(found.years, planned, color=BLUE, marker=".", label="With the plan")
    if due := [work.years for work in summary.plan or () if work.weld == name]:
        axes.plot(
            due, [summary.target] * len(due), "^", color=GREEN, ms=8, label="Inspection or repair"
        )
    axes.axhline(summary.target, color="black", ls="--", lw=1, label=f"Target, {summary.target:g}")
    axes.axvline(summary.years, color="grey", ls=":")
    axes.set(
        xlim=(0, None), ylim=(max(min(axes.get_ylim()[0], summary.target - 0.5), 0), _TOP + 0.1)
    )
    legend_below(figure, 3)
    return embed(figure)


def prior_and_posterior(updates: Sequence[Update]) -> str:
    figure = Figure(figsize=(8, 0.3 + 0.85 * len(updates)), layout="constrained")
    for axes, update in zip(
        figure.subplots(len(updates), squeeze=False)[:, 0], updates, strict=True
    ):
        for row, each, colour in ((1, update.prior, "grey"), (0, update.posterior, BLUE)):
            axes.plot([each.low, each.high], [row, row], color=colour, lw=5, solid_capstyle="butt")
            axes.plot(each.value, row, "o", mfc="white", mec="black")
        axes.set_yticks([0, 1], ["Posterior", "Prior"], fontsize=8)
        axes.set_ylim(-0.7, 1.7)
        axes.set_ylabel(plain(title(update.name)), rotation=0, ha="right", va="center")
    return embed(figure)


def gauge(served: ServiceHistory, name: str, factor: float) -> str:
    """`factor` is the posterior's, on the nominal system's DELs."""
    data = served.data[["measured", "predicted"]].isel(sample=served.data["gauge"] == name) / 1e6
    figure, axes = chart(4.4, 4.6, xlabel="Predicted DEL (MN m)", ylabel="Measured DEL (MN m)")
    axes.plot(data["predicted"], data["measured"], ".", color=BLUE, ms=3, alpha=0.6)
    axes.axline((0, 0), slope=1, color="grey", lw=1, label="Nominal system")
    axes.axline((0, 0), slope=factor, color="black", ls="--", lw=1, label="Posterior")
    axes.set(xlim=(0, None), ylim=(0, None))
    legend_below(figure, 2, fontsize=8)
    return embed(figure)
