import numpy as np
import pytest

from mudline.farm import grouping
from mudline.farm.factors import Exposure, paired_factor
from mudline.farm.plant import Curves, Plant
from mudline.farm.wakes import waked_wind
from tests.studies import synthetic_rows


def test_the_distances_are_those_of_the_double_sum():
    rng = np.random.default_rng(0)
    speed, std = rng.weibull(2, (3, 300)) * [[10], [9], [10]], rng.lognormal(0, 0.3, (3, 300))
    speed[2], std[2] = speed[0], std[0] * 1.01

    def mean_kernel(a, b):
        product = 1.0
        for values in (speed, std):
            r = 5**0.5 * np.abs(values[a][:, None] - values[b]) / np.ptp(values)
            r /= grouping.LENGTH_SCALE
            product = product * (1 + r + r * r / 3) * np.exp(-r)
        return product.mean()

    found = grouping.distances(speed, std)
    for a, b in [(0, 1), (0, 2), (1, 2)]:
        exact = (mean_kernel(a, a) + mean_kernel(b, b) - 2 * mean_kernel(a, b)) ** 0.5
        assert found[a, b] == found[b, a] == pytest.approx(exact, rel=0.01)
    assert not np.diag(found).any()


def test_clusters_rise_with_the_wake_and_are_represented_by_their_middle():
    mmd = np.array([0.52, 0.0, 0.5, 0.21, 0.0, 0.2, 0.53, 0.22])
    between = np.abs(mmd[:, None] - mmd)
    labels = grouping.clusters(between, mmd, 3)
    assert labels.tolist() == [3, 1, 3, 2, 1, 2, 3, 2]
    assert grouping.representatives(between, labels) == [1, 3, 0]
    assert grouping.clusters(between, mmd, 50).max() == 7
    assert grouping.clusters(0 * between, 0 * mmd, 3).max() == 1


def damage(table, rng=None):
    """Like a pile's: steep in turbulence and waves, and scattered by the seeds."""
    values = (table[:, 1] ** 2 + 0.5 * table[:, 3] ** 2) ** 2
    return (values * (rng.lognormal(0, 0.25, len(table)) if rng else 1))[:, None]


@pytest.fixture(scope="module")
def exposure():
    rows = synthetic_rows(2000)
    rows[:, 1] *= np.random.default_rng(1).lognormal(0, 0.2, len(rows))
    x, y = [0, 300, 600, 300, 300, 40_000], [0, 0, 0, 350, -350, 0]
    plant = Plant(names=list("abcdef"), x=x, y=y, diameter=100)
    curves = Curves(wind_speed=[3, 25], thrust_coefficient=[0.8, 0.5])
    speed, std = waked_wind(plant, curves, 90, rows[:, :3], "none", "iec")
    return Exposure(rows, np.vstack([rows[:, 0], speed]), np.vstack([rows[:, 1], std]), (3, 25))


def true_factor(exposure, place):
    return damage(exposure.table(place)).mean() / damage(exposure.ambient).mean()


def test_the_common_design_gives_every_turbines_factor(exposure):
    places, rows = exposure.common_design(300, "matern")
    rates = damage(exposure.table(places, rows), np.random.default_rng(0))
    *waked, far = exposure.inferred(places, rows, rates, np.nan * rates)
    assert (far.value, far.error) == (1, 0)
    for place, factor in enumerate(waked, 1):
        miss = abs(np.log(factor.value[0] / true_factor(exposure, place)))
        assert true_factor(exposure, place) > 1.3
        assert miss < min(0.05, 2 * factor.error[0])


def test_a_turbines_turbine_design_gives_its_factor(exposure):
    for place in (1, 2, 4):
        rows, weights = exposure.turbine_design(place, 200, "matern")
        waked, free = (
            damage(exposure.table(at, rows), np.random.default_rng(place)) for at in (place, 0)
        )
        factor = paired_factor(weights, waked, free)
        miss = abs(np.log(factor.value[0] / true_factor(exposure, place)))
        assert miss < 2 * factor.error[0] < 0.2
