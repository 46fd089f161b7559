import numpy as np
import pytest

from mudline import InputError
from mudline.design import herd, integrate
from mudline.design.gaps import fill_gaps
from mudline.design.kernel import Space
from tests.studies import synthetic_rows


@pytest.mark.parametrize("noise", [0.0, 0.4])
def test_the_interval_covers_the_mean_and_the_value_beats_random_sampling(noise):
    errors, widths, covered = [], [], 0
    for seed in range(30):
        rows, rng = synthetic_rows(600, seed), np.random.default_rng(seed)
        truth = (rows[:, 0] + 4 * rows[:, 3]) ** 3
        truth /= truth.mean()
        picks = herd(rows, 60, circular=(2, 5))
        values = truth[picks, None] * rng.lognormal(-(noise**2) / 2, noise, (60, 3))
        estimate = integrate(rows, picks, values, circular=(2, 5))
        covered += estimate.low <= 1 <= estimate.high
        errors.append(estimate.value - 1)
        widths.append(estimate.high - estimate.low)
    error = np.sqrt(np.mean(np.square(errors)))
    assert covered >= 27
    assert error < 0.5 * truth.std() / np.sqrt(60)
    assert np.mean(widths) < 3 * 4 * error


def test_the_estimate_scales_with_the_values():
    rows = synthetic_rows(200)
    picks = herd(rows, 30)
    large, small = (integrate(rows, picks, unit * rows[picks, 0] ** 3) for unit in (1, 1e-12))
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
