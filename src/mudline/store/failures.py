"""Failed runs: one folder each, with the case, the cause, and whatever the solver left."""

import shutil
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mudline.store.files import DamagedFileError, read_json, write_json

_RECORD = "failure.json"


@dataclass(frozen=True)
class Failure:
    """`log` is the end of the solver's output, and `launch` the study's start that tried."""

    case: dict[str, Any]
    cause: str
    log: str
    launch: str


class Failures:
    def __init__(self, store: Path) -> None:
        self.root = store / "failed"

    def runs(self) -> set[str]:
        return {path.name for path in self.root.iterdir()} if self.root.is_dir() else set()

    def folder(self, run: str) -> Path:
        return self.root / run

    def get(self, run: str) -> Failure | None:
        try:
            record = read_json(self.folder(run) / _RECORD)
            return Failure(record["case"], record["cause"], record["log"], record["launch"])
        except (FileNotFoundError, DamagedFileError, KeyError):
            return None

    def record(self, run: str, failure: Failure, workspace: Path) -> None:
        """Keep the run's `workspace` folder, in place of that of any earlier failure."""
        write_json(workspace / _RECORD, asdict(failure))
        self.forget(run)
        self.root.mkdir(exist_ok=True)
        workspace.replace(self.folder(run))

    def forget(self, run: str) -> None:
        shutil.rmtree(self.folder(run), ignore_errors=True)
