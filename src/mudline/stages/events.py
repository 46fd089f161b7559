"""The rule `events`: the runs of start-ups and stops, and how many events each stands for."""

from pathlib import Path

from mudline.results.conditions import SiteConditions
from mudline.study.analysis.plans.events import event_plan
from mudline.study.study import Study


def write_events(study: Study, site: Path, output: Path) -> None:
    event_plan(study, SiteConditions.read(site)).write(output)
