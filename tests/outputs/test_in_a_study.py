"""What a study makes of a doubtful output of an external solver."""

import re
from dataclasses import replace

import numpy as np
import pytest
import yaml

from mudline.config import load_config
from mudline.errors import RunError
from mudline.loadcases.case import EXAMPLE
from mudline.study.cropping import crop_run
from mudline.study.study import Study
from tests.outputs.writers import out
from tests.studies import ROOT

TIME = np.arange(0, 100.1, 0.25)
WAVE = np.sin(TIME)


@pytest.fixture
def imported(tmp_path):
    """The first of the runs whose outputs have these lines, ready to be counted."""

    def imported(*outputs, channels=None):
        cases = [replace(EXAMPLE, seed=seed) for seed in range(len(outputs))]
        for case, lines in zip(cases, outputs, strict=True):
            (tmp_path / f"{case.name}.out").write_text("\n".join(lines) + "\n")
        simulator = {"kind": "imported", "output": f"{tmp_path}/{{{{run}}}}.out", "duration": 100}
        detail = {"channel": "tension", "curve": {"slopes": [3], "log_a": [21]}}
        changes = {
            "simulator": simulator | {"channels": channels or {"tension": "-Load"}},
            "crop": {"seconds": 10},
            "fatigue": {"details": {"line": detail}},
        }
        site = {
            "records": [str(ROOT / "config" / "data" / "synthetic_site.csv")],
            "wind_height": 90,
        }
        (tmp_path / "config.yaml").write_text(yaml.safe_dump(changes | {"name": "a", "site": site}))
        study = Study.of(load_config(tmp_path / "config.yaml"))
        return crop_run(study.main.simulator.run(cases[0], None, tmp_path), study.main)

    return imported


@pytest.mark.parametrize(
    ("lines", "slip", "notes"),
    [(out(TIME, 5e4 + 30 * WAVE), "OutFmt", 1), (out(TIME, 30 * WAVE, unit=""), "no unit", 0)],
    ids=["rounded", "no unit"],
)
def test_a_run_is_refused_with_the_line_that_settles_it(imported, lines, slip, notes):
    with pytest.raises(RunError, match=slip) as refusal:
        imported(lines)
    line = re.findall("`([^`]*)`", str(refusal.value))[-1]
    series = imported(lines, **yaml.safe_load(line)["simulator"])
    assert np.ptp(series.channels["tension"]) == pytest.approx(6e4, rel=1e-3)
    assert len(series.notes) == notes


@pytest.mark.parametrize(
    ("outputs", "told"),
    [
        ([out(TIME, 5e4 + 110 * np.sin(TIME / 3))], "few distinct values"),
        ([[*out(TIME, WAVE), "The end"]], "left out"),
        ([out(TIME, WAVE)] * 2, "byte for byte"),
    ],
    ids=["rounded", "footer", "copy"],
)
def test_a_lesser_doubt_is_passed_on(imported, outputs, told):
    (note,) = imported(*outputs).notes
    assert told in note


def test_ordinary_outputs_raise_no_doubt(imported):
    first, second = out(TIME, 5e4 + 1e4 * WAVE), out(TIME, 5e4 + 1e4 * WAVE * (TIME > 1))
    assert imported(first, second).notes == ()
