import json
import shutil
import signal
import time
from collections import Counter

import pytest

from tests.sizing.cases import blocks
from tests.studies import ROOT, StudyFolder, finish, run_of, wait_until


@pytest.mark.slow
def test_a_clone_runs_on_both_nodes_within_its_limit_and_as_it_does_locally(study, slurm, tmp_path):
    for name in ("Snakefile", "workflow", "envs", "profiles", "slurm"):
        copy = shutil.copytree if name in ("workflow", "envs", "profiles") else shutil.copyfile
        copy(
            ROOT / name,
            study.folder / name,
            **({"follow_symlinks": False} if name == "slurm" else {}),
        )
    size = {"conditions": 6, "seeds": 2, "system_points": 2}
    study.configure(design=size, batches={"runs": 6})
    (study.folder / "config").mkdir()
    shutil.copyfile(study.folder / "config.yaml", study.folder / "config" / "config.yaml")
    profile = study.folder / "profiles" / "slurm" / "config.yaml"
    profile.write_text(profile.read_text().replace("jobs: 20", "jobs: 2"))
    study.order(sleep=1)

    def all_jobs():
        return set(slurm("squeue", "--noheader", "--states=all", "--format=%i,%k"))

    earlier = all_jobs()
    controller, queued = study.start("--profile", "slurm", module="snakemake"), []
    while controller.poll() is None and len(queued) < 2000:
        queued.append(len(slurm("squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%i")))
        time.sleep(0.2)
    finish(controller)
    assert max(queued) == 2
    assert {call["node"] for call in study.calls} == {"n1", "n2"}
    assert len(study.calls) == 24
    rules = Counter(job.split("_")[1] for job in all_jobs() - earlier)
    assert rules == {"trial": 1, "simulate": 4, "crop": 1, "damage": 1}

    for runs in (6, 5):
        local = StudyFolder(tmp_path / f"local{runs}")
        local.configure(design=size, batches={"runs": runs})
        local.run()
        assert local.summary["details"] == study.summary["details"]


@pytest.mark.slow
def test_the_builtin_simulator_gives_the_same_numbers_on_the_cluster(study, tmp_path):
    local = StudyFolder(tmp_path / "local")
    for folder, options in ((study, ["--profile", "slurm"]), (local, ["--cores", "1"])):
        folder.use_builtin()
        folder.configure(batches={"runs": 4 if folder is study else 6})
        folder.run(*options)
    assert local.summary["details"] == study.summary["details"]


@pytest.mark.slow
def test_c1_c4_a_cancelled_job_is_noticed_without_accounting_and_keeps_its_runs(study, slurm):
    study.configure(batches={"runs": 8, "cores": 1})
    study.order(hold_from=3)
    (study.control / "hold").touch()
    controller = study.start("run", "--profile", "slurm")
    wait_until(lambda: len(study.calls) == 3)  # The trial, a run that ends, and one that hangs.
    slurm("scancel", study.calls[1]["job"])
    wait_until(lambda: study.calls[1]["job"] not in slurm("squeue", "--noheader", "--format=%i"))
    assert study.status()["done"] == 2
    (study.control / "hold").unlink()
    assert "submitted again" in finish(controller)
    repeats = Counter(map(run_of, study.calls))
    assert (len(repeats), repeats[run_of(study.calls[1])], study.summary["runs"]["failed"]) == (
        8,
        1,
        0,
    )


@pytest.mark.slow
def test_a_study_outlives_the_controller_s_outage_and_a_preemption_with_no_retry(study, slurm):
    """Under plain Snakemake, and in a partition with a shorter limit than the default one."""
    study.configure(batches={"runs": 8, "cores": 1})
    study.order(hold_from=3)
    (study.control / "hold").touch()
    controller = study.start(
        *("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml"),
        *("--profile", ROOT / "slurm", "--retries", 0),
        *("--set-resources", "simulate:slurm_partition=brief"),
        module="snakemake",
    )

    def await_line(words):
        assert any(words in line for line in controller.stdout), words

    def job(call, field):
        return slurm("squeue", "-h", "--states=all", f"--jobs={call['job']}", f"--format={field}")

    wait_until(lambda: len(study.calls) == 3)
    first = study.calls[-1]
    assert job(first, "%P %l") == ["brief", "2:00"]
    slurm("scontrol", "shutdown", "slurmctld")
    await_line("SLURM does not answer")
    slurm("slurmctld")
    await_line("SLURM answers again")

    slurm("srun", "--partition=urgent", "--nodes=2", "--exclusive", "true")
    assert job(first, "%T") == ["PREEMPTED"]
    (study.control / "hold").unlink()
    await_line("is PREEMPTED")
    finish(controller)
    assert sorted(Counter(map(run_of, study.calls)).values()) == [1] * 7 + [2]
    assert study.summary["runs"]["failed"] == 0


