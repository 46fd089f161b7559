"""The rule `pairs`: the runs that the reference solver repeats."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.plans.pairs import paired_plan
from mudline.study.study import Study


def write_pairs(study: Study, site: Path, plan: Path, rates: Sequence[Path], output: Path) -> None:
    inputs = SiteConditions.read(site), SimulationPlan.read(plan), DamageRates(rates)
    paired_plan(study, *inputs).write(output)
