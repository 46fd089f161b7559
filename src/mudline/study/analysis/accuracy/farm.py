"""Between two cycles of a farm's runs: the next runs, or the end."""

from mudline.results.conditions import SimulationPlan
from mudline.results.lifetime import DetailDamage, LifetimeDamage
from mudline.results.rates import DamageRates
from mudline.results.stored import StageResult
from mudline.study.analysis.accuracy.governing import cycle_of, governing_names, reach_of
from mudline.study.analysis.averaging import tolerated_failures
from mudline.study.analysis.farm.damage import farm_damage
from mudline.study.analysis.farm.plans import farm_plans, with_selection
from mudline.study.basis.accuracy import Targets
from mudline.study.basis.plant import NOMINAL
from mudline.study.study import Study


def next_in_wakes(
    study: Study,
    wakes: StageResult,
    lifetime: LifetimeDamage,
    plan: SimulationPlan,
    rates: DamageRates,
) -> SimulationPlan:
    """The farm's `plan` with another cycle, or else finished. It is judged by the most damaged
    turbine, at the governing detail and at any governing weld or line."""
    run_set, targets = study.run_sets[NOMINAL], Targets.of(study.config)
    tolerated_failures(study.config, rates, max(runs := run_set.runs_in(plan.data), 1))
    winds, reaches, is_reached = with_selection(wakes.data, plan), {}, True
    checked = lifetime.welds, lifetime.lines
    names = governing_names(study, lambda name: _total(lifetime.of(name)), checked)
    for detail in study.assessed(names):
        free = lifetime.of(detail.name)
        turbines = farm_damage(study, detail, winds, free, {NOMINAL: (plan, rates)})
        reaches[detail.name] = reach_of(max((each.lifetime for each in turbines), key=_total))
        # Where the damage without wakes has missed its target, these runs cannot make up for that.
        excess = max(reach_of(free) ** 2 - targets.corrected**2, 0.0)
        is_reached &= reaches[detail.name] ** 2 <= targets.whole**2 + excess
    cycles = [*(plan.learning or []), cycle_of(plan.conditions, runs, reaches)]
    if not is_reached and run_set.room(len(cycles)):
        longer = farm_plans(study, wakes.data, len(cycles) + 1)[1][NOMINAL]
        if longer.conditions > plan.conditions:  # Or every row is simulated already.
            return SimulationPlan(data=longer.data, learning=cycles)
    return SimulationPlan(data=plan.data, learning=cycles, finished=True)


def _total(damage: DetailDamage) -> float:
    return float(damage.whole.nominal.max())
