"""A study's life, from the files of its runs."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.correction import ReferenceRuns
from mudline.study.analysis.lifetime import EventRuns, Life
from mudline.study.runsets.events import EVENTS
from mudline.study.runsets.reference import REFERENCE
from mudline.study.study import Study


def stored_life(
    study: Study,
    site: Path,
    plan: Path,
    rates: Sequence[Path],
    repeats: Sequence[Path] = (),
    of_events: Sequence[Path] = (),
) -> Life:
    """`repeats` are the damage files of any reference solver, and `of_events` those of events."""
    inputs = SiteConditions.read(site), SimulationPlan.read(plan), DamageRates(rates)
    reference, events = None, None
    if repeats:
        pairs = SimulationPlan.read(study.paths.latest_plan(study.run_sets[REFERENCE]))
        reference = ReferenceRuns(pairs, DamageRates(repeats))
    if of_events:
        listed = SimulationPlan.read(study.paths.plan(study.run_sets[EVENTS]))
        events = EventRuns(listed, DamageRates(of_events))
    return Life(study, *inputs, reference, events)
