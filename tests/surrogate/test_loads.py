import numpy as np
import pytest

from mudline.design.sampling import sobol
from mudline.surrogate import ModelUncertainty, fit_loads, model_uncertainty
from mudline.surrogate.sites import DamageSurrogate

AZIMUTHS = np.arange(0, 360, 10.0)


def site(count, seed, directions):
    speed, hs, wind, waves = (sobol(count, 4, seed) * [30, 4, directions, 360]).T
    same = {"wind_std": 1, "tp": 7, "shear_exponent": 0.14, "air_density": 1.2, "inflow_angle": 0}
    varying = {"wind_speed": speed, "hs": hs, "wind_direction": wind, "wave_direction": waves}
    return varying | {name: np.full(count, float(value)) for name, value in same.items()}


def damage(rows):
    """The wind bends the tube only while it produces, and waves bend it more when it idles."""
    along = [
        np.cos(np.radians(AZIMUTHS - rows[f"{key}_direction"][:, None])) for key in ("wind", "wave")
    ]
    on = ((rows["wind_speed"] >= 3) & (rows["wind_speed"] <= 25))[:, None]
    wind, waves = (
        on * rows["wind_speed"][:, None] * along[0],
        (8 - 5 * on) * rows["hs"][:, None] * along[1],
    )
    return (20 + wind**2 + waves**2) ** 2


@pytest.mark.parametrize("kind", ["kriging", "chaos"])
def test_a_surrogate_of_north_winds_gives_another_site_s_damage_at_every_azimuth(kind):
    trained, other = site(400, 0, 0), site(2000, 1, 100)
    surrogate = DamageSurrogate.fit(trained, damage(trained), (3, 25), kind)
    predicted, outside = surrogate.predict(other)
    assert predicted.mean(axis=0) == pytest.approx(damage(other).mean(axis=0), rel=0.06)
    assert outside.mean() < 0.02


def test_the_domain_is_the_hull_of_the_inputs_and_not_their_box():
    speed, share, angle = sobol(200, 3, 0).T
    inputs = np.column_stack([30 * speed, 5 * speed * share, 180 * angle, np.full(200, 1.2)])
    rows = [
        [20, 2, 90, 1.2],
        [5, 4, 90, 1.2],
        [33, 2, 90, 1.2],
        [20, 2, 270, 1.2],
        [20, 2, 90, 1.3],
    ]
    assert fit_loads(inputs, speed, circular=[2]).outside(rows).tolist() == [False] + [True] * 4


def test_the_bias_and_scatter_of_known_errors_are_recovered():
    rng = np.random.default_rng(0)
    surrogate = rng.uniform(1, 3, 20_000)
    error = model_uncertainty(1.03 * surrogate * rng.lognormal(-0.0008, 0.04, 20_000), surrogate)
    assert (error.bias, error.scatter) == pytest.approx((1.03, 0.04), abs=1e-3)
    classes = [ModelUncertainty(bias, 0).accuracy for bias in (0.95, 0.96, 0.99, 1.01, 1.04, 1.05)]
    assert classes == ["low", "medium", "high", "high", "medium", "low"]
