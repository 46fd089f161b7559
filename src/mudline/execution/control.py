"""What the controlling process does before and after the jobs, so that any start is a safe one."""

import os
import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mudline.errors import MudlineError
from mudline.execution.batching import batching_of
from mudline.execution.launch import Launch, errors_folder, launches_folder
from mudline.execution.markers import REPORT, remove_markers, was_done, withdraw_markers
from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm.job_states import has_ended, patience
from mudline.store.claims import STALE_AFTER, Claim
from mudline.store.failures import Failures
from mudline.store.files import TEMPORARY, DamagedFileError, read_hdf5, read_json
from mudline.store.origin import note_origin
from mudline.store.receipts import Receipt
from mudline.store.revisions import note_sources
from mudline.store.sharing import sign
from mudline.study.study import Study

_QUEUE_POLL = (1.0, 30.0)  # s, at first and at most
_UNANSWERED = 4
COMPARISON = "scenarios.html", "scenarios.csv"


def controller(study: Study) -> Claim:
    return Claim(study.paths.work / "controller")


def refuse_if_running(study: Study) -> None:
    if holder := controller(study).holder():
        raise MudlineError(
            f"The study {study.config.name} is already running, as {holder}. Wait for it or end "
            "it; `mudline status` shows its progress. If it has just died on another machine, "
            f"try again in {STALE_AFTER:.0f} s."
        )


def has_too_many_failures(study: Study) -> bool:
    tolerance, stores = study.config.failures.tolerance, study.by_store.items()
    return any(len(Failures(store).runs()) > tolerance * first.runs for store, first in stores)


def new_launch(study: Study, retry_failed: bool) -> Launch:
    """Failed runs are tried again if that is asked for, or if the study cannot end without."""
    return Launch(study, retry_failed or has_too_many_failures(study))


def reconcile(launch: Launch) -> None:
    """Withdraw what the files on disk do not bear out, so that Snakemake makes it again."""
    study, paths = launch.study, launch.study.paths
    if not paths.work.is_dir() or controller(study).holder():
        return
    withdraw_markers(study)
    _remove_damaged(study)

    def is_good(receipt: Receipt | None) -> bool:
        if not receipt or (receipt.failed and launch.retry):
            return False
        return receipt.holds(paths.folder)

    for run_set in study.run_sets.values():
        batching, counting = batching_of(run_set), run_set.counting_key
        for block in batching.blocks():
            path = paths.batch("damage", run_set, block)
            if lost_cycles := path.exists() and not is_good(Receipt.read(path)):
                path.unlink(missing_ok=True)
            for batch in batching.batches(block):
                receipt = Receipt.read(path := paths.batch("simulate", run_set, batch))
                counted_as = receipt and receipt.counted_as
                if not is_good(receipt) or (counted_as and (lost_cycles or counted_as != counting)):
                    path.unlink(missing_ok=True)


def take_over(launch: Launch, job_name: str | None, say: Callable[[str], None]) -> Claim:
    """Become the study's one controller, once the jobs of earlier ones have left the queue."""
    study, claim = launch.study, controller(launch.study)
    while not claim.acquire():
        refuse_if_running(study)
    if not was_done(study, "report"):
        _set_aside(study.paths.folder, study.paths.root)
    # A job stops after its present runs when its launch's file is gone.
    for path in launches_folder(study).glob("*.json"):
        path.replace(path.with_suffix(".ended"))
    for path in launches_folder(study).glob("*.ended"):
        with suppress(DamagedFileError):
            if name := read_json(path)["job_name"]:
                _wait_for_jobs(name, say)
        path.unlink()
    _tidy(study)
    for store, run_set in study.by_store.items():
        sign(store)
        note_origin(store)
        note_sources(run_set.simulator, store)
    launch.publish(job_name)
    return claim


def hand_back(launch: Launch, claim: Claim | None, *, failed: bool) -> None:
    """The file of a launch that `failed` stays, so that the next start looks for its jobs."""
    if not failed:
        launch.path.unlink(missing_ok=True)
    launch.compiling_note.unlink(missing_ok=True)
    if claim:
        claim.release()


def set_aside_outdated(studies: Sequence[Study]) -> None:
    """The outdated reports of all of a config's scenarios, and of those that it no longer has."""
    root = studies[0].paths.root
    present = {study.paths.folder for study in studies if was_done(study, "report")}
    for folder in {root, *root.glob("scenarios/*/")} - present:
        if not Claim(folder / "work" / "controller").holder():
            _set_aside(folder, root)


