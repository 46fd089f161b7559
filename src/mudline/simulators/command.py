"""Any solver that can read `case.json` and write a CSV file."""

import hashlib
import json
import re
import shutil
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.config.simulator import SimulatorSettings
from mudline.errors import InputError, RunError
from mudline.identity import fingerprint
from mudline.outputs.series import Series
from mudline.simulators.interface import Case, Cost
from mudline.simulators.processes import run_program, search_path, tail
from mudline.turbine import Turbine

if TYPE_CHECKING:
    from mudline.wind import WindField

ASSUMED_SECONDS = 10.0
LOG = "solver.log"
_ENDED_WELL = ".ended-well"
# A new release of one of these is no new solver.
_LAUNCHER = re.compile(
    r"(python|bash|sh|zsh|env|perl|julia|Rscript|octave|matlab|java|wine|mpirun)[\d.]*"
)
_SCRIPTS = (".py", ".sh", ".pl", ".jl", ".R", ".m", ".jar", ".exe")
_WRITTEN = (".log", ".out", ".jsonl")


class CommandSimulator:
    external = True

    def __init__(self, settings: SimulatorSettings, turbine: Turbine) -> None:
        self._settings = settings
        self._turbine = turbine
        self._command = settings.command or []
        self.channels: dict[str, str] | None = None
        self.cost = Cost(
            seconds=settings.seconds_per_run or ASSUMED_SECONDS,
            series_bytes=8 * 20 * 20 * settings.duration,  # A guess: 20 channels at 20 Hz.
            memory_mb=500,
        )

    def identity(self) -> str:
        """Follows from the contents of the program and of the files named, not from their paths."""
        program = shutil.which(self._command[0], path=search_path())
        if program is None:
            raise InputError(
                f"simulator.command: '{self._command[0]}' is not an executable program on PATH or "
                "beside the config. Give its path, load its module, or make it executable."
            )
        launcher = _LAUNCHER.fullmatch(Path(program).name)
        words = [launcher[1] if launcher else _digest(Path(program))]
        for word in self._command[1:]:
            path = Path(word)
            exists = path.is_absolute() and path.is_file()
            if path.suffix in _SCRIPTS and not exists and not re.search(r"[\s=]", word):
                raise InputError(
                    f"simulator.command: the file '{word}' does not exist. Check the path."
                )
            words.append(_digest(path) if exists and path.suffix not in _WRITTEN else word)
        settings = self._settings
        files = sorted((Path(name).name, _digest(Path(name))) for name in settings.files)
        return fingerprint(
            "command", words, files, settings.output, settings.version, self._turbine.fingerprint()
        )

    def make_wind(self, case: Case) -> None:
        """The solver makes its own wind, from the case's speed, deviation and seed."""

    def run(self, case: Case, wind: "WindField | None", folder: Path) -> Series:
        folder.mkdir(parents=True)
        content = case.as_json() | {"hub_height": self._turbine.hub_height}
        (folder / "case.json").write_text(json.dumps(content, indent=2) + "\n")
        run_program(self._command, folder, folder / LOG, self._settings.time_limit)
        (folder / _ENDED_WELL).touch()
        try:
            return self._read(folder)
        except InputError as error:
            cause = str(error).replace(f"{folder}/", "")
            raise RunError(
                f"The solver's output is unusable: {cause}", tail(folder / LOG)
            ) from None

    def salvage(self, folder: Path) -> Series | None:
        try:
            return self._read(folder) if (folder / _ENDED_WELL).exists() else None
        except InputError:
            return None

    def _read(self, folder: Path) -> Series:
        from mudline.outputs.delimited import read_csv

        return read_csv(folder / str(self._settings.output))


def _digest(path: Path) -> str:
    try:
        status = path.stat()
        return _digest_of(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError as error:
        raise InputError(f"The solver's file {path} cannot be read: {error.strerror}.") from None


@lru_cache(maxsize=4096)
def _digest_of(path: Path, *state: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
