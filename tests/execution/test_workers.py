"""The long-lived processes that do this machine's jobs."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from types import SimpleNamespace

import psutil
import pytest
from snakemake.script import PythonScript

from mudline import compiling
from mudline.config import load_config
from mudline.execution import jobs
from mudline.execution.launch import VARIABLE, Launch
from mudline.execution.workers import pool, scripts
from mudline.study.study import Study
from tests.studies import finish, wait_until


@pytest.fixture
def workers():
    with closing(pool.Workers()) as made:
        yield made


@pytest.fixture
def run(workers, tmp_path):
    """Runs code in a worker, and returns that worker's process number."""

    def in_worker(code="", name="script", **variables):
        note = tmp_path / f"{name}.pid"
        first = f"import os, pathlib; pathlib.Path({str(note)!r}).write_text(str(os.getpid()))"
        (script := tmp_path / f"{name}.py").write_text(f"{first}\n{code}")
        workers.run(str(script), os.environ | variables)
        return int(note.read_text())

    return in_worker


def is_gone(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


def test_a_worker_keeps_its_imports_but_no_names_and_is_waited_for(workers, run):
    first = run("import wave, sys; sys.path.append('extra'); name = 1")
    check = "assert 'wave' in sys.modules and 'extra' not in sys.path and 'name' not in dir()"
    assert run(f"import sys; {check}") == first
    assert run("assert os.environ['OTHER']", OTHER="environment") != first
    workers.close()
    assert not psutil.pid_exists(first)


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        ("raise SystemExit('Error: no wind')", 1, "Error: no wind"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", -9, ""),
    ],
)
def test_a_failure_ends_its_worker_and_no_later_job(run, capfd, code, status, said):
    first = run()
    with pytest.raises(subprocess.CalledProcessError) as error:
        run(code)
    assert (error.value.returncode, said in capfd.readouterr().err) == (status, True)
    assert run() != first


def test_a_worker_that_died_idle_or_has_grown_is_replaced(run, monkeypatch):
    os.kill(first := run(), signal.SIGKILL)
    wait_until(lambda: is_gone(first))
    monkeypatch.setattr(pool, "_MOST_BYTES", 100e6)
    second = run()
    assert run("os.kept = b'x' * 100_000_000") == second != first
    assert not psutil.pid_exists(second)


def test_few_workers_stay_idle_and_the_last_one_is_used_first(run, tmp_path):
    def waiting(i):
        go = str(tmp_path / f"{i}.go")
        return run(f"import time\nwhile not os.path.exists({go!r}): time.sleep(0.01)", name=str(i))

    with ThreadPoolExecutor(6) as threads:
        futures, pids = [threads.submit(waiting, i) for i in range(6)], []
        wait_until(lambda: len(list(tmp_path.glob("*.pid"))) == 6)
        for i, future in enumerate(futures):
            (tmp_path / f"{i}.go").touch()
            pids.append(future.result())
    assert list(map(psutil.pid_exists, pids)) == [False] * 2 + [True] * 4
    assert run() == pids[-1]


def test_an_idle_worker_ends_with_a_controller_that_is_killed(tmp_path):
    (tmp_path / "script.py").write_text("import os; print(os.getpid())")
    (tmp_path / "json.py").write_text("raise SystemExit('This is no library.')")
    code = (
        "import os; from mudline.execution.workers.pool import Workers; "
        "Workers().run('script.py', os.environ); os.kill(os.getpid(), 9)"
    )
    command = [sys.executable, "-P", "-c", code]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert ended.stderr == ""
    wait_until(lambda: is_gone(int(ended.stdout)))


@pytest.mark.parametrize(
    ("changes", "is_warm"),
    [
        ({}, True),
        ({"conda_env": "envs/one"}, False),
        ({"container_img": "one.sif"}, False),
        ({"env_modules": ["python"]}, False),
        ({"source": "print('Another workflow has this.')"}, False),
        ({"resources": None}, False),
    ],
)
def test_only_our_scripts_in_this_environment_go_to_a_worker(monkeypatch, changes, is_warm):
    warm = []

    def plain(self, fname, edit=False):
        warm.append(False)

    monkeypatch.setattr(PythonScript, "execute_script", plain)
    monkeypatch.setattr(pool.Workers, "run", lambda *_: warm.append(True))
    scripts.use_workers()
    usual = dict.fromkeys(scripts._SPECIAL) | {"source": scripts._OURS, "resources": {}}
    PythonScript.execute_script(SimpleNamespace(**usual | changes), "script.py")
    assert warm == [is_warm]


def test_a_snakemake_that_differs_is_left_alone(monkeypatch):
    monkeypatch.setattr(PythonScript, "execute_script", other := lambda self, path: None)
    scripts.use_workers()()
    assert PythonScript.execute_script is other


def test_jobs_share_their_launch_leave_no_thread_and_tell_of_compiling_once(
    study, monkeypatch, capsys
):
    monkeypatch.chdir(study.folder)
    monkeypatch.setenv(VARIABLE, "")
    monkeypatch.setattr(jobs, "_prepare_process", lambda: None)
    monkeypatch.setattr(jobs, "_quit_if_superseded", lambda _: None)
    (launch := Launch(Study.of(load_config("config.yaml")))).publish(None)
    threads, launches = set(threading.enumerate()), []
    for _ in range(2):
        with jobs.job("crop", "crop.log") as current:
            launches.append(current)
            compiling.announce()
    assert launches[0] is launches[1]
    assert set(threading.enumerate()) <= threads
    assert capsys.readouterr().err == f"mudline: {compiling.NEWS}\n"
    launch.end()
    with pytest.raises(SystemExit, match="started again"), jobs.job("crop", "crop.log"):
        pass


@pytest.mark.snakemake
def test_snakemake_does_a_study_in_one_worker_which_ends_before_it(study):
    process, seen = study.start("run", "--cores", 1, "surrogate"), set()
    while process.poll() is None:
        with suppress(psutil.Error):
            for snakemake in psutil.Process(process.pid).children():
                words = {job.pid: " ".join(job.cmdline()) for job in snakemake.children()}
                seen |= {pid for pid in words if "workers.serving" in words[pid]}
        time.sleep(0.1)
    finish(process)
    assert (study.results / "surrogate.nc").exists()
    assert len(seen) in (1, 2)  # One that has compiled may have grown too large to be kept.
    assert not any(map(psutil.pid_exists, seen))
