"""Studies of a structure's welds, against direct counts and hand calculations."""

import csv

import numpy as np
import pytest
import rainflow

import mudline
from mudline.config import load_config
from mudline.study.study import Study
from tests.structure.conftest import CANS, LAYERS
from tests.study.test_farm import lay_out, west_wind

pytestmark = pytest.mark.usefixtures("undrawn")
LIFE = 25 * 365.25 * 86400
STRUCTURE = {"cans": "cans.csv", "soil": {"layers": "layers.csv"}, "damping": 0.01}
ONE_SLOPE = {"slopes": [3], "log_a": [12]}


@pytest.fixture
def own(study):
    (study.folder / "cans.csv").write_text(CANS)
    (study.folder / "layers.csv").write_text(LAYERS)
    study.use_builtin()
    study.configure(structure=STRUCTURE, fatigue={"welds": {}}, operation={"events": False})
    study.configure(reliability={"models": ["lognormal", "recommended"]})
    return study


def welds_of(study):
    return {weld["name"].removeprefix("weld_"): weld for weld in study.summary["welds"]}


def test_a_study_ends_with_its_welds_and_one_verdict(own):
    own.configure(operation={"events": {"seeds": 2, "duration": 60}})
    own.run()
    summary, welds = own.summary, welds_of(own)
    assert (summary["welds"][0]["height"], summary["welds"][-1]["height"]) == (-30, 87.6)
    for weld in welds.values():
        assert weld["damage"]["low"] <= weld["damage"]["value"] <= weld["damage"]["high"]
        assert weld["utilisation"] == pytest.approx(3 * sum(weld["load_cases"].values()))
        assert list(weld["load_cases"]) == ["production", "start_up", "shut_down", "emergency_stop"]
        assert weld["total"]["low"] < weld["total_damage"] > weld["damage"]["value"]
        assert weld["life_years"] == pytest.approx(25 / weld["utilisation"])
    worst = max(welds.values(), key=lambda weld: weld["utilisation"])
    detail = summary["details"][worst["name"]]
    assert detail["damage"]["value"] == worst["damage"]["value"]
    assert detail["verdict"] == "recommended"
    assert worst["name"] in own.output
    with (own.results / "tables" / "welds.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.reader(file))) == 1 + len(welds)
    assert mudline.assess(own.folder / "config.yaml").as_json() == summary
    resolved = load_config(overrides=summary["config"])
    assert [weld.name for weld in Study.of(resolved).welds] == [w["name"] for w in welds.values()]


@pytest.mark.parametrize("height", [-33, -24.5, -7, 47])
def test_a_welds_damage_is_that_of_a_direct_count(own, runs, height):
    """A detail with another stress has a section of its own, whose series are counted here."""
    own.configure(
        simulator={"duration": 420},
        design={"conditions": 6, "system_points": 1, "estimator": "mean", "method": "sobol"},
        fatigue={
            "details": {"own": {"height": height, "stress": "von_mises"}},
            "welds": {
                "attachments": {"clip": {"height": height, "azimuth": 70, "curve": ONE_SLOPE}}
            },
        },
    )
    own.run()
    weld, rates = welds_of(own)["clip"], []
    outer, inner = weld["diameter"] / 2, weld["diameter"] / 2 - weld["wall"]
    for case, series in runs:
        loads = series.after(120).channels
        angle = np.radians(case.wind_direction + 180 - 70)
        moment = loads["own_mx"] * np.sin(angle) - loads["own_my"] * np.cos(angle)
        stress = loads["own_fz"] / (np.pi * (outer**2 - inner**2))
        stress = 1e-6 * (stress + moment * outer / (np.pi / 4 * (outer**4 - inner**4)))
        rates.append(sum(n * size**3 for size, n in rainflow.count_cycles(stress)) / 1e12 / 300)
    assert len(rates) == 6
    assert weld["damage"]["value"] == pytest.approx(LIFE * np.mean(rates), rel=0.03)


@pytest.mark.parametrize("budget", [0, 5])
def test_a_new_weld_height_curve_scf_or_allowance_takes_no_run(own, runs, budget):
    own.configure(store={"series_budget_gb": budget}, fatigue=None)
    own.run()
    made = len(runs)
    own.configure(fatigue={"welds": {"curve": ONE_SLOPE}})
    own.run()
    before = welds_of(own)["-30.00_inside"]
    (own.folder / "cans.csv").write_text(CANS.replace("-10,-30,6,70", "-10,-22,6,70\n-22,-30,6,70"))
    welds = {
        "curve": ONE_SLOPE,
        "overrides": [{"height": -30, "stress_concentration": 2 * before["scf"]}],
        "zones": {"splash": {"corrosion_allowance": 0.003}},
        "attachments": {"anode": {"height": -13.3, "azimuth": 45}},
    }
    own.configure(fatigue={"welds": welds, "details": {"mudline": {}, "door": {"height": 13}}})
    own.run()
    after = welds_of(own)
    assert (len(runs), {"anode", "-22.00_outside"} - set(after)) == (made, set())
    ratio = after["-30.00_inside"]["damage"]["value"] / before["damage"]["value"]
    assert (ratio, own.damage("door")["value"] > 0) == (pytest.approx(8, rel=1e-3), True)
    (own.folder / "cans.csv").write_text(CANS.replace("6,70", "6,75"))
    own.run()
    assert len(runs) == 2 * made


def test_a_weld_corrodes_freely_once_its_protection_has_ended(own):
    same = {"height": 0, "curve": "D"}
    attachments = {
        "coated": same | {"environment": "air"},
        "bare": same,
        "mixed": same | {"protection_years": 10, "initial_damage": 0.01},
    }
    own.configure(fatigue={"welds": {"attachments": attachments}})
    own.run()
    coated, bare, mixed = (welds_of(own)[name] for name in attachments)
    expected = 0.01 + 0.4 * coated["total_damage"] + 0.6 * bare["total_damage"]
    assert mixed["utilisation"] == pytest.approx(3 * expected, rel=0.02)
    assert bare["total_damage"] > 2 * coated["total_damage"]


def test_a_study_may_have_only_details_that_lie_between_gauges(own):
    own.configure(fatigue=None)
    own.configure(fatigue={"details": {"deep": {"height": -25}}}, store={"series_budget_gb": 0})
    own.run()
    assert (list(own.summary["details"]), own.damage("deep")["value"] > 0) == (["deep"], True)


def test_with_another_solver_the_welds_lie_between_its_sections(study):
    """The moment is the solver's at -20 m, and half of that at 0."""
    solver = study.folder / "solver.py"
    text = solver.read_text().replace(
        'pile_my [kN-m]"', 'pile_my [kN-m],up_mx [kN-m],up_my [kN-m]"'
    )
    upper = "{-25 * load * math.sin(heading)},{25 * load * math.cos(heading)}"
    solver.write_text(text.replace('math.cos(heading)}"', f'math.cos(heading)}},{upper}"'))
    rows = np.tile([12, 1.5, 270, 2, 7, 270], (200, 1)) + np.outer(
        np.arange(200) / 100, np.eye(6)[0]
    )
    study.write_record(rows)
    cans = [{"top": z + 10, "bottom": z, "diameter": 6, "wall": 0.06} for z in (0, -10, -20)]
    study.configure(
        turbine="nrel-5mw-monopile",
        structure={"cans": cans},
        simulator={"sections": {"pile": -20, "up": 0}},
        fatigue={"welds": {"curve": ONE_SLOPE}},
    )
    study.run()
    welds = welds_of(study)
    assert {weld["height"] for weld in welds.values()} == {-20, -10, 0}
    assert "not between the solver's sections" in " ".join(study.summary["warnings"])
    per_newton = 1e-6 * 0.75 * 50 * 3 / (np.pi / 4 * (3**4 - 2.94**4))
    expected = study.damage("mooring")["value"] * 10**25.5 * per_newton**3 / 1e12
    assert welds["-10.00_outside"]["damage"]["value"] == pytest.approx(expected, rel=0.005)
    study.configure(fatigue={"welds": {"curve": "F", "attachments": {"anode": {"height": -4}}}})
    assert study.run() == []


def test_scour_damping_and_growth_are_system_variables_by_name(own, runs):
    names = "scour", "damping", "marine_growth"
    law = {"distribution": "normal", "mean": 1, "std": 0.2, "lower": 0.5, "upper": 1.5}
    own.configure(
        structure={"local_scour": 4, "marine_growth": 0.1},
        design={"system_points": 12, "variables": {name: {"range": [0.5, 1.5]} for name in names}},
        reliability={"variables": dict.fromkeys(names, law)},
    )
    own.run()
    assert all(len({case.scales.get(name) for case, _ in runs}) > 8 for name in names)
    study = Study.of(load_config(own.folder / "config.yaml"))
    scaled = mudline.turbine.scaling.scaled_turbine(study.turbine, dict.fromkeys(names, 1.5))
    pile = scaled.monopile
    found = pile.ground.local_scour, scaled.damping.total, pile.marine_growth.thickness[0]
    assert found == pytest.approx((6, 0.015, 0.15))


@pytest.mark.slow
def test_a_farm_has_the_governing_welds_at_every_turbine(own):
    own.write_record(west_wind(200))
    lay_out(own, first=(0, 0), second=(500, 0))
    own.configure(farm={"layout": "layout.csv"}, design={"system_points": 1})
    own.run()
    worst = max(own.summary["welds"], key=lambda weld: weld["utilisation"])
    first, second = own.summary["farm"]["turbines"]
    assert (first["detail"], second["detail"]) == (worst["name"],) * 2
    assert first["damage"]["value"] == pytest.approx(worst["damage"]["value"], rel=0.01)
    assert second["damage"]["value"] > 1.5 * first["damage"]["value"]
    assert f"{second['models']['recommended']['pf']:.2e}" in own.output


@pytest.mark.slow
def test_a_reference_solver_corrects_the_welds_too(study):
    study.use_reference(6, factor=1.1)
    reference = study.config["reference"]
    study.configure(reference=None, fatigue={"welds": {"curve": ONE_SLOPE}})
    study.run()
    plain = welds_of(study)
    study.configure(reference=reference)
    assert "reference.simulator.sections" in study.mudline("run", fails=True)
    reference["simulator"]["sections"] = {"mudline": -20, "tower_base": 10}
    study.configure(reference=reference)
    study.run()
    for name in "-20.00_outside", "10.00_inside":
        ratio = welds_of(study)[name]["damage"]["value"] / plain[name]["damage"]["value"]
        assert ratio == pytest.approx(1.1**3, rel=0.02)
