"""The rule `lifetime`: each detail's damage over the lifetime, and the load tables."""

from collections.abc import Sequence
from pathlib import Path

from mudline.execution.runs.life import stored_life
from mudline.study.analysis.life.tables import load_tables
from mudline.study.study import Study


def write_lifetime(
    study: Study,
    site: Path,
    plan: Path,
    rates: Sequence[Path],
    output: Path,
    repeats: Sequence[Path] = (),
    of_events: Sequence[Path] = (),
) -> None:
    """The arguments are those of `stored_life`."""
    life = stored_life(study, site, plan, rates, repeats, of_events)
    lifetime = life.damage()
    load_tables(life, lifetime).write(study.paths.result("loads"))
    lifetime.write(output, settings=study.settings["lifetime"])