def _set_aside(folder: Path, root: Path) -> None:
    """Move the report of other settings out of the way: it must not pass for that of these."""
    remove_markers(folder / "work", "report")
    for path in (folder / name for name in REPORT):
        if path.exists():
            (folder / "earlier").mkdir(exist_ok=True)
            shutil.rmtree(folder / "earlier" / path.name, ignore_errors=True)
            path.replace(folder / "earlier" / path.name)
            for name in COMPARISON:
                (root / name).unlink(missing_ok=True)


def job_errors(study: Study, since: float = 0.0) -> tuple[list[str], bool]:
    """The messages of the jobs that failed, and whether a new start will mend them all."""
    errors = _errors(study, since)
    messages = list(dict.fromkeys(error["message"] for error in errors))
    return messages, bool(errors) and all(error.get("lost") for error in errors)


def _errors(study: Study, since: float = 0.0) -> list[dict[str, Any]]:
    errors = []
    for path in sorted(errors_folder(study).glob("*.json")):
        with suppress(FileNotFoundError, DamagedFileError):
            errors += [read_json(path)] if path.stat().st_mtime > since - 1 else []
    return errors


def _remove_damaged(study: Study) -> None:
    """The files that a job found damaged, and outputs that have neither marker nor receipt."""
    lost = {name for error in _errors(study) for name in error.get("lost", ())}
    for path in study.paths.work.glob("*.*/*") if lost else ():
        if os.path.relpath(path, study.paths.work) in lost:
            path.unlink(missing_ok=True)
    for stage, pattern in (("wind", "*.h5"), ("crop", "*.h5"), ("learn", "*.nc")):
        for path in study.paths.of_stage(stage).glob(pattern):
            try:
                read_hdf5(path).close()
            except (FileNotFoundError, DamagedFileError):
                path.unlink(missing_ok=True)


def _wait_for_jobs(name: str, say: Callable[[str], None]) -> None:
    """For those that run, which their time limit ends at the latest. The others are cancelled."""
    pause, told, unanswered, last_ran = _QUEUE_POLL[0], False, 0, time.monotonic()
    while unanswered < _UNANSWERED and time.monotonic() - last_ran <= patience() + 2 * pause:
        queue = slurm.queue(name)
        unanswered = unanswered + 1 if queue is None else 0
        left = {number: job for number, job in (queue or {}).items() if not has_ended(job)}
        if queue is not None and not left:
            return
        slurm.cancel(key for key, job in left.items() if job.state not in ("RUNNING", "COMPLETING"))
        if running := sum(job.state == "RUNNING" for job in left.values()):
            last_ran = time.monotonic()
            if not told:
                told = True
                say(
                    f"{running} jobs of an earlier start are still running. Waiting while they "
                    "store the runs that they have begun. To give those up instead: "
                    f"scancel --name {name}"
                )
        time.sleep(pause)
        pause = min(1.2 * pause, _QUEUE_POLL[1])
    say(f"SLURM does not say that the jobs named {name} have ended. They will stop by themselves.")


def _tidy(study: Study) -> None:
    """Remove the batch files of other settings, and what killed jobs half wrote."""
    paths, run_sets = study.paths, study.run_sets.values()
    batched = {paths.of_stage(stage) for stage in ("wind", "simulate", "crop", "damage")}
    plans = {paths.of_stage("learn"), *(paths.plan(run_set).parent for run_set in run_sets)}
    labels = tuple(f"{paths.label(run_set)}." for run_set in run_sets)
    # An earlier release stored the built-in simulator's wind too, and no job would now remove it.
    windy = tuple(f"{paths.label(each)}." for each in run_sets if each.simulator.cost.wind_bytes)
    for folder in batched:
        for path in folder.glob("*.*"):
            if not path.name.startswith(windy if folder == paths.of_stage("wind") else labels):
                path.unlink(missing_ok=True)
    for folder in set(paths.work.glob("*.*/")) - batched - plans:
        shutil.rmtree(folder, ignore_errors=True)
    shutil.rmtree(errors_folder(study), ignore_errors=True)
    for path in launches_folder(study).glob("*.compiling"):
        path.unlink(missing_ok=True)
    for path in [*paths.work.rglob(f"*{TEMPORARY}"), *paths.folder.glob(f"*{TEMPORARY}")]:
        path.unlink(missing_ok=True)
