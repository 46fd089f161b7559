"""The questions that mudline puts to SLURM, and the jobs that it cancels."""

import getpass
import os
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

_TIMEOUT = 60  # s
# A user's own defaults for these commands would hide some of the study's jobs.
_FILTERS = "SQUEUE_", "SINFO_", "SCANCEL_"


@dataclass(frozen=True)
class QueuedJob:
    """`state` and `reason` are in SLURM's words, and the `comment` names the rule and its runs."""

    state: str
    reason: str = ""
    partition: str = ""
    comment: str = ""


def queue(name: str, clusters: Iterable[str] = ("",)) -> dict[str, QueuedJob] | None:
    """The user's jobs of this name that SLURM remembers, by id. None if it does not say.

    An empty name among the `clusters` stands for the local one.
    """
    jobs: dict[str, QueuedJob] = {}
    for cluster in clusters:
        options = "--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r|%P|%k"
        answer = _ask("squeue", *options, *_ours(name), cluster=cluster)
        if answer is None:
            return None
        rows = (line.strip().split("|", 4) for line in answer.splitlines() if "|" in line)
        jobs |= {number: QueuedJob(*fields) for number, *fields in rows}
    return jobs


def cancel(numbers: Iterable[str], cluster: str = "") -> None:
    if numbers := list(numbers):
        _ask("scancel", *numbers, cluster=cluster)


def cancel_all(name: str, clusters: Iterable[str] = ("",)) -> bool:
    """Whether SLURM took the order."""
    answers = [_ask("scancel", *_ours(name), cluster=cluster) for cluster in clusters]
    return None not in answers


def longest_job(partition: str | None, cluster: str = "") -> int | None:
    """The time limit in minutes of a partition, of the longest in a list, or of the default one.

    None if there is none, or if SLURM does not say.
    """
    limits, answer = [], _ask("sinfo", "--noheader", "--all", "--format=%P %l", cluster=cluster)
    for line in (answer or "").splitlines():
        name, _, limit = line.partition(" ")
        if name.rstrip("*") in partition.split(",") if partition else name.endswith("*"):
            match = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+", limit.strip())
            if not match:
                return None
            days, hours, minutes = (int(part or 0) for part in match.groups())
            limits.append(1440 * days + 60 * hours + minutes)
    return max(limits, default=None)


def is_out_of_service(partition: str, cluster: str = "") -> bool:
    """Whether every node of a partition, or of a list of them, is known to take no new job."""
    options = "--noheader", f"--partition={partition}", "--format=%T"
    states = (_ask("sinfo", *options, cluster=cluster) or "").split()
    closed = re.compile(r"down|drain|fail|inval|future|.*\*")
    return bool(states) and all(map(closed.match, states))


def _ours(name: str) -> tuple[str, str]:
    return f"--name={name}", f"--user={getpass.getuser()}"


def _ask(program: str, *options: str, cluster: str = "") -> str | None:
    command = [program, *[f"--clusters={cluster}"] * bool(cluster), *options]
    environment = {key: text for key, text in os.environ.items() if not key.startswith(_FILTERS)}
    quiet: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    try:
        answer = subprocess.check_output(command, env=environment, timeout=_TIMEOUT, **quiet)
        return answer.decode(errors="replace")
    except (OSError, subprocess.SubprocessError):
        return None
