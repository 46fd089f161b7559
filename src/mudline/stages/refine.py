"""The rule `refine`: the next cycle of a reference solver or of a farm, or the end."""

from collections.abc import Sequence
from pathlib import Path

from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.lifetime import LifetimeDamage
from mudline.results.rates import DamageRates
from mudline.results.stored import StageResult
from mudline.study.analysis.accuracy.farm import next_in_wakes
from mudline.study.analysis.accuracy.pairs import next_pairs
from mudline.study.analysis.correction import ReferenceRuns
from mudline.study.news import cycle_news
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study


def write_refinement(
    study: Study,
    run_set: RunSet,
    basis: Sequence[Path],
    plan: Path,
    rates: Sequence[Path],
    output: Path,
) -> None:
    """A reference solver's `basis` is the site and the twin's damage files, and a farm's is the
    wakes and the lifetime's damage."""
    so_far = SimulationPlan.read(plan), DamageRates(rates)
    if run_set.is_paired:
        site, twin = SiteConditions.read(basis[0]), DamageRates(basis[1:])
        longer = next_pairs(study, site, twin, ReferenceRuns(*so_far))
    else:
        wakes, lifetime = StageResult.read(basis[0]), LifetimeDamage.read(basis[1])
        longer = next_in_wakes(study, wakes, lifetime, *so_far)
    longer.write(output)
    print(cycle_news(run_set, longer.last_cycle))
