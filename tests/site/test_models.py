import numpy as np
import openturns as ot
import pandas as pd
import pytest
from scipy import stats

from mudline.design.sampling import ranks
from mudline.site.models import MODELS
from mudline.site.models.conditional import shear_given, turbulence_given
from mudline.site.models.copulas import bernstein_points
from mudline.site.models.marginals import fit_marginal


@pytest.fixture
def record(rng):
    """Synthetic, with calms, tied periods and a prevailing wind from the north."""
    size = 6000
    speed, direction = 10 * rng.weibull(2, size), np.degrees(rng.vonmises(0, 2, size)) % 360
    hs = 0.015 * speed**2 + rng.gamma(3, 0.15, size)
    return pd.DataFrame(
        {
            "wind_speed": speed * (rng.random(size) > 0.02),
            "wind_std": (0.1 * speed + 0.4) * rng.lognormal(0, 0.15, size),
            "wind_direction": direction,
            "hs": hs,
            "tp": (3 + 3 * np.sqrt(hs) + rng.gamma(2, 0.5, size)).round(),
            "wave_direction": (direction + rng.normal(10, 20, size)) % 360,
        }
    ).round(2)


def test_bernstein_points_follow_the_copula_of_openturns(rng):
    sample = rng.multivariate_normal([0, 0, 0], [[1, 0.8, -0.3], [0.8, 1, 0], [-0.3, 0, 1]], 600)
    copula = ot.EmpiricalBernsteinCopula(ot.Sample(sample), 6)
    points = bernstein_points(ranks(sample, rng), 6, 16_384, seed=1)
    corners = rng.uniform(0.1, 1, (30, 3))
    shares = (points[:, None] <= corners).all(axis=2).mean(axis=0)
    assert shares == pytest.approx(np.ravel(copula.computeCDF(corners)), abs=0.004)


@pytest.mark.parametrize("kind", MODELS)
def test_a_model_keeps_the_tails_and_the_dependence(record, site_of, kind):
    site = site_of(record, model={"kind": kind, "samples": 4096})

    def measures(rows):
        turn = np.radians(rows.wave_direction - rows.wind_direction)
        return [
            (rows.hs**3).mean(),
            (rows.wind_std**4).mean(),
            (rows.hs**2 / rows.tp).mean(),
            rows.corr("spearman").loc["wind_speed", "hs"],
            np.cos(np.radians(rows.wind_direction)).mean(),
            np.cos(turn).mean(),
            0.5 + np.sin(turn).mean(),
        ]

    drawn = site.conditions.to_dataframe()
    assert measures(drawn) == pytest.approx(measures(record), rel=0.08)
    assert (drawn.wind_speed == 0).mean() == pytest.approx(0.02, abs=0.005)
    assert site.facts["check"]["model"]["mmd"] < 2 * site.facts["check"]["record"]["mmd"]
    assert site.conditions.equals(site_of(record, model={"kind": kind, "samples": 4096}).conditions)


def test_the_check_finds_a_lost_dependence_and_a_wrong_family(record, site_of):
    def misses(**model):
        warnings = site_of(record, model={"kind": "bernstein", **model}).warnings
        return " ".join(warning for warning in warnings if "held-out" in warning)

    assert not misses()
    assert "rank correlation of wind_speed and hs" in misses(order=2)
    record["tp"] += 10 * (record["tp"] > 8)
    assert "distribution of tp" in misses(marginals="parametric")


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("Weibull", stats.weibull_min(2.2, scale=3)),
        ("gamma", stats.gamma(2.5, scale=0.6)),
        ("lognormal", stats.lognorm(0.5)),
    ],
)
def test_marginals_recover_a_known_distribution(rng, name, truth):
    values, shares = truth.rvs(20_000, random_state=rng), np.array([0.1, 0.5, 0.9, 0.99])
    for parametric, expected in ((True, name), (False, "kernel")):
        quantiles, found = fit_marginal("hs", values, parametric=parametric)
        assert found == expected
        assert quantiles(shares) == pytest.approx(truth.ppf(shares), rel=0.04)


def test_thin_bins_follow_the_rule_of_slot(rng):
    speed = np.r_[rng.integers(4, 15, 40_000), [22] * 10].astype(float)
    rows = pd.DataFrame(
        {
            "wind_speed": speed,
            "wind_std": np.where(speed > 20, 9, rng.normal(0.5 + 0.1 * speed, 0.02 * speed)),
            "shear_exponent": np.where(
                speed > 20, 0.9, rng.normal(0.3 - 0.01 * speed, 0.5 / speed)
            ),
        }
    )
    wanted = np.array([8.0, 22.0])
    assert np.ravel(turbulence_given(rows, wanted)) == pytest.approx(
        [1.3, 2.7, 0.16, 0.44], rel=0.04
    )
    shear = shear_given(rows, wanted, np.full(2, 0.5))
    assert np.ravel(shear) == pytest.approx([0.22, 0.17, 0.5 / 8, 0.5 / 22], rel=0.06)
