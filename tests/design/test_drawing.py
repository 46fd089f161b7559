"""Conditions that are drawn in cycles, against a site whose every row's damage is known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mudline.design import integrate
from mudline.design.drawing import Draws, draw_rows
from mudline.design.importance import severity
from mudline.design.prediction import Predictor
from mudline.design.ratios import paired_ratio, steadied
from mudline.design.steering import Steering
from mudline.errors import InputError

AZIMUTHS, OPERATING, DIRECTIONS = np.arange(0.0, 360, 30), (3.0, 25.0), (2, 5)


def site(count, seed=0):
    rng = np.random.default_rng(seed)
    speed, wind = 10 * rng.weibull(2, count), rng.vonmises(1, 1, count) * 180 / np.pi % 360
    hs = (0.4 + 0.1 * speed) * rng.lognormal(0, 0.3, count)
    std, tp = (0.4 + 0.09 * speed) * rng.lognormal(0, 0.2, count), rng.uniform(4, 11, count)
    return np.column_stack([speed, std, wind, hs, tp, (wind + rng.normal(0, 50, count)) % 360])


def damage_of(rows):
    """On a curve of slope 5, with an idling turbine that resonates."""
    speed, std, wind, hs, tp, waves = rows.T[:, :, None]
    producing = (speed >= 3) & (speed <= 25)
    of_wind = producing * (std * (1 + np.exp(-((speed - 11) ** 2) / 9))) ** 2
    of_waves = hs**2 * (5 / tp) ** 3 * np.where(producing, 1.5, 12)
    parts = (
        size * np.cos(np.radians(AZIMUTHS - to)) ** 2
        for size, to in ((of_wind, wind), (of_waves, waves))
    )
    return (sum(parts) + 0.05) ** 2.5


def test_rows_come_with_their_chances_and_a_rare_kind_has_its_turn():
    chances, kinds = np.array([0.5, 0.25, 0.15, 0.06, 0.04]), np.array([0, 0, 0, 0, 1])
    drawn = np.array([draw_rows(chances, kinds, 50, (seed,)) for seed in range(200)])
    for some in (drawn, drawn[:, :1]):  # Each place alone is a fair draw too.
        counts = np.bincount(some.ravel(), minlength=5)
        assert stats.chisquare(counts, chances * some.size).pvalue > 0.01
    assert set((drawn == 4).sum(axis=1)) <= {1, 2, 3}


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(1, 300), st.integers(1, 80))
def test_more_draws_start_with_the_same_rows(seed, rows, count):
    rng = np.random.default_rng(seed)
    chances, kinds = rng.lognormal(0, 2, rows), rng.integers(-1, 2, rows)
    fewer, more = (draw_rows(chances, kinds, size, (seed, 1)) for size in (count, count + 40))
    assert more[:count].tolist() == fewer.tolist()


def test_slightly_other_chances_draw_mostly_the_same_rows():
    rng, kinds = np.random.default_rng(0), np.zeros(20_000, int)
    chances = rng.lognormal(0, 1, len(kinds))
    first, second = (
        draw_rows(chances * rng.lognormal(0, 0.05, len(kinds)), kinds, 400, (3,)) for _ in "ab"
    )
    assert np.isin(first, second).mean() > 0.93


def test_the_regression_is_that_of_least_squares_and_a_perfect_control_leaves_no_error():
    rng = np.random.default_rng(1)
    density, relative = rng.uniform(0.5, 2, 400), rng.lognormal(0, 0.5, (400, 2))
    draws = Draws.of(density[:100], relative[:100], 0).then(
        Draws.of(density[100:], relative[100:], 100)
    )
    values = np.column_stack([7 * relative[:, 0], rng.lognormal(0, 1, 400)])
    means, errors = draws.regress(values)
    terms, root = np.column_stack([np.ones(400), draws.controls]), np.sqrt(draws.credit)[:, None]
    expected = np.linalg.lstsq(terms * root, values / density[:, None] * root, rcond=None)[0][0]
    assert means == pytest.approx(expected, rel=1e-3)
    assert means[0] == pytest.approx(7, rel=1e-3)
    assert np.linalg.norm(errors[:, 0]) < 1e-3 < np.linalg.norm(errors[:, 1])


@pytest.mark.parametrize("is_channel", [False, True])
def test_the_prediction_follows_the_damage_of_rows_that_it_has_not_seen(is_channel):
    rows = site(1500)
    damage = damage_of(rows).sum(axis=1, keepdims=True) if is_channel else damage_of(rows)
    known, azimuths = np.arange(300), None if is_channel else AZIMUTHS
    found = Predictor(rows, DIRECTIONS, OPERATING).predict(
        known, damage[known], azimuths, AZIMUTHS[:1]
    )
    shares, true = found[300:, 0] / found[300:].sum(), damage[300:, 0] / damage[300:, 0].sum()
    guess = severity(rows[300:], OPERATING)
    assert np.abs(shares - true).sum() < 0.4 * np.abs(guess / guess.sum() - true).sum()


def estimates(rows, seen, seed):
    """`seen` gives the damage that the steering learns from, in place of the true one."""
    steering, rng = Steering(rows, DIRECTIONS, OPERATING, seed), np.random.default_rng(seed)
    design, values = steering.first(64), np.empty((0, len(AZIMUTHS)))
    for cycle, count in enumerate((64, 170, 0), 1):
        new = damage_of(design.points[len(values) :])
        values = np.vstack([values, new * rng.lognormal(-0.045, 0.3, (len(new), 1))])
        if count:
            design = steering.longer(design, [(seen(values), AZIMUTHS)], count, cycle)
    found = integrate(
        rows, design, values[:, damage_of(rows).mean(axis=0).argmax()], circular=DIRECTIONS
    )
    return found.value, found.low, found.high


@pytest.mark.slow
def test_the_interval_holds_and_a_prediction_that_knows_nothing_only_widens_it():
    rows, widths = site(1500), []
    truth = damage_of(rows).mean(axis=0).max()
    for seen, least in ((lambda values: values, 18), (np.ones_like, 15)):
        value, low, high = np.transpose([estimates(rows, seen, seed) for seed in range(20)]) / truth
        assert abs(value.mean() - 1) < 3 * value.std() / np.sqrt(len(value))
        widths.append(np.median(high - low))
        assert np.sum((low < 1) & (high > 1)) >= least
    assert 3 * widths[0] < widths[1]


def test_drawn_points_and_their_estimator_go_only_with_each_other():
    rows = site(200)
    design = Steering(rows, DIRECTIONS, OPERATING, 0).first(20)
    with pytest.raises(InputError, match="suit only the estimator control"):
        integrate(rows, design, np.arange(20.0), estimator="quadrature")
    with pytest.raises(InputError, match="drawn in cycles"):
        integrate(rows, np.arange(20), np.arange(20.0), estimator="control")


def test_a_ratio_of_few_pairs_loses_most_of_its_bias_and_knows_its_variance():
    """Each run has its peak at another azimuth, so that the largest plain ratio is too high."""
    rng, angles, found = np.random.default_rng(0), np.radians(np.arange(0, 360, 10)), []
    whole = 1 + 0.2 * np.cos(angles)
    for _ in range(2000):
        nominal = rng.lognormal(0, 0.3, (20, 1)) * whole
        other = 2 * nominal * rng.lognormal(-0.125, 0.5, (20, 1))
        other *= 1 + 0.8 * np.cos(angles - rng.uniform(0, 2 * np.pi, (20, 1)))
        ratio, variance = paired_ratio(other, nominal, whole)
        ratios = np.array([ratio, other.sum(axis=0) / nominal.sum(axis=0)])
        found.append((variance, *np.log((ratios * whole).max(axis=1) / 2.4)))
    variance, error, plain = np.transpose(found)
    assert abs(error.mean()) < 0.5 * plain.mean()
    assert variance.mean() == pytest.approx(error.var(), rel=0.3)


def test_a_point_with_few_runs_borrows_the_scatter_of_the_others():
    variances = steadied(np.array([1e-6, 0.25 / 400, np.nan]), np.array([4, 400, 1]))
    assert variances * [4, 400, 1] == pytest.approx([0.186, 0.25, 0.248], abs=0.002)
