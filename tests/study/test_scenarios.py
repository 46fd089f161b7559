import json
import re

import pandas as pd
import pytest

from mudline import InputError
from mudline.config import load_config, load_scenarios
from mudline.report.scenarios import rows_of
from mudline.results.summary import Summary
from mudline.study.study import Study
from tests.report.browser import assert_sound
from tests.studies import HEADER, ROOT


@pytest.mark.slow
def test_scenarios_share_the_runs_and_one_page_compares_them(study, tmp_path):
    weaker = {
        "details": {
            "mooring": {"stress_concentration": 2, "initial_damage": 7, "accept": "initial_damage"}
        }
    }
    scenarios = {
        "longer": {"fatigue": {"lifetime_years": 50}},
        "weaker": {"fatigue": weaker, "design": {"conditions": 5}},
    }
    study.configure(
        design={"system_points": 1}, reliability={"analyses": ["years"]}, scenarios=scenarios
    )
    assert len(study.run()) == 5
    table = pd.read_csv(study.results / "scenarios.csv").groupby("scenario")["over_base"].first()
    assert table["longer"] == pytest.approx(2)
    assert table["weaker"] > 4
    text = assert_sound(study.results / "scenarios.html", tmp_path)["text"]
    assert "{fatigue: {lifetime_years: 50}}" in text
    damage = pd.read_csv(study.results / "scenarios.csv")["damage"].iloc[-1]
    assert f"{damage + 7:.3g} with initial damage" in text
    assert "below 3.3 from year 1" in text
    assert study.status()["complete"]
    assert "uses all" in study.mudline("clean")

    study.configure(scenarios=None)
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
    removed = study.results / "scenarios" / "weaker"
    assert [path.parent.name for path in removed.rglob("report.html")] == ["earlier"]
    own = json.loads((study.results / "scenarios" / "longer" / "summary.json").read_text())
    assert own["config"]["name"] == "test-longer"
    assert pd.read_csv(study.results / "scenarios.csv")["over_base"][2] == pytest.approx(3)

    study.configure(scenarios={"weaker": scenarios["weaker"]})
    assert not study.status()["scenarios"]["weaker"]["complete"]

    (study.folder / "empty.csv").write_text(HEADER)
    study.configure(scenarios={"longer": {"site": {"records": ["empty.csv"]}}})
    study.run(fails=True)
    assert not [*study.results.glob("scenarios.*"), *study.results.glob("scenarios/*/report.html")]
    assert (study.results / "report.html").exists()
    assert all("Scenario longer" in study.mudline(own, fails=True) for own in ("status", "clean"))


@pytest.mark.parametrize(
    ("turbine", "default", "log_a"),
    [("nrel-5mw-monopile", "mudline", 11.764), ("nrel-5mw-onshore", "tower_base", 12.164)],
)
def test_a_scenario_builds_on_the_default_detail(study, turbine, default, log_a):
    study.use_builtin()
    changes = {"sharper": {default: {"stress_concentration": 2}}, "more": {"up": {"height": 30}}}
    study.configure(
        turbine=turbine,
        scenarios={name: {"fatigue": {"details": own}} for name, own in changes.items()},
    )
    base, more, sharper = (
        {detail.name: detail for detail in Study.of(config).details}
        for config in load_scenarios(study.folder / "config.yaml")
    )
    assert (list(sharper), list(more)) == ([default], [default, "up"])
    assert more[default] == base[default]
    for detail, factor in (base[default], 1), (sharper[default], 2), (more["up"], 1):
        stress = 200 * factor * max(detail.settings.wall / 0.025, 1) ** 0.2
        assert detail.curve().damage(200) == pytest.approx(stress**3 / 10**log_a)


def test_a_probability_that_is_only_a_bound_is_compared_as_one():
    content = json.loads((ROOT / "tests/store/format_1/stored/summary.json").read_text())
    detail = content["details"]["mudline"]
    detail["models"] = {"normal": {"median_factor": 1.5}}
    detail["reliability"] = [detail["reliability"][0] | {"pf": None, "bound": 1e-20}]
    (row,) = rows_of([Summary.model_validate(content)])
    assert (row["pf"], row["pf_below"]) == (None, 1e-20)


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
    ("first", "change"),
    [("T", {"environment": "air"}), ({"dnv": "D", "environment": "air"}, "T")],
)
def test_a_short_form_is_changed_as_its_long_one_is(study, first, change):
    study.use_builtin()
    study.configure(
        site={"model": "bernstein"},
        fatigue={"details": {"mudline": {"curve": first}}},
        scenarios={
            "a": {
                "site": {"model": {"samples": 999}},
                "fatigue": {"details": {"mudline": {"curve": change}}},
            }
        },
    )
    _, changed = load_scenarios(study.folder / "config.yaml")
    curve, model = changed.fatigue.details["mudline"].curve, changed.site.model
    assert (curve.dnv, curve.environment) == ("T", "air")
    assert (model.kind, model.samples) == ("bernstein", 999)


def test_a_scenario_changes_a_default_distribution_and_keeps_the_other_models(study):
    change = {"soil": {"mean": 0.8}, "models": {"normal": {"critical_damage": {"std": 0.4}}}}
    study.configure(scenarios={"a": {"reliability": change}})
    base, changed = (own.reliability for own in load_scenarios(study.folder / "config.yaml"))
    assert changed.soil == base.soil.model_copy(update={"mean": 0.8})
    assert changed.models["lognormal"] == base.models["lognormal"]
    law = changed.models["normal"].critical_damage
    assert (law.distribution, law.std, law.lower) == ("normal", 0.4, 0)


def test_the_manual_s_scenarios_hold_for_a_config_of_defaults(study):
    page = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    block = re.search(r"```yaml\n(scenarios:.*?)```", page, re.DOTALL)[1]
    (study.folder / "north.csv").touch()
    (path := study.folder / "config.yaml").write_text(
        "name: a\nsite: {records: site.csv}\n" + block
    )
    assert [own.scenario for own in load_scenarios(path)] == [None, "longer", "soft", "north"]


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
