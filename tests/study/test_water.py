"""The water level and the current, from a site to the loads."""

import numpy as np
import pytest

from mudline import InputError
from mudline.simulators.builtin.dynamics import Dynamics
from tests.simulators.test_builtin import CALM, TURBINE, means, wind
from tests.studies import HEADER, synthetic_rows

pytestmark = pytest.mark.usefixtures("undrawn")
KEYS = "water_level", "current_speed", "current_direction"


def write_tidal_record(study):
    rows, rng = synthetic_rows(300), np.random.default_rng(1)
    water = rng.uniform([-200, 0, 0], [200, 1.5, 360], (300, 3)).round(2)
    header = f"{HEADER},Tide [cm],Current speed [m/s],Current direction [deg]"
    table = np.hstack([rows, water])
    np.savetxt(study.folder / "site.csv", table, "%g", ",", header=header, comments="")
    return {(row[0], row[3]): row[6:] * [0.01, 1, 1] for row in table}


@pytest.mark.parametrize(("level", "heading"), [(0, 0), (3, 90), (-2, 180)])
def test_a_current_gives_the_moment_of_its_drag(level, heading):
    """Of u = U (z / d)^(1/7), the moment of u^2 about the seabed is 7/16 U^2 d^2."""
    dynamics, air = Dynamics(TURBINE), wind(1)
    still, flowing = (
        means(
            dynamics,
            air,
            idling=True,
            water_level=level,
            current_speed=speed,
            current_heading=heading,
        )
        for speed in (0, 2)
    )
    pile, density = TURBINE.monopile, TURBINE.environment.water_density
    moment = density / 2 * pile.drag_coefficient * 6 * 7 / 16 * 2**2 * (20 + level) ** 2
    expected = moment * np.array([np.cos(np.radians(heading)), -np.sin(np.radians(heading))])
    found = [flowing[name] - still[name] for name in ("mudline_my", "mudline_mx")]
    assert found == pytest.approx(expected, abs=0.03 * moment)


def test_a_level_that_floods_the_tower_is_refused():
    with pytest.raises(InputError, match="water level"):
        Dynamics(TURBINE).run(wind(8), CALM, duration=10, water_level=12)


def test_each_run_gets_the_water_of_its_row(study):
    water = write_tidal_record(study)
    assert not set(KEYS) & set(study.run()[0])
    study.configure(site={"water": True})
    calls = study.run()
    assert len(calls) == 8
    for call in calls:
        assert [call[key] for key in KEYS] == pytest.approx(water[call["wind_speed"], call["hs"]])
        turned = call["wind_direction"] + 180 - call["current_direction"] - call["current_heading"]
        assert np.cos(np.radians(turned)) == pytest.approx(1)


@pytest.mark.parametrize("model", ["bernstein", "conditional"])
def test_a_fitted_model_keeps_the_water(study, model):
    write_tidal_record(study)
    study.configure(site={"water": True, "model": model})
    calls = study.run()
    assert all(abs(call["water_level"]) < 2.5 and 0 <= call["current_speed"] < 2 for call in calls)
    assert len({call["water_level"] for call in calls}) == 4


def test_the_water_may_be_distributions_beside_a_record(study):
    laws = {
        "water_level": {"distribution": "normal", "mean": 0, "std": 1},
        "current_speed": {"distribution": "weibull", "scale": 0.4, "shape": 2},
    }
    study.configure(site={"distributions": laws}, design={"conditions": 30, "system_points": 1})
    study.configure(design={"method": "sobol"})
    calls = study.run()
    assert np.std([call["water_level"] for call in calls]) == pytest.approx(1, rel=0.4)
    assert np.mean([call["current_speed"] for call in calls]) == pytest.approx(0.354, rel=0.3)
    assert all(call["current_heading"] == call["wave_heading"] for call in calls)


def test_a_structure_of_ones_own_finds_the_water_in_the_record(study):
    write_tidal_record(study)
    study.use_builtin()
    study.configure(structure={"damping": 0.01})
    study.run()
    tidal = study.damage("mudline")["value"]
    assert "The current flows" in " ".join(study.summary["warnings"])
    study.configure(site={"water": False})
    study.run()
    assert study.damage("mudline")["value"] != pytest.approx(tidal, rel=0.01)


def test_a_system_variable_may_have_the_waters_name_unless_the_site_gives_that(study):
    law = {"distribution": "normal", "mean": 0, "std": 1, "lower": -2, "upper": 2}
    study.configure(
        design={"system_points": 5, "variables": {"water_level": {"range": [-2, 2], "nominal": 0}}},
        reliability={"variables": {"water_level": law}},
    )
    calls = study.run()
    assert (len(calls), len({call["water_level"] for call in calls})) == (20, 5)
    study.configure(site={"water": True})
    assert "'water_level' is taken" in study.mudline("run", fails=True)


@pytest.mark.slow
def test_a_farms_turbines_get_the_water_of_their_rows(study):
    water = write_tidal_record(study)
    (study.folder / "layout.csv").write_text("name,x,y\na,0,0\nb,400,0\nc,800,0\n")
    farm = {"layout": "layout.csv"}
    study.configure(turbine="nrel-5mw-monopile", site={"water": True}, farm=farm)
    by_sea = {(hs, *np.round(values, 4)) for (_, hs), values in water.items()}
    calls = study.run()
    assert any((call["wind_speed"], call["hs"]) not in water for call in calls)  # Some are waked.
    for call in calls:
        assert (call["hs"], *np.round([call[key] for key in KEYS], 4)) in by_sea
    assert [own["name"] for own in study.summary["farm"]["turbines"]] == ["a", "b", "c"]
