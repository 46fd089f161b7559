"""The exponential in double precision, as vector code. NumPy has that only with AVX-512."""

import math

import numba
import numpy as np

from mudline.arrays import Floats

_TERMS = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
# The logarithm of two in two parts, of which the first has exact whole multiples.
_LOG_TWO = 0.6931471803691238, 1.9082149292705877e-10
# Adding it leaves a whole number in the lowest bits, with the bias of a double's exponent.
_SHIFT = 2.0**52 + 1023
_LEAST = -708.0  # Beyond it the result would be subnormal.


@numba.njit(fastmath={"contract"})
def damp(values: Floats, exponents: Floats) -> None:
    """Multiply the `values` by the exponentials of these `exponents`, which are 0 or less."""
    for i in range(len(values)):
        exponent = _LEAST if exponents[i] < _LEAST else exponents[i]
        doublings = np.rint(exponent * (1 / math.log(2)))
        rest, series = exponent - doublings * _LOG_TWO[0] - doublings * _LOG_TWO[1], 0.0
        for n in range(len(_TERMS)):
            series = series * rest + _TERMS[n]
        power = np.int64(np.float64(doublings + _SHIFT).view(np.int64) << 52).view(np.float64)
        values[i] *= 0.0 if exponents[i] < _LEAST else series * power
