"""A whole sizing as one Python call. It takes the same steps as the workflow's rules."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from mudline.config import Config
from mudline.results.sizing import Progress, Sizing
from mudline.sizing.brief import Brief
from mudline.sizing.rounds import advance
from mudline.sizing.summary import summarise_sizing
from mudline.sizing.trials import Simulation, start_of
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.in_memory import in_memory


def size(
    config: Config | Mapping[str, Any] | str | Path,
    *,
    cores: int | None = None,
    progress: bool | Callable[[str], None] = True,
) -> Sizing:
    """Size a study's cans in memory, and return what `mudline size` writes to `sizing.json`.

    The arguments are those of `assess`. Nothing is written, and a study with a reference solver is
    refused. Where no design meets the constraints, the result has the nearest, with `is_met` false.
    """
    with in_memory(config, cores, progress) as steps:
        brief, designs = Brief(steps.study), []
        life = steps.life(site := site_of(steps.study), first_plan(steps.study, site))
        start = start_of(brief, life)
        simulation = Simulation(brief, site, life.plan, {}, steps.cores, steps.say)
        del life
        for criterion in brief.settings.criteria:
            state = Progress(criterion=criterion)
            while state.outcome is None:
                steps.say((state := advance(simulation, start, state)).news)
            designs.append(state.outcome)
        return summarise_sizing(brief, start, designs)
