"""The rule `lifetime`: each detail's damage over the site and the lifetime."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.correction import ReferenceRuns
from mudline.study.analysis.lifetime import lifetime_damage
from mudline.study.runsets.reference import REFERENCE
from mudline.study.study import Study


def write_lifetime(
    study: Study,
    site: Path,
    plan: Path,
    rates: Sequence[Path],
    output: Path,
    repeats: Sequence[Path] = (),
) -> None:
    """`repeats` are the damage files of any reference solver."""
    inputs = SiteConditions.read(site), SimulationPlan.read(plan), DamageRates(rates)
    reference = None
    if repeats:
        pairs = SimulationPlan.read(study.paths.plan(study.run_sets[REFERENCE]))
        reference = ReferenceRuns(pairs, DamageRates(repeats))
    lifetime_damage(study, *inputs, reference).write(output, settings=study.settings["lifetime"])
