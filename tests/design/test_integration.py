from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.design import choose, herd, integrate
from mudline.design.gaps import fill_gaps
from mudline.design.space import Space
from tests.studies import synthetic_rows

DIRECTIONS = (2, 5)
PAIRS = [
    ("importance", None),
    ("herding", "quadrature"),
    ("herding", "mean"),
    ("herding", "process"),
    ("sobol", "chaos"),
    ("halton", None),
    ("monte_carlo", None),
]


def damage(rows):
    values = (rows[:, 0] + 4 * rows[:, 3]) ** 3
    return values / values.mean()


@cache
def site_and_design(method, seed):
    rows = synthetic_rows(600, seed)
    return rows, choose(rows, 60, method, circular=DIRECTIONS, seed=seed)


@pytest.mark.parametrize(("method", "estimator"), PAIRS)
def test_the_interval_covers_the_mean_and_the_value_beats_random_sampling(method, estimator):
    errors, widths, covered = [], [], 0
    for seed in range(40):
        (rows, design), rng = site_and_design(method, seed), np.random.default_rng(seed)
        values = damage(rows)[design.indices, None] * rng.lognormal(-0.08, 0.4, (60, 3))
        estimate = integrate(rows, design, values, circular=DIRECTIONS, estimator=estimator)
        covered += estimate.low <= 1 <= estimate.high
        errors.append(estimate.value - 1)
        widths.append(estimate.high - estimate.low)
    error = np.sqrt(np.mean(np.square(errors)))
    assert covered >= 34
    assert error < (1.4 if method == "monte_carlo" else 0.5) * damage(rows).std() / np.sqrt(60)
    assert np.mean(widths) < 2 * 4 * error


@pytest.mark.parametrize(("method", "estimator"), [*PAIRS, ("binning", None)])
@settings(max_examples=5)
@given(st.integers(0, 1000), st.integers(1, 40))
def test_a_constant_is_exact_and_designs_are_nested(method, estimator, seed, n):
    rows = synthetic_rows(60, seed)
    design, larger = (choose(rows, size, method, circular=DIRECTIONS) for size in (n, n + 9))
    assert design.points.shape == (n, 6)
    assert method == "binning" or np.array_equal(larger.first(n).points, design.points)
    noisy = 7 + 1e-9 * np.random.default_rng(seed).normal(size=n)
    assert integrate(
        rows, design, noisy, circular=DIRECTIONS, estimator=estimator
    ).value == pytest.approx(7)


@pytest.mark.parametrize("method", ["importance", "herding", "monte_carlo"])
def test_all_rows_give_their_plain_mean_with_the_seeds_error_alone(method):
    rows = synthetic_rows(40)
    design = choose(rows, 40, method, circular=DIRECTIONS)
    values = damage(rows)[design.indices, None] + [-0.01, 0.01]
    estimate = integrate(rows, design, values, circular=DIRECTIONS)
    assert (estimate.value, estimate.error, estimate.seed_error) == pytest.approx(
        [1, *[0.01 / np.sqrt(40)] * 2]
    )


def test_a_good_guess_finds_rare_damage_and_a_wrong_one_biases_nothing():
    rows = np.random.default_rng(0).lognormal(0, 0.6, (4000, 2))
    values = rows[:, 0] ** 3
    for guess, tolerance in ((values + 1, 0.002), (1 + rows[:, 1], 0.15)):
        design = choose(rows, 200, "importance", importance=guess)
        estimate = integrate(rows, design, values[design.indices])
        assert estimate.value == pytest.approx(values.mean(), rel=tolerance)


def test_bins_keep_the_time_in_each_state_and_the_mean_damage_at_their_slope():
    rows = synthetic_rows(2000)
    design = choose(rows, 45, "binning", circular=DIRECTIONS, operating=(5.5, 20))
    speed, hs = design.points[:, 0], design.points[:, 3]
    assert design.shares @ (speed > 20) == pytest.approx(np.mean(rows[:, 0] > 20))
    assert design.shares @ (speed < 5.5) == pytest.approx(np.mean(rows[:, 0] < 5.5))
    assert integrate(rows, design, hs**4, circular=DIRECTIONS).value == pytest.approx(
        np.mean(rows[:, 3] ** 4), rel=1e-4
    )


def test_a_design_of_other_candidates_is_refused():
    with pytest.raises(InputError, match="other candidates"):
        integrate(synthetic_rows(50, 1), choose(synthetic_rows(50), 5), np.ones(5))


def test_the_estimate_scales_with_the_values():
    rows = synthetic_rows(200)
    selected = herd(rows, 30)
    large, small = (integrate(rows, selected, unit * rows[selected, 0] ** 3) for unit in (1, 1e-12))
    assert [small.low * 1e12, small.high * 1e12] == pytest.approx([large.low, large.high], rel=1e-4)


def test_one_row_gives_no_upper_limit():
    estimate = integrate([1.0, 2.0], [0], [5.0])
    assert (estimate.value, estimate.low, estimate.high) == (5, 0, np.inf)


@pytest.mark.parametrize(
    ("indices", "values"), [([0, 5], [1, 1]), ([0, 1], [1]), ([0, 1], [1, np.nan])]
)
def test_values_that_do_not_fit_are_refused(indices, values):
    with pytest.raises(InputError):
        integrate([1.0, 2.0, 3.0], indices, values)


def test_failed_runs_take_the_values_of_like_runs():
    complete = np.multiply.outer(np.array([[1.0, 3], [5, 7], [20, 40]]), [[1.0], [2], [4]])
    values = complete.copy()
    values[0, 0, 0] = values[1, 1] = values[2] = np.nan
    filled = fill_gaps(values, Space.of([0.0, 5.0, 6.0]))
    assert filled[0] == pytest.approx(complete[0])
    assert filled[1, 1] == pytest.approx(complete[1, 0])
    assert filled[2, 1] == pytest.approx(complete[1, 0])


def test_a_currents_direction_does_not_hide_the_misalignment_from_the_process():
    errors, circular = [], (*DIRECTIONS, 6)
    for seed in range(6):
        rows = synthetic_rows(1000, seed)
        rows = np.column_stack([rows, np.zeros(len(rows))])
        rows[:, circular] = np.random.default_rng(seed).uniform(0, 360, (len(rows), 3))
        values = (1 + 3 * np.sin(np.radians(rows[:, 2] - rows[:, 5])) ** 2) ** 2
        chosen = herd(rows, 40, circular=circular)
        found = integrate(rows, chosen, values[chosen], circular=circular, estimator="process")
        errors.append(found.value / values.mean() - 1)
    assert np.abs(errors).max() < 0.02
