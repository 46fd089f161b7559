"""Input files that change during a run, during a study, or without a trace in their dates."""

import os
import sys
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest

from mudline.config import load_config
from mudline.errors import InputError, MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.batch import Batch
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.load_case import LoadCase, OperatingState
from mudline.store.files import read_hdf5
from mudline.store.revisions import note_sources
from mudline.store.series import read_series
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.basis import basis
from mudline.study.basis.inputs import change_warnings
from mudline.study.provenance import sources_of
from mudline.study.runsets.campaign import Realisation
from mudline.study.study import Study
from mudline.turbine import load_turbine, save_turbine

# Stands for a user who edits `gain` just as it is read. Each line of `edits` serves one call.
SOLVER = """
import os, pathlib, sys
home = pathlib.Path(os.environ["HOME_OF_STUDY"])
gain, edits = home / "gain", home / "edits"
edit, *rest = edits.read_text().split() or [""]
edits.write_text(" ".join(rest))
status = gain.stat()
if edit:
    gain.write_text("9")
size = int(gain.read_text())
if edit in ("restore", "crash"):
    gain.write_text("2")
    os.utime(gain, ns=(status.st_atime_ns, status.st_mtime_ns))
if edit == "crash":
    sys.exit(1)
rows = [f"{t},{size * (-1) ** t}" for t in range(101)]
pathlib.Path("loads.csv").write_text("\\n".join(["time [s],tension [kN]", *rows]))
pathlib.Path("wind.txt").write_text(str(size))
"""
PRODUCING = LoadCase("production", OperatingState.PRODUCING, 1, 1, 100, 20)
RUN = Realisation(replace(EXAMPLE, duration=100), {"nominal": 0}, {"nominal": {}}, PRODUCING)


@pytest.fixture(autouse=True)
def _inside(study, monkeypatch):
    monkeypatch.setenv("HOME_OF_STUDY", str(study.folder))
    with chdir(study.folder):
        yield


def opened():
    return Study.of(load_config("config.yaml"))


def swap(path, old, new):
    """With the same size and date."""
    status, data = path.stat(), path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, 1))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def batch_of(study, edits, words=(), **settings):
    for name, text in {"solver.py": SOLVER, "gain": "2", "edits": edits}.items():
        Path(name).write_text(text)
    study.configure(simulator={"command": [sys.executable, "solver.py", *words], **settings})
    launch = Launch(opened())
    launch.path.parent.mkdir(parents=True)
    launch.path.touch()
    return Batch(launch, launch.study.main)


def stored_peak(batch):
    with read_hdf5(batch.stored.series(RUN)["nominal"].path) as file:
        return read_series(file["nominal"]).channels["tension"].max()


@pytest.mark.parametrize(
    ("edits", "naming"),
    [
        ("restore", {"files": ["gain"]}),
        ("restore", {"words": ["gain"]}),
        ("crash restore", {"words": ["--gain=gain"]}),
    ],
)
def test_a_run_during_which_a_file_was_edited_and_restored_is_made_again(study, edits, naming):
    batch = batch_of(study, edits, **naming)
    batch.do((RUN, ["nominal"]))
    assert stored_peak(batch) == 2000
    assert not batch.stored.failures.runs()


@pytest.mark.parametrize(
    ("edits", "message"),
    [("keep", "have changed since the study started"), ("restore " * 3, "gain changed during")],
)
def test_a_run_of_other_files_is_neither_stored_nor_kept_for_salvage(study, edits, message):
    batch = batch_of(study, edits, files=["gain"])
    with pytest.raises(MudlineError, match=message):
        batch.do((RUN, ["nominal"]))
    assert not [*batch.stored.store.everything(), *batch.stored.failures.runs()]


def test_so_is_a_wind_field(study):
    command = [sys.executable, "solver.py", "gain"]
    batch = batch_of(study, "restore", wind_command=command, wind_file="wind.txt")
    assert batch._wind(RUN).files == {"wind.txt": b"2"}


def test_a_record_is_known_by_its_content_and_not_by_its_date():
    record, first = Path("site.csv"), opened()
    os.utime(record, (1e9, 1e9))
    assert opened().keys == first.keys
    swap(record, b"1", b"2")
    assert opened().keys["site"] != first.keys["site"]
    with pytest.raises(InputError, match=r"site\.csv was changed"):
        site_of(first)


@pytest.mark.parametrize("name", ["site.csv", "turbine.yaml", "solver.py"])
def test_the_summary_names_the_content_that_was_read_and_warns_of_an_edit(study, name):
    save_turbine(load_turbine("nrel-5mw-monopile"), "turbine.yaml")
    study.configure(turbine="turbine.yaml")
    started = opened()
    before = sources_of(started)
    assert not change_warnings(started.inputs)
    swap(Path(name), b"5", b"6")
    (warning,) = change_warnings(started.inputs)
    assert name in warning
    assert sources_of(started) == before != sources_of(opened())


def test_a_file_that_changes_while_the_study_is_opened_is_refused(monkeypatch):
    monkeypatch.setattr(basis, "check_variables", lambda *_: swap(Path("site.csv"), b"1", b"2"))
    with pytest.raises(InputError, match=r"site\.csv was changed"):
        opened()


def test_an_oversized_record_is_refused_before_it_is_read():
    os.truncate("site.csv", 10**12)
    with pytest.raises(InputError, match="limit of 2 GB"):
        opened()


def test_an_imported_output_is_known_by_its_content_too(study):
    study.configure(simulator={"kind": "imported", "output": "{{run}}.csv"})
    output = Path(f"{EXAMPLE.name}.csv")
    output.write_text("time [s],tension [kN]\n0,1\n1,7\n2,1\n3,7\n")
    first = opened()
    note_sources(first.main.simulator, *first.by_store)
    assert first.store_names["design"] == first.main.simulator.identity()
    assert first.main.simulator.run(EXAMPLE, None, Path()).channels["tension"].max() == 7000

    swap(output, b"7", b"8")
    with pytest.raises(MudlineError, match="was changed while the study ran"):
        first.main.simulator.run(EXAMPLE, None, Path())
    assert opened().store_names != first.store_names
    swap(output, b"8", b"7")
    assert opened().store_names == first.store_names
