"""No job deletes or remakes the files of another."""

import os
import subprocess
import sys

import pytest

from mudline.simulators.builtin.simulator import BuiltinSimulator
from tests import in_process

pytestmark = pytest.mark.usefixtures("undrawn")


def spoil(path):
    """With the size and the date that it had."""
    status = path.stat()
    path.write_bytes(bytes(status.st_size))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.mark.parametrize("damaged", ["rates", "series"])
def test_a_job_leaves_a_damaged_input_to_the_next_start(study, damaged, monkeypatch):
    study.configure(design={"system_points": 1})
    study.run()
    before, follow, left = study.damage(), in_process._follow, []
    receipts = set(study.results.glob("work/simulate.*/*.json"))
    if damaged == "rates":
        spoil(rates := next(study.results.glob("work/damage.*/*.h5")))
        study.configure(fatigue={"lifetime_years": 25.000001})
    else:
        spoil(study.stored("series")[0])
        study.configure(crop={"seconds": 30})

    def noting(*arguments):
        failed, tail = follow(*arguments)
        watched = [rates] if damaged == "rates" else receipts
        left.append((failed, all(path.exists() for path in watched)))
        return failed, tail

    monkeypatch.setattr(in_process, "_follow", noting)
    assert len(study.run()) == (damaged == "series")
    assert left == [(True, True), (False, True)]
    assert study.damage()["value"] == pytest.approx(before["value"])


def test_the_report_shows_a_run_without_simulating_it(study, monkeypatch):
    study.use_builtin()
    study.configure(design={"conditions": 10, "system_points": 1}, store={"series_budget_gb": 0})
    study.run()
    assert (len(study.stored("sample")), study.stored("series"), study.stored("scratch")) == (
        8,
        [],
        [],
    )
    assert "uses all" in study.mudline("clean")
    (study.results / "report.html").unlink()
    monkeypatch.setattr(BuiltinSimulator, "run", None)
    study.run()
    assert 'alt="Sample time series"' in (study.results / "report.html").read_text()


def test_a_cluster_job_loads_the_snakefile_without_the_slow_libraries():
    code = "import sys, mudline.cli, mudline.execution.workflow; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    slow = {"xarray", "pandas", "scipy", "numba", "openturns", "matplotlib"}
    assert not slow & set(loaded.stdout.split())
