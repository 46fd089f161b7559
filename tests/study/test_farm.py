"""Whole studies of farms."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.report.browser import assert_sound
from tests.solver import tension_range
from tests.studies import MOORING, synthetic_rows


def lay_out(study, **places):
    rows = "".join(f"{name},{x},{y}\n" for name, (x, y) in places.items())
    (study.folder / "layout.csv").write_text(f"name,x,y\n{rows}")


def turbines(study):
    return {own["name"]: own for own in study.summary["farm"]["turbines"]}


def west_wind(count):
    rows = synthetic_rows(count)
    rows[:, 0] = 8 + rows[:, 0] / 8
    rows[:, 1], rows[:, 2], rows[:, 3], rows[:, 5] = 0.08 * rows[:, 0], 270, rows[:, 3] / 3, 280
    return rows.round(2)


@pytest.mark.slow
def test_a_lone_turbine_is_the_study_without_a_farm(study):
    lay_out(study, only=(10, 20))
    (study.folder / "curves.csv").write_text("wind_speed,ct\n3,0.8\n25,0.1\n")
    study.configure(farm={"layout": "layout.csv"})
    assert "Give farm.curves and farm.rotor_diameter" in study.mudline("run", fails=True)
    study.configure(farm={"curves": "curves.csv", "rotor_diameter": 100})
    assert len(study.run()) == 8
    own, alone = turbines(study)["only"], study.summary["details"]["mooring"]
    assert (own["mmd"], own["cluster"], own["source"]) == (0, 1, "simulated")
    for key in ("value", "low", "high"):
        assert own["damage"][key] == pytest.approx(alone["damage"][key], rel=1e-12)
    assert own["pf"] == pytest.approx(alone["models"]["lognormal"]["pf"], rel=1e-6)


@pytest.mark.slow
def test_a_wake_harms_the_near_turbine_and_not_the_far_one_from_any_side(study):
    study.use_builtin()
    study.configure(design={"conditions": 6, "system_points": 1}, farm={"layout": "layout.csv"})
    results = []
    for turn, places in ((0, [(504, 0), (20_000, 0)]), (90, [(0, -504), (0, -20_000)])):
        study.write_record((np.add(west_wind(40), [0, 0, turn, 0, 0, turn])) % 360)
        lay_out(study, first=(0, 0), near=places[0], far=places[1])
        study.run()
        results.append(turbines(study))
    damage = {name: own["damage"]["value"] for name, own in results[0].items()}
    assert damage["first"] == pytest.approx(study.damage("mudline")["value"])
    assert damage["near"] > 3 * damage["first"]
    assert damage["far"] == pytest.approx(damage["first"], rel=0.05)
    assert results[0]["near"]["pf"] > results[0]["far"]["pf"]
    for name, turned in results[1].items():
        own = results[0][name]
        assert turned["damage"]["value"] == pytest.approx(damage[name], rel=1e-6)
        assert (turned["mmd"], turned["cluster"]) == (pytest.approx(own["mmd"]), own["cluster"])
        assert turned["damage"]["azimuth"] == (own["damage"]["azimuth"] + 90) % 360
    assert study.summary["farm"]["worst"]["name"] == "near"
    assert 'alt="Map of clusters"' in (study.results / "report.html").read_text()


@pytest.mark.slow
def test_simulated_and_inferred_turbines_match_the_hand_calculation_and_no_run_is_repeated(study):
    rows = synthetic_rows(300)
    rows[:, 2] = 255 + rows[:, 2] / 12
    study.write_record(rows)
    study.configure(design={"conditions": 24}, turbine="nrel-5mw-monopile")
    first = study.run()
    lay_out(study, a=(0, 0), b=(400, 0), c=(800, 0), d=(400, 150))
    study.configure(farm={"layout": "layout.csv", "deficit": "jensen"})
    planned = study.status()["planned"]
    calls = first + study.run()
    assert len({call["run"] for call in calls}) == len(calls) == planned == study.status()["done"]
    assert len(study.mudline("cases").splitlines()) == 1 + planned

    wakes, found = xr.load_dataset(study.results / "wakes.nc"), turbines(study)
    assert [own["source"] == "simulated" for own in found.values()] == [0, 0, 1, 0]

    def mean_damage(speed):
        case = {"wind_speed": speed, "hs": wakes["ambient_hs"], "soil": 1, "yaw": 0}
        return float(np.mean(tension_range(case) ** 3))

    for name, own in found.items():
        factor = mean_damage(wakes["wind_speed"].sel(turbine=name))
        factor /= mean_damage(wakes["ambient_wind_speed"])
        assert own["wake_factor"]["value"] == pytest.approx(factor, rel=0.025)
        assert own["wake_factor"]["low"] <= factor <= own["wake_factor"]["high"]
        assert own["damage"]["value"] == pytest.approx(factor * study.damage()["value"], rel=0.025)
    assert found["c"]["wake_factor"]["value"] < 0.92

    study.mudline("clean", "--yes")
    study.configure(fatigue={"lifetime_years": 50})
    assert not study.run()
    assert turbines(study)["b"]["damage"]["value"] == pytest.approx(
        2 * found["b"]["damage"]["value"]
    )


@pytest.mark.parametrize(
    ("farm", "message"),
    [
        ({"simulate": ["z"]}, "the layout has no 'z'"),
        ({"simulate": "worst"}, "must be one of all"),
        ({"deficit": "none"}, "goes with turbulence: iec"),
        ({"layout": "absent.csv"}, "no file matches"),
    ],
)
def test_a_mistake_stops_a_farm_before_any_run(study, farm, message):
    lay_out(study, a=(0, 0), b=(400, 0))
    study.configure(turbine="nrel-5mw-monopile", farm={"layout": "layout.csv"} | farm)
    assert message in study.mudline("run", fails=True)
    assert not study.calls


@pytest.mark.slow
def test_the_likeliest_turbine_and_detail_to_fail_lead_the_report_and_the_scenarios(
    study, tmp_path
):
    steep = {"slopes": [5], "log_a": [37.5]}
    mild = MOORING | {"accept": ["stress_concentration"]}
    worn = mild | {"stress_concentration": 0.3, "initial_damage": 0.9}
    worn |= {"protection_years": 5, "unprotected_curve": steep}
    lay_out(study, a=(0, 0), b=(400, 0))
    study.write_record(west_wind(60))
    study.configure(
        turbine="nrel-5mw-monopile",
        design={"conditions": 6, "system_points": 1},
        fatigue={"details": {"new": mild | {"stress_concentration": 0.4}, "worn": worn}},
        reliability={"analyses": ["years"], "models": ["normal"]},
        scenarios={"farm": {"farm": {"layout": "layout.csv", "simulate": "all"}}},
    )
    study.run()
    folder = study.results / "scenarios" / "farm"
    summary = json.loads((folder / "summary.json").read_text())
    worst, found = summary["farm"]["worst"], summary["farm"]["turbines"]
    assert study.damage("new")["value"] > study.damage("worn")["value"]
    assert [own["detail"] for own in (worst, *found)] == ["worn"] * 3
    assert worst["name"] == max(found, key=lambda own: own["pf"])["name"]
    assert f"{worst['name']} misses the target" in study.output
    assert "It misses the target" in assert_sound(folder / "report.html", tmp_path)["text"]

    (row,) = pd.read_csv(study.results / "scenarios.csv").dropna(subset="turbine").itertuples()
    assert (row.turbine, row.pf) == (worst["name"], pytest.approx(worst["models"]["normal"]["pf"]))
    factor = next(own for own in found if own["name"] == row.turbine)["wake_factor"]["value"]
    assert row.over_base == pytest.approx(factor)
    alone = study.summary["details"]["worn"]["total_damage"]
    assert row.total_damage - 0.9 == pytest.approx(factor * (alone - 0.9))
    assert "worn, without wakes" in assert_sound(study.results / "scenarios.html", tmp_path)["text"]
