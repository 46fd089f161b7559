"""Stores that studies share, and folders that cannot be written."""

import os
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mudline import InputError
from mudline.cli import app
from mudline.config import load_config
from mudline.store.sharing import sign
from mudline.study.study import Study


def invoke(*words):
    return CliRunner().invoke(app, words, catch_exceptions=False).output


def store_of(study):
    return study.paths.store(study.main)


def fill(store):
    """With a run that the study does not use, and another of another solver."""
    paths = [own / "ab" / "ab12.series.0.h5" for own in (store, store.with_name("0" * 16))]
    for path in paths:
        path.parent.mkdir(parents=True)
        path.write_text("a run")
    return paths


def link(path, target):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.symlink_to(target.absolute())


@pytest.fixture
def opened(study, monkeypatch):
    monkeypatch.chdir(study.folder)
    return Study.of(load_config("config.yaml"))


@pytest.mark.parametrize("host", ["results/other/store", "../elsewhere/results/other/store"])
@pytest.mark.parametrize("depth", ["stores", "solvers", "shards"])
def test_clean_keeps_the_runs_of_a_study_that_it_links_to(opened, host, depth):
    runs = fill(Path(host, store_of(opened).name))
    for run in runs[:1] if depth == "stores" else runs:
        target = run.parents[["shards", "solvers", "stores"].index(depth)]
        link(opened.paths.stores / target.relative_to(host), target)
    said = invoke("clean", "--yes", *["--follow-links"] * (depth != "shards"))
    assert all(map(Path.exists, runs))
    assert "Some runs are kept" in said


@pytest.mark.parametrize("guest", ["results/other/store", "../elsewhere/results/other/store"])
def test_clean_keeps_the_runs_that_another_study_links_to_until_it_is_gone(opened, guest):
    runs = fill(store_of(opened))
    link(Path(guest), opened.paths.stores)
    if guest.startswith(".."):
        sign(Path(guest, store_of(opened).name))
    assert "results/other shares their store" in invoke("clean", "--yes")
    assert all(map(Path.exists, runs))
    Path(guest).unlink()
    invoke("clean", "--yes")
    assert not any(map(Path.exists, runs))


def test_a_store_on_another_disk_is_cleaned_if_the_user_says_so(opened, tmp_path):
    runs = fill(tmp_path / "scratch" / store_of(opened).name)
    link(opened.paths.stores, tmp_path / "scratch")
    sign(store_of(opened))
    assert "--follow-links" in invoke("clean", "--yes")
    assert all(map(Path.exists, runs))
    invoke("clean", "--yes", "--follow-links")
    assert not any(map(Path.exists, runs))


def test_linked_results_are_the_study_s_own(opened, tmp_path):
    (tmp_path / "scratch").mkdir()
    link(Path("results"), tmp_path / "scratch")
    runs = fill(store_of(opened))
    invoke("clean", "--yes")
    assert not any(map(Path.exists, runs))


@pytest.mark.parametrize(
    "name",
    [
        *(".", ".snakemake", ".snakemake/log", "results", "results/test", "results/test/logs"),
        *("results/test/work/errors", "results/test/store/{}/ab", "results/test/tables"),
    ],
)
def test_a_read_only_folder_is_named_before_any_job(opened, name, monkeypatch):
    folder = Path(name.format(store_of(opened).name))
    folder.mkdir(parents=True, exist_ok=True)
    # Root may write anywhere, so the system's answer is made up.
    access = os.access
    monkeypatch.setattr(os, "access", lambda path, mode: path != folder and access(path, mode))
    with pytest.raises(InputError, match=f"{folder.absolute()} cannot be written"):
        invoke("run")


def test_so_is_snakemake_s_cache(opened, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "config.yaml")
    with pytest.raises(InputError, match="Set XDG_CACHE_HOME"):
        invoke("run")


def test_so_is_a_file_or_a_broken_link_in_place_of_a_folder(opened):
    link(opened.paths.stores, Path("unmounted"))
    with pytest.raises(InputError, match="unmounted, which does not exist"):
        invoke("run")
    shutil.rmtree("results")
    Path("results").touch()
    with pytest.raises(InputError, match="results is a file"):
        invoke("run")
