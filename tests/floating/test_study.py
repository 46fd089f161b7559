"""Studies of a floater: its defaults, its lines' curves, and what it refuses."""

import copy
import json

import numpy as np
import pytest
import rainflow

import mudline
from mudline.config import Config
from mudline.config.moorings import LineSettings
from mudline.errors import InputError
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.study import Study
from mudline.text.documents import Document
from mudline.turbine import save_turbine
from tests.floating.floaters import spar
from tests.floating.test_lines import MIXED
from tests.simulators.decks import DECKS, copy_deck
from tests.studies import HEADER, synthetic_rows

YEAR = 365.25 * 86400
OWN = {"slope": 13.46, "intercept": 0.259, "breaking_strength": 6e6}
QUICK = {"methods": ["form"], "analyses": [], "models": ["lognormal"]}


@pytest.fixture
def settings(tmp_path):
    np.savetxt(tmp_path / "site.csv", synthetic_rows(300), "%g", ",", header=HEADER, comments="")
    site = {"records": [str(tmp_path / "site.csv")], "wind_height": 150}
    return {"name": "afloat", "turbine": "iea-15mw-volturnus", "site": site, "reliability": QUICK}


def study_of(settings, **more):
    return Study.of(Document("test", copy.deepcopy(settings | more)).validate(Config))


def endurance(years=25, **keys):
    """The cycles of 1 MN."""
    curve = LineSettings(**keys).completed(years).in_newtons
    return 10 ** curve.log_a[0] / 1e6 ** curve.slopes[0]


def test_the_named_curves_give_the_standards_endurance():
    stress = 1e6 / (2 * np.pi / 4 * 100**2)
    new = {"diameter": 0.1, "corrosion_allowance": 0}
    assert endurance(**new) == pytest.approx(6.0e10 / stress**3)
    assert endurance(curve="dnv_stud_link", **new) == pytest.approx(1.2e11 / stress**3)
    # A chain of 100 mm in oil rig quality breaks at 7,596 kN.
    assert endurance(curve="api_studless", **new) == pytest.approx(316 * 7.596**3)
    assert endurance(curve="api_stud_link", **new) == pytest.approx(1000 * 7.596**3)
    wire = {"breaking_strength": 8e6}
    assert endurance(curve="api_multi_strand", **wire) == pytest.approx(231 * 8**4.09, rel=0.002)
    assert endurance(curve="api_spiral_strand", mean_load=0.2, **wire) == pytest.approx(
        10**2.564 * 8**5.05
    )
    assert endurance(slope=9, intercept=7.5, **wire) == pytest.approx(7.5 * 8**9)


def test_half_the_corrosion_allowance_is_taken_off_the_bar():
    new = endurance(diameter=0.1, corrosion_allowance=0)
    assert endurance(diameter=0.106, corrosion_allowance=0.012) == pytest.approx(new)
    assert endurance(30, diameter=0.106) == pytest.approx(new)


def test_the_defaults_follow_the_floater(settings):
    config = (study := study_of(settings)).config
    assert (config.simulator.duration, config.crop.seconds, config.simulator.facing) == (
        2200,
        400,
        270,
    )
    assert (
        [*config.design.variables] == [*config.reliability.variables] == ["drag", "line_stiffness"]
    )
    assert [each.name for each in study.details] == [
        "tower_base",
        "fairlead_1",
        "fairlead_2",
        "fairlead_3",
    ]
    assert study.details[0].settings.curve.environment == "air"
    assert (len(study.line_points), "facing is not set" in " ".join(study.outline.warnings)) == (
        15,
        True,
    )
    grown = study_of(settings, structure={"marine_growth": 0.1}, fatigue={"welds": {}}).config
    assert ("marine_growth" in grown.design.variables, grown.events.duration >= 3 * 120) == (
        True,
        True,
    )
    assert not study_of(settings, design={"system_points": 1}).config.design.variables


def test_a_slower_floater_has_longer_runs_and_short_ones_are_warned_of(settings, tmp_path):
    save_turbine(spar([{"type": "chain", "length": 935}]), tmp_path / "slack.yaml")
    config = study_of(settings, turbine=str(tmp_path / "slack.yaml")).config
    assert (config.crop.seconds > 400, config.simulator.duration - config.crop.seconds > 2400) == (
        True,
        True,
    )
    short = study_of(settings, simulator={"duration": 400}, crop={"seconds": 100})
    assert (
        short.config.simulator.duration,
        " ".join(short.outline.warnings).count("slowest motion"),
    ) == (400, 2)