@pytest.mark.slow
def test_c5_a_job_at_its_time_limit_is_retried_with_more_and_keeps_its_runs(study, slurm):
    study.configure(batches={"runs": 8, "cores": 1})
    study.order(hold_from=3)
    (study.control / "hold").touch()
    controller = study.start("run", "--profile", "slurm")
    wait_until(lambda: len(study.calls) == 3)

    def job(call, field):
        return slurm(
            "squeue", "--noheader", "--states=all", f"--jobs={call['job']}", f"--format={field}"
        )[0]

    first = study.calls[1]
    minutes, memory = int(job(first, "%l").split(":")[0]), int(job(first, "%m").rstrip("M"))
    slurm(
        "scontrol", "update", f"JobId={first['job']}", "EndTime=now+2"
    )  # Or we would wait for minutes.
    wait_until(lambda: job(first, "%T") == "TIMEOUT")
    (study.control / "hold").unlink()
    finish(controller)
    last = study.calls[-1]
    assert int(job(last, "%l").split(":")[0]) == 2 * minutes
    assert int(job(last, "%m").rstrip("M")) > memory
    assert [run_of(call) for call in study.calls].count(run_of(first)) == 1
    assert study.summary["runs"]["failed"] == 0


@pytest.mark.slow
def test_c3_the_same_command_goes_on_while_jobs_of_a_killed_controller_still_run(study, slurm):
    study.configure(design={"conditions": 6}, batches={"runs": 4, "cores": 4})
    (study.control / "hold").touch()
    killed = study.start("run", "--profile", "slurm")
    wait_until(
        lambda: (
            sum(call["soil"] != 1 for call in study.calls) == 4
            and slurm("squeue", "--noheader", "--states=PENDING")
        )
    )
    assert "already running" in study.mudline("run", "--profile", "slurm", fails=True)
    killed.send_signal(signal.SIGKILL)
    killed.communicate()
    wait_until(lambda: not study.status()["running"])
    assert "`mudline run`" in study.mudline("status")

    controller = study.start("run", "--profile", "slurm")
    wait_until(lambda: "2 jobs of an earlier start" in controller.stdout.readline())
    (study.control / "hold").unlink()
    finish(controller)
    assert sorted(Counter(map(run_of, study.calls)).values()) == [1] * 12
    assert json.loads(study.mudline("status", "--json"))["complete"]


@pytest.mark.slow
def test_learning_fans_each_cycle_out_and_picks_as_it_does_locally(study, tmp_path):
    local = StudyFolder(tmp_path / "local")
    learning = {"start": 6, "batch": 4, "target": 1e-6}
    for folder, options in ((study, ["--profile", "slurm"]), (local, [])):
        folder.configure(
            design={"method": "maksur", "conditions": 10, "system_points": 1, "learning": learning}
        )
        folder.run(*options)
    assert len({call["job"] for call in study.calls[6:]}) == 2
    assert local.summary["details"] == study.summary["details"]


@pytest.mark.slow
def test_an_accuracy_takes_the_twin_and_its_solver_through_cycles_on_the_nodes(study, tmp_path):
    local = StudyFolder(tmp_path / "local")
    channels = {"mudline_mx": "pile_mx", "mudline_my": "pile_my"}
    for folder, options in ((study, ["--profile", "slurm"]), (local, [])):
        solver = folder.config["simulator"] | {"channels": channels, "wind": "none"}
        del solver["duration"]
        folder.use_builtin()
        folder.configure(design=None, reference={"runs": 34, "simulator": solver})
        folder.configure(design={"accuracy": 0.01, "budget": 90, "system_points": 2})
        folder.run(*options)
    assert (len(study.summary["learning"]), study.summary["runs"]["planned"]) == (2, 90)
    assert study.summary["details"]["mudline"]["correction"]["runs"] == 34
    assert all(call["node"] for call in study.calls[1:])
    assert local.summary["details"] == study.summary["details"]


@pytest.mark.slow
def test_a_reference_solver_corrects_the_twin_from_the_nodes(study, slurm):
    study.use_reference(6, factor=1.2)
    study.configure(design={"conditions": 8})
    calls = study.run("--profile", "slurm")
    assert len(calls) == 6
    assert all(call["node"] for call in calls)
    factor = study.summary["details"]["mudline"]["correction"]["factor"]["value"]
    assert factor == pytest.approx(1.2**3, rel=0.01)


@pytest.mark.slow
def test_each_step_of_a_sizing_is_a_job_of_the_cluster(study, slurm):
    study.config = {}
    study.configure(**blocks(design={"accuracy": 0.3}))  # Its plan comes from a checkpoint.
    output = study.mudline("size", "--profile", "slurm")
    assert "Code, check on other seeds" in output
    jobs = slurm("squeue", "--noheader", "--states=all", "--format=%k")
    steps = list(study.results.glob("sizing/work/*/code.*.json"))
    assert sum(job.startswith("rule_resize") for job in jobs) == len(steps) > 0
    assert (study.results / "sizing" / "cans.csv").exists()
