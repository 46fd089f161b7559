"""Puts a `Supervisor` in charge of the jobs that Snakemake's SLURM plugin submits.

The plugin drops its jobs when `squeue` fails, and waits for ever on one that is preempted, held or
forgotten. This is the only module that knows its internals, whose versions are bounded for that.
"""

import os
import re
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from mudline.errors import InputError
from mudline.execution.launch import Launch
from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm.job_states import has_ended, patience
from mudline.execution.slurm.supervision import Job, Step, Supervisor

_LONGEST_PAUSE = 60.0  # s between two calls of squeue
# What sbatch says when it may well take the same job later.
_PASSING = re.compile(
    r"Unable to contact|timed out|Zero Bytes|Connection (refused|reset)|Communication connection"
    r"|temporarily (unable|unavailable)|standby mode|Transport endpoint|Failed to run sinfo"
    r"|Unexpected (missing socket|message)|MaxSubmit|GrpSubmit",
    re.IGNORECASE,
)
_SAID = re.compile(r"The error message was '(.*?)'\.\n", re.DOTALL)
_UNPASSABLE = re.compile(r"[$`\\\n]|%\d*[%AaJjNnstux]|'(?=.*\")|\"(?=.*')")
_PARTITION = re.compile(r"(?:^|\s)(?:-p\s*|--part\w*[=\s]+)['\"]?([^\s'\"]+)")


