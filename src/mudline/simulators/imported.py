"""The outputs of runs that were made elsewhere, from the table that `mudline cases` writes."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import InputError, MudlineError, RunError
from mudline.identity import fingerprint
from mudline.loadcases.case import EXAMPLE, Case
from mudline.outputs.series import Series
from mudline.simulators.interface import Cost, Setup, Simulator
from mudline.simulators.programs import FileStates, state_of

if TYPE_CHECKING:
    from mudline.outputs.copies import Copies

_RUN = "{{run}}"
# A solver that ignores the seed gives equal files too, so this cannot be an error.
_COPIED = (
    "have an output that is the same, byte for byte, as that of another run. If one file was "
    "copied to several runs' names, replace the copies"
)


class ImportedRuns(Simulator):
    """The files may come later than the study's start, so there is nothing to check."""

    def __init__(self, setup: Setup) -> None:
        self._settings, self._pattern = setup.settings, Path(str(setup.settings.output))
        self._start = self._pattern.name.partition(_RUN)[0]
        self._needed = setup.channels
        series_bytes = 8 * 20 * 20 * setup.settings.duration
        self.cost = Cost(seconds=0.2, series_bytes=series_bytes, memory_mb=500)

    def identity(self) -> str:
        """A file that is added or replaced makes all be read again, which takes no solver."""
        return self._identity

    def run(self, case: Case, wind: None, folder: Path) -> Series:
        from mudline.outputs.reading import open_output

        path = self._output(case.name)
        if not path.exists():
            raise RunError(f"There is no output {path}. `mudline cases` lists the runs to make.")
        try:
            series = open_output(path).series(needed=self._needed)
            return replace(series, notes=series.notes + (_COPIED,) * self._copies.has_one(path))
        except InputError as error:
            raise RunError(str(error)) from None
        finally:
            self._refuse_if_changed(path)

    def unread_files(self) -> list[Path]:
        return list(self.files)

    @cached_property
    def files(self) -> FileStates:
        """Of any suffix, since HAWC2 and Bladed keep the data beside the file that is named."""
        start, folder = f"{self._start}run_", self._pattern.parent
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
        return {path: state_of(path) for path in paths if path.name.startswith(start)}

    @cached_property
    def _identity(self) -> str:
        stamps = [(path.name, *state[:2]) for path, state in self.files.items()]
        return fingerprint("imported", self._pattern.name, self._settings.version, stamps)

    @cached_property
    def _by_run(self) -> dict[str, list[Path]]:
        groups = defaultdict(list)
        for path in self.files:
            groups[self._run_in(path)].append(path)
        return groups

    @cached_property
    def _copies(self) -> "Copies":
        from mudline.outputs.copies import Copies

        return Copies(map(self._output, self._by_run))

    def _output(self, run: str) -> Path:
        return self._pattern.with_name(self._pattern.name.replace(_RUN, run))

    def _run_in(self, path: Path) -> str:
        return path.name.removeprefix(self._start)[: len(EXAMPLE.name)]

    def _refuse_if_changed(self, output: Path) -> None:
        """What was read must be what the identity stands for."""
        for path in [output, *self._by_run.get(self._run_in(output), [])]:
            if not path.exists() or state_of(path) != self.files.get(path):
                raise MudlineError(
                    f"{path} was changed while the study ran, so it was not used. Start again "
                    "once all outputs are in place."
                )
