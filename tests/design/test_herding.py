import numpy as np
import openturns as ot
import otkerneldesign
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.design import herd, herding, mmd, quadrature_weights
from tests.studies import synthetic_rows

POINTS = np.random.default_rng(1).gamma(2, size=(300, 3))
UNIT = (POINTS - POINTS.min(axis=0)) / np.ptp(POINTS, axis=0)
GAPS, SIZES = np.abs(UNIT[:, None] - UNIT), np.linalg.norm(UNIT, axis=1)
R = np.sqrt(5) * GAPS / 200 ** (-1 / 3)
KERNELS = {
    "matern": np.prod((1 + R + R**2 / 3) * np.exp(-R), axis=2),
    "gaussian": np.exp(-np.sum(R**2, axis=2) / 10),
    "energy": (SIZES[:, None] + SIZES - np.linalg.norm(GAPS, axis=2)) / 2,
}


@pytest.mark.parametrize("name", KERNELS)
def test_herding_and_its_discrepancy_follow_their_definitions(name):
    kernel, selected = KERNELS[name], []
    for n in range(40):
        score = kernel[selected].sum(axis=0) / (n + 1) - kernel.mean(axis=0)
        score[selected] = np.inf
        selected.append(score.argmin())
    assert herd(POINTS, 40, kernel=name).tolist() == selected
    gap = np.bincount(selected, minlength=300) / 40 - 1 / 300
    assert mmd(POINTS, selected, kernel=name) == pytest.approx(np.sqrt(gap @ kernel @ gap))


@pytest.mark.parametrize(
    ("name", "kernel"),
    [
        ("matern", ot.ProductCovarianceModel([ot.MaternModel([0.1], 2.5)] * 3)),
        ("gaussian", ot.SquaredExponential([0.1] * 3)),
    ],
)
def test_herding_picks_the_points_of_otkerneldesign(name, kernel):
    peer = otkerneldesign.KernelHerding(
        kernel=kernel, candidate_set=ot.Sample(UNIT), is_greedy=True
    )
    theirs = np.array(peer.select_design(40))
    assert len(np.unique(theirs, axis=0)) == 40  # The peer may repeat a row, and herd does not.
    assert UNIT[herd(POINTS, 40, kernel=name, length_scale=0.1)] == pytest.approx(theirs)


def test_an_existing_design_is_completed_where_it_is_thin():
    existing = np.linspace(0, 0.45, 10)
    added = herd(np.linspace(0, 1, 201), 10, existing=existing, length_scale=0.1) / 200
    assert np.sort(np.r_[existing, added]) == pytest.approx(np.linspace(0, 1, 20), abs=0.05)


@pytest.mark.parametrize("noise", [0.0, 0.3])
def test_quadrature_weights_and_variance_are_those_of_the_formulas(noise):
    kernel, selected = KERNELS["matern"], herd(POINTS, 20)
    inverse, potential = (
        np.linalg.inv(kernel[np.ix_(selected, selected)] + noise * np.eye(20)),
        kernel[selected].mean(axis=1),
    )
    free = inverse @ potential
    lack, total = 1 - free.sum(), inverse.sum()
    weights, variance = quadrature_weights(POINTS, selected, noise=noise)
    assert weights == pytest.approx(free + lack / total * inverse.sum(axis=1))
    assert variance == pytest.approx(kernel.mean() - potential @ free + lack**2 / total)
    assert noise or mmd(POINTS, selected, weights) == pytest.approx(np.sqrt(variance))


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
    monkeypatch.setattr(herding, "_WHOLE", 1000)
    monkeypatch.setattr(herding, "_POOL", 300)
    points = np.sort(np.random.default_rng(0).random((3000, 2)), axis=0)
    selected = herd(points, 400)
    assert len(set(selected)) == 400
    assert points[selected[:100]].mean(axis=0) == pytest.approx(points.mean(axis=0), abs=0.005)


@pytest.mark.parametrize(
    ("candidates", "n"), [([[1.0], [2.0]], 3), ([[1.0], [np.nan]], 1), ([], 1), ([1.0, 2.0], 0)]
)
def test_impossible_requests_are_refused(candidates, n):
    with pytest.raises(InputError):
        herd(candidates, n)
