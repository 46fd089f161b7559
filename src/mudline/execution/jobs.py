"""What every job does around its stage: find its launch, keep a log, and report an error."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path

from mudline.errors import LostFilesError, MudlineError
from mudline.execution.launch import Launch
from mudline.execution.markers import MARKED, remove_markers, write_marker
from mudline.threads import THREAD_VARIABLES

_PULSE = 5.0  # s


@contextmanager
def job(stage: str, log: str) -> Iterator[Launch]:
    """The launch of a job whose printed output goes to the file `log`."""
    try:
        launch = Launch.current()
    except MudlineError as error:
        sys.exit(str(error))
    # End at once on Ctrl-C. The solver gets it too, and its end must not be taken for a failure.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _one_thread_per_library()
    if stage not in ("simulate", "trial"):
        threading.Thread(target=_quit_if_superseded, args=(launch,), daemon=True).start()
    threading.Thread(target=_show_pulse, args=(log,), daemon=True).start()
    with recorded(launch, stage, log):
        yield launch
    gc.freeze()  # Or Python spends a third of a second of every job on tidying up before it exits.


@contextmanager
def recorded(launch: Launch, stage: str, log: str) -> Iterator[None]:
    """Leaves the stage's marker if the work within succeeds, and else its error."""
    study, name = launch.study, Path(log).stem
    try:
        with Path(log).open("w", buffering=1, encoding="utf-8") as stream, redirect_stdout(stream):
            launch.error_file(name).unlink(missing_ok=True)
            if stage in MARKED:
                remove_markers(study.paths.work, stage)
            yield
            if stage in MARKED:
                write_marker(study, stage)
    except Exception as error:  # noqa: BLE001 - every error is reported, and ends the job
        expected = isinstance(error, MudlineError | OSError)
        fault = f"The {stage} stage met a fault in mudline: {error!r}. See {log}."
        text = str(error) if expected else fault
        with suppress(OSError), Path(log).open("a", encoding="utf-8") as stream:
            stream.write(f"{text}\n" if expected else traceback.format_exc())
        with suppress(MudlineError):
            launch.leave_error(name, text, error.files if isinstance(error, LostFilesError) else ())
        sys.exit(f"Error: {text}")


def _one_thread_per_library() -> None:
    """Jobs have threads of their own, and a library's sums must not depend on the core count."""
    from threadpoolctl import threadpool_limits

    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # For libraries yet to be loaded.
    threadpool_limits(1)


def _show_pulse(log: str) -> None:
    """By this the controlling process knows a living job that SLURM does not list."""
    while True:
        time.sleep(_PULSE)
        with suppress(OSError):
            os.utime(log)


def _quit_if_superseded(launch: Launch) -> None:
    """A job that outlived its controller must not write over the results of the next one."""
    while not launch.superseded:
        time.sleep(0.2)
    os._exit(1)
