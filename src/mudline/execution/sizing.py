"""Where a sizing's files are, which of them still hold, and what its jobs ask for."""

import math
import shutil
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from mudline.errors import InputError
from mudline.execution import requests
from mudline.execution.markers import is_borne_out
from mudline.identity import fingerprint
from mudline.results.sizing import Progress, Start
from mudline.simulators.programs import digest
from mudline.store.files import DamagedFileError, write_json
from mudline.study.study import Study

# Raise it with any change to the code that changes a sizing's results.
VERSION = 1
_SEARCH_MINUTES = 5  # And one more for each shape.
_BASE_MB, _MB_OF_TALLIES, _MB_OF_SPECTRA = 500, 0.2, 0.02  # The last two are of one run.


class SizingFiles:
    """The `work` folder is named by all that the rounds depend on. Nothing in it is a result."""

    def __init__(self, study: Study) -> None:
        self._study, settings = study, study.config.sizing
        floors = [row["sha256"] for row in study.inputs if row["role"] == "sizing"]
        given = settings.model_dump(mode="json", exclude={"criteria"})
        self.key = fingerprint(VERSION, study.keys["report"], given, floors)
        self.folder = study.paths.folder / "sizing"
        self.work = self.folder / "work" / self.key
        self.start, self.result = self.work / "start.json", self.folder / "sizing.json"
        self.page = self.folder / "report.html"
        self.marker = self.work / f"done.{'-'.join(settings.criteria)}.json"

    def step(self, criterion: str, number: int | str) -> Path:
        """Each holds all of the criterion's steps up to that one, which count from 1."""
        return self.work / f"{criterion}.{number}.json"

    def steps(self, criterion: str) -> list[Path]:
        """Those that are done."""
        return list(takewhile(Path.exists, (self.step(criterion, i) for i in count(1))))

    def table(self, criterion: str | None, *, is_met: bool) -> Path:
        """A design that misses a constraint must not pass for one that meets them all."""
        stem = "cans" if is_met else "nearest"
        return self.folder / (f"{stem}_{criterion}.csv" if criterion else f"{stem}.csv")

    @property
    def is_done(self) -> bool:
        """Whether the results are those of the present settings, and are as they were written."""
        return is_borne_out(self.marker, self.folder)

    def mark(self) -> None:
        write_json(self.marker, {"results": {path.name: digest(path) for path in self._results()}})

    def check_inputs(self) -> None:
        for row in self._study.inputs:
            if Path(row["file"]).resolve().is_relative_to(self.folder.resolve()):
                raise InputError(
                    f"{row['file']} is an input of this study, and sizing would replace it. Copy "
                    "it beside the config, and name the copy there."
                )

    def withdraw(self) -> None:
        """Set aside results that do not hold, and remove work that is outdated or damaged."""
        self.check_inputs()
        if self.is_done:
            return
        if results := list(self._results()):
            (earlier := self.folder / "earlier").mkdir(exist_ok=True)
            for path in list(self._results(earlier)) if self.result in results else ():
                path.unlink()
            for path in results:
                path.replace(earlier / path.name)
        for folder in set(self.work.parent.glob("*/")) - {self.work}:
            shutil.rmtree(folder, ignore_errors=True)
        for path in self.work.glob("*.json"):
            try:
                (Start if path == self.start else Progress).read(path)
            except DamagedFileError:  # So is a marker, which no longer holds.
                path.unlink()

    def _results(self, folder: Path | None = None) -> Iterator[Path]:
        tables = (
            self.table(c, is_met=m) for c in (None, "code", "reliability") for m in (True, False)
        )
        paths = ((folder or self.folder) / path.name for path in (self.result, self.page, *tables))
        return filter(Path.exists, paths)

    def minutes(self, threads: int, attempt: int) -> int:
        """For one step, whose check may take as many runs as the study."""
        main, shapes = self._study.main, self._study.config.sizing.shape_count
        of_runs = requests.minutes("simulate", main, range(main.runs), threads, 1)
        return (2 * of_runs + _SEARCH_MINUTES + shapes) * 2 ** (attempt - 1)

    def memory_mb(self, threads: int, attempt: int) -> int:
        """A step keeps what it has counted of all its runs."""
        main = self._study.main
        counts = main.runs * (_MB_OF_SPECTRA + _MB_OF_TALLIES / main.points)
        first = requests.memory_mb("simulate", main, threads, 1) + _BASE_MB + counts
        return math.ceil(first * (1 + attempt) / 2)
