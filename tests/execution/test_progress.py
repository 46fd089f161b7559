"""What is said of a study's progress, and of the time that it has left."""

import os
import time

import pytest

from mudline.cli.watching import Watcher
from mudline.config import load_config
from mudline.execution import control
from mudline.execution.launch import VARIABLE, Launch
from mudline.execution.progress import Arrival, StoreScan, seconds_for
from mudline.execution.runs.batch import Batch
from mudline.execution.runs.campaigns import campaign_of
from mudline.study.study import Study


def test_the_time_before_the_first_run_does_not_count_and_a_few_runs_are_no_evidence():
    arrivals = [Arrival(600 + 5 * i, work=1, seconds=0.1) for i in range(5)]
    assert seconds_for(100, arrivals) == pytest.approx(500)
    assert [seconds_for(100, arrivals[:count]) for count in range(5)] == [None] * 5
    assert seconds_for(100, [each._replace(date=each.date / 5) for each in arrivals]) is None


def test_slow_runs_that_end_together_are_not_taken_for_quick_ones():
    rounds = [[Arrival(3000 * n + i, 3000, 3000) for i in range(80)] for n in (1, 2, 3)]
    assert seconds_for(3000 * 80, rounds[0]) is None
    assert seconds_for(3000 * 80, rounds[0] + rounds[1][:5]) is None
    assert seconds_for(3000 * 80, [*rounds[0], *rounds[1], *rounds[2]]) == pytest.approx(3000)


@pytest.mark.parametrize("method", ["importance", "maksur"])
def test_a_bound_is_called_one_and_gives_no_time_left(study, monkeypatch, capsys, method):
    study.use_builtin()
    learning = {"learning": {"start": 8, "batch": 4}} if method == "maksur" else {}
    study.configure(design={"conditions": 12, "system_points": 1, "method": method, **learning})
    monkeypatch.chdir(study.folder)
    monkeypatch.setenv(VARIABLE, "")
    launch = Launch(opened := Study.of(load_config("config.yaml")))
    claim, scan = control.take_over(launch, None, print), StoreScan(opened)
    realisations = list(campaign_of(opened, opened.main).realisations())
    Batch(launch, opened.main).simulate(realisations[:6], 1)
    for number, path in enumerate(study.stored("series"), 1):
        os.utime(path, (time.time() + 100 + 100 * number,) * 2)
    progress = scan.look()
    Watcher(opened)._show_runs()

    said = capsys.readouterr().out
    if method == "maksur":
        assert (progress.seconds_left, "6 of up to 12 runs done." in said) == (None, True)
    else:
        assert progress.seconds_left == pytest.approx(600, rel=0.1)
        assert "6 of 12 runs done, about" in said
    Batch(launch, opened.main).simulate(realisations[:8], 1)
    assert (scan.look().done, scan.look().new.total()) == (8, 4)
    control.hand_back(launch, claim, failed=False)
