"""A load case, a run set or a simulator that is only added to its table is a whole one."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from mudline.loadcases import kinds as load_cases
from mudline.loadcases.load_case import OperatingState
from mudline.results.rates import DamageRates
from mudline.simulators.kinds import SIMULATORS
from mudline.study.runsets import kinds as run_sets
from tests.solver import PERIOD
from tests.studies import ROOT, synthetic_rows
from tests.study.test_results import LIFE, nominal_range

pytestmark = pytest.mark.usefixtures("undrawn")


def test_a_further_load_case_gets_its_own_runs_and_its_share_of_the_life(study, monkeypatch):
    study.write_record(rows := synthetic_rows(4))
    study.configure(design={"system_points": 1}, operation={"downtime": 0.1})
    study.order(idling_factor=2)
    before = study.run()

    def curtailment(config, production):
        state = OperatingState.IDLING
        return replace(
            production, name="curtailment", state=state, share=0.05, duration=70, crop=30
        )

    monkeypatch.setattr(load_cases, "LOAD_CASES", [*load_cases.LOAD_CASES, curtailment])
    assert json.loads(study.mudline("plan", "--json"))["new_runs"] == 4
    added = study.run()
    assert {(call["load_case"], call["idling"], call["duration"]) for call in added} == {
        ("curtailment", True, 70)
    }
    assert len({call["seed"] for call in before + added}) == 12
    producing = LIFE / PERIOD * np.mean((1e3 * nominal_range(rows)) ** 3) / 10**25.5
    assert study.damage()["idling"] == pytest.approx(0.15 * 2**3 * producing)
    assert study.damage()["value"] == pytest.approx((0.85 + 0.15 * 2**3) * producing)
    assert "(1 seed + 1 for downtime + 1 for curtailment)" in study.summary["design"]
    table = list(csv.DictReader(study.mudline("cases").splitlines()))
    assert [row["load_case"] for row in table[:3]] == ["", "", "curtailment"]


def test_a_further_run_set_is_planned_simulated_counted_and_kept(study, monkeypatch):
    def longer_runs(main):
        longer = [replace(main.load_cases[0], duration=220)]
        return [replace(main, name="longer", load_cases=longer)]

    monkeypatch.setattr(run_sets, "RUN_SETS", [*run_sets.RUN_SETS, longer_runs])
    assert json.loads(study.mudline("plan", "--json"))["new_runs"] == 16
    assert sorted(call["duration"] for call in study.run()) == [100] * 8 + [220] * 8
    short, long = (
        DamageRates(list(study.results.glob(f"work/damage.*/{name}*.h5"))).of("mooring", "rate")
        for name in ("design", "longer")
    )
    assert (long.dims, long.data) == (("run", "stress", "azimuth"), pytest.approx(short.data))
    assert study.status()["done"] == 16
    assert "uses all" in study.mudline("clean")


def test_only_the_config_tests_a_simulator_s_kind():
    kinds = "|".join(SIMULATORS)
    classes = "|".join(simulator.__name__ for simulator in SIMULATORS.values())
    test = re.compile(rf"""kind (==|!=|in|not in) \(?"({kinds})"|isinstance\(\w+, ({classes})""")
    source = ROOT / "src" / "mudline"
    paths = (path for pattern in ("*.py", "*.jinja") for path in source.rglob(pattern))
    found = {
        path.relative_to(source).parts[:2] for path in paths if test.search(path.read_text("utf-8"))
    }
    # A wind's source has the same names.
    assert {place[0] for place in found - {("simulators", "wind_sources.py")}} == {"config"}
