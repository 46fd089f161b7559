"""The posterior of many points, which takes another factorisation than that of a few."""

import numpy as np
import pytest

from mudline.design.kriging import Kriging


@pytest.mark.parametrize("terms", [0, 1, 3])
@pytest.mark.parametrize("nugget", [1e-3, -0.5], ids=["definite", "indefinite"])
def test_many_points_solve_the_bordered_system(terms, nugget):
    random = np.random.default_rng(terms)
    x, values, trend = random.random(600), random.random(600), random.random((600, terms))
    covariance = np.exp(-5 * np.abs(x - x[:, None])) + nugget * np.eye(600)
    system = np.block([[covariance, trend], [trend.T, np.zeros((terms, terms))]])
    process = Kriging(covariance, trend if terms else None)
    exact = np.linalg.solve(system, np.append(values, np.zeros(terms)))
    assert process.solve(values) == pytest.approx(exact, abs=1e-7)
    assert process.inverse @ system == pytest.approx(np.eye(600 + terms), abs=1e-7)
