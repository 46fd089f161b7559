"""One run before a campaign, so that a mistake costs that run and not thousands of jobs."""

import shutil
from dataclasses import replace
from pathlib import Path

from mudline.errors import RunError
from mudline.execution.runs.batch import Batch
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign, Realisation
from mudline.study.study import Study

_LOG_LINES = 8


def samples(study: Study, campaign: Campaign) -> list[Realisation]:
    """The conditions of middle, high and low wind. Idling would leave the controller untried."""
    size = study.config.runs_per_condition
    firsts = [
        next(campaign.realisations(range(run, run + 1))) for run in range(0, campaign.runs, size)
    ]
    firsts = [first for first in firsts if not first.nominal.is_idling] or firsts
    firsts.sort(key=lambda first: first.nominal.wind_speed)
    return [firsts[i] for i in dict.fromkeys([len(firsts) // 2, len(firsts) - 1, 0])]


def run_whole(batch: Batch, realisation: Realisation) -> str | None:
    """One of the study's own runs, which is stored like any other."""
    (point,) = realisation.numbers
    batch.do((realisation, [point]))
    name, failures = realisation.run_name(point), batch.ledger.failures
    failure = None if batch.ledger.done(realisation) else failures.get(name)
    if failure is None:
        return None
    return _describe(realisation, RunError(failure.cause, failure.log), failures.folder(name))


def run_short(study: Study, realisation: Realisation) -> str | None:
    simulator, folder = study.simulator, study.work / "trial"
    case = replace(
        realisation.nominal, duration=min(simulator.trial_seconds, realisation.nominal.duration)
    )
    shutil.rmtree(folder, ignore_errors=True)
    try:
        # The user's own wind program has to show that its box lasts a whole run.
        wind = simulator.make_wind(
            realisation.nominal if study.config.simulator.wind_command else case
        )
        crop_run(simulator.run(case, wind, folder), study, span=(0.0, case.duration))
    except RunError as error:
        return _describe(realisation, error, folder)
    shutil.rmtree(folder, ignore_errors=True)
    return None


def _describe(realisation: Realisation, error: RunError, folder: Path) -> str:
    lines = [f"Case: {realisation.nominal}.", str(error)]
    if said := [line for line in error.log.splitlines() if line.strip()][-_LOG_LINES:]:
        lines += ["The log ends:", *(f"  | {line}" for line in said)]
    return "\n".join(lines + [f"Its files are in {folder}"] * folder.exists())
