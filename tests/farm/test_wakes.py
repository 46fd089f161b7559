import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.farm.plant import Curves, Plant
from mudline.farm.wakes import check_pywake, wake_std, waked_wind

CURVES = Curves(wind_speed=[3, 11, 25], thrust_coefficient=[0.8, 0.8, 0.1])
MODELS = [
    ("niayifar", "frandsen"),
    ("bastankhah", "crespo_hernandez"),
    ("jensen", "frandsen"),
    ("turbopark", "iec"),
    ("none", "iec"),
]


def plant(*places):
    x, y = np.array(places, dtype=float).T
    return Plant(names=[f"T{i}" for i in range(len(x))], x=list(x), y=list(y), diameter=100)


def some_winds(count=60):
    rng = np.random.default_rng(0)
    speed = rng.uniform(4, 24, count)
    return np.column_stack(
        [speed, speed * rng.uniform(0.05, 0.2, count), rng.uniform(0, 360, count)]
    )


def test_the_added_deviation_has_the_check_value_of_slot_et_al():
    assert wake_std(10.0, 5.0, 0.8) == pytest.approx(1.67444, abs=5e-6)


@pytest.mark.parametrize(("deficit", "turbulence"), [("none", "iec"), ("niayifar", "frandsen")])
def test_the_standard_adds_it_in_quadrature_behind_a_turbine(deficit, turbulence):
    winds = np.array([[10, 1.2, 270], [10, 1.2, 90], [10, 1.2, 0], [2, 0.5, 270], [26, 3, 270]])
    std = waked_wind(plant((0, 0), (500, 0)), CURVES, 90, winds, deficit, turbulence)[1]
    waked = np.hypot(1.2, 1.67444)
    assert std[0] == pytest.approx([1.2, waked, 1.2, 0.5, 3], rel=1e-5)
    assert std[1] == pytest.approx([waked, 1.2, 1.2, 0.5, 3], rel=1e-5)


@pytest.mark.parametrize(("deficit", "turbulence"), [("none", "iec"), ("jensen", "frandsen")])
def test_only_the_nearest_of_a_row_adds_turbulence(deficit, turbulence):
    row = plant(*((300 * i, 0) for i in range(8)))
    std = waked_wind(row, CURVES, 90, np.array([[10, 1.0, 270]]), deficit, turbulence)[1]
    assert std[1:, 0] == pytest.approx(np.hypot(1, 10 / (1.5 + 0.8 * 3 / 0.8**0.5)))


def test_waked_winds_are_those_of_a_direct_call_of_pywake():
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.site import UniformSite
    from py_wake.superposition_models import MaxSum
    from py_wake.turbulence_models import STF2017TurbulenceModel
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    farm, winds = plant((0, 0), (400, 0), (800, 100), (300, 500), (-200, 450)), some_winds()
    table = PowerCtTabular(CURVES.wind_speed, [0, 1, 1], "W", CURVES.thrust_coefficient)
    model = Niayifar_PorteAgel_2016(
        UniformSite(),
        WindTurbine("own", 100, 90, table),
        turbulenceModel=STF2017TurbulenceModel(addedTurbulenceSuperpositionModel=MaxSum()),
    )
    speed, std = waked_wind(farm, CURVES, 90, winds, "niayifar", "frandsen")
    assert speed.min(axis=0).mean() < 0.97 * winds[:, 0].mean()
    for i, (free, deviation, direction) in enumerate(winds[:20]):
        direct = model(farm.x, farm.y, ws=[free], wd=[direction], TI=deviation / free)
        assert speed[:, i] == pytest.approx(direct.WS_eff.to_numpy().ravel())
        assert std[:, i] == pytest.approx(free * direct.TI_eff.to_numpy().ravel())


@pytest.mark.parametrize(("deficit", "turbulence"), MODELS)
@settings(max_examples=4)
@given(st.floats(0, 360))
def test_turning_layout_and_wind_together_changes_nothing(deficit, turbulence, angle):
    places, winds = np.array([(0, 0), (400, 0), (800, 100), (300, 500)]), some_winds()
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turned = plant(*(places @ [[cos, -sin], [sin, cos]] + [5e5, 6e6]))
    before = waked_wind(plant(*places), CURVES, 90, winds, deficit, turbulence)
    winds[:, 2] += angle
    after = waked_wind(turned, CURVES, 90, winds, deficit, turbulence)
    assert (before[1] > 1.2 * winds[:, 1]).any()
    np.testing.assert_allclose(after, before, rtol=1e-6)


def test_without_pywake_only_the_standards_turbulence_is_offered(monkeypatch):
    monkeypatch.setitem(sys.modules, "py_wake", None)
    with pytest.raises(InputError, match=r"mudline\[farm\]"):
        check_pywake("niayifar")
    check_pywake("none")
    std = waked_wind(plant((0, 0), (500, 0)), CURVES, 90, np.array([[10, 0, 270]]), "none", "iec")[
        1
    ]
    assert std[1, 0] == pytest.approx(1.67444, rel=1e-5)
