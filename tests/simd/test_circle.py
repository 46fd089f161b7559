import math

import numba
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.simd.circle import cos_sin

compiled = numba.njit(lambda angle: cos_sin(angle))


@settings(deadline=None, derandomize=True)
@given(st.floats(-7, 7) | st.floats(-1e6, 1e6))
def test_the_cosine_and_sine_are_right_to_single_precision(angle):
    assert compiled(angle) == pytest.approx((math.cos(angle), math.sin(angle)), abs=5e-8)


def test_an_angle_that_has_diverged_is_seen_to_have():
    assert all(map(math.isnan, [*compiled(math.nan), *compiled(math.inf)]))
