"""The lines that tell of a study's progress."""

import time

from mudline.results.damage import LearningCycle
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

STAGE_NEWS = {
    "site": "Read the site's record.",
    "scada": "Read the turbine's own record.",
    "design": "Chose the conditions and the system points.",
    "events": "Chose the weather of the start-ups and the stops.",
    "wakes": "Took the site through the wakes, and grouped the turbines.",
    "pairs": "Selected the runs for the reference solver.",
    "lifetime": "Summed the damage over the lifetime.",
    "surrogate": "Fitted the surrogate.",
    "reliability": "Computed the probabilities of failure.",
    "farm": "Gave each turbine its damage and probability.",
    "history": "Followed the turbine through its service, and planned the inspections.",
}


def headline(study: Study) -> str:
    """The study's title, and the runs that it takes."""
    if study.main.is_listed:
        return f"{study.title}: {study.main.size()}"
    farm = sum(run_set.runs for run_set in study.chosen_by("wakes"))
    more = f", and up to {farm:,} for the farm" if study.plant else ""
    for run_set in study.chosen_by("events"):
        more += f", and {run_set.runs:,} of start-ups and stops"
    for run_set in study.chosen_by("pairs"):
        more += f", and {'up to ' * bool(run_set.cycles)}{run_set.runs:,} of the reference solver"
    total = "" if study.config.design.accuracy else f" = {study.main.runs:,} runs"
    return f"{study.title}: {study.main.size()}{total}{more}"


def cycle_news(run_set: RunSet, cycle: LearningCycle) -> str:
    """What a cycle has reached."""
    if cycle.half_width is None:
        left = max(cycle.variation.values())
        return f"{cycle.conditions} conditions leave a coefficient of variation of {left:.2%}."
    whose = {"pairs": " of the reference solver", "wakes": " for the farm"}.get(
        run_set.chosen_by, ""
    )
    more = f", and the surrogate to ±{cycle.system_error:.1%}" if cycle.system_error else ""
    return f"{cycle.runs:,} runs{whose} give the damage to ±{cycle.half_width:.1%}{more}."


def timed(text: str, started: float) -> str:
    """After the time that has passed since `started`, on the monotonic clock."""
    minutes, seconds = divmod(round(time.monotonic() - started), 60)
    return f"{minutes // 60:3}:{minutes % 60:02}:{seconds:02}  {text}"
