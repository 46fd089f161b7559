"""What `mudline run` and `mudline size` print while a study runs."""

import json
import time
from contextlib import suppress

from mudline.cli.common import duration
from mudline.config.sizing import MOST_CHECKS
from mudline.errors import MudlineError
from mudline.execution.markers import is_done
from mudline.execution.progress import StoreScan
from mudline.execution.sizing import SizingFiles
from mudline.results.damage import LearningCycle
from mudline.results.sizing import Progress, Start
from mudline.store.files import read_hdf5
from mudline.study.news import STAGE_NEWS, cycle_news, headline, timed
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

_PAUSES = (5.0, 120.0)  # s between looks at the store, at least and at most
_OF_A_STEP = 20.0  # s between two lines on a step of a sizing, at least


class Watcher:
    """Prints a line when a stage or a cycle ends, and now and then how many runs are done."""

    def __init__(self, study: Study) -> None:
        self._study, self._started = study, time.monotonic()
        needs: dict[str, object] = {
            "wakes": study.plant,
            "farm": study.plant,
            "pairs": study.reference,
            "scada": study.config.history,
            "history": study.config.history,
        }
        needs["events"] = study.chosen_by("events")
        stages = (stage for stage in STAGE_NEWS if needs.get(stage, True))
        self._waiting = [stage for stage in stages if not is_done(study, stage)]
        self._cycles = {name: self._finished(each, 0) for name, each in study.run_sets.items()}
        self._scan: StoreScan | None = None
        self._next_look, self._shown = 0.0, ""
        print(headline(study), flush=True)

    def update(self) -> None:
        for run_set in self._study.run_sets.values():
            self._show_cycles(run_set)
        for stage in [name for name in self._waiting if is_done(self._study, name)]:
            self._waiting.remove(stage)
            self._say(STAGE_NEWS[stage])
        now, waiting = time.monotonic(), set(self._waiting)
        is_running = waiting & {"lifetime", "farm"} and not waiting & {"design", "events", "wakes"}
        if is_running and now >= self._next_look:
            with suppress(OSError, MudlineError):  # A job has just replaced a file.
                self._show_runs()
            pause = min(max(_PAUSES[0], (now - self._started) / 8), _PAUSES[1])
            self._next_look = now + max(pause, 20 * (time.monotonic() - now))

    def _finished(self, run_set: RunSet, known: int) -> int:
        """How many of its cycles have ended, of which so many are `known`."""
        while known < len(run_set.cycles) and self._study.paths.plan(run_set, known + 1).exists():
            known += 1
        return known

    def _show_cycles(self, run_set: RunSet) -> None:
        known = self._cycles[run_set.name]
        self._cycles[run_set.name] = count = self._finished(run_set, known)
        if count > known:
            with (
                suppress(OSError, MudlineError),
                read_hdf5(self._study.paths.plan(run_set, count)) as plan,
            ):
                for cycle in json.loads(plan.attrs["learning"])[known:]:
                    self._say(cycle_news(run_set, LearningCycle(**cycle)))

    def _show_runs(self) -> None:
        self._scan = self._scan or StoreScan(self._study)
        progress = self._scan.look()
        total = "up to " * progress.is_bound + f"{progress.planned:,}"
        text = f"{progress.done:,} of {total} runs done"
        text += f", {len(progress.failures):,} failed" if progress.failures else ""
        if text != self._shown:
            self._shown = text
            left = progress.seconds_left
            self._say(f"{text}, about {duration(left)} left." if left else f"{text}.")

    def _say(self, text: str) -> None:
        print(timed(text, self._started), flush=True)


class SizingWatcher(Watcher):
    """After the study's own lines, it prints one for each round and check, and now and then the
    last of a running step's log. It reads files alone, so it follows jobs on a cluster too."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self._files, self._has_started = SizingFiles(study), False
        self._told = dict.fromkeys(study.config.sizing.criteria, 0)
        self._last_lines: dict[str, str] = {}
        self._next_line, self._since = 0.0, time.time()
        rounds = study.config.sizing.most_rounds
        print(
            f"Each criterion repeats the runs in up to {rounds} rounds and {MOST_CHECKS} checks.",
            flush=True,
        )

    def update(self) -> None:
        super().update()
        with suppress(OSError, MudlineError):  # A job has just replaced a file.
            if not self._has_started:
                self._say(f"Start: {Start.read(self._files.start).trial.in_words}.")
                self._has_started, self._next_line = True, time.monotonic() + _OF_A_STEP
            for criterion, told in self._told.items():
                for path in self._files.steps(criterion)[told:]:
                    self._say(Progress.read(path).news)
                    self._told[criterion] += 1
            if (now := time.monotonic()) >= self._next_line:
                self._next_line = now + min(max(_OF_A_STEP, (now - self._started) / 30), _PAUSES[1])
                self._show_running()

    def _show_running(self) -> None:
        for criterion, told in self._told.items():
            log = self._study.paths.folder / "logs" / f"resize_{criterion}.{told + 1}.log"
            if log.exists() and log.stat().st_mtime > self._since:
                lines = log.read_text(encoding="utf-8").splitlines()
                # The first says what the step is, and the others start with a time of their own.
                text = " ".join(
                    [*lines[:1], *(line.split(maxsplit=1)[-1] for line in lines[1:][-1:])]
                )
                if text and text != self._last_lines.get(criterion):
                    self._last_lines[criterion] = text
                    self._say(text)
