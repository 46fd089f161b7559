"""A stage's marker says which settings its results are of, and what their content was.

Snakemake takes any file that exists for a result, so a marker that its results do not bear out is
withdrawn, and the stage is done again.
"""

import os
from contextlib import suppress
from pathlib import Path

from mudline.errors import InputError
from mudline.simulators.programs import digest
from mudline.stages.study import VERSIONS, Study
from mudline.store.files import DamagedFileError, read_json, write_json

# The others work in batches, which have receipts.
MARKED = tuple(stage for stage in VERSIONS if stage not in ("simulate", "damage"))
REPORT = "summary.json", "report.html", "tables"
_WITHDRAWN = ".withdrawn"


def write_marker(study: Study, stage: str) -> None:
    sums = {os.path.relpath(path, study.folder): digest(path) for path in _results(study, stage)}
    write_json(study.marker(stage), study.settings[stage] | {"results": sums})


def remove_markers(work: Path, stage: str) -> None:
    """Those of any settings, withdrawn or not. A stage's folder has no suffix."""
    for marker in work.glob(f"{stage}.*.*"):
        marker.unlink(missing_ok=True)


def is_done(study: Study, stage: str) -> bool:
    """Whether the stage's results are those of the present settings, and are as it wrote them."""
    with suppress(OSError, DamagedFileError, InputError, KeyError):
        sums = read_json(study.marker(stage))["results"]
        return all(digest(study.folder / name) == known for name, known in sums.items())
    return False


def was_done(study: Study, stage: str) -> bool:
    """Whether they are those of the present settings, even if some were lost since."""
    marker = study.marker(stage)
    return marker.exists() or marker.with_suffix(_WITHDRAWN).exists()


def withdraw_markers(study: Study) -> None:
    for stage in MARKED:
        if (marker := study.marker(stage)).exists() and not is_done(study, stage):
            marker.replace(marker.with_suffix(_WITHDRAWN))


def _results(study: Study, stage: str) -> list[Path]:
    if stage == "report":
        *pages, tables = (study.folder / name for name in REPORT)
        return [*pages, *sorted(tables.iterdir())]
    if stage == "pairs":
        return [study.external.design_file()]
    parts = study.farm_parts.values() if stage == "wakes" else []
    return [study.folder / f"{stage}.nc", *(part.design_file() for part in parts)]
