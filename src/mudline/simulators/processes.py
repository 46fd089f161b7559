"""Running a solver's program, and ending it with everything that it started."""

import contextlib
import os
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mudline.errors import RunError

LOG = "solver.log"
ENDED_WELL = ".ended-well"
_MARK = "MUDLINE_RUN"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_INTERRUPTIONS = (signal.SIGINT, signal.SIGTERM, signal.SIGKILL, signal.SIGHUP)
_GRACE = 3.0  # s
_LOG_TAIL = 4000  # bytes


def search_path() -> str:
    """PATH, and after it mudline's own environment, so that `python` is always found."""
    return os.pathsep.join([os.environ.get("PATH", os.defpath), str(Path(sys.executable).parent)])


def run_program(
    command: Sequence[str],
    folder: Path,
    log: Path,
    time_limit: float | None,
    name: str = "The solver",
) -> None:
    """Run `command` in `folder` on one core, or raise `RunError`."""
    # The program stays in our process group, so whatever ends the job ends it too. Its own
    # descendants are known by a mark in their environment, even once their parent has gone.
    mark = uuid.uuid4().hex
    environment = {**os.environ, **_ONE_THREAD, "PATH": search_path(), _MARK: mark}
    with log.open("ab") as output:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        try:
            process = subprocess.Popen(command, cwd=folder, env=environment, **streams)
        except OSError as error:
            raise RunError(f"{command[0]} could not be started: {error.strerror}.") from None
    try:
        code = process.wait(time_limit)
    except subprocess.TimeoutExpired:
        _end_tree(process.pid, mark)
        process.wait()
        cause = f"{name} was ended at simulator.time_limit, {time_limit:g} s."
        raise RunError(cause, tail(log)) from None
    if -code in _INTERRUPTIONS or code - 128 in _INTERRUPTIONS:
        # If the whole job is being ended, that is no fault of this run. Our own turn comes now.
        time.sleep(_GRACE)
    if code:
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        raise RunError(f"{name} ended with {how}.", tail(log))


def tail(log: Path) -> str:
    """The end of a log."""
    with log.open("rb") as stream:
        stream.seek(max(0, log.stat().st_size - _LOG_TAIL))
        return stream.read().decode(errors="replace").replace("\a", "")  # Fortran rings a bell.


def _end_tree(pid: int, mark: str) -> None:
    import psutil

    root = psutil.Process(pid)
    family = {root, *root.children(recursive=True)}
    for process in psutil.process_iter(["environ"]):
        if (process.info["environ"] or {}).get(_MARK) == mark:
            family.add(process)
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
