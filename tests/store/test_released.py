"""Studies that releases have stored. Never write one again: add a folder for a new format."""

import json
import shutil
from pathlib import Path

import pytest

from mudline.store.files import read_hdf5, read_json, read_netcdf
from mudline.store.series import read_series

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
    assert set(stored.glob("store/*/*/*.h5")) == runs
    before, after = (
        json.loads((own / "summary.json").read_text())["details"]["mudline"]["damage"]["value"]
        for own in (folder / "stored", stored)
    )
    assert after == pytest.approx(2 * before, rel=1e-3)
