import numpy as np
import pytest

from mudline.design import system_design
from mudline.surrogate import fit_surrogate

POINTS = system_design(30)
PROBES = np.random.default_rng(5).uniform([0.6, -8], [1.8, 8], (40, 2))


def log_damage(points):
    return -2 - 0.9 * np.log(points[:, 0]) + 0.02 * points[:, 1] + 0.002 * points[:, 1] ** 2


def kriging(fit, inputs, values, noise, probes):
    def kernel(a, b):
        r = np.sqrt(5) * np.abs(a[:, None] - b) / fit.scales
        return fit.amplitude**2 * np.prod((1 + r + r**2 / 3) * np.exp(-r), axis=2)

    inverse = np.linalg.inv(kernel(inputs, inputs) + np.diag(noise))
    trend = (inverse @ values).sum() / inverse.sum()
    return trend + kernel(probes, inputs) @ inverse @ (values - trend)


def test_a_smooth_function_is_recovered():
    fit = fit_surrogate(POINTS, log_damage(POINTS))
    assert fit.predict(PROBES) == pytest.approx(log_damage(PROBES), abs=2e-3)
    assert fit.q2 > 0.999


def test_r3_noise_that_differs_by_point_equals_direct_algebra_in_any_order():
    rng = np.random.default_rng(0)
    noise = rng.uniform(0.01, 0.2, 30) ** 2
    values, order = rng.normal(log_damage(POINTS), np.sqrt(noise)), rng.permutation(30)
    fit = fit_surrogate(POINTS[order], values[order], noise[order])
    assert fit.predict(PROBES) == pytest.approx(
        kriging(fit, POINTS, values, noise, PROBES), abs=1e-5
    )


def test_leave_one_out_equals_solving_without_each_point():
    values = np.random.default_rng(1).normal(log_damage(POINTS), 0.05)
    fit = fit_surrogate(POINTS, values)
    others = ~np.eye(30, dtype=bool)
    expected = [
        kriging(fit, POINTS[rest], values[rest], fit.noise[rest], POINTS[~rest])[0]
        for rest in others
    ]
    assert fit.leave_one_out == pytest.approx(expected, abs=1e-6)
    assert np.sqrt(fit.noise[0]) == pytest.approx(0.05, rel=0.4)


def test_r4_a_change_of_units_changes_no_prediction():
    rng = np.random.default_rng(2)
    inputs, probes = (rng.uniform([0.05, 0], [0.2, 360], (n, 2)) for n in (25, 20))
    values = 1e-8 * (2 + 9 * inputs[:, 0] + np.sin(np.radians(inputs[:, 1])))
    units = [100, np.pi / 180]
    other = fit_surrogate(inputs * units, values * 1e8).predict(probes * units)
    assert 1e8 * fit_surrogate(inputs, values).predict(probes) == pytest.approx(other, rel=1e-6)


def test_noise_alone_has_no_predictive_power():
    assert fit_surrogate(POINTS, np.random.default_rng(3).standard_normal(30)).q2 < 0.2


def test_values_that_do_not_vary_give_a_constant():
    assert fit_surrogate(POINTS, np.full(30, -3.0)).predict(PROBES) == pytest.approx(-3.0)
