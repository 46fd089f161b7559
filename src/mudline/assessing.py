"""A whole study as one Python call."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from mudline.config import Config
from mudline.history.record import read_service
from mudline.history.service import follow_service
from mudline.results.summary import Summary
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.analysis.summary import summarise
from mudline.study.in_memory import in_memory
from mudline.study.news import headline


def assess(
    config: Config | Mapping[str, Any] | str | Path,
    *,
    cores: int | None = None,
    progress: bool | Callable[[str], None] = True,
) -> Summary:
    """Run a study of the built-in simulator or of a load set in memory, and return its summary.

    The numbers are those of `mudline run`. Nothing is written, not even the load tables, and no
    stored run is used. Of a config with scenarios, this runs the one that `scenario` names, or
    else the base.

    Args:
        config: A config file's path, its content as a mapping, or what `load_config` returns.
        cores: How many runs to simulate at once. By default, one on each core.
        progress: Whether to print progress to standard error, or a function that takes each line.

    Raises:
        InputError: The config cannot be used, or it needs an external solver.
        MudlineError: More runs failed than `failures.tolerance` allows.
    """
    with in_memory(config, cores, progress) as steps:
        steps.say(headline(steps.study))
        site = steps.step("site", site_of)
        record = steps.step("scada", read_service, site) if steps.study.config.history else None
        results, life = steps.take(site)
        if record:
            inputs = life, site, record, results.lifetime, results.surrogates
            results = results._replace(
                history=steps.step("history", lambda _: follow_service(*inputs))
            )
        return summarise(steps.study, results)
