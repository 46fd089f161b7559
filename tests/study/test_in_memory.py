"""`mudline.assess`, against the workflow and against a hand calculation."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rainflow

import mudline
from mudline.config import load_config
from mudline.errors import RunError
from mudline.simulators.builtin.simulator import BuiltinSimulator
from tests.study.test_farm import lay_out, west_wind

BLADE = {"channel": "blade_root_flap", "curve": {"slopes": [10], "log_a": [76]}}
LEARNING = {"start": 4, "batch": 2, "target": 1e-6}
SMALL = {
    "name": "small",
    "site": {"iec_class": "IA", "waves": False},
    "simulator": {"duration": 150},
    "crop": {"seconds": 120},
    "design": {
        "conditions": 4,
        "seeds": 1,
        "system_points": 1,
        "estimator": "mean",
        "method": "sobol",
        "idling_conditions": False,
    },
    "fatigue": {"details": {"blade": BLADE}},
    "reliability": {"methods": ["form"], "analyses": [], "models": ["lognormal"]},
}


def test_it_gives_miner_s_sum_of_its_runs_with_progress_and_writes_nothing(
    runs, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    summary = mudline.assess(SMALL)
    rates = []
    for _, series in runs:
        loads = series.channels["blade_root_flap"][series.time > 119.99].astype(float)
        rates.append(sum(n * size**10 for size, n in rainflow.count_cycles(loads)) / 1e76 / 30)
    assert (len(rates), summary.runs.planned) == (4, 4)
    assert summary.details["blade"].damage.value == pytest.approx(
        np.mean(rates) * 25 * 365.25 * 86400, rel=1e-5
    )
    printed = capsys.readouterr()
    assert ("4 of 4 runs done" in printed.err, printed.out) == (True, "")
    assert not list(tmp_path.iterdir())


def test_the_cores_and_the_config_s_form_change_no_number(tmp_path, capsys):
    (path := tmp_path / "config.yaml").write_text(json.dumps(SMALL))
    lines = []
    one = mudline.assess(path, cores=1, progress=False)
    assert mudline.assess(load_config(path), cores=3, progress=lines.append) == one
    assert lines[0] == "small: 4 conditions x 1 seed x 1 system point = 4 runs"
    assert capsys.readouterr().err == ""


def test_a_failed_run_stops_it_unless_it_is_tolerated(runs, monkeypatch):
    mudline.assess(SMALL, cores=1)
    run = BuiltinSimulator.run

    def failing(self, case, wind, folder):
        if case == runs[2][0]:
            raise RunError("It became unstable.")
        return run(self, case, wind, folder)

    monkeypatch.setattr(BuiltinSimulator, "run", failing)
    with pytest.raises(mudline.MudlineError, match=r"(?s)1 of 4 runs failed.*unstable.\nTo go on"):
        mudline.assess(SMALL)
    summary = mudline.assess(SMALL | {"failures": {"tolerance": 0.3}})
    assert [failure.run for failure in summary.runs.failures] == [2]
    assert any("1 of 4 runs failed" in warning for warning in summary.warnings)


COMMAND = {"kind": "command", "command": ["true"], "output": "loads.csv"}


@pytest.mark.parametrize(
    ("config", "options", "message"),
    [
        (SMALL | {"simulator": COMMAND}, {}, "only the built-in simulator"),
        (SMALL | {"reference": {"runs": 6, "simulator": COMMAND}}, {}, "mudline run"),
        (SMALL | {"desing": {}}, {}, "Did you mean 'design'"),
        (SMALL, {"cores": 0}, "from 1 up"),
        ("absent.yaml", {}, "absent.yaml"),
        (None, {}, "takes a config"),
    ],
)
def test_what_it_cannot_do_is_refused_before_any_run(runs, config, options, message):
    with pytest.raises(mudline.InputError, match=message):
        mudline.assess(config, **options)
    assert not runs


def test_it_gives_the_summary_of_the_stages(study, undrawn):
    study.use_builtin()
    study.configure(operation={"downtime": 0.2}, store={"series_budget_gb": 0}, batches={"runs": 3})
    study.run()
    assert mudline.assess(study.folder / "config.yaml").as_json() == study.summary


@pytest.mark.slow
@pytest.mark.snakemake
def test_so_it_does_of_snakemake_with_learning_and_a_farm(study):
    study.use_builtin()
    study.write_record(west_wind(60))
    lay_out(study, a=(0, 0), b=(500, 0), c=(1000, 0))
    study.configure(
        design={"method": "maksur", "conditions": 6, "system_points": 3, "learning": LEARNING},
        farm={"layout": "layout.csv", "simulate": ["c"], "common_conditions": 20},
        fatigue={"details": {"mudline": {}, "blade": BLADE}},
        reliability={"methods": ["form_is"], "analyses": ["years"], "models": ["normal"]},
    )
    study.run()
    # In a new Python, whose libraries may use all cores.
    code = "import mudline; mudline.assess('config.yaml').write('memory.json')"
    free = {name: text for name, text in os.environ.items() if not name.endswith("_NUM_THREADS")}
    subprocess.run([sys.executable, "-c", code], cwd=study.folder, env=free, check=True)
    assert json.loads(Path(study.folder, "memory.json").read_text()) == study.summary
    assert len(study.summary["learning"]) == 2
