"""Compiling a function once, and keeping the result where any number of nodes may share it."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import llvmlite.binding as llvm
import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(sources: Iterable[Path] = (), **options: Any) -> Callable[[Function], Function]:
    """Numba's `njit` with a cache on disk, for a function that is called with one set of types.

    Numba lists all builds of a function in one index and numbers their files, so two kinds of
    processor that start together can take the same number and then load each other's code. It also
    watches only the function's own file. So the cache's name holds the processor, and the other
    `sources` that go into the function. Writers of one name write the same, and by renaming.
    """

    def decorate(function: Function) -> Function:
        processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        chosen = numba.config.CPU_NAME, numba.config.CPU_FEATURES
        digest = hashlib.sha256(repr((processor, chosen, numba.__version__)).encode())
        for path in sorted(sources):
            digest.update(path.read_bytes())
        function.__qualname__ += f"_{digest.hexdigest()[:12]}"
        try:
            return numba.njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # Neither the package's folder nor the user's home can be written.
            return numba.njit(nogil=True, **options)(function)

    return decorate
