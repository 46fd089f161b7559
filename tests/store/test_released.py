"""Studies that releases have stored. Never write one again: add a folder for a new format."""

import json
import shutil
from pathlib import Path

import pytest

from mudline.config import load_config
from mudline.execution.markers import can_be_read
from mudline.store.files import read_hdf5, read_json, read_netcdf, write_json
from mudline.store.series import read_series
from mudline.study.study import Study

RELEASED = sorted(Path(__file__).parent.glob("format_*"))
released = pytest.mark.parametrize("folder", RELEASED, ids=lambda path: path.name)


@released
def test_the_results_open(folder):
    stored = folder / "stored"
    damage = read_json(stored / "summary.json")["details"]["mudline"]["damage"]["value"]
    results = {path.stem: read_netcdf(path) for path in stored.glob("*.nc")}
    assert results.keys() == {"site", "design", "lifetime", "surrogate", "reliability"}
    assert results["lifetime"]["damage"].isel(system_point=0).max() == pytest.approx(damage)

    (path,) = stored.glob("store/*/*/*.series.*.h5")
    with read_hdf5(path) as file:
        series = read_series(file[file["points"][0].decode()])
    assert series.duration == pytest.approx(180, abs=0.1)
    assert 1e7 < series.after(120).channels["mudline_my"].mean() < 1e8


@released
def test_the_stored_runs_serve_a_changed_study(folder, study):
    stored = shutil.copytree(folder / "stored", study.folder / "results" / "tiny")
    config = (folder / "config.yaml").read_text()
    (study.folder / "config.yaml").write_text(config.replace("{azi", "{lifetime_years: 50, azi"))
    runs = set(stored.glob("store/*/*/*.h5"))
    study.run()
    # The release kept no residues, so the four nominal runs are made again for those alone.
    added = set(stored.glob("store/*/*/*.h5")) ^ runs
    assert [path.name.split(".")[1] for path in added] == ["tally"] * 4
    before, after = (
        json.loads((own / "summary.json").read_text())["details"]["mudline"]["damage"]["value"]
        for own in (folder / "stored", stored)
    )
    assert after == pytest.approx(2 * before, rel=1e-3)


def test_a_finished_study_of_the_first_release_needs_no_new_start_to_be_read(study, monkeypatch):
    folder = Path(__file__).with_name("format_1")
    stored = shutil.copytree(folder / "stored", study.folder / "results" / "tiny")
    shutil.copyfile(folder / "config.yaml", study.folder / "config.yaml")
    monkeypatch.chdir(study.folder)
    own = Study.of(load_config("config.yaml"))
    assert not can_be_read(own, "lifetime")
    # The marker as that release named it. It held the settings, and no checksums.
    write_json(stored / "work" / "lifetime.b058ace742b8ad3c.json", own.settings["lifetime"])
    assert can_be_read(own, "lifetime")
    write_json(stored / "work" / "report.e229f13eba937c8a.json", own.settings["report"])
    (stored / "tables").mkdir()
    (stored / "report.html").write_text("The stored study has no page.")
    assert study.status()["complete"]
    longer = load_config("config.yaml", overrides={"fatigue": {"lifetime_years": 50}})
    assert not can_be_read(Study.of(longer), "lifetime")
    (stored / "lifetime.nc").write_bytes(b"")
    assert not can_be_read(own, "lifetime")
