"""Runs that are made elsewhere, and the worked example of a solver."""

import csv
import json
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.outputs.writers import outb
from tests.solver import PERIOD, tension_range
from tests.studies import ROOT


@pytest.mark.slow
def test_runs_made_elsewhere_from_the_case_table_give_the_result_of_runs_made_here(study):
    study.run()
    here = study.summary["details"]["mooring"]
    study.configure(
        simulator={
            "kind": "imported",
            "output": "returned/{{run}}.outb",
            "channels": {"tension": "FairTen1"},
        }
    )
    study.mudline("cases", "--output", "cases.csv")
    (study.folder / "returned").mkdir()
    with (study.folder / "cases.csv").open() as table:
        first, *others = csv.DictReader(table)

    def make(case, factor=1):
        time, size = (
            np.arange(0, 100.1, 0.5),
            tension_range({key: float(case[key]) for key in ("wind_speed", "hs", "soil", "yaw")}),
        )
        values = factor * size / 2 * np.cos(2 * np.pi * time / PERIOD)
        (study.folder / "returned" / f"{case['run']}.outb").write_bytes(
            outb(3, time, [("FairTen1", values)], ["kN"])
        )

    for case in others:
        make(case, factor=5 if case is others[1] else 1)
    study.run(fails=True)
    assert f"no output {study.folder}/returned/{first['run']}.outb" in study.output
    make(first)
    make(others[1])  # A corrected file replaces the one that was read.
    study.run()
    there = study.summary["details"]["mooring"]
    assert there["damage"] == pytest.approx(here["damage"])
    assert there["reliability"][0]["beta"] == pytest.approx(
        here["reliability"][0]["beta"], abs=1e-3
    )


@pytest.mark.slow
def test_the_worked_example_runs(study, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    shutil.copytree(ROOT / "examples", study.folder / "examples")
    shutil.copytree(ROOT / "config" / "data", study.folder / "config" / "data")
    (study.folder / "small.yaml").write_text(
        "design: {conditions: 3, system_points: 2}\nreliability: {methods: form}"
    )
    study.run("--configfile", "examples/command/config.yaml", "--configfile", "small.yaml")
    details = json.loads((study.folder / "results" / "rocker" / "summary.json").read_text())[
        "details"
    ]
    assert 1e-4 < details["pile"]["damage"]["value"] < 100
    assert 1e-4 < details["stay"]["damage"]["value"] < 100
