import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.fatigue import count_cycles
from mudline.fatigue.counting import Cycles, count_reversals
from mudline.fatigue.reversals import keep_reversals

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


# Long enough for several words of steps, with plateaus that cross from one word to the next.
STEPPED = st.lists(
    st.tuples(st.integers(-4, 4), st.sampled_from([1, 1, 1, 2, 59, 130])), min_size=1
)


@settings(deadline=None, derandomize=True)
@given(STEPPED)
def test_the_reversals_are_where_the_history_without_its_plateaus_turns(stretches):
    history = np.repeat(*np.transpose(stretches)).astype(float)
    moving = history[np.append(True, np.diff(history) != 0)]
    is_kept = np.ones(len(moving), dtype=bool)
    is_kept[1:-1] = np.diff(moving)[1:] * np.diff(moving)[:-1] < 0
    points = np.empty(len(history))
    assert points[: keep_reversals(history, points)].tolist() == moving[is_kept].tolist()


@settings(deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.integers(3, 400), st.sampled_from([2, 5, 1000]))
def test_sweeping_out_inner_cycles_gives_the_rainflow_packages_count(seed, samples, levels):
    history = np.random.default_rng(seed).integers(levels, size=samples).astype(float)
    expected = {size: count for size, count in rainflow.count_cycles(history) if size > 0}
    points, room = np.empty(samples), np.empty((3, samples))
    found = count_reversals(points[: keep_reversals(history, points)], room)
    assert table(Cycles(*found)) == expected
