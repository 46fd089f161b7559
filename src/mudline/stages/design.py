"""The rule `design`: the conditions and the system points to simulate."""

from pathlib import Path

from mudline.results.conditions import SiteConditions
from mudline.study.analysis.plans.conditions import first_plan
from mudline.study.study import Study


def write_design(study: Study, site: Path, output: Path) -> None:
    first_plan(study, SiteConditions.read(site)).write(output, settings=study.settings["design"])
