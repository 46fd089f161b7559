"""The integration methods within a study."""

import json
import shutil
from collections import Counter

import numpy as np
import pytest
import xarray as xr

from tests.solver import PERIOD
from tests.studies import HEADER, run_of
from tests.study.test_results import LIFE, nominal_range

LEARNING = {"method": "maksur", "conditions": 22, "system_points": 1}


def by_hand(rows):
    return LIFE / PERIOD * np.mean((1e3 * nominal_range(rows)) ** 3) / 10**25.5


@pytest.mark.slow
def test_another_estimator_needs_no_run_and_bins_say_what_they_leave_out(study):
    """The second seed has 1.02 times the loads of the first."""
    study.configure(design={"method": "sobol", "conditions": 16, "seeds": 2, "system_points": 1})
    study.order(seed_factor=1.02)
    study.run()
    first_seed, both = by_hand(study.rows), (1 + 1.02**3) / 2
    rows = np.array([[call[key] for key in HEADER.split(",")] for call in study.calls])
    study.configure(design={"estimator": "mean"})
    assert study.run() == []
    facts = study.summary["details"]["mooring"]["integration"]
    assert facts["by_seeds"] == pytest.approx([by_hand(rows), both * by_hand(rows)])
    rows = xr.load_dataset(study.results / "design.nc")[HEADER.split(",")].to_dataframe().values
    steps = {step["conditions"]: step["value"] for step in facts["by_conditions"]}
    assert steps == pytest.approx({n: both * by_hand(rows[:n]) for n in (4, 6, 8, 12, 16)})

    study.configure(design={"estimator": "chaos"})
    assert study.run() == []
    assert study.damage()["value"] == pytest.approx(both * first_seed, rel=0.1)
    facts = study.summary["details"]["mooring"]["integration"]
    assert sum(facts["chaos"]["first_order"]) == pytest.approx(1, abs=0.2)
    assert "Add conditions" in (study.results / "report.html").read_text()

    study.configure(design={"method": "binning", "estimator": None, "seeds": 1})
    study.run()
    assert study.damage()["value"] == pytest.approx(by_hand(study.rows), rel=0.1)
    assert any("lumping" in warning for warning in study.summary["warnings"])


@pytest.mark.slow
@pytest.mark.snakemake
def test_learning_stops_by_itself_and_survives_a_kill_in_a_later_cycle(study):
    study.configure(
        design=LEARNING | {"conditions": 60, "learning": {"start": 6, "batch": 8, "target": 0.004}}
    )
    plan = json.loads(study.mudline("plan", "--json"))
    assert (plan["cycles"], plan["new_runs"]) == (8, 60)
    study.kill_during_call(9)
    assert "Run the study first" in study.mudline("clean", "--yes", fails=True)
    (study.control / "hold").unlink()
    study.run()

    runs, history = Counter(map(run_of, study.calls)), study.summary["learning"]
    assert sum(runs.values()) - len(runs) <= 1
    assert history[-1]["variation"]["mooring"] < 0.004 < history[-2]["variation"]["mooring"]
    assert history[-1]["conditions"] == len(runs) == study.status()["planned"] < 60
    assert study.damage()["value"] == pytest.approx(by_hand(study.rows), rel=0.015)
    assert study.status()["complete"]


@pytest.mark.slow
def test_a_larger_budget_and_a_lost_file_repeat_only_what_they_must(study):
    learning = {"start": 8, "batch": 4, "target": 1e-6}
    study.configure(design=LEARNING | {"conditions": 10, "learning": learning})
    assert len(study.run()) == 10
    assert any("above its target" in warning for warning in study.summary["warnings"])
    study.configure(design={"conditions": 14})
    assert len(study.run()) == 4
    before = study.summary["details"]
    for path in study.stored("series"):
        path.unlink()
    assert len(study.run()) == 14
    shutil.rmtree(study.results / "work")
    assert study.run() == []
    assert study.summary["details"] == before


@pytest.mark.slow
def test_a_saved_surrogate_gives_another_site_s_damage_without_a_run(study):
    study.configure(design={"method": "halton", "conditions": 40, "system_points": 1})
    assert "not finished" in study.mudline("train", "--output", "loads.nc", fails=True)
    study.run()
    study.mudline("train", "--output", "loads.nc")

    def applied():
        return json.loads(study.mudline("apply", "loads.nc", "--json"))["details"]["mooring"]

    assert applied()["direct"]["accuracy"] == "high"
    study.write_record(study.rows[np.abs(study.rows[:, 0] - 12) < 4])
    calmer = applied()
    assert calmer["damage"] == pytest.approx(by_hand(study.rows), rel=0.01)
    study.write_record(np.vstack([study.rows, study.rows * [1, 1, 1, 4, 1, 1]]))
    assert applied()["time_outside"] == pytest.approx(0.5 + calmer["time_outside"] / 2)
    assert len(study.calls) == 40
    study.configure(crop={"seconds": 30})
    assert "not trained for this study's detail mooring" in study.mudline(
        "apply", "loads.nc", fails=True
    )


@pytest.mark.slow
def test_a_twin_s_surrogate_does_not_pass_for_its_reference_solver_s(study):
    study.use_reference(8, factor=1.2)
    reference = study.config["reference"]
    study.configure(design={"method": "halton", "conditions": 40, "system_points": 1})
    study.run()
    study.mudline("train", "--output", "solver.nc")
    study.configure(reference=None)
    study.run()
    study.mudline("train", "--output", "twin.nc")
    assert "that solver's, and not the twin's" in study.mudline("apply", "solver.nc")
    study.configure(reference=reference)
    assert "this study's reference solver" in study.mudline("apply", "twin.nc", fails=True)
