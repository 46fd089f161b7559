import json

import pytest
import xarray as xr

from tests.studies import ROOT


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"desing": {"seeds": 1}}, "Did you mean 'design'?"),
        ({"site": {"columns": {"hs": "height"}}}, "no column 'height'"),
        ({"design": {"conditions": 500}}, "Ask for fewer conditions"),
    ],
)
def test_bad_input_stops_before_any_run_with_one_message(study, change, message):
    study.configure(**change)
    assert study.run(fails=True) == []
    assert study.output.count("Error") == study.output.count(message) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--cores 0", "--cores must be 1 or more"),
        ("-j0", "-j must be 1 or more"),
        ("--cores 2 more.yaml", "--configfile more.yaml"),
        ("--configfiles config.yaml more.yaml", "more.yaml"),
        ("-Cdesing=1 --config name=other", "Did you mean 'design'?"),
        (".", "--directory ."),
        ("--directory nowhere", "nowhere: No such file or directory."),
        ("--cors 2", "Did you mean --cores?"),
        ("--cores two", "must be integer or 'all'"),
        ("--profile slrum", "There is no profile 'slrum'"),
        ("reprot", "no step or result 'reprot'"),
    ],
)
def test_a_mistaken_option_stops_before_any_run_with_one_line(study, options, message):
    assert study.run(*options.split(), fails=True) == []
    error = study.output[study.output.index("Error: ") :]
    assert message in error
    assert error.count("\n") == 1


@pytest.mark.slow
def test_snakemake_is_left_no_timer_for_each_finished_job(study):
    """Timers would wake its scheduler more often than jobs end."""
    study.order(sleep=1)
    study.run("--verbose", "--cores", 1)
    jobs = study.output.count("Finished jobid")
    assert 0 < study.output.count("Resources before job selection") <= jobs + 1


def test_plain_snakemake_gives_a_config_error_as_one_line(study):
    study.configure(crop={"seconds": 500})
    output = study.mudline(
        "-n",
        "-s",
        ROOT / "Snakefile",
        "--configfile",
        "config.yaml",
        module="snakemake",
        fails=True,
    )
    assert output.splitlines()[-1].endswith("Crop less, or run for longer.")


def test_plan_gives_the_cost_of_a_large_study_and_writes_nothing(study):
    study.configure(
        design={"conditions": 200, "seeds": 11, "system_points": 50},
        simulator={"seconds_per_run": 2700},
    )
    plan = json.loads(study.mudline("plan", "--json"))
    assert plan["new_runs"] == 110_000
    assert plan["cpu_hours"] == pytest.approx(82_500, rel=1e-3)
    assert not study.results.exists()
    total = next(
        line
        for line in study.mudline("run", "-n", "-q", "rules").splitlines()
        if line.startswith("total")
    )
    assert int(total.split()[1]) == plan["jobs"] + 7  # The steps that stay off the queue.


def test_init_writes_over_nothing(study):
    before = (study.folder / "config.yaml").read_text()
    assert "exists already" in study.mudline("init", ".", fails=True)
    assert (study.folder / "config.yaml").read_text() == before


def test_simulate_makes_its_own_wind_and_waves(study):
    study.mudline(
        "simulate", "--wind-speed=14", "--hs=2", "--tp=8", "--duration=200", "--output=run.nc"
    )
    run = xr.load_dataset(study.folder / "run.nc")
    assert (run["time"][-1], run["mudline_my"].attrs["units"]) == (200, "N m")
    assert [run["wind_speed"].mean(), 4 * run["elevation"].std()] == pytest.approx(
        [14, 2], rel=0.02
    )
    assert "either --wind-file" in study.mudline("simulate", "--output=run.nc", fails=True)
