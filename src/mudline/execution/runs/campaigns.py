"""The runs of each run set, as far as they can be known before or during a start."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import MudlineError
from mudline.execution.batching import stage_files
from mudline.execution.control import controller
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

if TYPE_CHECKING:
    from mudline.results.conditions import SimulationPlan

# By the key of the wakes, which take long and serve all of a farm's run sets.
_FARM_PLANS: dict[str, dict[str, "SimulationPlan"]] = {}


def campaign_of(study: Study, run_set: RunSet) -> Campaign | None:
    """From its latest plan if that is up to date, and else as the plan will be. Nothing is written.

    Runs that are selected from other runs are unknown until those are done.
    """
    with suppress(FileNotFoundError, MudlineError):
        if study.paths.marker(run_set.chosen_by).exists():
            return Campaign.read(run_set, study.paths.latest_plan(run_set))
    plan = _PREVIEWS[run_set.chosen_by](study, run_set)
    return Campaign(run_set, plan.data) if plan else None


# The steps are slow to import, and a study that has its plans needs none of them.
def _design(study: Study, run_set: RunSet) -> "SimulationPlan":
    from mudline.study.analysis.plans.conditions import first_plan, site_of

    return first_plan(study, site_of(study))


def _wakes(study: Study, run_set: RunSet) -> "SimulationPlan":
    from mudline.study.analysis.farm.wakes import wakes_of
    from mudline.study.analysis.plans.conditions import site_of

    if (key := study.keys["wakes"]) not in _FARM_PLANS:
        _FARM_PLANS[key] = wakes_of(study, site_of(study))[1]
    return _FARM_PLANS[key][run_set.name]


def _events(study: Study, run_set: RunSet) -> "SimulationPlan":
    from mudline.study.analysis.plans.conditions import site_of
    from mudline.study.analysis.plans.events import event_plan

    return event_plan(study, site_of(study))


def _pairs(study: Study, run_set: RunSet) -> "SimulationPlan | None":
    if not study.paths.marker("design").exists() or controller(study).holder():
        return None
    from mudline.results.conditions import SimulationPlan, SiteConditions
    from mudline.results.rates import DamageRates
    from mudline.study.analysis.plans.pairs import paired_plan

    with suppress(FileNotFoundError, MudlineError):
        plan = SimulationPlan.read(study.paths.latest_plan(main := study.main))
        blocks = stage_files(study, "damage", main, ".h5", len(plan.learning or ()) or None)
        if (plan.finished or not main.cycles) and all(map(Path.exists, blocks)):
            site = SiteConditions.read(study.paths.result("site"))
            return paired_plan(study, site, plan, DamageRates(blocks))
    return None


_PREVIEWS = {"design": _design, "events": _events, "wakes": _wakes, "pairs": _pairs}
