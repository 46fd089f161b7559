import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from mudline.outputs import read_output
from mudline.outputs.rounding import find_rounding
from tests.outputs.writers import outb

STEPS = np.arange(2000)
NOISE = lfilter([1], [1, -1.8, 0.85], np.random.default_rng(1).normal(size=2000))
RANDOM = (NOISE - NOISE.mean()) / np.ptp(NOISE)


def printed(values, style):
    return np.array([float(f"{value:{style}}") for value in values]) * 1e3


@pytest.mark.parametrize(
    ("values", "step"),
    [
        (printed(1e5 + 50 * np.sin(STEPS * np.pi / 10), ".3E"), 1e4),
        (printed(5e4 + 60 * RANDOM, ".3E"), 1e4),
        (printed(5.0005e4 + 8 * RANDOM, ".3E"), 1e4),
        (printed(9 * RANDOM, ".0f"), 1e3),
        (printed(3 * RANDOM, ".0f"), 1e3),
        (printed(4 * np.sin(STEPS / 20), ".0f"), 1e3),
        (np.rint(10 * RANDOM) * 0.731 + 12.345, 0.731),
    ],
)
def test_a_load_that_was_rounded_to_a_few_values_is_found(values, step):
    rounding = find_rounding(values)
    assert (rounding.step, rounding.is_too_coarse) == (pytest.approx(step), True)
    assert rounding.values == len(set(values))
    assert find_rounding(values, span=100 * step) is None


@given(
    st.integers(2, 48),
    st.sampled_from([0, 0.5, 0.25, 0.123]),
    st.sampled_from([(0, 1), (0, 1000), (1000, 300), (1500, 500), (100, 10), (1230, 55)]),
    st.sampled_from([".3E", ".6E", ".17g"]),
    st.sampled_from([np.sin, lambda x: np.sign(np.sin(x)), lambda x: np.arcsin(np.sin(x))]),
)
def test_a_test_signal_with_few_values_is_not_taken_for_rounded(points, phase, size, style, shape):
    signal = np.round(shape(2 * np.pi * (STEPS[:400] % points + phase) / points), 12)
    assert find_rounding(printed(size[0] + size[1] * signal, style)) is None


@pytest.mark.parametrize(
    "values",
    [
        printed(5e4 + 3e4 * RANDOM, ".3E"),
        printed(1500 + 200 * RANDOM, ".3E"),
        printed(5e4 + 60 * RANDOM[:20], ".3E"),
        np.repeat(RANDOM[:40], 10),
        np.tile([-2, 1, -3, 5, -1, 3, -4, 4, -2], 20),
        np.tile(np.repeat([0, 100, 200, 100], 10), 10),
        np.clip(np.round(1000 * np.sin(STEPS * np.pi / 10)), -500, 900),
    ],
)
def test_an_ordinary_load_is_not_taken_for_rounded(values):
    assert find_rounding(values) is None


def test_sixteen_bits_are_enough_unless_a_spike_has_taken_them(tmp_path):
    channels = [("Good", 1e5 + 50 * RANDOM), ("Spiked", np.where(STEPS, RANDOM, 8e3))]
    (tmp_path / "a.outb").write_bytes(outb(2, 0.1 * STEPS, channels, ["kN", "kN"]))
    series = read_output(tmp_path / "a.outb").after(1)
    assert find_rounding(series.channels["Good"]) is None
    assert find_rounding(series.channels["Spiked"]).is_too_coarse
