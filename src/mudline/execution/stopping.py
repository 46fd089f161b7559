"""How the controlling process ends when it is told to, or when `mudline run` is gone."""

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

import psutil

PARENT_VARIABLE = "MUDLINE_PARENT"  # Set by `mudline run`.
_GRACE = 2.0  # s


def stop_on_signals(before: Callable[[], None]) -> None:
    """End this machine's jobs on an interrupt, as Snakemake only waits for them.

    Plain Snakemake keeps its own answer to SIGTERM, which is to let the running jobs finish.
    """
    numbers = [signal.SIGTERM] if PARENT_VARIABLE in os.environ else []
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        numbers.append(signal.SIGINT)

    def stop(number: int, frame: FrameType | None) -> None:
        for heeded in numbers:  # Ctrl-C arrives both from the terminal and from `mudline run`.
            signal.signal(heeded, lambda *_: None)
        with suppress(OSError):
            before()
        end_processes(psutil.Process().children(recursive=True))
        raise KeyboardInterrupt

    if threading.current_thread() is threading.main_thread():
        for number in numbers:
            signal.signal(number, stop)


def end_processes(family: list[psutil.Process]) -> None:
    """Parents first, so that no job takes the end of its solver for a failed run."""
    for process in family:
        with suppress(psutil.Error):
            process.terminate()
    # Waiting in the usual way would take their exit codes from those who started them.
    deadline = time.monotonic() + _GRACE
    while any(map(_is_running, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in family:
        with suppress(psutil.Error):
            process.kill()


def quit_with_parent() -> None:
    """Killing `mudline run` must kill the controller, not leave it running unseen."""

    def watch() -> None:
        while os.getppid() == int(os.environ[PARENT_VARIABLE]):
            time.sleep(0.1)
        os._exit(1)

    if PARENT_VARIABLE in os.environ:
        threading.Thread(target=watch, daemon=True).start()


def _is_running(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    return False
