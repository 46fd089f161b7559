import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.design.discrepancy import fit_discrepancy
from mudline.design.pairing import chances_of, select_runs

COUNT, PLACES = 1000, np.array([[0.0], [-1.0], [1.0], [0.5]])


@pytest.fixture(scope="module")
def population():
    """Synthetic: time, features, and a twin's damage at four system points and two azimuths."""
    rng = np.random.default_rng(1)
    features, time = rng.normal(size=(COUNT, 3)), rng.lognormal(0, 0.5, COUNT)
    damage = np.exp(features[:, :1] + 0.5 * rng.normal(size=(COUNT, 1)) + features[:, 1:] / 3)
    return time / time.sum(), features, damage[:, None] * np.exp(-0.5 * PLACES) * [1.0, 0.5]


def repeats(population, solver_of, budget=100, count=120):
    """Each repeat's log error and reach, at the first azimuth of each system point."""
    (time, features, twin), rng, rows = population, np.random.default_rng(2), []
    for _ in range(count):
        solver = solver_of(rng)
        selected = select_runs(
            chances_of(time, [twin[:, 0]]), rng.random(COUNT), budget, len(PLACES)
        )
        solved = solver[selected.realisation, selected.point]
        fit = fit_discrepancy(time, twin, lambda _: features, PLACES, selected, solved)
        error = np.log(time @ fit.damage[:, :, 0] / (time @ solver[:, :, 0]))
        rows.append([error, np.hypot(fit.reach[0], fit.system_reach)])
    return np.array(rows).transpose(1, 2, 0)


def test_a_related_solver_is_found_without_bias_and_within_its_interval(population):
    _, features, twin = population
    ratio = 1.8 * np.exp(0.25 * np.tanh(features[:, 1, None, None]) + 0.2 * PLACES)
    error, reach = repeats(
        population, lambda rng: twin * ratio * rng.lognormal(0, 0.1, (COUNT, 4, 1))
    )
    assert abs(error[0].mean()) < 3 * error[0].std() / len(error[0]) ** 0.5
    assert np.sqrt(np.mean(error[0] ** 2)) < 0.02
    assert np.median(reach[0]) < 3 * error[0].std()
    assert ((np.abs(error) < reach).mean(axis=1) >= 0.9).all()
    assert abs(error[1].mean()) < 0.05  # The twin alone is 0.2 off there.


@pytest.mark.parametrize("kind", ["noise", "shuffled", "opposite"])
def test_the_interval_covers_an_unrelated_solver(population, kind):
    twin = population[2]
    solver_of = {
        "noise": lambda rng: rng.lognormal(0, 1, (COUNT, 4, 1)) * np.ones(2),
        "shuffled": lambda rng: rng.permutation(twin),
        "opposite": lambda rng: rng.lognormal(0, 0.1, (COUNT, 4, 1)) / twin,
    }[kind]
    error, reach = repeats(population, solver_of, count=60)
    assert (np.abs(error[0]) < reach[0]).mean() >= 0.9


def test_a_solver_that_is_a_multiple_of_the_twin_is_met_exactly(population):
    error, reach = repeats(population, lambda rng: 3 * population[2], budget=12, count=3)
    assert np.abs(error).max() < 1e-3
    assert reach[0].max() < 1e-3


def test_a_realisation_is_picked_as_often_as_its_weight_assumes():
    rng = np.random.default_rng(3)
    chances, sums = rng.lognormal(0, 1.5, 12), np.zeros(12)
    for _ in range(8000):
        selected = select_runs(chances, rng.random(12), 6, 1)
        sums[selected.realisation] += 1 / selected.inclusion
    assert sums / 8000 == pytest.approx(1, abs=0.15)
    assert sums.mean() / 8000 == pytest.approx(1, abs=0.02)


@given(st.integers(6, 60), st.integers(1, 40), st.integers(1, 6), st.integers(4, 80))
def test_a_larger_budget_starts_with_the_same_runs(budget, more, points, count):
    chances, lots = np.random.default_rng(count).random((2, count))
    small, large = (select_runs(chances, lots, size, points) for size in (budget, budget + more))
    runs = [
        list(zip(selected.realisation, selected.point, strict=True)) for selected in (small, large)
    ]
    assert runs[1][: len(runs[0])] == runs[0]
    assert len(set(runs[0])) == len(runs[0]) >= min(budget, count)
    assert len(runs[0]) <= budget
    assert (small.point > 0).any() == (points > 1)
