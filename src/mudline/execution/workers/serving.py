"""A worker's own process. Its arguments are the numbers of its two pipes."""

import ctypes
import gc
import json
import os
import runpy
import signal
import sys
from contextlib import suppress

# Importing the libraries makes millions of objects that all live on, so most searches are in vain.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
# With glibc's usual limits, each run's arrays go back to the system, and are faulted in again.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # The numbers of mallopt's parameters.
_KEPT_BYTES = {_TRIM_THRESHOLD: 128 << 20, _MMAP_THRESHOLD: 32 << 20}


def serve(requests: int, answers: int) -> None:
    """Until the pipe of `requests` closes, which it also does when the controller is killed."""
    for pipe in (requests, answers):
        os.set_inheritable(pipe, False)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    for parameter, size in _KEPT_BYTES.items():
        _ask_glibc("mallopt", parameter, size)
    with os.fdopen(requests) as lines:
        for line in lines:
            _run(json.loads(line))
            with suppress(BrokenPipeError):
                os.write(answers, b"\n")


def _run(script: str) -> None:
    search_path = sys.path.copy()
    runpy.run_path(script, run_name="__main__")
    sys.path[:] = search_path  # Snakemake's lines at the top of each script add to it.
    sys.stdout.flush()
    gc.collect()
    gc.freeze()  # What is left is the libraries and the study, which need no second search.
    _ask_glibc("malloc_trim", 0)


def _ask_glibc(function: str, *arguments: int) -> None:
    """Other C libraries lack these functions, and nothing depends on them."""
    with suppress(OSError, AttributeError):
        getattr(ctypes.CDLL(None), function)(*arguments)


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
