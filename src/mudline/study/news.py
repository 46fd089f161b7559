"""The lines that tell of a study's progress."""

import time

from mudline.study.study import Study

STAGE_NEWS = {
    "site": "Read the site's record.",
    "design": "Chose the conditions and the system points.",
    "events": "Chose the weather of the start-ups and the stops.",
    "wakes": "Took the site through the wakes, and grouped the turbines.",
    "pairs": "Selected the runs for the reference solver.",
    "lifetime": "Summed the damage over the lifetime.",
    "surrogate": "Fitted the surrogate.",
    "reliability": "Computed the probabilities of failure.",
    "farm": "Gave each turbine its damage and probability.",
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
        more += f", and {run_set.runs:,} of the reference solver"
    return f"{study.title}: {study.main.size()} = {study.main.runs:,} runs{more}"


def timed(text: str, started: float) -> str:
    """After the time that has passed since `started`, on the monotonic clock."""
    minutes, seconds = divmod(round(time.monotonic() - started), 60)
    return f"{minutes // 60:3}:{minutes % 60:02}:{seconds:02}  {text}"
