"""The rules of a sizing: `size_start`, each step `resize`, and `size`, which writes the results."""

import os
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from mudline.config.sizing import Criterion
from mudline.execution.launch import say
from mudline.execution.runs.life import stored_life
from mudline.execution.sizing import SizingFiles
from mudline.execution.stopping import PARENT_VARIABLE
from mudline.report.page import render_sizing
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.sizing import Progress, SizedDesign, Start
from mudline.sizing.brief import Brief
from mudline.sizing.rounds import advance
from mudline.sizing.summary import summarise_sizing
from mudline.sizing.trials import Simulation, start_of
from mudline.store.files import write_bytes
from mudline.study.basis.inputs import reading_records
from mudline.study.study import Study
from mudline.text.writing import csv_text


def write_start(
    study: Study,
    site: Path,
    plan: Path,
    rates: Sequence[Path],
    repeats: Sequence[Path] = (),
    of_events: Sequence[Path] = (),
) -> None:
    """From the study's stored moment spectra. The arguments are those of `stored_life`."""
    (files := SizingFiles(study)).withdraw()
    life = partial(stored_life, study, site, plan, rates, of_events=of_events)
    with _unchanged(study):
        start = start_of(Brief(study), life(), life(repeats) if repeats else None)
    start.write(files.start)


def write_step(
    study: Study, site: Path, plan: Path, criterion: Criterion, number: int, cores: int
) -> None:
    start = Start.read((files := SizingFiles(study)).start)
    progress = Progress(criterion=criterion)
    progress = Progress.read(files.step(criterion, number - 1)) if number > 1 else progress
    with _unchanged(study):
        inputs = Brief(study), SiteConditions.read(site), SimulationPlan.read(plan)
        progress = advance(Simulation(*inputs, start.correction, cores, print), start, progress)
    progress.write(files.step(criterion, number))


def write_sizing(study: Study) -> None:
    (files := SizingFiles(study)).withdraw()
    steps = (path for name in study.config.sizing.criteria for path in files.steps(name))
    designs = [design for path in steps if (design := Progress.read(path).outcome)]
    with _unchanged(study):
        sizing = summarise_sizing(Brief(study), Start.read(files.start), designs)
    for criterion, design in [(None, sizing.leading), *sizing.designs.items()]:
        write_bytes(files.table(criterion, is_met=design.is_met), _table(design))
    write_bytes(files.page, render_sizing(sizing).encode())
    sizing.write(files.result)
    files.mark()
    if PARENT_VARIABLE not in os.environ:  # Or `mudline size` says so, and more.
        say(f"{sizing.leading.verdict} The sizing's report is {files.page}".lstrip())


def _table(design: SizedDesign) -> bytes:
    """From the top down, in metres."""
    return csv_text([dict(can) for can in reversed(design.check.cans)]).encode()


def _unchanged(study: Study) -> AbstractContextManager[None]:
    """Each design is built from the study's files, which must still be those that it began with."""
    return reading_records(
        {row["file"]: row["sha256"] for row in study.inputs if row["role"] != "solver"}
    )
