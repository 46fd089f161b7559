"""The rule `wakes`: the wind at each turbine of a farm, and the plans to simulate."""

from pathlib import Path

from mudline.results.conditions import SiteConditions
from mudline.study.analysis.farm.wakes import wakes_of
from mudline.study.study import Study


def write_wakes(study: Study, site: Path, output: Path) -> None:
    wakes, plans = wakes_of(study, SiteConditions.read(site))
    for name, plan in plans.items():
        plan.write(study.paths.plan(study.run_sets[name]))
    wakes.write(output, settings=study.settings["wakes"])
