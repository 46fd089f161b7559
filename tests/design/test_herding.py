import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.design import herd, herding
from tests.studies import synthetic_rows


def test_herding_follows_its_definition():
    points = np.random.default_rng(1).gamma(2, size=(300, 3))
    unit = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    r = np.sqrt(5) * np.abs(unit[:, None] - unit) / 200 ** (-1 / 3)
    kernel = np.prod((1 + r + r**2 / 3) * np.exp(-r), axis=2)
    picks = []
    for n in range(40):
        score = kernel[picks].sum(axis=0) / (n + 1) - kernel.mean(axis=0)
        score[picks] = np.inf
        picks.append(score.argmin())
    assert herd(points, 40).tolist() == picks


@settings(max_examples=25)
@given(st.integers(0, 1000), st.floats(1e-6, 1e6), st.floats(0, 360))
def test_units_north_and_the_design_size_change_no_pick(seed, scale, turn):
    rows = synthetic_rows(150, seed)
    changed = rows * [scale, 1, 1, 1, 1, 1] + [0, 5, turn, 0, 0, turn]
    assert (
        herd(changed, 30, circular=(2, 5))[:12].tolist() == herd(rows, 12, circular=(2, 5)).tolist()
    )


def test_directions_meet_at_north():
    directions = np.array([359.8, 359.9, 0.1, 0.2, 100, 100.1, 100.2])
    assert herd(directions, 1, circular=[0]) < 4 <= herd(directions, 1)


def test_repeated_rows_and_constant_columns_still_give_different_rows():
    assert sorted(herd(np.ones((7, 2)), 7)) == list(range(7))


def test_a_long_record_is_matched_from_a_pool_of_its_rows(monkeypatch):
    monkeypatch.setattr(herding, "_PAIRS", 1)
    monkeypatch.setattr(herding, "_SMALLEST_POOL", 300)
    points = np.sort(np.random.default_rng(0).random((3000, 2)), axis=0)
    picks = herd(points, 400)
    assert len(set(picks)) == 400
    assert points[picks[:100]].mean(axis=0) == pytest.approx(points.mean(axis=0), abs=0.005)


@pytest.mark.parametrize(
    ("candidates", "n"), [([[1.0], [2.0]], 3), ([[1.0], [np.nan]], 1), ([], 1), ([1.0, 2.0], 0)]
)
def test_impossible_requests_are_refused(candidates, n):
    with pytest.raises(InputError):
        herd(candidates, n)
