import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from mudline import InputError
from mudline.fatigue import Curve, count_cycles, dnv_curve
from mudline.fatigue.spectrum import compress, spectrum_damage


@pytest.mark.parametrize(
    ("name", "environment", "stress", "cycles"),
    [
        ("D", "air", 52.63, 1e7),  # The standard's fatigue limit.
        ("D", "air", 90, 2e6),  # The weld class.
        ("D", "cathodic_protection", 83.4, 1e6),
        ("D", "cathodic_protection", 52.63, 1e7),
        ("D", "free_corrosion", 10, 10**8.687),
        ("T", "air", 66.83, 1.012e7),
        ("T", "cathodic_protection", 94.41, 1.799e6),
        ("T", "cathodic_protection", 200, 10**12.18 / 200**3),
        ("T", "cathodic_protection", 20, 10**16.13 / 20**5),
        ("T", "free_corrosion", 100, 10**6.03),
    ],
)
def test_dnv_curves_pass_through_their_known_points(name, environment, stress, cycles):
    assert dnv_curve(name, environment).damage(stress, cycles) == pytest.approx(1, rel=5e-3)


def test_thickness_raises_ranges_only_above_the_reference():
    assert dnv_curve("D").thickness_factor(0.06) == pytest.approx(2.4**0.2)
    assert dnv_curve("T").thickness_factor(0.06) == pytest.approx(3.75**0.25)
    assert dnv_curve("D").thickness_factor(0.01) == 1
    assert dnv_curve("D").thickness_factor(0.01, floor=False) == pytest.approx(0.4**0.2)


@given(st.floats(0.1, 500), st.floats(0.3, 5))
def test_a_stress_factor_passes_through_both_slopes(stress, factor):
    assert dnv_curve().scaled(factor).damage(stress) == pytest.approx(
        dnv_curve().damage(stress * factor), rel=1e-9, abs=0
    )


def test_an_unknown_curve_names_the_nearest():
    with pytest.raises(InputError, match="free_corrosion"):
        dnv_curve("D", "free corosion")


@given(
    st.integers(0, 10**6),
    st.floats(0.5, 0.99),
    st.floats(5, 400),
    st.sampled_from([None, 2, 3, 4, 6, 10, 14]),
)
def test_a_range_spectrum_gives_any_curve_within_half_a_percent(seed, memory, peak, slope):
    history = signal.lfilter([1], [1, -memory], np.random.default_rng(seed).standard_normal(3000))
    cycles = count_cycles(peak * history / np.ptp(history))
    curve = Curve((slope,), (12,)) if slope else dnv_curve()
    largest, spectrum = compress(cycles.ranges, cycles.counts)
    as_stored = np.sqrt(spectrum).astype(np.float16).astype(float) ** 2
    exact = curve.damage(cycles.ranges, cycles.counts)
    assert spectrum_damage(largest, as_stored, curve) == pytest.approx(exact, rel=5e-3, abs=0)
