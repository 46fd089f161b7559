"""What every job does around its stage: find its launch, keep a log, and report an error."""

import atexit
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import cache, lru_cache, partial
from pathlib import Path

from mudline.compiling import announcing
from mudline.errors import LostFilesError, MudlineError
from mudline.execution.launch import VARIABLE, Launch, SupersededError, say
from mudline.execution.markers import MARKED, remove_markers, write_marker
from mudline.threads import THREAD_VARIABLES

_PULSE, _LOOK = 5.0, 0.2  # s


@contextmanager
def job(stage: str, log: str) -> Iterator[Launch]:
    """The launch of a job whose printed output goes to the file `log`."""
    try:
        if (launch := _launch_in(os.environ.get(VARIABLE))).superseded:
            raise SupersededError
    except MudlineError as error:
        sys.exit(str(error))
    _prepare_process()
    with ExitStack() as stack:
        if stage not in ("simulate", "trial"):
            stack.enter_context(_repeating(partial(_quit_if_superseded, launch), _LOOK))
        stack.enter_context(_repeating(partial(_show_pulse, log), _PULSE))
        with announcing(partial(_say_once, launch)), recorded(launch, stage, log):
            yield launch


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


@lru_cache(maxsize=1)
def _launch_in(file: str | None) -> Launch:
    """A worker's jobs share one, and with it the study's simulators and all that they prepared."""
    return Launch.current()


@cache
def _prepare_process() -> None:
    from threadpoolctl import threadpool_limits

    # End at once on Ctrl-C. The solver gets it too, and its end must not be taken for a failure.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Jobs have threads of their own, and a library's sums must not depend on the core count.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # For libraries yet to be loaded.
    threadpool_limits(1)
    atexit.register(gc.freeze)  # Or Python spends a third of a second on tidying up as it exits.


@contextmanager
def _repeating(action: Callable[[], None], pause: float) -> Iterator[None]:
    """In a thread that ends with the job, as a worker goes on to other jobs."""
    has_ended = threading.Event()

    def repeat() -> None:
        while not has_ended.wait(pause):
            action()

    (thread := threading.Thread(target=repeat, daemon=True)).start()
    try:
        yield
    finally:
        has_ended.set()
        thread.join()


def _show_pulse(log: str) -> None:
    """By this the controlling process knows a living job that SLURM does not list."""
    with suppress(OSError):
        os.utime(log)


def _quit_if_superseded(launch: Launch) -> None:
    """A job that outlived its controller must not write over the results of the next one."""
    if launch.superseded:
        os._exit(1)


def _say_once(launch: Launch, text: str) -> None:
    """Only the first of the launch's jobs to come here does."""
    with suppress(OSError):
        launch.compiling_note.touch(exist_ok=False)
        say(text)
