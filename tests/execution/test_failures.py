"""Runs that fail, disks that fill, and processes that are killed."""

import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from contextlib import chdir, suppress
from pathlib import Path

import psutil
import pytest

from mudline.config import load_config
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.study import Study
from tests.studies import MOORING, ROOT, StudyFolder, finish, run_of, wait_until


def test_c1_one_crash_of_forty_stops_no_other_run_and_is_retried_alone(study):
    study.configure(design={"conditions": 10, "seeds": 2})
    with chdir(study.folder):
        opened = Study.of(load_config("config.yaml"))
        speed = first_plan(opened, site_of(opened)).data["wind_speed"][3].item()
    study.order(fault="crash", when={"wind_speed": speed, "repetition": 1, "soil": 1})
    assert len(study.run(fails=True)) == 40
    assert "1 of 40 runs failed" in study.output
    assert f"wind {speed:g} m/s" in study.output
    assert not (study.results / "summary.json").exists()
    status = study.status()
    assert [status[key] for key in ("planned", "done", "failed", "pending")] == [40, 39, 1, 0]
    record = json.loads(
        (study.folder / status["failures"][0]["folder"] / "failure.json").read_text()
    )
    assert (record["case"]["wind_speed"], record["log"].strip()) == (
        speed,
        "the mesh is upside down",
    )

    study.configure(failures={"tolerance": 0.05})
    assert study.run() == []
    tolerated = study.damage()
    assert study.summary["runs"]["failed"] == 1
    assert any("2.5%" in warning for warning in study.summary["warnings"])

    study.order()
    assert len(study.run("--retry-failed")) == 1
    whole = study.damage()
    assert tolerated["value"] == pytest.approx(whole["value"])  # This solver's seeds are all alike.
    assert tolerated["low"] < whole["low"] < whole["high"] < tolerated["high"]
    assert study.status()["failed"] == 0


@pytest.mark.slow
def test_a_misspelt_channel_stops_at_the_trial_and_costs_no_run(study):
    study.configure(fatigue={"details": {"mooring": MOORING | {"channel": "tensoin"}}})
    assert len(study.run(fails=True)) == 3
    assert "trial run failed" in study.output
    assert "Did you mean 'tension'?" in study.output
    study.configure(fatigue={"details": {"mooring": MOORING}})
    assert len(study.run()) == 5
    assert study.summary["runs"]["failed"] == 0


@pytest.mark.slow
@pytest.mark.snakemake
def test_c6_a_full_disk_gives_a_clear_error_and_no_half_written_file(study):
    study.use_builtin()
    study.mudline("run", "design")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

    study.run(fails=True, preexec_fn=limit_file_size)
    assert "Free some space" in study.output
    assert [
        path for path in study.results.rglob("*") if path.is_file() and path.stat().st_size > 3e5
    ] == []
    study.run()
    assert study.damage("mudline")["value"] > 0


def test_c6_the_profile_waits_generously_for_late_files():
    from snakemake.cli import parse_args

    _, arguments = parse_args(["--profile", str(Path(__file__).parents[2] / "slurm")])
    assert arguments.latency_wait >= 60


@pytest.mark.slow
@pytest.mark.snakemake
def test_twenty_kills_change_no_number_and_repeat_no_stored_run(study, tmp_path):
    calm, rng = StudyFolder(tmp_path / "calm", is_real=True), random.Random(3)
    for folder in (calm, study):
        folder.configure(
            design={"conditions": 10, "seeds": 2, "system_points": 3}, batches={"runs": 25}
        )
    started = time.monotonic()
    calm.run()
    undisturbed = time.monotonic() - started
    study.order(sleep=0.1)

    def check_the_end():
        assert study.summary["details"] == calm.summary["details"]
        for stored, calls in stored_at:
            assert not stored & set(map(run_of, study.calls[calls:]))

    def files():
        return sorted(
            [
                *study.results.glob("store/*/??/*"),
                *study.results.glob("work/**/*.h5"),
                *study.results.glob("*.*"),
            ]
        )

    stored_at, progress, kills, limit = [], set(), 0, 0.15 * undisturbed
    while kills < 20:
        before, process = files(), study.start("run", start_new_session=True)
        with suppress(subprocess.TimeoutExpired):
            process.wait(rng.uniform(0.5, 1) * limit)
        if process.poll() is not None:  # It got to the end, so the remaining kills need new work.
            finish(process)
            check_the_end()
            shutil.rmtree(study.results)
            stored_at, limit = [], 0.7 * limit
            continue
        # In turn everything at once, and the controller alone, whose jobs live on.
        (os.killpg if kills % 2 else os.kill)(process.pid, signal.SIGKILL)
        process.communicate()
        kills += 1
        stored_at.append((study.stored_runs(), len(study.calls)))
        progress.add(len(stored_at[-1][0]))
        # The moments move later until they fall inside the work, on a machine of any speed.
        limit *= 1.25 if files() == before else 0.93
    study.run()
    check_the_end()
    assert len(progress) > 2


def test_a_run_that_ctrl_c_interrupts_has_not_failed(study):
    (study.control / "hold").touch()
    process = study.start(
        "run",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: any(call["soil"] != 1 for call in study.calls))
    os.killpg(process.pid, signal.SIGINT)
    assert "the same command goes on" in finish(process, fails=True)
    time.sleep(4)  # A job that lived on would record the failure now.
    status = study.status()
    assert (status["failed"], status["running"]) == (0, False)


@pytest.mark.slow
def test_a_signal_to_the_command_alone_ends_all_that_it_started(study):
    plain = "--snakefile", ROOT / "Snakefile", "--cores", 1, "--configfile", "config.yaml"
    study.order(hold_from=1)
    (study.control / "hold").touch()
    for number, module, words in [
        (signal.SIGINT, "mudline", ["run"]),
        (signal.SIGTERM, "mudline", ["run"]),
        (signal.SIGINT, "snakemake", plain),
    ]:
        calls = len(study.calls)
        process = study.start(
            *words, module=module, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        )
        wait_until(lambda calls=calls: len(study.calls) > calls)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        assert ("Stopping" in finish(process, fails=True)) == (module == "mudline")
        for own in family:
            with suppress(psutil.NoSuchProcess):
                assert own.status() == psutil.STATUS_ZOMBIE
    status = study.status()
    assert (len(study.calls), status["failed"], status["running"]) == (3, 0, False)
