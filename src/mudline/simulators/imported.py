"""The outputs of runs that were made elsewhere, from the table that `mudline cases` writes."""

from functools import cached_property
from pathlib import Path

from mudline.errors import InputError, RunError
from mudline.identity import fingerprint
from mudline.outputs.series import Series
from mudline.simulators.interface import Case, Cost, Setup

_RUN = "{{run}}"


class ImportedRuns:
    external = True

    def __init__(self, setup: Setup) -> None:
        self._settings, self._pattern = setup.settings, Path(str(setup.settings.output))
        self.trial_seconds = 0.0
        self.channels: dict[str, str] | None = None
        self.cost = Cost(
            seconds=0.2, series_bytes=8 * 20 * 20 * setup.settings.duration, memory_mb=500
        )

    def check(self) -> None:
        """The files may come later."""

    def identity(self) -> str:
        """A file that is added or replaced makes all be read again, which takes no solver."""
        return self._identity

    def make_wind(self, case: Case) -> None:
        """The runs had their own."""

    def run(self, case: Case, wind: None, folder: Path) -> Series:
        from mudline.outputs import read_output

        path = self._pattern.with_name(self._pattern.name.replace(_RUN, case.name))
        if not path.exists():
            raise RunError(f"There is no output {path}. `mudline cases` lists the runs to make.")
        try:
            return read_output(path)
        except InputError as error:
            raise RunError(str(error)) from None

    def salvage(self, case: Case, folder: Path) -> None:
        """Reading the file again costs no more."""

    @cached_property
    def _identity(self) -> str:
        # Any suffix, since HAWC2 and Bladed keep the data beside the file that is named.
        start = self._pattern.name.partition(_RUN)[0] + "run_"
        folder = self._pattern.parent
        paths = (
            sorted(path for path in folder.iterdir() if path.name.startswith(start))
            if folder.is_dir()
            else []
        )
        stamps = [
            (path.name, (status := path.stat()).st_size, status.st_mtime_ns) for path in paths
        ]
        return fingerprint("imported", self._pattern.name, self._settings.version, stamps)
