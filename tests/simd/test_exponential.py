import numpy as np

from mudline.simd.exponential import damp


def test_the_exponential_is_numpys_to_the_last_digits():
    random = np.random.default_rng(0)
    exponents = -np.r_[0.0, 708.0, np.geomspace(1e-20, 700, 5001), random.uniform(0, 708, 5000)]
    values = random.uniform(1, 2, len(exponents))
    expected = values * np.exp(exponents)
    damp(values, exponents)
    np.testing.assert_allclose(values, expected, rtol=7e-16)


def test_what_underflows_is_zero_and_what_is_not_a_number_stays_so():
    values = np.ones(40)
    damp(values, np.tile([0.0, -709.0, -1e300, -np.inf, np.nan], 8))
    np.testing.assert_array_equal(values, np.tile([1.0, 0.0, 0.0, 0.0, np.nan], 8))
