"""Follows a study's SLURM jobs by the queue and by the disk, so that none is awaited for ever."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cache
from pathlib import Path

from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm.commands import QueuedJob
from mudline.execution.slurm.job_states import (
    PATIENCE_VARIABLE,
    Outlook,
    in_words,
    may_lack_nodes,
    outlook_of,
)

# Seconds for which an outlook must last. SLURM passes through these as it requeues a job.
_CONFIRMED = {Outlook.DISPLACED: 5.0, Outlook.REFUSED: 15.0}
# Seconds after a job's last output by which it has surely finished with its files.
_SETTLED = 20.0
_NO_PULSE = 30.0  # s after which a job that SLURM does not list is taken to be gone
_LONGEST_DELAY = 60.0  # s between two tries to submit a job
_TOLD_AFTER = 10.0  # s
_MOST_DISPLACEMENTS = 20
_GO_ON = "Every stored run is kept, and the same command goes on from there."


class Step(Enum):
    WAIT = auto()
    FINISH = auto()
    #: Submit it again with more time and memory, if it has a retry left.
    RETRY = auto()
    #: Submit it again as it was.
    REPEAT = auto()
    #: Submit nothing more.
    GIVE_UP = auto()


@dataclass
class Job:
    """`number` is SLURM's, and None while SLURM has not taken the job. It keeps touching its
    `logs` while it works. `cause` explains the last step but for waiting."""

    name: str
    number: str | None
    outputs: list[Path]
    logs: list[Path] = field(default_factory=list)
    cluster: str = ""
    cause: str = ""
    tried: float = 0.0
    _clocks: dict[str, tuple[object, float]] = field(default_factory=dict)

    def lasted(self, what: str, value: object, now: float) -> float:
        """The seconds for which `what` has been seen to have this value."""
        if what not in self._clocks or self._clocks[what][0] != value:
            self._clocks[what] = value, now
        return now - self._clocks[what][1]

    def reset_clocks(self) -> None:
        self._clocks.clear()

    @property
    def pulse(self) -> list[int]:
        with suppress(OSError):
            return [path.stat().st_mtime_ns for path in self.logs]
        return []

    @property
    def has_outputs(self) -> bool:
        """They are removed before it is submitted, and each is written whole or not at all."""
        return all(path.exists() for path in self.outputs)


class Supervisor:
    """`name` is that of the jobs in the queue. `progress` gives a value that changes whenever a
    run is stored, which may take `run_seconds`."""

    def __init__(
        self,
        name: str,
        say: Callable[[str], None],
        patience: float,
        progress: Callable[[], object],
        run_seconds: float,
    ) -> None:
        self._name, self._say, self._patience = name, say, patience
        self._progress, self._run_seconds = progress, run_seconds
        self._displaced: Counter[str] = Counter()
        self._told: set[str] = set()
        self._silence: tuple[object, float] | None = None
        self._is_out_of_service = cache(slurm.is_out_of_service)
        self.clusters = {""}
        self.queue: dict[str, QueuedJob] | None = {}

    def look(self, jobs: Sequence[Job]) -> list[Step]:
        """What is to be done about each. Those that SLURM shall not go on with are cancelled."""
        self.queue = slurm.queue(self._name, sorted(self.clusters))
        self._is_out_of_service.cache_clear()
        now = time.monotonic()
        if self.queue is None:
            return self._without_queue(jobs, now)
        if self._silence:
            self._silence = None
            self._say("SLURM answers again.")
            for job in jobs:
                job.reset_clocks()
        return [self._step(job, self.queue, now) for job in jobs]

    def _without_queue(self, jobs: Iterable[Job], now: float) -> list[Step]:
        progress = self._progress()
        if not self._silence:
            self._say("SLURM does not answer. The study waits, and follows its jobs on disk.")
        if not self._silence or self._silence[0] != progress:
            self._silence = progress, now
        quiet, steps = now - self._silence[1], []
        for job in jobs:
            if self._has_settled(job, now):
                self._silence = progress, now
                steps.append(Step.FINISH)
            elif quiet > self._patience + 2 * self._run_seconds * bool(job.number):
                job.cause = (
                    f"SLURM has not answered `squeue` for {quiet / 60:.1f} minutes, and no run was "
                    f"stored in that time. Start again once it answers. {_GO_ON} To wait for "
                    f"longer, set {PATIENCE_VARIABLE} to a number of minutes."
                )
                steps.append(Step.GIVE_UP)
            else:
                steps.append(Step.WAIT)
        return steps

    def _step(self, job: Job, queue: dict[str, QueuedJob], now: float) -> Step:
        if job.number is None:
            return self._not_taken(job, now)
        if (queued := queue.get(job.number)) is None:
            return self._forgotten(job, job.number, now)
        if may_lack_nodes(queued) and self._is_out_of_service(queued.partition, job.cluster):
            queued = replace(queued, reason="NodeDown: every node is down or drained")
        outlook = outlook_of(queued)
        lasted = job.lasted("outlook", outlook, now)
        if outlook in (Outlook.DONE, Outlook.MOVING):
            return Step.FINISH if outlook == Outlook.DONE else Step.WAIT
        if queued.state == "COMPLETING" and self._has_settled(job, now):
            return Step.FINISH
        state = f"{job.name} (SLURM job {job.number}) is {in_words(queued)}"
        if outlook == Outlook.FAILED:
            slurm.cancel([job.number], job.cluster)  # Or SLURM might requeue it as well.
            job.cause = f"{state}. {_remedy(queued)}"
            return Step.RETRY
        if lasted < min(_CONFIRMED.get(outlook, self._patience), self._patience):
            if outlook not in _CONFIRMED and lasted >= _TOLD_AFTER:
                wait = f"The study waits up to {self._patience / 60:g} minutes for that to change."
                self._tell(in_words(queued), f"{state}. {wait}")
            return Step.WAIT
        slurm.cancel([job.number], job.cluster)
        # The limit may have been lowered, or not been known. A new job asks for it anew.
        may_fit = queued.reason == "PartitionTimeLimit" and not self._displaced[job.name]
        if outlook in (Outlook.BLOCKED, Outlook.REFUSED) and not may_fit:
            job.cause = (
                f"{state} in the partition {queued.partition}, and cannot start, so it was "
                f"cancelled. {_remedy(queued)} {_GO_ON}"
            )
            return Step.GIVE_UP
        self._displaced[job.name] += 1
        if self._displaced[job.name] > _MOST_DISPLACEMENTS:
            job.cause = (
                f"{state}, and the cluster has now taken it away {self._displaced[job.name]} "
                f"times. Lower batches.minutes, or choose another partition. {_GO_ON}"
            )
            return Step.GIVE_UP
        job.cause = f"{state}."
        return Step.REPEAT

    def _forgotten(self, job: Job, number: str, now: float) -> Step:
        if job.has_outputs:
            return Step.FINISH
        if job.lasted("pulse", job.pulse, now) < _NO_PULSE:
            return Step.WAIT
        slurm.cancel([number], job.cluster)
        job.cause = f"{job.name} (SLURM job {number}) has left the queue without its results."
        return Step.RETRY

    def _not_taken(self, job: Job, now: float) -> Step:
        """A full queue empties as the study's other jobs end, so those are waited for."""
        others = any(outlook_of(other) == Outlook.MOVING for other in (self.queue or {}).values())
        if (lasted := job.lasted("unsubmitted", others, now)) > self._patience and not others:
            job.cause = f"{job.cause} {_GO_ON}"
            return Step.GIVE_UP
        if lasted >= _TOLD_AFTER:
            self._tell(job.cause, f"{job.cause} The study keeps trying.")
        if now - job.tried < min(lasted / 2, _LONGEST_DELAY):
            return Step.WAIT
        job.tried = now
        return Step.REPEAT

    def _has_settled(self, job: Job, now: float) -> bool:
        is_whole = job.number is not None and job.has_outputs
        return job.lasted("outputs", is_whole, now) >= _SETTLED and is_whole

    def _tell(self, topic: str, text: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._say(text)


def _remedy(job: QueuedJob) -> str:
    if job.state == "TIMEOUT":
        return "If that goes on, raise simulator.seconds_per_run or lower batches.minutes."
    if job.state == "OUT_OF_MEMORY":
        return "If that goes on, raise mem_mb under `set-resources` in the profile."
    if outlook_of(job) == Outlook.REFUSED:
        return (
            "Check the profile's account, partition and resources, or ask for less with "
            "batches.cores and batches.minutes."
        )
    if outlook_of(job) == Outlook.BLOCKED:
        return (
            "Start again once that is cleared, or choose another partition. To wait for "
            f"longer, set {PATIENCE_VARIABLE} to a number of minutes."
        )
    return "Its log is under .snakemake/slurm_logs."
