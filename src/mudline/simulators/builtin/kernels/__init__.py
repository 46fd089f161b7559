"""The compiled time loop. Python allocates every array, so no kernel counts references."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from mudline.arrays import FAST_MATH

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"fastmath": FAST_MATH, "error_model": "numpy", "_nrt": False, "nogil": True}


def kernel(function: Function) -> Function:
    """Compile a function into its callers."""
    return numba.njit(forceinline=True, **OPTIONS)(function)
