"""The rule `trial`: one run of an external solver before all others."""

from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.requests import tried_set
from mudline.execution.runs.trial import run_trial
from mudline.store.files import write_json
from mudline.study.runsets.campaign import Campaign


def try_solver(launch: Launch, plan: Path, output: Path) -> None:
    run_set = tried_set(launch.study)
    problems = run_trial(launch, run_set, Campaign.read(run_set, plan))
    write_json(output, {"failed_trials": problems})
