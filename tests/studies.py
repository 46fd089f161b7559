"""Study folders for the tests, driven through the command line as a user would."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import yaml

from mudline.config import load_config
from mudline.execution.launch import Launch
from mudline.execution.runs.campaigns import campaign_of
from mudline.execution.runs.stored import StoredRuns
from mudline.study.study import Study
from tests import in_process

ROOT = Path(__file__).parents[1]
HEADER = "wind_speed,wind_std,wind_direction,hs,tp,wave_direction"
MOORING = {"channel": "tension", "curve": {"slopes": [3], "log_a": [25.5]}}

_OUR_OPTIONS = r"^--(config|configfile|retry-failed)$|\.yaml$|^\w+="


def synthetic_rows(count, seed=0):
    rng = np.random.default_rng(seed)
    speed, direction = rng.uniform(4, 24, count), rng.uniform(0, 360, count)
    hs = 0.12 * speed * rng.lognormal(0, 0.2, count)
    waves = (direction + rng.normal(0, 25, count)) % 360
    return np.column_stack(
        [speed, 0.12 * speed, direction, hs, 4 + 2.5 * np.sqrt(hs), waves]
    ).round(2)


def run_of(call):
    return call["seed"], call["soil"], call["yaw"]


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


class StudyFolder:
    """`mudline run` starts Snakemake only if it `is_real`, or has options for Snakemake."""

    def __init__(self, folder, prefix=(), is_real=False):
        self.is_real = is_real or bool(prefix)
        self.folder, self.prefix = folder, list(prefix)
        self.control, self.results = folder / "control", folder / "results" / "test"
        self.control.mkdir(parents=True)
        (self.control / "calls").touch()
        shutil.copyfile(ROOT / "tests" / "solver.py", folder / "solver.py")
        self.write_record(synthetic_rows(200))
        self.order()
        self.config, self._processes = {}, []
        self.configure(
            name="test",
            site={"records": ["site.csv"], "wind_height": 90},
            simulator={
                "kind": "command",
                "command": [sys.executable, "-S", "solver.py"],
                "output": "loads.csv",
                "duration": 100,
            },
            crop={"seconds": 20},
            design={"conditions": 4, "seeds": 1, "system_points": 2},
            fatigue={"details": {"mooring": MOORING}},
            reliability={"methods": ["form"], "analyses": [], "models": ["lognormal", "normal"]},
        )

    def write_record(self, rows):
        self.rows = np.asarray(rows)
        np.savetxt(
            self.folder / "site.csv", rows, fmt="%g", delimiter=",", header=HEADER, comments=""
        )

    def configure(self, **blocks):
        """Change keys within blocks. None removes a block."""
        for name, block in blocks.items():
            self.config[name] = (
                self.config.get(name, {}) | block if isinstance(block, dict) else block
            )
        self.config = {name: block for name, block in self.config.items() if block is not None}
        (self.folder / "config.yaml").write_text(yaml.safe_dump(self.config))

    def use_builtin(self):
        self.configure(simulator=None, fatigue=None)
        self.configure(simulator={"duration": 200}, crop={"seconds": 120})

    def use_reference(self, runs, **orders):
        """On a curve of one slope, so that damage goes with the cube of the loads."""
        self.use_builtin()
        solver = {
            "kind": "command",
            "command": [sys.executable, str(ROOT / "tests" / "reference_solver.py")],
            "output": "loads.csv",
            "channels": {"mudline_mx": "side", "mudline_my": "fore"},
        }
        detail = {"stress": "normal", "curve": {"slopes": [3], "log_a": [11.7]}}
        self.configure(
            reference={"runs": runs, "simulator": solver}, fatigue={"details": {"mudline": detail}}
        )
        self.order(**orders)

    def order(self, **orders):
        (self.control / "orders.json").write_text(json.dumps(orders))

    def start(self, *arguments, module="mudline", **options):
        process = subprocess.Popen(
            [*self.prefix, sys.executable, "-m", module, *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | {"SOLVER_CONTROL": str(self.control)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        self._processes.append(process)
        return process

    def close(self):
        """End whatever a failed test has left running."""
        (self.control / "hold").unlink(missing_ok=True)
        for process in self._processes:
            process.kill()

    def mudline(self, *arguments, fails=False, **options):
        """What the command printed."""
        words = [str(word) for word in arguments]
        passed_on = [word for word in words[1:] if not re.search(_OUR_OPTIONS, word)]
        if options or (words[0] in ("run", "size") and (self.is_real or passed_on)):
            return finish(self.start(*words, **options), fails=fails)
        failed, output = in_process.mudline(
            self.folder, words, {"SOLVER_CONTROL": str(self.control)}
        )
        assert failed == fails, output
        assert "met a fault" not in output, output
        return output

    def run(self, *arguments, **options):
        """The solver's calls during one `mudline run`."""
        before = len(self.calls)
        self.output = self.mudline("run", *arguments, **options)
        return self.calls[before:]

    def kill_during_call(self, number):
        """Start the study on one core, and kill it while the solver is in that call."""
        self.order(hold_from=number)
        (self.control / "hold").touch()
        killed = self.start("run", "--cores", 1)
        wait_until(lambda: len(self.calls) == number)
        killed.kill()
        killed.communicate()
        wait_until(lambda: not self.status()["running"])

    def status(self):
        return json.loads(self.mudline("status", "--json"))

    def stored_runs(self):
        with contextlib.chdir(self.folder):
            study = Study.of(load_config("config.yaml"))
            stored = StoredRuns(Launch(study), study.main, verifies=False)
            realisations = campaign_of(study, study.main).realisations()
            return {
                run_of(r.case(point).as_json()) for r in realisations for point in stored.done(r)
            }

    @property
    def calls(self):
        return [json.loads(line) for line in (self.control / "calls").read_text().splitlines()]

    @property
    def summary(self):
        return json.loads((self.results / "summary.json").read_text())

    def damage(self, detail="mooring"):
        return self.summary["details"][detail]["damage"]

    def stored(self, kind):
        return sorted(self.results.glob(f"store/*/??/*.{kind}*.h5"))


def finish(process, fails=False):
    try:
        output = process.communicate(timeout=600)[0]
    finally:
        process.kill()
    assert bool(process.returncode) == fails, output
    assert "Traceback" not in output, output
    return output
