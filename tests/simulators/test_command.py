import json
import sys
import time

import psutil
import pytest

from mudline.config.simulator import SimulatorSettings
from mudline.errors import InputError, RunError
from mudline.loadcases.case import Case
from mudline.simulators.command import CommandSimulator
from mudline.simulators.interface import Setup
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline
from tests.studies import wait_until

OUTLINE = Outline.of(load_turbine("nrel-5mw-monopile"))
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
    return CommandSimulator(Setup(settings, OUTLINE))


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
    settings = SimulatorSettings(kind="command", command=command, output="o.csv")
    simulator = CommandSimulator(Setup(settings, OUTLINE))
    with pytest.raises(InputError, match=command[-1]):
        _ = simulator.check(), simulator.identity()


def test_templates_get_the_case_and_keep_every_other_byte(tmp_path):
    (tmp_path / "t" / "sub").mkdir(parents=True)
    (tmp_path / "t" / "sub" / "in.htc").write_bytes(
        b"\xb0{a} {{hs}};\r\n{{ 2e9 * soil }} {{'%5.1f' % -yaw}}\r\n"
    )
    (tmp_path / "t" / "blob").write_bytes(b"\0{{not ours}}")
    (tmp_path / "t" / "out.csv").write_text("time,n [N]\n0,1\n1,2")
    with pytest.raises(RunError, match="does not exist"):  # A stale output is not taken.
        solver(tmp_path / "s.py", "pass", templates=str(tmp_path / "t")).run(
            CASE, None, tmp_path / "run"
        )
    assert (
        tmp_path / "run" / "sub" / "in.htc"
    ).read_bytes() == b"\xb0{a} 2;\r\n1600000000  -3.0\r\n"
    assert (tmp_path / "run" / "blob").read_bytes() == b"\0{{not ours}}"


def test_an_unknown_placeholder_is_refused_before_any_run(tmp_path):
    (tmp_path / "t").mkdir()
    (tmp_path / "t" / "in.txt").write_text("a\n{{wind_sped}}")
    with pytest.raises(InputError, match=r"in.txt, line 2.*Did you mean 'wind_speed'"):
        solver(tmp_path / "s.py", "pass", templates=str(tmp_path / "t")).check()


def test_a_wind_command_makes_files_that_each_run_gets(tmp_path):
    code = "import sys; [open(f'box_{c}.bin', 'w').write(sys.argv[1]) for c in 'uv']"
    wind = {"wind_command": [sys.executable, "-c", code, "{{seed}}"], "wind_file": "box_*.bin"}
    text = "open('out.csv', 'w').write(f'time,n [N]\\n0,{open(\"box_v.bin\").read()}\\n1,0')"
    simulator = solver(tmp_path / "s.py", text, **wind)
    assert simulator.run(CASE, simulator.make_wind(CASE), tmp_path / "run").channels["n"][0] == 7


def test_a_placeholder_without_a_value_in_one_case_fails_that_run(tmp_path):
    (tmp_path / "t").mkdir()
    (tmp_path / "t" / "in.txt").write_text("{{ 1 / (yaw - 3) }}")
    with pytest.raises(RunError, match="division by zero"):
        solver(tmp_path / "s.py", "pass", templates=str(tmp_path / "t")).run(
            CASE, None, tmp_path / "run"
        )
