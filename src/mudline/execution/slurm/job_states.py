"""What each state of a SLURM job means for a study."""

import os
import re
from enum import Enum, auto

from mudline.errors import InputError
from mudline.execution.slurm.commands import QueuedJob

PATIENCE_VARIABLE = "MUDLINE_QUEUE_PATIENCE"
_PATIENCE = 15.0  # minutes


class Outlook(Enum):
    DONE = auto()
    #: It runs, or waits its turn.
    MOVING = auto()
    #: It ended badly, perhaps for want of time or memory.
    FAILED = auto()
    #: The cluster ended or shelved it, through no fault of its own.
    DISPLACED = auto()
    #: It has begun, and stands still. That usually passes.
    PAUSED = auto()
    #: It cannot start until somebody acts, and a new job would fare no better.
    BLOCKED = auto()
    #: It asks for what it will never get.
    REFUSED = auto()


_STATES = {
    Outlook.DONE: "COMPLETED",
    Outlook.MOVING: "RUNNING",
    Outlook.FAILED: "FAILED CANCELLED TIMEOUT OUT_OF_MEMORY NODE_FAIL BOOT_FAIL DEADLINE",
    Outlook.DISPLACED: "PREEMPTED REVOKED REQUEUE_HOLD RESV_DEL_HOLD SPECIAL_EXIT",
}
# The first that matches the reason of a pending job holds.
_REASONS = {
    Outlook.DISPLACED: r"requeued.*held|JobHoldMaxRequeue",
    Outlook.MOVING: r"[Rr]eserved.for.(maintenance|other|jobs)",
    Outlook.REFUSED: r"^Partition(TimeLimit|Config)|BadConstraints|NeverSatisfied|^Invalid"
    r"|NotAllowed|Max\w*Per(Job|Node)|MaxMemPerLimit|^QOSMin",
    Outlook.BLOCKED: r"Held|^Partition(Down|Inactive|NodeLimit)|NodeDown|ReqNodeNotAvail"
    r"|FrontEndDown|AccountingPolicy|ReservationDeleted|Grp\w*(?<!Run)(Minutes|Mins|Wall)",
}


def outlook_of(job: QueuedJob) -> Outlook:
    """A state that is not known here counts as a pause, so that none is waited on for ever."""
    if job.state == "PENDING":
        found = (outlook for outlook, words in _REASONS.items() if re.search(words, job.reason))
        return next(found, Outlook.MOVING)
    found = (outlook for outlook, names in _STATES.items() if job.state in names.split())
    return next(found, Outlook.PAUSED)


def may_lack_nodes(job: QueuedJob) -> bool:
    """The reason of a job that waits its turn does not tell whether any node is in service."""
    is_waiting = job.state == "PENDING" and outlook_of(job) == Outlook.MOVING
    return is_waiting and "maintenance" not in job.reason


def has_ended(job: QueuedJob) -> bool:
    is_taken_away = job.state in ("PREEMPTED", "REVOKED")
    return is_taken_away or outlook_of(job) in (Outlook.DONE, Outlook.FAILED)


def in_words(job: QueuedJob) -> str:
    return job.state + f" ({job.reason})" * (job.reason not in ("", "None"))


def patience() -> float:
    """The seconds for which a job, or SLURM itself, may stand still."""
    text = os.environ.get(PATIENCE_VARIABLE, str(_PATIENCE))
    if not re.fullmatch(r"\d+\.?\d*|\.\d+", text):
        raise InputError(f"{PATIENCE_VARIABLE} must be a number of minutes, not '{text}'.")
    return 60 * float(text)
