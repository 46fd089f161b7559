"""Compiled code that works on many numbers at once (single instruction, multiple data).

Python allocates every array, so no kernel counts references.
"""

from pathlib import Path

import numba

from mudline.arrays import FAST_MATH
from mudline.compiled import Function

OPTIONS = {"fastmath": FAST_MATH, "error_model": "numpy", "_nrt": False}
# These go into every function that is compiled from kernels, so its cache must watch them.
SOURCES = tuple(Path(__file__).parent.glob("*.py"))


def kernel(function: Function) -> Function:
    """Compile a function into its callers."""
    inline = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
    return inline(function)
