"""A history through the command line, with the real simulator or the test solver."""

import csv
from contextlib import chdir

import pytest

import mudline
from tests.history import cases

TABLE = cases.scada(20)


def in_service(study):
    cases.write_site(study.folder)
    TABLE[:1440].to_csv(study.folder / "scada_1.csv")
    history = {"records": ["scada_*.csv"], "status": cases.STATUS, "start": "2012-01-01"}
    study.configure(design={"conditions": 8, "system_points": 1}, operation={"events": False})
    study.configure(history=history)


@pytest.mark.snakemake
def test_a_fault_in_the_scada_stops_before_any_run_and_a_new_month_repeats_none(study):
    in_service(study)
    study.configure(history={"status": cases.STATUS | {"producing": "running"}})
    assert not study.run(fails=True)
    assert "'running'" in study.output
    study.configure(history={"status": cases.STATUS})
    assert len(study.run()) == 16
    earlier = [study.results / f"{stage}.nc" for stage in ("design", "lifetime", "reliability")]
    stamps, before = [path.stat().st_mtime_ns for path in earlier], study.summary
    TABLE[1440:].to_csv(study.folder / "scada_2.csv")
    assert not study.run()
    assert [path.stat().st_mtime_ns for path in earlier] == stamps
    assert (before["history"]["until"], study.summary["history"]["until"]) == (
        "2020-01-11",
        "2020-01-21",
    )
    assert study.summary["details"]["mooring"]["history"] != before["details"]["mooring"]["history"]


def test_the_report_answers_first_and_a_study_in_memory_agrees(study):
    in_service(study)
    study.use_builtin()
    study.configure(fatigue={"details": {"mudline": {"stress_concentration": 1.6}}})
    cases.fore_aft_loads(TABLE).rename("<b> (kN m)").to_csv(study.folder / "gauge.csv")
    gauge = {"records": "gauge.csv", "column": "<b>", "detail": "mudline", "azimuth": 0}
    study.configure(
        history={"gauges": gauge, "inspections": {"weld": "mudline", "date": "2018-01-01"}}
    )
    study.run()
    consumed, plan = (
        study.summary["details"]["mudline"]["history"]["consumed"],
        study.summary["history"]["plan"],
    )
    page = (study.results / "report.html").read_text(encoding="utf-8")
    first = page[: page.index("Lifetime damage")]
    assert f'<strong class="">{consumed["value"]:.3g}</strong>' in first
    assert all(
        words in first for words in ("Consumed by 2020-01-11", "Life left", "Next inspection")
    )
    assert "<b>" not in page
    assert f"consumed          {consumed['value']:.3g}" in study.output
    with (study.results / "tables" / "inspection_plan.csv").open(encoding="utf-8-sig") as file:
        assert [row["date"] for row in csv.DictReader(file)] == [work["date"] for work in plan]
    with chdir(study.folder):
        assert (
            mudline.assess("config.yaml", progress=False).as_json()["history"]
            == study.summary["history"]
        )
        again = mudline.assess(study.summary["config"], progress=False)
    assert again.details["mudline"].history.consumed.value == pytest.approx(consumed["value"])


@pytest.mark.slow
@pytest.mark.usefixtures("undrawn")
def test_a_reference_solver_s_correction_holds_for_the_history(study):
    in_service(study)
    study.use_reference(6, factor=1.2)
    study.run()
    corrected = study.summary["details"]["mudline"]["history"]["consumed"]["value"]
    study.configure(reference=None)
    study.run()
    plain = study.summary["details"]["mudline"]["history"]["consumed"]["value"]
    assert corrected == pytest.approx(1.2**3 * plain, rel=0.02)


@pytest.mark.usefixtures("undrawn")
def test_scenarios_are_compared_by_the_life_that_they_leave(study):
    in_service(study)
    study.configure(scenarios={"longer": {"history": {"start": "2002-01-01"}}})
    assert len(study.run()) == 16
    page = (study.results / "scenarios.html").read_text(encoding="utf-8")
    for folder in (study.results, study.results / "scenarios" / "longer"):
        place = mudline.Summary.read(folder / "summary.json").histories["mooring"]
        assert f"<td>{place.consumed.value:.3g} (" in page


def test_for_an_accuracy_every_later_condition_meets_the_added_point(folder):
    design = {
        "accuracy": 0.01,
        "conditions": 200,
        "system_points": 4,
        "added_points": [{"soil": 1.3}],
    }
    study = cases.Simulated(design=design)
    plan = study.life.plan.data
    (point,) = (plan["soil"].data == 1.3).nonzero()[0]
    runs = set(
        zip(
            plan["realisation"].data[plan["point"] >= 0],
            plan["point"].data[plan["point"] >= 0],
            strict=True,
        )
    )
    assert len(runs) == (plan["point"] >= 0).sum()
    later = range(2 * 64, 2 * study.life.plan.conditions)
    assert len(later) > 50
    assert all((realisation, point) in runs for realisation in later)


def test_a_load_set_has_no_history(folder):
    (folder / "runs.csv").write_text("file,probability\na.out,1\n")
    keys = {"simulator": {"kind": "imported", "table": "runs.csv"}, "name": "set"}
    with pytest.raises(mudline.InputError, match="history cannot be simulated"):
        mudline.assess(keys | {"history": cases.CONFIG["history"]})
