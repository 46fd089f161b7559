"""The annual reliability index over the years, and the perturbed-law indices."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mudline.config.distributions import Distribution
from mudline.report.figures import BLUE, COLOURS, ORANGE, chart, embed
from mudline.results.assessment import Assessment, Robustness

_HIGHEST_INDEX = 8.0


def annual_index(detail: Assessment, lifetime: float) -> str:
    figure, axes = chart(8, 4, xlabel="Year", ylabel="Annual reliability index")
    for (name, years), colour in zip(detail.by_year.items(), cycle(COLOURS)):
        axes.plot(years.years, np.array(years.index, dtype=float), color=colour, label=name)
        if years.index_low and years.index_high:
            band = np.array([years.index_low, years.index_high], dtype=float)
            axes.fill_between(years.years, *band, color=colour, alpha=0.18, lw=0)
    axes.axhline(years.target, color="black", ls="--", lw=1, label=f"target {years.target:g}")
    axes.axvline(lifetime, color="grey", ls=":", label="lifetime")
    low, high = axes.get_ylim()
    ceiling = max(_HIGHEST_INDEX, years.target + 1)
    axes.set(xlim=(0, years.years[-1]), ylim=(low, min(high, ceiling)))
    figure.legend(loc="outside right center", frameon=False)
    return embed(figure)


def robustness(indices: list[Robustness]) -> str:
    """Each variable's bars span its changes, from the lowest delta to the highest."""
    table = pd.DataFrame([index.as_json() for index in indices])
    table = table[table["delta"].abs() == table["delta"].abs().max()]
    names = list(dict.fromkeys(table["variable"]))[::-1]
    figure = Figure(figsize=(8, 1.5 + 0.32 * len(names)), layout="constrained")
    titles = {
        "std": "Standard deviation changed by {:.0%}",
        "mean": "Mean moved by {:g} standard deviations",
    }
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (moment, title) in zip(panels, titles.items(), strict=True):
        for sign, colour, label in ((-1, BLUE, "down"), (1, ORANGE, "up")):
            rows = table[(table["moment"] == moment) & (sign * table["delta"] > 0)]
            by_variable = rows.set_index("variable")
            low, index, high = by_variable.loc[names, ["low", "index", "high"]].T.values
            places = np.arange(len(names)) + 0.2 * sign
            errors = 100 * np.array([index - low, high - index])
            axes.barh(places, 100 * index, 0.4, xerr=errors, color=colour, label=label)
        axes.set_title(title.format(table["delta"].max()), fontsize=10)
        axes.set_xlabel("Change of the probability (%)")
        axes.locator_params(axis="x", nbins=5)
        axes.axvline(0, color="black", lw=0.6)
        axes.set_yticks(range(len(names)), [name.replace("_", " ") for name in names])
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return embed(figure)


def distribution(given: Distribution) -> str:
    values = given.model_dump(exclude={"distribution", "parameters"}, exclude_none=True)
    words = [f"{value:g}" for value in given.parameters or ()]
    words += [f"{key.replace('_', ' ')} {value:.4g}" for key, value in values.items()]
    return f"{given.distribution}: {', '.join(words)}"
