"""The rule `trial`: one run of an external solver before all others."""

import math
from dataclasses import replace
from pathlib import Path

from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.batch import Batch
from mudline.execution.runs.trial import run_short, run_whole, samples
from mudline.store.files import write_json
from mudline.study.runsets.campaign import Campaign


def try_solver(launch: Launch, design_file: Path, output: Path) -> None:
    """A case may fail for reasons of its own, so up to three are tried, until one works."""
    study, batch = launch.study, Batch(replace(launch, retry=True), [])
    problems = []
    if not any(path.suffix == ".h5" for path in batch.ledger.store.everything()):
        for realisation in samples(study, Campaign.read(study, design_file)):
            whole = math.isinf(study.simulator.trial_seconds)
            selection = run_whole(batch, realisation) if whole else run_short(study, realisation)
            if selection is None:
                break
            problems.append(selection)
        else:
            raise MudlineError(
                f"The trial run failed, so the campaign was not started.\n{problems[-1]}"
            )
    write_json(output, {"failed_trials": problems})
