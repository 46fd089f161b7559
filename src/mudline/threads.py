"""Work on several cores, with results that do not depend on how many."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")


THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OPENTURNS_NUM_THREADS",
)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Item], None], items: Iterable[Item], threads: int) -> None:
    """Do the work in order. After an error, what has begun is finished and no more is begun."""
    if threads == 1:  # A further thread would take its memory from a heap of its own.
        for item in items:
            work(item)
        return
    stop = threading.Event()

    def guarded(item: Item) -> None:
        try:
            if not stop.is_set():
                work(item)
        except BaseException:
            stop.set()
            raise

    with ThreadPoolExecutor(threads) as pool:
        try:
            list(pool.map(guarded, items))
        finally:
            stop.set()
