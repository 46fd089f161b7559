"""The files of a load set, behind the simulators' common interface. A run is the reading of one."""

from dataclasses import replace
from pathlib import Path

from mudline.errors import InputError, MudlineError, RunError
from mudline.identity import fingerprint
from mudline.loadcases.case import Case
from mudline.loadcases.load_set import LoadRun
from mudline.outputs.series import Series
from mudline.simulators.interface import Capabilities, Cost, Setup, Simulator
from mudline.simulators.programs import state_of
from mudline.simulators.tabulated import is_matched, is_usual

# Raise it with any change to the series that the same file gives.
VERSION = 1


def stamp_of(row: LoadRun, crop: float) -> str:
    """Changes with any writing to the row's files, and with the part of them that is counted."""
    from mudline.outputs.reading import files_of

    try:
        states = [state_of(path) for path in files_of(row.file) if path.exists()]
    except (InputError, OSError):  # Reading it will say more.
        states = []
    return fingerprint(states, row.start, row.end, crop if row.start is None else None)


class LoadSetFiles(Simulator):
    capabilities = Capabilities(is_load_set=True)

    def __init__(self, setup: Setup) -> None:
        self._settings, self._needed, self._crop = setup.settings, setup.channels, setup.crop
        self._tabulated = setup.tabulated
        self._rows = {str(row.file): row for row in setup.rows}
        seconds = setup.settings.seconds_per_run or 0.2
        self.cost = Cost(seconds, series_bytes=8 * 20 * 20 * 600, memory_mb=500)

    def identity(self) -> str:
        """Each file is part of its own case, so that a change in one leaves the others alone."""
        return fingerprint("load set", VERSION, self._settings.version)

    def run(self, case: Case, wind: None, folder: Path) -> Series:
        from mudline.outputs.reading import open_output

        row = self._rows[str(case.file)]
        try:
            output = open_output(row.file)
            wanted = (
                name
                for name in output.columns
                if is_usual(name.lower()) or is_matched(name, self._tabulated)
            )
            only = *wanted, *self._settings.channels.values()
            series = output.series(needed=self._needed, only=only)
            start = series.time[0] + self._crop if row.start is None else row.start
            series = series.within(start, row.end)
        except InputError as error:
            raise RunError(str(error)) from None
        finally:
            if stamp_of(row, self._crop) != case.stamp:
                raise MudlineError(
                    f"{row.file} was changed while the study ran, so it was not used. Start again "
                    "once all files are in place."
                )
        return replace(series, time=series.time - start)
