"""What the controlling process does before and after the jobs, so that any start is a safe one."""

import os
import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mudline.errors import MudlineError
from mudline.execution.batching import span_name
from mudline.execution.launch import Launch, errors_folder, launches_folder
from mudline.execution.markers import REPORT, remove_markers, was_done, withdraw_markers
from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm.job_states import has_ended, patience
from mudline.store.claims import STALE_AFTER, Claim
from mudline.store.failures import Failures
from mudline.store.files import TEMPORARY, DamagedFileError, read_hdf5, read_json
from mudline.store.receipts import Receipt
from mudline.store.revisions import note_sources
from mudline.store.sharing import sign
from mudline.study.study import Study

_QUEUE_POLL = (1.0, 30.0)  # s, at first and at most
_UNANSWERED = 4
COMPARISON = "scenarios.html", "scenarios.csv"


def controller(study: Study) -> Claim:
    return Claim(study.work / "controller")


def refuse_if_running(study: Study) -> None:
    if holder := controller(study).holder():
        raise MudlineError(
            f"The study {study.config.name} is already running, as {holder}. Wait for it or end "
            "it; `mudline status` shows its progress. If it has just died on another machine, "
            f"try again in {STALE_AFTER:.0f} s."
        )


def has_too_many_failures(study: Study) -> bool:
    return any(
        len(Failures(own.store).runs()) > study.config.failures.tolerance * own.runs
        for own in (study, study.external)
    )


def reconcile(launch: Launch) -> None:
    """Withdraw what the files on disk do not bear out, so that Snakemake makes it again."""
    study = launch.study
    if not study.work.is_dir() or controller(study).holder():
        return
    withdraw_markers(study)
    _remove_damaged(study)

    def is_good(receipt: Receipt | None) -> bool:
        return bool(
            receipt and receipt.holds(study.folder) and not (receipt.failed and launch.retry)
        )

    for part, block in (
        (own, b) for own in (study, *study.parts.values()) for b in own.batching.blocks()
    ):
        path = part.batch_file("damage", span_name(block), ".json")
        lost_cycles = path.exists() and not is_good(Receipt.read(path))
        if lost_cycles:
            path.unlink(missing_ok=True)
        for batch in part.batching.batches(block):
            path = part.batch_file("simulate", span_name(batch), ".json")
            receipt = Receipt.read(path)
            counted_as = receipt and receipt.counted_as
            if not is_good(receipt) or (
                counted_as and (lost_cycles or counted_as != study.count_key)
            ):
                path.unlink(missing_ok=True)


def take_over(launch: Launch, job_name: str | None, say: Callable[[str], None]) -> Claim:
    """Become the study's one controller, once the jobs of earlier ones have left the queue."""
    study, claim = launch.study, controller(launch.study)
    while not claim.acquire():
        refuse_if_running(study)
    set_aside_results(study)
    # A job stops after its present runs when its launch's file is gone.
    for path in launches_folder(study).glob("*.json"):
        path.replace(path.with_suffix(".ended"))
    for path in launches_folder(study).glob("*.ended"):
        with suppress(DamagedFileError):
            if name := read_json(path)["job_name"]:
                _wait_for_jobs(name, say)
        path.unlink()
    _tidy(study)
    for own in (study, study.external):
        sign(own.store)
        note_sources(own.simulator, own.store)
    launch.publish(job_name)
    return claim


def set_aside_results(study: Study) -> None:
    """Move the report of other settings out of the way: it must not pass for that of these."""
    if not was_done(study, "report"):
        _set_aside(study.folder, study.root)


def set_aside_outdated(studies: Sequence[Study]) -> None:
    """Likewise for all of a config's scenarios, and for those that it no longer has."""
    root = studies[0].root
    present = {own.folder for own in studies if was_done(own, "report")}
    for folder in {root, *root.glob("scenarios/*/")} - present:
        if not Claim(folder / "work" / "controller").holder():
            _set_aside(folder, root)


def _set_aside(folder: Path, root: Path) -> None:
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
    for path in study.work.glob("*.*/*") if lost else ():
        if os.path.relpath(path, study.work) in lost:
            path.unlink(missing_ok=True)
    for stage, pattern in (("wind", "*.h5"), ("crop", "*.h5"), ("learn", "*.nc")):
        for path in study.batch_file(stage, "", "x").parent.glob(pattern):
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
    current = {
        study.batch_file(stage, "", "x").parent
        for stage in ("wind", "simulate", "crop", "damage", "learn")
    } | {part.design_file().parent for part in study.parts.values()}
    prefixes = tuple(part.prefix for part in study.parts.values())
    for path in study.work.glob("*.*/*_*.*-*"):
        if not path.name.startswith(prefixes):
            path.unlink(missing_ok=True)
    for folder in study.work.glob("*.*/"):
        if folder not in current:
            shutil.rmtree(folder, ignore_errors=True)
    shutil.rmtree(errors_folder(study), ignore_errors=True)
    for path in [*study.work.rglob(f"*{TEMPORARY}"), *study.folder.glob(f"*{TEMPORARY}")]:
        path.unlink(missing_ok=True)
