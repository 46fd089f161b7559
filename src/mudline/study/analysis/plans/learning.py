"""Between two cycles of learning: the next conditions, or the end."""

from dataclasses import replace

import numpy as np

from mudline.design.learning import next_batch
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import LearningCycle
from mudline.results.rates import DamageRates
from mudline.study.analysis.averaging import mean_rates, runs_of, tolerated_failures
from mudline.study.analysis.plans.conditions import conditions_of, selection_of, space_of
from mudline.study.study import Study


def next_plan(
    study: Study, site: SiteConditions, plan: SimulationPlan, rates: DamageRates
) -> SimulationPlan:
    """The `plan` with the conditions that will narrow the damage's estimate the most, if any."""
    settings, learning, count = study.config.design, study.config.design.learning, plan.conditions
    rows, selection = selection_of(study, site, plan)
    tolerated_failures(study.config, rates, count * study.main.runs_per_condition)
    conditions = space_of(selection)
    means = [
        mean_rates(
            study.main, detail.azimuths, runs_of(study.main, detail, rates, count), conditions
        )
        for detail in study.details
    ]
    damages = [(mean.nominal, mean.noise) for mean in means]
    size = min(learning.batch, settings.conditions - count)
    added, variations = next_batch(
        selection, damages, size, learning.target, settings.method, learning.correlation
    )
    by_detail = dict(zip((detail.name for detail in study.details), variations, strict=True))
    indices = np.r_[selection.design.indices, added]
    grown = replace(selection.design, points=selection.candidates[indices], indices=indices)
    points = {name: plan.data[name] for name in settings.nominal}
    cycles = [*(plan.learning or []), LearningCycle(conditions=count, variation=by_detail)]
    longer = SimulationPlan(data=conditions_of(site, rows, grown).assign(points), learning=cycles)
    return longer if len(added) else longer.model_copy(update={"finished": True})
