"""A design basis's scatter table: conditions and their probabilities."""

import re
import unicodedata
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import InputError
from mudline.site.cleaning import complete_calms
from mudline.site.formats.delimited import describe
from mudline.site.names import interpret, plain
from mudline.site.records import Record, record_of
from mudline.site.sheets import Field, Findings, Sheet
from mudline.text.decoding import first_bytes, read_text
from mudline.text.headers import SPACES, split
from mudline.text.tables import Table, read_table
from mudline.text.workbooks import is_workbook, workbook_pieces
from mudline.units import split_header

_LIMIT = 50_000_000
_SHARES = re.compile(r"p|prob\w*|pdf|freq\w*|share|weight|percent\w*|fraction")
_COUNTS = re.compile(r"occurr?ences?\w*|counts?|hours\w*|n")
_RANGE = re.compile(r"[\[(]?(\d+\.?\d*) ?(?:-|–|to) ?(\d+\.?\d*)[\])]?")
_TOTAL = re.compile(r"sum|total|all")


def read_scatter(
    settings: SiteSettings, hub_height: float, findings: Findings
) -> tuple[Record, Floats]:
    """The conditions that ever occur, at the hub, and their probabilities."""
    path = Path(str(settings.scatter))
    sheet, weights, is_share = _matrix(path, findings) or _listed(path, settings)
    if not (np.isfinite(weights).all() and weights.min(initial=0) >= 0 and weights.sum() > 0):
        raise InputError(f"{path}: each probability must be a number, 0 or more, and not all 0.")
    total = weights.sum()
    if is_share and min(abs(total - 1), abs(total / 100 - 1)) > 0.005:
        findings.note(
            f"The probabilities of {path.name} add up to {total:.4g}, and are scaled to add up to "
            "1."
        )
    record = record_of(sheet, settings, hub_height, findings, waves=settings.waves)
    record.values = complete_calms(record.values)[weights > 0]
    for key in record.values:
        if record.values[key].isna().any():
            raise InputError(
                f"{path}: condition {record.values[key].isna().idxmax() + 1} has no valid {key}. "
                "Give a number, or a range such as 1-2."
            )
    findings.note(
        f"Each row of {path.name} stands for its whole bin. Damage grows faster than the wave "
        "height and peaks at the structure's own period, so coarse bins can misstate it."
    )
    return record, weights[weights > 0] / total


def _listed(path: Path, settings: SiteSettings) -> tuple[Sheet, Floats, bool]:
    mapped = {plain(split_header(column.name)[0]) for _, column in settings.columns if column}

    def is_weight(name: str) -> bool:
        return bool(_SHARES.fullmatch(plain(name)) or _COUNTS.fullmatch(plain(name)))

    table = read_table(
        path,
        lambda name: bool(interpret(name).quantity or is_weight(name) or plain(name) in mapped),
    )
    columns = [i for i, name in enumerate(table.names) if is_weight(name)]
    shares = [i for i in columns if _SHARES.fullmatch(plain(table.names[i]))]
    if len(shares or columns) != 1:
        raise InputError(
            f"{path} needs one column named probability or occurrences, among: "
            f"{', '.join(table.names)[:400]}. Or start a matrix with a corner such as Hs\\Tp."
        )
    rows = ~table.cells[0].astype(str).map(plain).str.fullmatch(_TOTAL).to_numpy()
    fields = []
    for i, (name, bracketed) in enumerate(zip(table.names, table.units, strict=True)):
        meaning, unit = describe(name, bracketed)
        load = partial(_middles, table, i, rows, meaning.quantity or "")
        fields.append(Field(name, unit, meaning, load, None if unit else bracketed))
    weights = _middles(table, (shares or columns)[0], rows, "probability")
    return Sheet(path, "scatter table", len(weights), fields), weights, bool(shares)


def _middles(table: Table, column: int, rows: np.ndarray, quantity: str) -> Floats:
    cells = table.cells[column].astype(str)
    if not any(_RANGE.fullmatch(str(cell).replace(",", ".")) or "%" in str(cell) for cell in cells):
        return table.numbers(column)[rows]
    return np.array([_middle(str(cell), quantity.endswith("direction")) for cell in cells])[rows]


def _middle(cell: str, is_direction: bool = False) -> float:
    """A number, or the middle of a range such as `0.5-1`."""
    text = unicodedata.normalize("NFKC", cell).replace(",", ".").rstrip("% ")
    if found := _RANGE.fullmatch(text):
        low, high = float(found[1]), float(found[2])
        return (low + high + 360 * (high < low)) / 2 % 360 if is_direction else (low + high) / 2
    return float(pd.to_numeric(text, errors="coerce"))


def _matrix(path: Path, findings: Findings) -> tuple[Sheet, Floats, bool] | None:
    """The corner names the rows' quantity and then the columns', as `Hs (m)\\Tp (s)` does."""
    if is_workbook(path, first_bytes(path)):
        lines = "".join(workbook_pieces(path, lambda name: "\\" in name, _LIMIT)).splitlines()
    else:
        lines = read_text(path, _LIMIT).splitlines()
    for index, line in enumerate(lines[:100]):
        separator = next((mark for mark in "\t;," if mark in line), SPACES)
        corner, *across = split(line, separator) or [""]
        names = [split_header(part.strip()) for part in corner.split("\\")]
        if len(names) == 2 and all(describe(*name)[0].quantity for name in names):
            body = [split(row, separator) for row in lines[index + 1 :]]
            break
    else:
        return None
    cells = [
        (_middle(row[0]), _middle(head), _middle(cell) if cell.strip("-") else 0.0)
        for row in body
        if any(row) and not _TOTAL.fullmatch(plain(row[0]))
        for head, cell in zip(across + [""] * len(row), row[1:], strict=False)
        if not _TOTAL.fullmatch(plain(head))
    ]
    *values, weights = np.array(cells, dtype=float).reshape(-1, 3).T
    findings.note(f"In {path.name}, {names[0][0]} runs down the rows and {names[1][0]} along them.")
    fields = [
        Field(name, describe(name, unit)[1], describe(name, unit)[0], own.copy)
        for (name, unit), own in zip(names, values, strict=True)
    ]
    return Sheet(path, "scatter table", len(weights), fields), weights, bool((weights % 1).any())
