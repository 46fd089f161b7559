import json
import sys
import time

import psutil
import pytest

from mudline.config.simulator import SimulatorSettings
from mudline.errors import InputError, RunError
from mudline.simulators.command import CommandSimulator
from mudline.simulators.interface import Case
from mudline.turbine import load_turbine
from tests.studies import wait_until

TURBINE = load_turbine("nrel-5mw-monopile")
CASE = Case(
    11,
    1.5,
    350,
    2,
    8,
    10,
    seed=7,
    wave_seed=8,
    repetition=0,
    duration=100,
    shear_exponent=0.14,
    soil=0.8,
    yaw=3,
)


def solver(script, text, **settings):
    script.write_text(text)
    settings = SimulatorSettings(
        kind="command", command=[sys.executable, str(script)], output="out.csv", **settings
    )
    return CommandSimulator(settings, TURBINE)


def test_the_solver_finds_its_case_in_a_fresh_folder(tmp_path):
    text = (
        "import os; n = len(os.listdir()); open('out.csv', 'w').write(f'time,n [kN]\\n0,{n}\\n1,0')"
    )
    series = solver(tmp_path / "s.py", text).run(CASE, None, tmp_path / "run")
    case = json.loads((tmp_path / "run" / "case.json").read_text())
    assert series.channels["n"][0] == 2000  # The case and the log.
    assert (case["wind_speed"], case["soil"], case["seed"], case["wave_heading"]) == (
        11,
        0.8,
        7,
        -20,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("print('diverged'); exit(3)", "exit code 3"),
        ("print('diverged')", "out.csv does not exist"),
    ],
)
def test_a_run_without_a_result_fails_with_its_log(tmp_path, text, cause):
    with pytest.raises(RunError, match=cause) as error:
        solver(tmp_path / "s.py", text).run(CASE, None, tmp_path / "run")
    assert "diverged" in error.value.log


def test_s9_a_hanging_solver_is_ended_with_all_that_it_started(tmp_path):
    text = (
        "import os, time\nif not os.fork():\n    os.setsid()\n    if os.fork(): os._exit(0)\n    "
        "open('pid', 'w').write(str(os.getpid()))\ntime.sleep(60)"
    )
    started = time.monotonic()
    with pytest.raises(RunError, match="time_limit"):
        solver(tmp_path / "s.py", text, time_limit=2).run(CASE, None, tmp_path / "run")
    assert time.monotonic() - started < 30
    orphan = int((tmp_path / "run" / "pid").read_text())

    def has_ended():
        try:
            return psutil.Process(orphan).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended, 10)


def test_identity_follows_the_contents_of_the_files_and_not_their_place(tmp_path):
    deck = tmp_path / "deck.inp"
    deck.write_text("1")
    first = solver(tmp_path / "a.py", "pass", files=[str(deck)]).identity()
    assert solver(tmp_path / "b.py", "pass", files=[str(deck)], time_limit=5).identity() == first
    assert solver(tmp_path / "b.py", "exit()", files=[str(deck)]).identity() != first
    assert solver(tmp_path / "a.py", "pass", files=[str(deck)], version="2").identity() != first
    deck.write_text("2")
    assert solver(tmp_path / "a.py", "pass", files=[str(deck)]).identity() != first


@pytest.mark.parametrize("command", [["no-such-solver"], ["python", "no_such_solver.py"]])
def test_a_missing_solver_is_named(command):
    with pytest.raises(InputError, match=command[-1]):
        CommandSimulator(
            SimulatorSettings(kind="command", command=command, output="o.csv"), TURBINE
        ).identity()
