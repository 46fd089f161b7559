"""Whole studies, checked against hand calculations."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from mudline.results.reliability import SystemSurrogates
from tests.reliability import quadrature
from tests.solver import PERIOD, tension_range
from tests.studies import MOORING, synthetic_rows

LIFE = 25 * 365.25 * 86400
PILE = {"diameter": 6, "wall": 0.06, "stress_concentration": 1.3}


def nominal_range(rows):
    """In kN."""
    return tension_range({"wind_speed": rows[:, 0], "hs": rows[:, 3], "soil": 1, "yaw": 0})


def test_the_lifetime_damage_and_the_probabilities_match_the_hand_calculation(study):
    rows = synthetic_rows(400)
    rows[:40, 0] = 2  # Below cut-in.
    study.write_record(rows)
    study.configure(design={"conditions": 40, "system_points": 6}, reliability=None)
    study.configure(simulator={"idling": False})
    assert len(study.run()) == 240

    by_hand = 0.9 * LIFE / PERIOD * np.mean((1e3 * nominal_range(rows[40:])) ** 3) / 10**25.5
    summary = study.summary
    damage, detail = study.damage(), summary["details"]["mooring"]
    assert damage["low"] < by_hand < damage["high"] < 1.25 * by_hand
    assert any("10.0% of the time" in warning for warning in summary["warnings"])
    assert (summary["format"], summary["runs"]["planned"], damage["azimuth"]) == (1, 240, None)
    assert detail["surrogate"]["q2"] > 0.5

    def true_damage(x):
        return (
            damage["value"]
            * tension_range({"wind_speed": 0, "hs": 0.01, "soil": x[:, 0], "yaw": x[:, 1]}) ** 3
        )

    # Six system points leave the surrogate an error, which each model's interval must hold. The
    # methods themselves are checked far closer, over that same surrogate.
    surrogate = SystemSurrogates.read(study.results / "surrogate.nc").of("mooring")
    assert len(detail["reliability"]) == 12
    for name, model in detail["models"].items():
        true = quadrature.probability(true_damage, name)
        exact = quadrature.probability(lambda x: np.exp(surrogate.predict(x)), name)
        assert model["interval"][0] < true < model["interval"][1]
        assert model["pf"] == pytest.approx(exact, rel=0.02)
        assert model["pf"] == pytest.approx(true, rel=0.15)
        form, *sampled = (row for row in detail["reliability"] if row["model"] == name)
        assert form["beta"] == pytest.approx(stats.norm.isf(exact), abs=0.15)
        for row in sampled:
            assert abs(row["pf"] - exact) < 3 * row["standard_error"] < 0.15 * exact
    for path in study.results.glob("*.nc"):
        dataset = xr.load_dataset(path)
        assert dataset.attrs["format"] == 1
        assert all("units" in variable.attrs for variable in dataset.data_vars.values())
    assert len(list(study.results.glob("store/*/??/*"))) <= 240 / 2
    assert not list(study.results.glob("work/*/*.part")) + list(study.results.glob("work/crop*/*"))


@pytest.mark.slow
def test_idling_and_downtime_count_for_their_share_of_the_time(study):
    """Every row is simulated, so the damage is known exactly."""
    rows = synthetic_rows(4)
    rows[:, 0] = 2, 10, 20, 30
    study.write_record(rows)
    study.configure(design={"system_points": 1}, site={"air_density": 1.1, "inflow_angle": 8})
    study.order(idling_factor=2)
    each = LIFE / PERIOD * (1e3 * nominal_range(rows)) ** 3 / 10**25.5 / 4
    outside, inside = 8 * (each[0] + each[3]), each[1] + each[2]
    for downtime, new_runs in ((0, 4), (0.1, 4), (0.25, 0)):
        study.configure(operation={"downtime": downtime})
        assert len(study.run()) == new_runs
        idling = outside + 8 * downtime * inside
        assert study.damage()["idling"] == pytest.approx(idling)
        assert study.damage()["value"] == pytest.approx(idling + (1 - downtime) * inside)
    assert {(call["air_density"], call["inflow_angle"]) for call in study.calls} == {(1.1, 8)}
    assert any("25.0% of the time in its range" in text for text in study.summary["warnings"])


@pytest.mark.slow
def test_d5_a_turbine_on_land_runs_on_wind_alone_with_sections_at_any_height(study):
    study.use_builtin()
    (study.folder / "site.csv").write_text("wind_speed,wind_direction\n0,270\n12,270\n")
    study.configure(turbine="nrel-5mw-onshore", design={"conditions": 2, "system_points": 1})
    study.run()
    base = study.damage("tower_base")
    assert base["azimuth"] in (90, 270)
    curve = {"curve": {"environment": "air"}}
    details = {"foot": {"height": 0, **curve}, "top": {"height": 80, **curve}}
    study.configure(fatigue={"details": details})
    study.run()
    assert study.damage("foot")["value"] == pytest.approx(base["value"], rel=1e-4)
    assert 0 < study.damage("top")["value"] < base["value"]


@pytest.mark.slow
def test_f4_the_damage_rose_turns_with_the_site(study):
    """Each of these studies has one condition, so that its damage is known exactly."""
    study.configure(
        design={"conditions": 1, "system_points": 1},
        fatigue={"details": {"pile": PILE, "line": MOORING}},
    )
    roses = []
    for wind, waves in ((270, 300), (0, 30), (350, 10)):
        study.write_record([[12, 1.5, wind, 2, 8, waves]])
        calls = study.run()
        assert study.damage("pile")["azimuth"] == waves % 180
        roses.append(
            xr.load_dataset(study.results / "lifetime.nc")["damage"].sel(detail="pile").values[0]
        )
    assert np.roll(roses[0], 9) == pytest.approx(roses[1], rel=1e-9, abs=1e-30)
    assert calls[0]["wave_heading"] == -20

    stress = (
        50e-3 * nominal_range(study.rows)[0] / (np.pi * (6**4 - 5.88**4) / 192) * 1.3 * 2.4**0.2
    )
    assert study.damage("pile")["value"] == pytest.approx(LIFE / PERIOD * stress**5 / 10**15.606)
    assert study.summary["details"]["pile"]["surrogate"] is None


@pytest.mark.parametrize(
    ("record", "site"),
    [
        ("wind_waves_ANEMOC_1H.csv", {"wind_height": None}),
        ("ndbc_44014h201[4-8].txt", {"wind_height": 4}),
    ],
    ids=["anemoc", "ndbc"],
)
@pytest.mark.slow
def test_a_small_study_runs_on_a_real_record(study, real_data, record, site):
    study.use_builtin()
    study.configure(
        site=site | {"records": [str(real_data / "sites" / record)]},
        simulator={"duration": 420},
        design={"conditions": 30, "system_points": 5},
        reliability=None,
    )
    study.run()
    summary = study.summary
    assert summary["site"]["rows"] == (10_000 if "ANEMOC" in record else 43_555)
    # The means over thousands of random rows of each.
    damage, expected = study.damage("mudline"), 0.19 if "ANEMOC" in record else 0.12
    assert damage["low"] < expected < damage["high"]
    assert all(0 < row["pf"] < 0.05 for row in summary["details"]["mudline"]["reliability"])
    page = (study.results / "report.html").read_text()
    assert all(f'alt="{name}"' in page for name in ("Site: waves", "Damage rose", "Surrogate"))
