"""What a change repeats, and what it does not."""

import json
import os
import shutil

import pytest

from mudline.turbine import load_turbine, save_turbine
from tests.studies import MOORING, run_of


def jobs(study):
    """The rules that a dry run would start."""
    lines = study.mudline("run", "-n").splitlines()
    return {
        line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))
    }


@pytest.mark.slow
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
