"""The rule `history`: the life that is consumed and left, and the inspection plan."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from mudline.execution.runs.life import stored_life
from mudline.history.service import follow_service
from mudline.results.conditions import SiteConditions
from mudline.results.lifetime import LifetimeDamage
from mudline.results.reliability import SystemSurrogates
from mudline.results.service import ServiceRecord
from mudline.study.study import Study


def write_history(
    study: Study,
    inputs: Mapping[str, Path],
    rates: Sequence[Path],
    of_events: Sequence[Path],
    output: Path,
) -> None:
    """`inputs` are the files of the earlier stages by their names, and the last `plan`."""
    life = stored_life(study, inputs["site"], inputs["plan"], rates, of_events=of_events)
    history = follow_service(
        life,
        SiteConditions.read(inputs["site"]),
        ServiceRecord.read(inputs["scada"]),
        LifetimeDamage.read(inputs["lifetime"]),
        SystemSurrogates.read(inputs["surrogate"]),
    )
    history.write(output, settings=study.settings["history"])
