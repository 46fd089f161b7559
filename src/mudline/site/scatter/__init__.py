"""A design basis's scatter table: conditions and their probabilities."""

from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.config.site_models import PARTITIONS
from mudline.errors import InputError
from mudline.site.cleaning import complete_calms
from mudline.site.columns.names import plain
from mudline.site.columns.sheets import Findings, Sheet
from mudline.site.partitions.completing import complete_partitions
from mudline.site.records import Record, record_of
from mudline.site.scatter.conditions import is_whole
from mudline.site.scatter.lists import read_list
from mudline.site.scatter.stacks import read_matrices
from mudline.units import split_header


def read_scatter(
    settings: SiteSettings, hub_height: float, findings: Findings
) -> tuple[Record, Floats]:
    """The conditions that ever occur, at the hub, and their probabilities."""
    path = Path(str(settings.scatter))
    named = {plain(split_header(column.name)[0]): key for key, column in settings.columns if column}
    conditions = read_matrices(path, named, findings) or read_list(path, named, findings)
    weights = conditions.weights
    faulty = conditions.lines[~np.isfinite(weights) | (weights < 0)]
    if len(faulty) or not weights.sum() > 0:
        place = f", line {faulty[0]}" if len(faulty) else ""
        raise InputError(
            f"{path}{place}: each probability must be a number, 0 or more, and not all 0."
        )
    total = weights.sum()
    if conditions.are_shares and not is_whole(total, 0.005):
        cause = f"The probabilities of {path.name} add up to {total:.4g}"
        findings.note(f"{cause}, and are scaled to add up to 1.")
    sheet = Sheet(path, "scatter table", len(weights), conditions.fields)
    record = record_of(sheet, settings, hub_height, findings, waves=settings.waves)
    record.values = complete_calms(record.values)[weights > 0]
    for key in (key for key in record.values if key not in PARTITIONS):
        if record.values[key].isna().any():
            line = conditions.lines[weights > 0][record.values[key].isna().to_numpy()][0]
            raise InputError(
                f"{path}, line {line}: a condition has no valid {key}. Give a number within the "
                "physical range, or a range such as 1-2."
            )
    record.values = complete_partitions(record.values, findings)
    findings.note(
        f"Each row of {path.name} stands for its whole bin. Damage grows faster than the wave "
        "height and peaks at the structure's natural period, so coarse bins can misstate it."
    )
    return record, weights[weights > 0] / total
