"""A stage's marker says which settings its results are of, and what their content was.

Snakemake takes any file that exists for a result, so a marker that its results do not bear out is
withdrawn, and the stage is done again.
"""

import copy
import os
from contextlib import suppress
from pathlib import Path

from mudline.errors import InputError
from mudline.simulators.programs import digest
from mudline.store.files import DamagedFileError, read_json, write_json
from mudline.store.receipts import stamps
from mudline.study.keys import SPLIT, VERSIONS, Settings, stage_keys
from mudline.study.runsets.run_set import LOADS
from mudline.study.study import Study

# The others work in batches, which have receipts.
MARKED = tuple(stage for stage in VERSIONS if stage not in ("simulate", "damage"))
REPORT = "summary.json", "report.html", "tables"
_WITHDRAWN = ".withdrawn"
# How release 0.1.0 differs in what names a marker.
_FIRST_VERSIONS = {
    "site": 3,
    "design": 4,
    "simulate": 1,
    "damage": 2,
    "lifetime": 4,
    "wakes": 1,
    "report": 7,
}
_FIRST_TP_OVER_TZ = 1.286
_LATER_SITE_KEYS = ("accept", "flags", "time_zone", "turbulence_model")
_LATER_COLUMNS = ("turbulence_intensity", "wind_east", "wind_north", "tm01", "te", "misalignment")


def write_marker(study: Study, stage: str) -> None:
    folder = study.paths.folder
    sums = {os.path.relpath(path, folder): digest(path) for path in _results(study, stage)}
    write_json(study.paths.marker(stage), study.settings[stage] | {"results": sums})


def remove_markers(work: Path, stage: str) -> None:
    """Those of any settings, withdrawn or not. A stage's folder has no suffix."""
    for marker in work.glob(f"{stage}.*.*"):
        marker.unlink(missing_ok=True)


def is_done(study: Study, stage: str) -> bool:
    """Whether the stage's results are those of the present settings, and are as it wrote them."""
    return is_borne_out(study.paths.marker(stage), study.paths.folder)


def is_borne_out(marker: Path, folder: Path) -> bool:
    """Whether it exists, and the results in that `folder` have the checksums that it notes."""
    with suppress(OSError, DamagedFileError, InputError, KeyError):
        sums = read_json(marker)["results"]
        return all(digest(folder / name) == known for name, known in sums.items())
    return False


def can_be_read(study: Study, stage: str) -> bool:
    """Whether the stage is done, or was so under release 0.1.0 and has not been started since."""
    return is_done(study, stage) or _is_done_by_first_release(study, stage)


def _is_done_by_first_release(study: Study, stage: str) -> bool:
    """Its markers hold no checksums, and know a record by size and date. Its summary has the
    records' checksums."""
    key, loads = stage_keys(_as_first_release(study))[stage], study.paths.result("loads")
    with suppress(OSError, DamagedFileError, KeyError):
        then, now = (
            sorted(row["sha256"] for row in inputs if row["role"] == "site")
            for inputs in (read_json(study.paths.folder / "summary.json")["inputs"], study.inputs)
        )
        is_old = "results" not in read_json(study.paths.work / f"{stage}.{key}.json")
        if is_old and then == now:
            return all(path.stat().st_size for path in _results(study, stage) if path != loads)
    return False


def _as_first_release(study: Study) -> Settings:
    """The stages' settings as that release had them. A key that it lacked stays if it is set."""
    settings = copy.deepcopy(study.settings)
    for stage, version in _FIRST_VERSIONS.items():
        settings[stage]["version"] = version
    settings["design"]["settings"].pop("adds_idling", None)
    settings["damage"]["settings"].pop(LOADS, None)
    del settings["lifetime"]["settings"][SPLIT]
    if (reliability := settings["reliability"]["settings"]["reliability"])["verdict"] is None:
        del reliability["verdict"]
    if not study.config.structure:
        del settings["report"]["settings"]["structure"]
    first = settings["site"]["settings"]
    first["records"] = stamps(map(Path, study.config.site.files), Path.cwd())
    del first["has_downtime"]
    site = first["site"]
    site["tp_over_tz"] = site["tp_over_tz"] or _FIRST_TP_OVER_TZ
    for block, keys in ((site, _LATER_SITE_KEYS), (site["columns"], _LATER_COLUMNS)):
        for key in (key for key in keys if block[key] in (None, [], {}, "lognormal")):
            del block[key]
    return settings


def was_done(study: Study, stage: str) -> bool:
    """Whether they are those of the present settings, even if some were lost since."""
    marker = study.paths.marker(stage)
    return marker.exists() or marker.with_suffix(_WITHDRAWN).exists()


def withdraw_markers(study: Study) -> None:
    for stage in MARKED:
        if (marker := study.paths.marker(stage)).exists() and not is_done(study, stage):
            marker.replace(marker.with_suffix(_WITHDRAWN))


def _results(study: Study, stage: str) -> list[Path]:
    if stage == "report":
        *pages, tables = (study.paths.folder / name for name in REPORT)
        return [*pages, *sorted(tables.iterdir())]
    plans = [study.paths.plan(run_set) for run_set in study.chosen_by(stage)]
    names = {"pairs": [], "events": [], "lifetime": ["lifetime", "loads"]}.get(stage, [stage])
    return list(dict.fromkeys([*map(study.paths.result, names), *plans]))
