"""One run before a campaign, so that a mistake costs that run and not thousands of jobs."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

from mudline.errors import MudlineError, RunError
from mudline.execution.launch import Launch
from mudline.execution.runs.batch import Batch
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign, Realisation
from mudline.study.runsets.run_set import RunSet

_LOG_LINES = 8


def run_trial(launch: Launch, run_set: RunSet, campaign: Campaign) -> list[str]:
    """A case may fail for reasons of its own, so up to three are tried, until one works. Returns
    the problems of those before it."""
    batch, problems = Batch(replace(launch, retry=True), run_set), list[str]()
    if any(path.suffix == ".h5" for path in batch.stored.store.everything()):
        return problems
    for realisation in _samples(run_set, campaign):
        if math.isinf(run_set.simulator.trial_seconds):
            problem = _run_whole(batch, realisation)
        else:
            problem = _run_short(run_set, realisation, launch.study.paths.work / "trial")
        if problem is None:
            return problems
        problems.append(problem)
    raise MudlineError(f"The trial run failed, so the campaign was not started.\n{problems[-1]}")


def _samples(run_set: RunSet, campaign: Campaign) -> list[Realisation]:
    """The conditions of middle, high and low wind. Idling would leave the controller untried."""
    starts = range(0, campaign.runs, run_set.runs_per_condition)
    firsts = [next(campaign.realisations(range(run, run + 1))) for run in starts]
    firsts = [first for first in firsts if not first.nominal.is_idling] or firsts
    firsts.sort(key=lambda first: first.nominal.wind_speed)
    return [firsts[i] for i in dict.fromkeys([len(firsts) // 2, len(firsts) - 1, 0])]


def _run_whole(batch: Batch, realisation: Realisation) -> str | None:
    """One of the study's own runs, which is stored like any other."""
    (point,) = realisation.numbers
    batch.do((realisation, [point]))
    name, failures = realisation.run_name(point), batch.stored.failures
    failure = None if batch.stored.done(realisation) else failures.get(name)
    if failure is None:
        return None
    return _describe(realisation, RunError(failure.cause, failure.log), failures.folder(name))


def _run_short(run_set: RunSet, realisation: Realisation, folder: Path) -> str | None:
    simulator, whole = run_set.simulator, realisation.nominal
    case = replace(whole, duration=min(simulator.trial_seconds, whole.duration))
    shutil.rmtree(folder, ignore_errors=True)
    try:
        # The user's own wind program has to show that its box lasts a whole run.
        wind = simulator.make_wind(whole if run_set.setup.settings.wind_command else case)
        uncropped = replace(realisation.load_case, crop=0.0, duration=case.duration)
        crop_run(simulator.run(case, wind, folder), run_set, uncropped)
    except RunError as error:
        return _describe(realisation, error, folder)
    shutil.rmtree(folder, ignore_errors=True)
    return None


def _describe(realisation: Realisation, error: RunError, folder: Path) -> str:
    lines = [f"Case: {realisation.nominal}.", str(error)]
    if said := [line for line in error.log.splitlines() if line.strip()][-_LOG_LINES:]:
        lines += ["The log ends:", *(f"  | {line}" for line in said)]
    return "\n".join(lines + [f"Its files are in {folder}"] * folder.exists())
