"""The rule `learn`: the plan of the next cycle of learning, or the end."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.accuracy.conditions import next_runs
from mudline.study.analysis.plans.learning import next_plan
from mudline.study.news import cycle_news
from mudline.study.study import Study


def write_cycle(study: Study, site: Path, plan: Path, rates: Sequence[Path], output: Path) -> None:
    inputs = SiteConditions.read(site), SimulationPlan.read(plan), DamageRates(rates)
    longer = (next_runs if study.config.design.accuracy else next_plan)(study, *inputs)
    longer.write(output)
    print(cycle_news(study.main, longer.last_cycle))
