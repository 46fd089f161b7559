"""One start of a study. Its jobs see the study as it was then, whatever is edited afterwards."""

import os
import sys
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from pydantic import TypeAdapter

from mudline.errors import MudlineError
from mudline.store.files import read_json, write_json
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

VARIABLE = "MUDLINE_LAUNCH"
NOTICE = "mudline: "
_STUDY = TypeAdapter(Study)


class SupersededError(MudlineError):
    def __init__(self) -> None:
        message = "The study was started again, and the new start does the rest of this job."
        super().__init__(message)


@dataclass(frozen=True)
class Launch:
    """With `retry`, runs that failed in earlier launches are tried again."""

    study: Study
    retry: bool = False
    token: str = field(default_factory=lambda: uuid.uuid4().hex[:12])

    @classmethod
    def current(cls) -> Self:
        """The launch that this job belongs to."""
        if VARIABLE not in os.environ:
            remedy = "Do not use --no-hooks."
            raise MudlineError(f"This job has no {VARIABLE} in its environment. {remedy}")
        try:
            content = read_json(Path(os.environ[VARIABLE]))
        except FileNotFoundError:
            raise SupersededError from None
        return cls(_STUDY.validate_python(content["study"]), content["retry"], content["token"])

    def runs_of(self, wildcards: Any) -> tuple[RunSet, range]:
        """Those of the job of a batch or of a block, from Snakemake's `wildcards`."""
        runs = range(int(wildcards.first), int(wildcards.last) + 1)
        return self.study.labelled(wildcards.run_set), runs

    @property
    def path(self) -> Path:
        return launches_folder(self.study) / f"{self.token}.json"

    @property
    def superseded(self) -> bool:
        return not self.path.exists()

    @property
    def compiling_note(self) -> Path:
        """Exists once a job has told the user that code is being compiled."""
        return self.path.with_suffix(".compiling")

    def error_file(self, job: str) -> Path:
        return errors_folder(self.study) / f"{job}.{self.token}.json"

    def leave_error(self, job: str, message: str, lost: Iterable[Path] = ()) -> None:
        """For the controlling process to show at the end. The next start withdraws `lost` files."""
        names = [os.path.relpath(path, self.study.paths.work) for path in lost]
        write_json(self.error_file(job), {"message": message, "lost": names})

    def end(self) -> None:
        """Its jobs begin nothing more, and the next start looks for them in the queue."""
        self.path.replace(self.path.with_suffix(".ended"))

    def publish(self, job_name: str | None) -> None:
        """Make this the launch of all jobs from now on. `job_name` is theirs in SLURM's queue."""
        study = _STUDY.dump_python(self.study, mode="json")
        # Some defaults depend on the turbine, and apply only to keys that were left out.
        study["config"] = self.study.config.model_dump(mode="json", exclude_unset=True)
        facts = {"token": self.token, "started": time.time(), "job_name": job_name}
        write_json(self.path, facts | {"retry": self.retry, "study": study})
        os.environ[VARIABLE] = str(self.path.absolute())


def say(text: str) -> None:
    """To the user, whom `mudline run` shows no other line of Snakemake's or of a job's."""
    print(f"{NOTICE}{text}", file=sys.stderr, flush=True)


def launches_folder(study: Study) -> Path:
    return study.paths.work / "launches"


def errors_folder(study: Study) -> Path:
    """Where jobs leave the messages that the controlling process shows at the end."""
    return study.paths.work / "errors"
