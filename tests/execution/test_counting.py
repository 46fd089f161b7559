"""The built-in simulator's wind and cycles, which the job that simulates a run sees to."""

import contextlib
import sys

import pytest

from mudline.config import load_config
from mudline.execution.runs import batch
from mudline.execution.runs.cycles import NewCycles
from mudline.execution.runs.stored import StoredRuns
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.stages import crop
from mudline.store.runs import RunStore
from mudline.study.study import Study
from tests import in_process

pytestmark = pytest.mark.usefixtures("undrawn")


def calls_of(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or function(*given))
    return calls


@pytest.mark.parametrize(("budget", "series"), [(0, "sample"), (5, "series")])
def test_no_field_is_stored_or_made_twice_and_no_series_is_copied(
    study, monkeypatch, budget, series
):
    study.use_builtin()
    study.configure(design={"system_points": 3}, store={"series_budget_gb": budget})
    monkeypatch.setattr(in_process, "THREADS", 1)
    monkeypatch.setattr(batch, "_RUNS_TO_A_TASK", 2)
    fields = calls_of(monkeypatch, BuiltinSimulator, "make_wind")
    copies, files = (
        calls_of(monkeypatch, crop, "write_series"),
        calls_of(monkeypatch, RunStore, "put"),
    )
    study.run()
    assert (len(fields), copies, list(study.results.glob("work/wind.*"))) == (4, [], [])
    assert {kind.partition("-")[0] for _, _, kind, *_ in files} == {series}
    assert len(study.stored("cycles")) == 4 * 2


def test_the_scratch_series_of_an_earlier_release_are_counted_and_removed(study, monkeypatch, runs):
    study.use_builtin()
    study.configure(store={"series_budget_gb": 0})
    with monkeypatch.context() as earlier:
        earlier.setattr(batch.Batch, "_is_sample", lambda *_: True)
        earlier.setattr(StoredRuns, "sample_kind", StoredRuns.scratch_kind)
        earlier.setattr(NewCycles, "store", lambda _: None)
        earlier.setattr(in_process, "crop_block", lambda *_: sys.exit(1))
        study.run(fails=True)
    with contextlib.chdir(study.folder):
        paths = Study.of(load_config("config.yaml")).paths
        (field := study.folder / paths.of_stage("wind") / "main.0-7.h5").parent.mkdir()
    field.write_bytes(study.stored("scratch")[0].read_bytes())
    assert (len(runs), study.stored("cycles")) == (8, [])
    study.run()
    assert (len(runs), study.stored("scratch"), field.exists()) == (8, [], False)

    from_scratch = study.damage("mudline")
    study.configure(name="again")
    study.run()
    study.results = study.results.with_name("again")
    assert study.damage("mudline") == from_scratch
