import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import fft

from mudline.simd.fourier import Spectrum, is_fast

LENGTHS = [n for n in range(2, 3000, 2) if fft.next_fast_len(n, real=True) == n]


@settings(deadline=None, derandomize=True)
@given(st.sampled_from([*LENGTHS, 8000]), st.integers(1, 50))
def test_the_transform_gives_back_the_series_of_scipys_spectrum(samples, columns):
    series = np.random.default_rng(samples).normal(size=(samples, columns))
    waves, spectrum = fft.rfft(series, axis=0, norm="forward"), Spectrum(samples, columns)
    spectrum.values[spectrum.rows] = np.stack([waves.real, waves.imag], axis=1)
    np.testing.assert_allclose(spectrum.into_series(), series, atol=3e-6)


def test_only_even_lengths_of_small_factors_are_taken():
    assert [n for n in range(3000) if is_fast(n)] == LENGTHS
    with pytest.raises(ValueError, match="prime factor"):
        Spectrum(14, 1)