class SupervisedExecutor:
    """Takes over those methods of the `scheduler`'s executor that it has itself."""

    def __init__(self, scheduler: Any, launch: Launch, say: Callable[[str], None]) -> None:
        executor = self._executor = scheduler._executor
        for path in (Path.cwd(), executor.snakefile):
            check_passable(str(path))
        self._scheduler, self._launch, self._say = scheduler, launch, say
        stores = launch.study.by_store
        self._supervisor = Supervisor(
            executor.run_uuid,
            say,
            patience(),
            lambda: [path.stat().st_mtime_ns for store in stores for path in store.glob("??")],
            max(run_set.simulator.cost.seconds for run_set in stores.values()),
        )
        self._jobs: dict[Any, Job] = {}
        self._limits: dict[tuple[str, str], int] = {}
        settings = executor.workflow.executor_settings
        self._shortest = float(settings.init_seconds_before_status_checks)
        self._pause, self._looked, self._seen = self._shortest, 0.0, set[object]()
        self._has_given_up = False
        self._announce, self._refuse = executor.run_job_pre, executor._report_job_error_threadsafe
        for name in ("run_job_pre", "_report_job_error_threadsafe", "check_active_jobs", "cancel"):
            setattr(executor, name, getattr(self, name))
        executor.next_seconds_between_status_checks = 1
        # Jobs take their config from the launch. Snakemake would have each read the files again.
        executor.workflow.spawned_job_args_factory.get_configfiles_arg = lambda: ""
        executor.workflow.config_settings.config_args = None

    def run_job_pre(self, job: Any) -> None:
        self._supervisor.clusters.add(_cluster(job))
        for path in job.output:
            Path(path).unlink(missing_ok=True)
        self._fit_to_partition(job)
        self._announce(job)

    def _report_job_error_threadsafe(self, info: Any, msg: str) -> None:
        """The plugin calls this for a job that it could not submit."""
        said = " ".join((found[1] if (found := _SAID.search(msg)) else msg).split()).rstrip(".")
        job = self._job(info)
        if _PASSING.search(said):
            job.cause = f"SLURM does not take the study's jobs. It says: {said}."
            with self._executor.lock:
                self._executor.active_jobs.append(info)
            return
        if not _has_retry(info.job):
            self._give_up(
                f"SLURM refuses the jobs of the rule {info.job.name}. It says: {said}. Check the "
                "profile's account, partition and resources, and batches.cores."
            )
        self._refuse(info, msg)

    async def check_active_jobs(self, active: list[Any]) -> AsyncIterator[Any]:
        """Yields those that are still to be waited for."""
        jobs = [self._job(info) for info in active]
        is_due = jobs and self._is_due(jobs)
        steps = self._supervisor.look(jobs) if is_due else [Step.WAIT] * len(jobs)
        if is_due:
            self._looked = time.monotonic()
        if Step.REPEAT in steps:
            self._limits.clear()
        for info, job, step in zip(active, jobs, steps, strict=True):
            if self._has_given_up and self._drop(job):
                self._executor.report_job_error(info, msg="The study is stopping. ")
            elif step == Step.WAIT:
                yield info
            elif step == Step.REPEAT and job.number is None:
                self._submit_again(info.job)
            else:
                del self._jobs[info.job]
                self._take(step, info, job)

    def cancel(self) -> None:
        """By name, since the plugin misses a job that is being submitted or looked at."""
        self._has_given_up = True
        self._executor._job_submission_executor.shutdown(cancel_futures=True)
        if not slurm.cancel_all(name := self._executor.run_uuid, self._supervisor.clusters):
            self._say(f"SLURM did not answer. To cancel the jobs later: scancel --name {name}")
        self._executor.shutdown()

    def _drop(self, job: Job) -> bool:
        """Whether it is no longer waited for, in a study that is stopping."""
        queue = self._supervisor.queue
        if job.number is None or queue is None:
            return True
        if is_pending := job.number in queue and queue[job.number].state == "PENDING":
            slurm.cancel([job.number], job.cluster)
        return is_pending

    def _job(self, info: Any) -> Job:
        job, known = info.job, self._jobs.get(info.job)
        if known is None or known.number != info.external_jobid:
            outputs, logs = ([Path(path) for path in paths] for paths in (job.output, job.log))
            name = f"The job {_log_name(job)}"
            known = self._jobs[job] = Job(name, info.external_jobid, outputs, logs, _cluster(job))
        return known

    def _is_due(self, jobs: list[Job]) -> bool:
        """The pauses grow while no job comes, goes, changes its state or writes its outputs."""
        queue = self._supervisor.queue or {}
        seen: set[object] = {
            (job.number, job.has_outputs, queue.get(job.number)) for job in jobs if job.number
        }
        if seen != self._seen:
            self._seen, self._pause = seen, self._shortest
        if time.monotonic() < self._looked + self._pause:
            return False
        self._pause = min(1.2 * max(self._pause, 1.0), _LONGEST_PAUSE)
        return True

    def _take(self, step: Step, info: Any, job: Job) -> None:
        executor, log = self._executor, (info.aux or {}).get("slurm_logfile")
        if step == Step.FINISH:
            if log and not executor.workflow.executor_settings.keep_successful_logs:
                with suppress(OSError):
                    log.unlink()
            executor.report_job_success(info)
            return
        if step == Step.GIVE_UP:
            self._give_up(job.cause)
        elif step == Step.REPEAT or _has_retry(info.job):
            info.job.attempt -= step == Step.REPEAT  # Snakemake is about to count it.
            if not self._has_given_up:
                self._say(f"{job.cause} The job is submitted again.")
        elif not self._launch.error_file(_log_name(info.job)).exists():
            self._launch.leave_error(_log_name(info.job), f"{job.cause} It has no retry left.")
        executor.report_job_error(info, msg=f"{job.cause} ", aux_logs=[str(log)] if log else [])

    def _give_up(self, cause: str) -> None:
        """Jobs that run may finish. One cause is enough, as the other jobs will share it."""
        if not self._has_given_up:
            self._has_given_up = True
            self._say("The study cannot go on, and stops once its running jobs have ended.")
            self._launch.leave_error("queue", cause)
            self._scheduler.exit_gracefully()

    def _submit_again(self, job: Any) -> None:
        """SLURM may have taken a job although its answer never came."""
        wildcards = "_".join(() if job.is_group() else job.wildcards)
        comment = f"rule_{job.name}" + f"_wildcards_{wildcards}" * bool(wildcards)
        queue = (self._supervisor.queue or {}).items()
        twins = (key for key, other in queue if other.comment == comment and not has_ended(other))
        slurm.cancel(twins, _cluster(job))
        self._fit_to_partition(job)
        with suppress(RuntimeError):  # The study is being stopped.
            self._executor._job_submission_executor.submit(self._executor.run_job, job)

    def _fit_to_partition(self, job: Any) -> None:
        """A job that asks for more time than its partition allows would never start."""
        from snakemake_interface_common.exceptions import WorkflowError

        if self._supervisor.queue is None or not job.resources.get("runtime"):
            return
        try:
            options = f"{self._executor.get_partition_arg(job)} {job.resources.get('slurm_extra')}"
        except (WorkflowError, OSError):
            return  # The submission meets the same fault, and reports it.
        named = [os.environ.get("SBATCH_PARTITION", ""), *_PARTITION.findall(options)]
        key = named[-1], _cluster(job)
        if limit := self._limits.get(key) or slurm.longest_job(*key):
            self._limits[key] = limit
            job.resources.runtime = min(job.resources.runtime, limit)


def check_passable(path: str) -> None:
    """The plugin hands paths to a shell, and to SLURM as patterns for the names of logs."""
    if found := _UNPASSABLE.search(path):
        raise InputError(
            f"Jobs cannot be submitted from {path}, as the shell or SLURM would give {found[0]!r} "
            "a meaning of its own. Rename the folder."
        )


def _has_retry(job: Any) -> bool:
    return bool(job.attempt <= job.restart_times)


def _cluster(job: Any) -> str:
    names = (job.resources.get(key) for key in ("cluster", "clusters", "slurm_cluster"))
    return str(next(filter(None, names), ""))


def _log_name(job: Any) -> str:
    return next((Path(path).stem for path in job.log), job.name)
