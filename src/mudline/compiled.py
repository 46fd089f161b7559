"""Compiling a function once, and keeping the result where any number of nodes may share it."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import llvmlite.binding as llvm
import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from mudline.compiling import announce

Function = TypeVar("Function", bound=Callable[..., Any])
_PATIENCE, _POLL = 120.0, 0.1  # s
_under_way: list[str] = []  # Only the thread that has numba's lock touches it.


def compiled(sources: Iterable[Path] = (), **options: Any) -> Callable[[Function], Function]:
    """Numba's `njit` with a cache on disk, for a function that is called with one set of types.

    Numba lists all builds of a function in one index and numbers their files, so two kinds of
    processor that start together can take the same number and then load each other's code. It also
    watches only the function's own file. So the cache's name holds the processor, and the other
    `sources` that go into the function. Writers of one name write the same, and by renaming.
    """

    def decorate(function: Function) -> Function:
        chosen = numba.config.CPU_NAME, numba.config.CPU_FEATURES
        digest = hashlib.sha256(repr((_processor(), chosen, numba.__version__)).encode())
        for path in sorted(sources):
            digest.update(path.read_bytes())
        function.__qualname__ += f"_{digest.hexdigest()[:12]}"
        try:
            dispatcher = numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # Neither the package's folder nor the user's home can be written.
            dispatcher = numba.njit(nogil=True, **options)(function)
        if load_or_compile := getattr(dispatcher, "compile", None):  # Not with NUMBA_DISABLE_JIT.
            dispatcher.compile = _in_turn(function.__code__.co_filename)(load_or_compile)
        return dispatcher

    return decorate


@cache
def _processor() -> tuple[str, str]:
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


class _Announcer(event.Listener):
    """Numba also compiles small helpers of its own, even where all of ours are in the cache."""

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"].py_func.__code__.co_filename in _under_way:
            announce()

    def on_end(self, event: Any) -> None:
        """There is nothing more to say."""


event.register("numba:compile", _Announcer())


@contextmanager
def _in_turn(source: str) -> Iterator[None]:
    """Wait for another process that compiles from this file, as its result will be in the cache.

    A process locks one file at most, so no two can wait for each other. Where locks do not work,
    or the other process stands still, the work is done twice.
    """
    with global_compiler_lock, ExitStack() as stack:
        with suppress(OSError, ImportError):
            if not _under_way:
                _lock(stack.enter_context(Path(source).open("rb")).fileno())
        _under_way.append(source)
        stack.callback(_under_way.pop)
        yield


def _lock(descriptor: int) -> None:
    import fcntl

    deadline = time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        with suppress(BlockingIOError):
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        time.sleep(_POLL)
