"""The runs of start-ups, shut-downs and emergency stops, for the nominal system."""

from dataclasses import replace

from mudline.loadcases.events import event_cases, occasions_of
from mudline.study.runsets.run_set import RunSet

EVENTS = "events"


def event_sets(main: RunSet) -> list[RunSet]:
    config = main.basis.config
    if not (settings := config.events) or not (occasions := occasions_of(settings)):
        return []
    named = replace(main, name=EVENTS, chosen_by=EVENTS, load_cases=event_cases(config, settings))
    size = len(occasions) * settings.seeds
    return [replace(named, conditions=size, points=1, cycles=(), is_listed=True)]
