import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.fatigue import count_cycles

COUNTERS = pytest.mark.parametrize("counter", ["compiled", "rainflow"])


def table(cycles):
    return {size: cycles.counts[cycles.ranges == size].sum() for size in np.unique(cycles.ranges)}


@COUNTERS
@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}),
        ([0, 0, 2, 2, 2, 1, 1, 3, 3], {1: 1.0, 3: 0.5}),
        ([0, 1, 2, 3, 4], {4: 0.5}),
        ([1, 6], {5: 0.5}),
        ([7, 7, 7], {}),
        ([7], {}),
        (np.array([-2e9, 2e9, -2e9], dtype=np.int32), {4e9: 1.0}),
    ],
    ids=["astm", "plateaus", "ramp", "two points", "constant", "one point", "int32"],
)
def test_f2_known_histories_give_their_cycles(history, expected, counter):
    assert table(count_cycles(history, counter)) == expected


@COUNTERS
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_f2_a_value_that_is_no_number_is_an_error(bad, counter):
    with pytest.raises(InputError, match="Sample 2"):
        count_cycles([0, 1, bad, 1, 0], counter)


@given(
    st.lists(st.integers(-4, 4), min_size=2, max_size=80)
    | st.lists(st.floats(-1e9, 1e9).map(lambda x: round(x, 9)), min_size=2, max_size=80)
)
def test_the_compiled_counter_agrees_with_the_rainflow_package(history):
    expected = {size: count for size, count in rainflow.count_cycles(history) if size > 0}
    assert table(count_cycles(history)) == expected


def test_the_equivalent_range_of_a_cosine_is_its_range():
    history = 3e30 * np.cos(np.linspace(0, 200 * np.pi, 2001))
    assert count_cycles(history).equivalent_range(12, 100) == pytest.approx(6e30)
    assert count_cycles(history).equivalent_range(4, 1600) == pytest.approx(3e30)
