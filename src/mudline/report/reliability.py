"""The annual index over the years, and the perturbed-law indices."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mudline.config.distributions import Distribution
from mudline.report.figures import BLUE, COLOURS, ORANGE, embed

_HIGHEST_INDEX = 8.0


def annual_index(models: dict[str, Any], lifetime: float) -> str:
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="Year", ylabel="Annual reliability index")
    histories = {name: own["years"] for name, own in models.items() if "years" in own}
    for (name, own), colour in zip(histories.items(), cycle(COLOURS)):
        axes.plot(own["years"], np.array(own["index"], dtype=float), color=colour, label=name)
        if own["index_low"] and own["index_high"]:
            band = np.array([own["index_low"], own["index_high"]], dtype=float)
            axes.fill_between(own["years"], *band, color=colour, alpha=0.18, lw=0)
    axes.axhline(own["target"], color="black", ls="--", lw=1, label=f"target {own['target']:g}")
    axes.axvline(lifetime, color="grey", ls=":", label="lifetime")
    low, high = axes.get_ylim()
    axes.set(
        xlim=(0, own["years"][-1]), ylim=(low, min(high, max(_HIGHEST_INDEX, own["target"] + 1)))
    )
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def robustness(indices: list[dict[str, Any]]) -> str:
    """Each variable's bars span its changes, from the lowest delta to the highest."""
    table = pd.DataFrame(indices)
    table = table[table["delta"].abs() == table["delta"].abs().max()]
    names = list(dict.fromkeys(table["variable"]))[::-1]
    figure = Figure(figsize=(8, 1.5 + 0.32 * len(names)), layout="constrained")
    titles = {"std": "Deviation changed by {:.0%}", "mean": "Mean moved by {:g} deviations"}
    for axes, (moment, title) in zip(
        figure.subplots(1, 2, sharey=True), titles.items(), strict=True
    ):
        for sign, colour, label in ((-1, BLUE, "down"), (1, ORANGE, "up")):
            own = (
                table[(table["moment"] == moment) & (sign * table["delta"] > 0)]
                .set_index("variable")
                .loc[names]
            )
            errors = [100 * (own["index"] - own["low"]), 100 * (own["high"] - own["index"])]
            axes.barh(
                np.arange(len(names)) + 0.2 * sign,
                100 * own["index"],
                0.4,
                xerr=errors,
                color=colour,
                label=label,
            )
        axes.set_title(title.format(table["delta"].max()), fontsize=10)
        axes.set_xlabel("Change of the probability (%)")
        axes.locator_params(axis="x", nbins=5)
        axes.axvline(0, color="black", lw=0.6)
        axes.set_yticks(range(len(names)), [name.replace("_", " ") for name in names])
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return embed(figure)


def law(given: Distribution) -> str:
    values = given.model_dump(exclude={"distribution", "parameters"}, exclude_none=True)
    words = [f"{value:g}" for value in given.parameters or ()]
    words += [f"{key.replace('_', ' ')} {value:.4g}" for key, value in values.items()]
    return f"{given.distribution}: {', '.join(words)}"
