import re

import pandas as pd
import pytest

from mudline import InputError
from mudline.config import load_config, load_scenarios
from tests.report.browser import assert_sound
from tests.studies import ROOT


@pytest.mark.slow
def test_scenarios_share_the_runs_and_one_page_compares_them(study, tmp_path):
    weaker = {"details": {"mooring": {"stress_concentration": 2}}}
    scenarios = {
        "longer": {"fatigue": {"lifetime_years": 50}},
        "weaker": {"fatigue": weaker, "design": {"conditions": 5}},
    }
    study.configure(design={"system_points": 1}, scenarios=scenarios)
    assert len(study.run()) == 5
    table = pd.read_csv(study.results / "scenarios.csv").groupby("scenario")["over_base"].first()
    assert table["longer"] == pytest.approx(2)
    assert table["weaker"] > 4
    text = assert_sound(study.results / "scenarios.html", tmp_path)["text"]
    assert "{fatigue: {lifetime_years: 50}}" in text
    assert study.status()["complete"]
    assert "uses all" in study.mudline("clean")

    study.configure(scenarios={"longer": {"fatigue": {"lifetime_years": 75}}})
    assert not study.status()["complete"]
    said = study.mudline(
        "--snakefile",
        ROOT / "Snakefile",
        "--cores",
        2,
        "--configfile",
        "config.yaml",
        module="snakemake",
    )
    assert "still lacks test, scenario longer" in said
    assert not (study.results / "scenarios.html").exists()
    assert not study.run("--config", "scenario=longer")
    assert pd.read_csv(study.results / "scenarios.csv")["over_base"][2] == pytest.approx(3)


def test_a_curve_or_a_distribution_of_another_kind_replaces_the_first(study):
    soil = {"distribution": "normal", "mean": 1, "std": 0.1, "lower": 0.5}
    change = {
        "fatigue": {"details": {"mudline": {"curve": {"slopes": [3], "log_a": [12]}}}},
        "reliability": {"soil": {"distribution": "uniform", "lower": 0.6, "upper": 1.5}},
    }
    study.use_builtin()
    study.configure(
        fatigue={"details": {"mudline": {"curve": {"dnv": "T"}, "stress_concentration": 1.5}}},
        reliability={"soil": soil},
        scenarios={"other": change, "wider": {"reliability": {"soil": {"std": 0.2}}}},
    )
    base, other, wider = load_scenarios(study.folder / "config.yaml")
    detail = other.fatigue.details["mudline"]
    assert (detail.curve.dnv, detail.curve.slopes, detail.stress_concentration) == (None, [3], 1.5)
    assert (other.reliability.soil.mean, base.reliability.soil.std) == (None, 0.1)
    assert (wider.reliability.soil.mean, wider.reliability.soil.std) == (1, 0.2)


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        (
            {"scenarios": {"a": {"fatigue": {"lifetime": 3}}}},
            r"scenario a, line \d+.*lifetime_years",
        ),
        ({"scenarios": {"a": {"site": {"records": ["gone.csv"]}}}}, "scenario a.*no file matches"),
        ({"scenarios": {"a": {"name": "b"}}}, "same for all"),
        ({"scenarios": {"../a": {}}}, "cannot be used as a name"),
        ({"scenarios": {"soft": {}}, "scenario": "sofd"}, "no such scenario.*soft"),
    ],
)
def test_a_bad_scenario_stops_the_study_before_any_run(study, blocks, message):
    study.configure(**blocks)
    with pytest.raises(InputError, match=re.compile(message)):
        load_config(study.folder / "config.yaml")