def test_runs_are_stored_apart_for_each_facing_and_a_curve_repeats_none(settings):
    usual, turned, other = (
        study_of(settings, **more)
        for more in (
            {},
            {"simulator": {"facing": 200}},
            {"fatigue": {"moorings": {"safety_factor": 5}}},
        )
    )
    assert usual.store_names == other.store_names != turned.store_names
    assert usual.keys["damage"] == other.keys["damage"]
    assert usual.keys["lifetime"] != other.keys["lifetime"]


def test_each_line_type_has_its_own_curve_and_rope_none_unasked(settings, tmp_path):
    save_turbine(spar(MIXED), tmp_path / "mixed.yaml")
    settings["turbine"] = str(tmp_path / "mixed.yaml")
    study = study_of(settings, fatigue={"moorings": {"curve": "api_studless"}})
    assert {(d.line_type, d.safety_factor) for d in study.line_points} == {("chain", 3)}
    assert "'rope' (rope) have no T-N curve" in study.lines.warnings[0]
    rope = OWN | {"safety_factor": 60}
    study = study_of(settings, fatigue={"moorings": {"types": {"rope": rope}}})
    assert {(d.line_type, d.safety_factor) for d in study.line_points} == {
        ("chain", 8),
        ("rope", 60),
    }
    for shared in (OWN, {"curve": "api_studless", "safety_factor": 3, "types": {"rope": OWN}}):
        with pytest.raises(InputError, match=r"would hold for 'chain'.* 'rope', which differ"):
            study_of(settings, fatigue={"moorings": shared})


def test_a_stud_link_chain_of_the_same_mass_has_a_thinner_bar(settings):
    """685 kg/m, at 0.02 and 0.0219 kg/m for each square millimetre."""
    for curve, diameter in (("dnv_studless", 0.185), ("api_stud_link", 0.177)):
        study = study_of(settings, fatigue={"moorings": {"curve": curve}})
        assert study.line_points[0].settings.line.diameter == diameter


def test_a_site_with_one_wind_direction_is_warned_of(settings):
    study, one = study_of(settings), "All wind of this site comes from 0 degrees"
    site = site_of(study)
    assert one not in " ".join(first_plan(study, site).warnings)
    site.data["wind_direction"] *= 0
    assert one in " ".join(first_plan(study, site).warnings)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"fatigue": {"moorings": {"types": {"mian": {}}}}}, "no line type 'mian'.*main"),
        ({"fatigue": {"moorings": {"diameter": 185}}}, "in millimetres, give 0.185"),
        ({"fatigue": {"moorings": {"slope": 3}}}, "both slope and intercept"),
        (
            {"fatigue": {"moorings": {"curve": "api_spiral_strand"}}},
            "holds for no line type.*'main' is chain",
        ),
        (
            {"fatigue": {"moorings": {"types": {"main": {"curve": "api_spiral_strand"}}}}},
            "needs a breaking_strength",
        ),
        ({"fatigue": {"moorings": {}}, "turbine": "nrel-5mw-monopile"}, "has no mooring lines"),
        (
            {"fatigue": {"details": {"a": {"channel": "fairlead_1", "line": {}}}}},
            "needs its diameter",
        ),
        ({"fatigue": {"moorings": {"breaking_strength": 2e7}}}, "holds for no line type"),
        (
            {"fatigue": {"moorings": {"types": {"main": OWN | {"corrosion_allowance": 0.01}}}}},
            "takes breaking_strength, and no corrosion_allowance",
        ),
        ({"structure": {"water_depth": 150}}, "floats, and its hull and its anchors"),
        (
            {"structure": {"cans": [{"bottom": 5, "top": 20, "diameter": 10, "wall": 0.08}]}},
            "carries the tower at 15 m",
        ),
    ],
)
def test_a_setting_that_does_not_fit_is_refused(settings, more, message):
    with pytest.raises(InputError, match=message):
        study_of(settings, **more)


