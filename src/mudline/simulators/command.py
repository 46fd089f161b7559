"""Any solver that can be started by a command, and writes its loads to a file."""

import math
from pathlib import Path

from mudline.errors import InputError, RunError
from mudline.identity import fingerprint
from mudline.loadcases.case import Case
from mudline.outputs.series import Series
from mudline.simulators.interface import Cost, Setup, Simulator, WindFiles
from mudline.simulators.processes import ENDED_WELL, LOG, run_program, tail
from mudline.simulators.programs import check_scripts, command_identity, files_identity
from mudline.simulators.templates import RunFolders
from mudline.simulators.wind_sources import WindSource, place_wind

_ASSUMED_SECONDS = 10.0
# A quicker solver's trial is a real run, so that it is not wasted.
_QUICK = 120.0  # s
_TRIAL_DURATION = 20.0  # s


class CommandSimulator(Simulator):
    def __init__(self, setup: Setup) -> None:
        settings = self._settings = setup.settings
        self._outline, self._command = setup.outline, settings.command or []
        self._needed = setup.channels
        self._folders = RunFolders(setup, settings.templates, writes_waves=True)
        self._wind = WindSource(setup, self._folders)
        seconds = settings.seconds_per_run or _ASSUMED_SECONDS
        series_bytes = 8 * 20 * 20 * settings.duration  # A guess: 20 channels at 20 Hz.
        self.cost = Cost(seconds, series_bytes, memory_mb=500, **self._wind.cost)
        self.trial_seconds = math.inf if self.cost.seconds <= _QUICK else _TRIAL_DURATION

    def check(self) -> None:
        settings = self._settings
        check_scripts(self._command, "command", self._folders.names)
        self._folders.check(*self._command, *settings.wind_command or [], str(settings.output))

    def identity(self) -> str:
        """Follows from the contents of the program and of the files named, not from their paths."""
        settings = self._settings
        return fingerprint(
            "command",
            command_identity(self._command, "command"),
            files_identity(settings.files),
            self._folders.identity(),
            self._wind.identity(),
            settings.output,
            settings.version,
            self._outline.identity,
        )

    def make_wind(self, case: Case) -> WindFiles | None:
        return self._wind.make(case)

    def run(self, case: Case, wind: WindFiles | None, folder: Path) -> Series:
        self._folders.make(folder, case)
        place_wind(wind, folder)
        # A result that came with the templates must not pass for this run's.
        self._output(case, folder).unlink(missing_ok=True)
        command = [self._folders.fill(word, case) for word in self._command]
        log = folder / LOG
        run_program(command, folder, log, self._settings.time_limit)
        (folder / ENDED_WELL).touch()
        try:
            return self._read(case, folder)
        except InputError as error:
            cause = str(error).replace(f"{folder}/", "")
            raise RunError(f"The solver's output is unusable: {cause}", tail(log)) from None

    def salvage(self, case: Case, folder: Path) -> Series | None:
        try:
            return self._read(case, folder) if (folder / ENDED_WELL).exists() else None
        except InputError:
            return None

    def _output(self, case: Case, folder: Path) -> Path:
        return folder / self._folders.fill(str(self._settings.output), case)

    def _read(self, case: Case, folder: Path) -> Series:
        from mudline.outputs.reading import open_output

        return open_output(self._output(case, folder)).series(needed=self._needed)
