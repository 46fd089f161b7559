"""The summary and the figures, put into the pages' templates."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import jinja2
import yaml

from mudline.config import Config
from mudline.loadcases.case import CONDITION
from mudline.report.scenarios import rows_of
from mudline.report.site_figures import site_figures
from mudline.report.view import DetailView
from mudline.results.assessment import MethodResult
from mudline.results.conditions import SiteConditions
from mudline.results.loads import LoadTables
from mudline.results.service import ServiceHistory
from mudline.results.sizing import Sizing
from mudline.results.summary import Summary
from mudline.simulators.kinds import capabilities_of
from mudline.turbine import Turbine

# The modules of this package whose functions the templates call.
_MODULES = (
    "convergence correction design farm figures headline load_tables loads reliability scenarios "
    "service sizing structure moorings"
)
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


def render_report(
    summary: Summary,
    config: Config,
    views: Sequence[DetailView],
    site: SiteConditions,
    turbine: Turbine | None = None,
    tables: LoadTables | None = None,
    served: ServiceHistory | None = None,
) -> str:
    """`turbine` is the one whose structure the summary describes."""
    # Only what the site gives is drawn. The rest is assumed, which the warnings say.
    given, months = site.facts.given, site.facts.days_by_month
    record = site.table(given, of_record=True) if site.facts.check else None
    settings = yaml.safe_dump(
        summary.config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=44
    )
    return _template("report").render(
        summary=summary,
        config=config,
        is_external=capabilities_of(config.simulator).is_external,
        is_load_set=(is_load_set := capabilities_of(config.simulator).is_load_set),
        views=views,
        tables=tables,
        served=served,
        turbine=turbine,
        site=site.table(CONDITION),
        site_figures={} if is_load_set else site_figures(site.table(given), record, months),
        settings=settings,
    )


def render_scenarios(summaries: Sequence[Summary], config: Config) -> str:
    """The first summary is that without a scenario."""
    changes = {name: _in_a_line(keys or {}) for name, keys in config.scenarios.items()}
    page = _template("scenarios")
    return page.render(summaries=summaries, config=config, changes=changes, rows=rows_of(summaries))


def render_sizing(sizing: Sizing) -> str:
    return _template("sizing").render(result=sizing)


def _in_a_line(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_in_a_line(inner)}" for key, inner in value.items()) + "}"
    return f"[{', '.join(map(_in_a_line, value))}]" if isinstance(value, list) else str(value)


def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mudline.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for module in _MODULES.split():
        environment.globals[module] = import_module(f"mudline.report.{module}")
    environment.globals.update(number=_number, probability=_probability, methods=_METHODS)
    return environment.get_template(f"{name}.html.jinja")


def _number(value: float | None, spec: str) -> str:
    return "–" if value is None else spec % value


def _probability(row: MethodResult) -> str:
    if row.status == "below":
        return f"< {row.bound:.0e}"
    return {"near_one": "≈ 1", "failed": "does not apply"}.get(row.status) or f"{row.pf:.2e}"