def test_a_lines_damage_is_miners_sum_of_its_runs_at_their_headings(settings, runs):
    design = {
        "conditions": 4,
        "seeds": 1,
        "system_points": 1,
        "estimator": "mean",
        "method": "sobol",
    }
    design["idling_conditions"] = False
    timing = {"simulator": {"duration": 400, "facing": 200}, "crop": {"seconds": 100}}
    summary = mudline.assess(settings | timing | {"design": design}, progress=False)
    area = 2 * np.pi / 4 * 180**2  # 185 mm, less half of 0.4 mm a year.
    for line in summary.lines:
        counts = (
            rainflow.count_cycles(s.channels[line.name][s.time > 99.99].astype(float))
            for _, s in runs
        )
        rates = [sum(n * (size / area) ** 3 for size, n in each) / 6e10 / 300 for each in counts]
        assert line.damage.value == pytest.approx(np.mean(rates) * 25 * YEAR, rel=1e-4)
        assert line.utilisation == pytest.approx(8 * line.total_damage)
        assert line.life_years == pytest.approx(25 / line.utilisation)
    assert summary.governing_line.name in summary.details
    for case, series in runs:  # The hull's x axis points to 20 degrees, and it drifts downwind.
        drift = np.degrees(
            np.arctan2(series.channels["sway"].mean(), series.channels["surge"].mean())
        )
        assert abs((20 - drift - case.wind_direction) % 360 - 180) < 30


@pytest.mark.slow
def test_a_floaters_study_has_welds_events_variables_and_a_report(study):
    study.configure(simulator=None, fatigue=None, design=None)
    cans = [{"bottom": 15, "top": 28, "diameter": 10, "wall": 0.09}]
    study.configure(
        turbine="iea-15mw-volturnus",
        structure={"cans": cans, "marine_growth": 0.05, "damping": 0.01},
        simulator={"duration": 200, "facing": 250},
        crop={"seconds": 100},
        operation={"downtime": 0.05, "events": {"seeds": 2}},
        design={"conditions": 4, "seeds": 1, "system_points": 8},
        fatigue={"welds": {"governing": 1}, "moorings": {"points": "fairleads"}},
        reliability={"models": ["lognormal"]},
    )
    study.run()
    summary = study.summary
    assert [line["name"] for line in summary["lines"]] == ["fairlead_1", "fairlead_2", "fairlead_3"]
    assert {"production", "idling", "shut_down"} <= summary["lines"][0]["load_cases"].keys()
    assert {(weld["zone"], weld["height"] >= 15) for weld in summary["welds"]} == {("air", True)}
    assert "marine_growth" in json.dumps(summary["details"]["fairlead_1"]["reliability"])
    assert "points of the mooring lines" in (study.results / "report.html").read_text()
    assert (study.results / "tables" / "lines.csv").is_file()
    again = Study.of(Document("summary", summary["config"]).validate(Config))
    assert [each.name for each in again.line_points] == [line["name"] for line in summary["lines"]]
    assert "Line 3" in study.mudline("structure")
    assert "Sizing is for a pile" in study.mudline("size", fails=True)


def test_openfasts_lines_are_assessed_on_request_by_moordyns_names(settings, real_data, tmp_path):
    main = copy_deck(real_data, "floater", tmp_path)
    (program := tmp_path / "openfast").write_text("#!/bin/sh\necho OpenFAST-v0\n")
    program.chmod(0o755)
    solver = {
        "kind": "openfast",
        "openfast": str(program),
        "controller": str(program),
        "wind": "builtin",
    }
    fatigue = {"details": {"tower_base": {"wall": 0.08}}}
    plain = study_of(settings, turbine=str(main), simulator=solver, fatigue=fatigue)
    assert (plain.line_points, plain.config.simulator.duration, plain.config.simulator.facing) == (
        [],
        1000,
        None,
    )
    asked = study_of(
        settings, turbine=str(main), simulator=solver, fatigue=fatigue | {"moorings": {}}
    )
    assert {"FairTen2", "L3N25T", "AnchTen1"} <= set(asked.main.setup.channels)
    assert asked.store_names == plain.store_names
    paired = study_of(
        settings,
        turbine=str(real_data / "reference" / DECKS["floater"]),
        reference={"runs": 6, "simulator": solver},
    )
    setup = paired.run_sets["reference"].setup
    assert ("FairTen3" in setup.channels, setup.settings.facing, setup.settings.duration) == (
        True,
        270,
        2200,
    )
    assert setup.examples[0].scales == {"drag": 0.5, "line_stiffness": 0.8}
