"""The cosine and sine to single precision. The C library's are calls, which stop vector code."""

import math
from typing import Any

import numpy as np

from mudline.simd import kernel

Real = Any  # A number in single or in double precision, which the result then has too.
_SINE = tuple(np.float32((-1) ** n / math.factorial(2 * n + 1)) for n in range(5))
_COSINE = tuple(np.float32((-1) ** n / math.factorial(2 * n)) for n in range(5))


@kernel
def _series(terms: tuple[np.float32, ...], square: Real) -> Real:
    tail = terms[2] + square * (terms[3] + square * terms[4])
    return terms[0] + square * (terms[1] + square * tail)


@kernel
def small_cos_sin(angle: Real) -> tuple[Real, Real]:
    """By Taylor's series, for an angle (rad) of at most an eighth of a turn."""
    return _series(_COSINE, angle * angle), angle * _series(_SINE, angle * angle)


@kernel
def cos_sin(angle: float) -> tuple[float, float]:
    """For any angle (rad), from the nearest quarter turn."""
    quarters = np.rint(angle * (2 / math.pi))
    cos, sin = small_cos_sin(angle - quarters * (math.pi / 2))
    quadrant = quarters - 4 * np.floor(quarters / 4)
    cos, sin = (-sin, cos) if abs(quadrant - 2) == 1 else (cos, sin)
    return (-cos, -sin) if quadrant >= 2 else (cos, sin)
