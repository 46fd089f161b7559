import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.simd import raw_numbers
from mudline.simd.raw_numbers import fill_raw, stream_of

WORDS = st.tuples(*[st.integers(0, 2**64 - 1).map(np.uint64)] * 2)


@numba.njit
def filled(count, stream):
    raw = np.empty(count, np.uint64)
    fill_raw(raw, stream)
    return raw


@numba.njit
def multiply_add(a, b, c):
    return raw_numbers._multiply_add(a, b, c)


@settings(deadline=None, derandomize=True)
@given(st.integers(0, 2**80), st.lists(st.integers(0, 300), min_size=1, max_size=4))
def test_a_stream_goes_on_with_numpys_numbers(seed, pairs):
    rng = np.random.default_rng(seed)
    rng.random(3)
    stream = stream_of(rng)
    ours = np.concatenate([filled(2 * count, stream) for count in pairs])
    np.testing.assert_array_equal(ours, rng.bit_generator.random_raw(2 * sum(pairs)))


@settings(deadline=None, derandomize=True)
@given(WORDS, WORDS, WORDS)
def test_the_compiled_step_is_that_of_pythons_integers(a, b, c):
    assert multiply_add(a, b, c) == raw_numbers._multiply_add(a, b, c)
