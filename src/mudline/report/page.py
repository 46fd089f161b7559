"""The summary and the figures, put into the page's template."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import pandas as pd
import xarray as xr
import yaml

from mudline.config import Config
from mudline.report import correction, farm, figures, integration, reliability
from mudline.surrogate import Surrogate
from mudline.verdicts import verdict

_METHODS = {
    "form": "FORM",
    "form_is": "FORM with importance sampling",
    "subset": "Subset simulation",
    "sorm": "SORM",
    "monte_carlo": "Monte Carlo",
    "cross_entropy": "Cross-entropy sampling",
    "nais": "Nonparametric adaptive sampling",
    "bancs": "BANCS",
}


@dataclass(frozen=True)
class DetailView:
    """`lifetime` is None for a detail without azimuths. `variables` are the surrogate's inputs."""

    name: str
    description: str
    lifetime: xr.Dataset | None
    contributions: pd.DataFrame
    surrogate: Surrogate | None
    variables: list[str]


def render_report(
    summary: dict[str, Any],
    config: Config,
    views: Sequence[DetailView],
    site_figures: dict[str, str],
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mudline.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html.jinja").render(
        summary=summary,
        config=config,
        views=views,
        correction=correction,
        farm=farm,
        figures=figures,
        integration=integration,
        reliability=reliability,
        verdict=verdict,
        site_figures=site_figures,
        methods=_METHODS,
        settings=yaml.safe_dump(
            config.model_dump(mode="json", exclude_none=True), sort_keys=False, allow_unicode=True
        ),
    )
