"""Between two cycles of a reference solver's runs: the next runs, or the end."""

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.accuracy.governing import contenders, cycle_of, standing_of, widest
from mudline.study.analysis.correction import ReferenceRuns, reference_failures
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.plans.pairs import drawn_pairs
from mudline.study.basis.accuracy import Targets
from mudline.study.runsets.reference import REFERENCE
from mudline.study.study import Study


def next_pairs(
    study: Study, site: SiteConditions, twin: DamageRates, reference: ReferenceRuns
) -> SimulationPlan:
    """The reference's plan with another cycle, or else finished. `twin` has the twin's rates."""
    plan, run_set, targets = reference.plan, study.run_sets[REFERENCE], Targets.of(study.config)
    reference_failures(study.config, reference)
    alone = contenders(study, SiteIntegral(study, site, plan, twin, is_interim=True))
    integral = SiteIntegral(study, site, plan, twin, reference, is_interim=True)
    worst = widest(
        [
            [standing_of(study, integral, each.detail, is_brief=True) for each in group]
            for group in alone
        ]
    )
    runs = plan.data.sizes["pick"]
    found = cycle_of(plan.conditions, runs, {worst.detail.name: worst.reach})
    cycles = [*(plan.learning or []), found]
    # Where the twin has missed its own target, the solver's runs cannot make up for that.
    excess = max(widest(alone).reach ** 2 - targets.own**2, 0.0)
    is_reached = worst.reach**2 <= targets.corrected**2 + excess
    has_run_out = runs < sum(map(run_set.room, range(len(cycles))))
    if is_reached or has_run_out or not (room := run_set.room(len(cycles))):
        return SimulationPlan(data=plan.data, learning=cycles, finished=True)
    return SimulationPlan(data=drawn_pairs(study, plan.data, runs + room), learning=cycles)
