"""The few questions that mudline itself puts to SLURM. Snakemake's plugin does the rest."""

import getpass
import re
import subprocess
from functools import cache

_TIMEOUT = 60  # s


def queued_jobs(name: str) -> list[str] | None:
    """The ids of the user's waiting or running jobs of this name, or None if SLURM does not say."""
    answer = _ask(
        "squeue", "--noheader", "--format=%i", f"--name={name}", f"--user={getpass.getuser()}"
    )
    return None if answer is None else answer.split()


def cancel_waiting_jobs(name: str) -> None:
    _ask("scancel", "--state=PENDING", f"--name={name}", f"--user={getpass.getuser()}")


@cache
def longest_job(partition: str | None) -> int | None:
    """The time limit in minutes of a partition, or of the default one. None if there is none."""
    limits = []
    for line in (_ask("sinfo", "--noheader", "--format=%P %l") or "").splitlines():
        name, _, limit = line.partition(" ")
        if name.rstrip("*") in partition.split(",") if partition else name.endswith("*"):
            match = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+", limit.strip())
            if not match:
                return None
            days, hours, minutes = (int(part or 0) for part in match.groups())
            limits.append(1440 * days + 60 * hours + minutes)
    return max(limits, default=None)


def _ask(*command: str) -> str | None:
    try:
        return subprocess.run(
            command, capture_output=True, text=True, timeout=_TIMEOUT, check=True
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
