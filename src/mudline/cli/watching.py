"""What `mudline run` prints while a study runs."""

import time
from contextlib import suppress

from mudline.cli.common import duration
from mudline.errors import MudlineError
from mudline.execution.markers import is_done
from mudline.execution.progress import StoreScan
from mudline.study.news import STAGE_NEWS, headline, timed
from mudline.study.study import Study

_PAUSES = (5.0, 120.0)  # s between looks at the store, at least and at most


class Watcher:
    """Prints a line when a stage ends, and now and then how many runs are done."""

    def __init__(self, study: Study) -> None:
        self._study, self._started = study, time.monotonic()
        needs: dict[str, object] = {
            "wakes": study.plant,
            "farm": study.plant,
            "pairs": study.reference,
        }
        needs["events"] = study.chosen_by("events")
        stages = (stage for stage in STAGE_NEWS if needs.get(stage, True))
        self._waiting = [stage for stage in stages if not is_done(study, stage)]
        self._scan: StoreScan | None = None
        self._next_look, self._shown = 0.0, ""
        print(headline(study), flush=True)

    def update(self) -> None:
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
