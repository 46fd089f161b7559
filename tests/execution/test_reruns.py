"""What a change repeats, and what it does not."""

import contextlib
import json
import os
import shutil

import pytest

from mudline.config import load_config
from mudline.execution.control import reconcile
from mudline.execution.launch import Launch
from mudline.execution.markers import is_done
from mudline.store.files import write_hdf5
from mudline.study.study import Study
from mudline.turbine import load_turbine, save_turbine
from tests.studies import HEADER, MOORING, ROOT, StudyFolder, run_of


def jobs(study):
    """The rules that a dry run would start."""
    lines = study.mudline("run", "-n").splitlines()
    return {
        line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))
    }


@pytest.mark.slow
@pytest.mark.snakemake
def test_c2_a_comment_repeats_nothing_and_a_curve_or_a_crop_only_the_counting(study):
    study.run()
    before = study.damage()["value"]
    with (study.folder / "config.yaml").open("a") as config:
        config.write("# A remark.\n")
    assert jobs(study) == set()
    study.configure(fatigue={"lifetime_years": 50})
    assert jobs(study) == {"lifetime", "surrogate", "reliability", "report", "all"}

    shutil.rmtree(study.folder / ".snakemake")  # As in a copy of the study.
    weaker = MOORING | {"curve": {"slopes": [3], "log_a": [24.5]}}
    study.configure(fatigue={"details": {"mooring": weaker}}, crop={"seconds": 50})
    assert "simulate" not in jobs(study)
    study.configure(batches={"runs": 3})
    assert study.run() == []
    assert study.damage()["value"] == pytest.approx(20 * before, rel=1e-9)


@pytest.mark.slow
@pytest.mark.snakemake
def test_c2_growth_simulates_only_what_is_new_and_a_new_turbine_everything(study):
    turbine = load_turbine("nrel-5mw-monopile")
    save_turbine(turbine, study.folder / "turbine.yaml")
    study.configure(turbine="turbine.yaml")
    first = set(map(run_of, study.run()))
    study.configure(design={"conditions": 5, "seeds": 2, "system_points": 3})
    plan = json.loads(study.mudline("plan", "--json"))
    grown = list(map(run_of, study.run()))
    assert (len(first), len(grown), plan["new_runs"], first & set(grown)) == (8, 22, 22, set())

    stored = study.stored("series")
    heavier = turbine.nacelle.model_copy(update={"mass": 250e3})
    save_turbine(turbine.model_copy(update={"nacelle": heavier}), study.folder / "turbine.yaml")
    study.configure(design={"conditions": 2, "seeds": 1})
    assert len(study.run()) == 6
    assert "other turbines or solvers" in study.mudline("clean")
    assert all(path.exists() for path in stored)
    study.mudline("clean", "--yes")
    assert not any(path.exists() for path in stored)
    assert (study.status()["done"], jobs(study)) == (6, set())


@pytest.mark.slow
@pytest.mark.snakemake
def test_a_damaged_file_is_noticed_and_its_runs_alone_are_redone(study):
    study.run()
    before, (cut, flipped, *_) = study.summary["details"], study.stored("series")
    cut.write_bytes(cut.read_bytes()[:900])
    study.stored("cycles")[-1].write_bytes(b"rubbish")
    assert len(study.run()) == 2
    assert study.summary["details"] == before

    # With its size and date as before, only the checksum can tell.
    status, data = flipped.stat(), bytearray(flipped.read_bytes())
    data[-100] ^= 1
    flipped.write_bytes(data)
    os.utime(flipped, ns=(status.st_atime_ns, status.st_mtime_ns))
    study.configure(crop={"seconds": 30})
    assert len(study.run()) == 2
    assert study.damage()["value"] == pytest.approx(before["mooring"]["damage"]["value"], rel=1e-9)


@pytest.mark.slow
def test_lost_results_are_made_again_and_outdated_ones_never_stay_whatever_the_names(tmp_path):
    study = StudyFolder(tmp_path / "{a} <b>:c", is_real=True)
    record = (study.folder / "site.csv").rename(study.folder / "buoy{2014}<b>.csv")
    study.configure(site={"records": [record.name]}, design={"system_points": 1})
    study.run()
    details = study.summary["details"]

    with contextlib.chdir(study.folder):
        launch = Launch(Study.of(load_config("config.yaml")))
        results = [
            *launch.study.paths.folder.glob("*.*"),
            *launch.study.paths.folder.glob("tables/*"),
        ]
        assert len(results) > 12
        for path in results:
            stage, data = path.stem if path.suffix == ".nc" else "report", path.read_bytes()
            stage = "lifetime" if stage == "loads" else stage
            for harm in (b"", data[:-1] + bytes([data[-1] ^ 1]), None):
                assert is_done(launch.study, stage)
                path.unlink() if harm is None else path.write_bytes(harm)
                assert not is_done(launch.study, stage), path
                path.write_bytes(data)

    for path in (*study.results.glob("work/damage.*/*.h5"), study.results / "surrogate.nc"):
        path.write_bytes(b"")
    assert study.run() == []
    assert study.summary["details"] == details

    (study.results / "report.html").write_bytes(b"")
    (study.results / "tables" / "conditions.csv").unlink()
    assert not study.status()["complete"]
    plain = "--snakefile", ROOT / "Snakefile", "--cores", 1, "--configfile", "config.yaml"
    study.mudline(*plain, module="snakemake")
    assert "</html>" in (study.results / "report.html").read_text()
    assert (study.results / "tables" / "conditions.csv").exists()
    assert not (study.results / "earlier").exists()

    record.write_text(HEADER)
    assert record.name in study.mudline(*plain, module="snakemake", fails=True)
    assert [path.parent.name for path in study.results.rglob("report.html")] == ["earlier"]
    assert not (study.results / "summary.json").exists()


def test_an_emptied_file_between_two_stages_is_withdrawn(study, monkeypatch):
    monkeypatch.chdir(study.folder)
    opened = Study.of(load_config("config.yaml"))
    where, main = opened.paths, opened.main
    paths = [
        where.plan(main, 1),
        *(where.batch(n, main, range(8), ".h5") for n in ("wind", "crop")),
    ]
    for path in [*paths, sound := where.plan(main, 2)]:
        with write_hdf5(path):
            pass
    for path in paths:
        path.write_bytes(b"")
    reconcile(Launch(opened))
    assert [path for path in where.work.rglob("*") if path.is_file()] == [sound]


@pytest.mark.slow
@pytest.mark.snakemake
def test_without_series_a_new_curve_comes_from_the_spectra_with_no_new_run(study):
    study.use_builtin()
    study.configure(store={"series_budget_gb": 0})
    study.run()
    assert study.stored("series") + study.stored("scratch") == []
    study.configure(fatigue={"details": {"mudline": {"curve": "T", "stress_concentration": 2.5}}})
    assert not {"wind", "simulate"} & jobs(study)
    study.run()
    from_spectra = study.damage("mudline")["value"]
    assert any("range spectra" in warning for warning in study.summary["warnings"])

    study.configure(name="exact", store=None)
    study.run()
    study.results = study.results.with_name("exact")
    assert from_spectra == pytest.approx(study.damage("mudline")["value"], rel=0.005)
