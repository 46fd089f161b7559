"""The rule `learn`: the plan of the next cycle of learning, or the end."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.plans.learning import next_plan
from mudline.study.study import Study


def write_cycle(study: Study, site: Path, plan: Path, rates: Sequence[Path], output: Path) -> None:
    inputs = SiteConditions.read(site), SimulationPlan.read(plan), DamageRates(rates)
    longer = next_plan(study, *inputs)
    longer.write(output)
    for cycle in (longer.learning or [])[-1:]:
        left = max(cycle.variation.values())
        print(f"{cycle.conditions} conditions leave a coefficient of variation of {left:.2%}.")
