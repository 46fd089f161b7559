"""The compiled time loop. Python allocates every array, so no kernel counts references."""

import numba

from mudline.arrays import FAST_MATH
from mudline.compiled import Function

OPTIONS = {"fastmath": FAST_MATH, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function into its callers."""
    inline = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
    return inline(function)
