"""One start of a study. Its jobs see the study as it was then, whatever is edited afterwards."""

import os
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from mudline.config import Config
from mudline.errors import MudlineError
from mudline.farm.plant import Plant
from mudline.store.files import read_json, write_json
from mudline.study.basis.reference import Solver
from mudline.study.study import Study
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

VARIABLE = "MUDLINE_LAUNCH"


class SupersededError(MudlineError):
    def __init__(self) -> None:
        super().__init__(
            "The study was started again, and the new start does the rest of this job."
        )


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
            raise MudlineError(
                f"This job has no {VARIABLE} in its environment. Do not use --no-hooks."
            )
        try:
            content = read_json(Path(os.environ[VARIABLE]))
        except FileNotFoundError:
            raise SupersededError from None
        config, outline = (
            Config.model_validate(content["config"]),
            Outline.model_validate(content["outline"]),
        )
        turbine = content["turbine"] and Turbine.model_validate(content["turbine"])
        plant = content["plant"] and Plant.model_validate(content["plant"])
        reference = content["reference"] and Solver.model_validate(content["reference"])
        study = Study(
            config, outline, turbine, content["solver"], content["inputs"], plant, reference
        )
        return cls(study, content["retry"], content["token"])

    def of_runs(self, span: str) -> Self:
        """As the part of the study that has the batch or block of this name sees it."""
        return replace(self, study=self.study.part_of(span))

    @property
    def path(self) -> Path:
        return launches_folder(self.study) / f"{self.token}.json"

    @property
    def superseded(self) -> bool:
        return not self.path.exists()

    def error_file(self, job: str) -> Path:
        return errors_folder(self.study) / f"{job}.{self.token}.json"

    def leave_error(self, job: str, message: str, lost: Iterable[Path] = ()) -> None:
        """For the controlling process to show at the end. The next start withdraws `lost` files."""
        names = [os.path.relpath(path, self.study.work) for path in lost]
        write_json(self.error_file(job), {"message": message, "lost": names})

    def end(self) -> None:
        """Its jobs begin nothing more, and the next start looks for them in the queue."""
        self.path.replace(self.path.with_suffix(".ended"))

    def publish(self, job_name: str | None) -> None:
        """Make this the launch of all jobs from now on. `job_name` is theirs in SLURM's queue."""
        study = self.study
        content = {
            "token": self.token,
            "started": time.time(),
            "job_name": job_name,
            "retry": self.retry,
            "solver": study.solver,
            "inputs": study.inputs,
            # Some defaults depend on the turbine, and apply only to keys that were left out.
            "config": study.config.model_dump(mode="json", exclude_unset=True),
            "outline": study.outline.model_dump(mode="json"),
            "turbine": study.turbine and study.turbine.model_dump(mode="json"),
            "reference": study.reference and study.reference.model_dump(mode="json"),
            "plant": study.plant and study.plant.model_dump(mode="json"),
        }
        write_json(self.path, content)
        os.environ[VARIABLE] = str(self.path.absolute())


def launches_folder(study: Study) -> Path:
    return study.work / "launches"


def errors_folder(study: Study) -> Path:
    """Where jobs leave the messages that the controlling process shows at the end."""
    return study.work / "errors"
