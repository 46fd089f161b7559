"""Delimited tables, whatever their separator, decimal mark and preamble."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.decoding import read_text
from mudline.units import is_unit, split_header

if TYPE_CHECKING:
    import pandas as pd  # Slow to import, and only for those who read a table.

MAX_BYTES = 2_000_000_000
MAX_ROWS = 10_000_000
SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_PREAMBLE_LINES = 300
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?')
# A spreadsheet's error value, such as #N/A, is a cell and starts no comment.
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")


@dataclass(frozen=True)
class Table:
    """The columns of a file. `cells` has them by position, and the file's lines as its index."""

    path: Path
    names: list[str]
    units: list[str | None]
    cells: "pd.DataFrame"
    separator: str

    def numbers(self, column: int) -> Floats:
        """A column's values, with NaN wherever a cell is empty or is no number."""
        import pandas as pd

        cells = self.cells[column]
        if cells.dtype.kind in "fiu":
            return cells.to_numpy(dtype=float)
        text = cells.astype("string").str.normalize("NFKC").str.strip().str.lstrip("'")
        text = text.str.replace("−", "-")
        text = text.str.replace(r"(?<=\d)[\s'’](?=\d{3}\b)", "", regex=True)
        text = text.str.replace(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", regex=True)
        commas = text[text.str.fullmatch(r"[-+]?[\d.]*,[\d.,]*([eE][-+]?\d+)?", na=False)]
        if len(commas):
            grouped = commas.str.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+").all()
            points = text.str.fullmatch(r"[-+]?[\d,]*\.[\d.,]*([eE][-+]?\d+)?", na=False).any()
            if points or (grouped and self.separator != ";") or commas.str.count(",").max() > 1:
                raise InputError(
                    f"{self.path}, line {commas.index[0]}: the comma in '{commas.iloc[0]}' may "
                    "mark decimals or thousands. Save numbers with one decimal mark and no "
                    "grouping."
                )
            text = text.str.replace(",", ".")
        return pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, na_value=np.nan)


def read_table(path: Path, known: Callable[[str], bool]) -> Table:
    """Read a table. Its header is the line that has the most names for which `known` is true."""
    text = read_text(path, MAX_BYTES).replace("\xa0", " ")
    if text.count("\n") > MAX_ROWS + _PREAMBLE_LINES:
        raise InputError(f"{path} has more rows than the limit of {MAX_ROWS:,}.")
    lines = text.split("\n")
    start, separator = _find_header(lines[:_PREAMBLE_LINES], known)
    header = _header_cells(lines[start], separator)
    names, units = (list(part) for part in zip(*map(split_header, header), strict=True))

    blank = ' \t"' + separator
    repeats = lines[start]
    body = [
        i for i in range(start + 1, len(lines)) if lines[i].strip(blank) and lines[i] != repeats
    ]
    if body and (below := _units_row(lines[body[0]], separator)):
        units = [
            own or other for own, other in zip(units, below + [None] * len(units), strict=False)
        ]
        body = body[1:]
    body = [i for i in body if "#" not in lines[i] or not _COMMENT.match(lines[i])]
    if not body:
        raise InputError(f"{path} has no rows of data under a header. Check the file.")
    if body[-1] == len(lines) - 1 and _ends_early(
        [_split(lines[i], separator) for i in body[-20:]]
    ):
        raise InputError(
            f"{path} is cut short in line {len(lines)}. Copy it again, or remove that line."
        )
    return Table(path, names, units, _parse(path, lines, body, separator, len(names)), separator)


def _ends_early(rows: list[list[str]]) -> bool:
    """Whether the very last number lacks the decimals or the exponent that all above it have."""
    shapes = [
        (bool(re.search("[.,]", cell)), bool(re.search(r"\d[eEdD][-+]?\d\d", cell)))
        for cell in (row[-1] if row else "" for row in rows)
    ]
    *above, last = shapes
    return (
        len(above) > 10
        and len(set(above)) == 1
        and any(a > b for a, b in zip(above[0], last, strict=True))
    )


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except (csv.Error, StopIteration):
        return []


def _header_cells(line: str, separator: str) -> list[str]:
    line = line.lstrip(" ").lstrip("#%")
    cells = _WORD.findall(line) if separator == SPACES else _split(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    return [cell.strip('"') for cell in cells] or [""]


def _find_header(lines: list[str], known: Callable[[str], bool]) -> tuple[int, str]:
    def rank(choice: tuple[int, str]) -> tuple[int, int, int]:
        index, separator = choice
        cells = _header_cells(lines[index], separator)
        following = [line for line in lines[index + 1 :] if line.strip()][:10]
        rows = [_split(line, separator) for line in following]
        if any(map(_NUMBER.fullmatch, cells)) or not any(
            _NUMBER.fullmatch(c) for r in rows for c in r
        ):
            return -1, 0, 0
        # Without a known name, the best guess lets the caller say which columns there are.
        fits = any(len(row) >= len(cells) for row in rows)
        return sum(known(split_header(cell)[0]) for cell in cells), fits * len(cells), index

    return max(((i, s) for i in range(len(lines)) for s in _SEPARATORS), key=rank)


def _units_row(line: str, separator: str) -> list[str | None]:
    cells = [cell.strip("()[] ") for cell in _split(line.lstrip("#"), separator)]
    if any(map(_NUMBER.fullmatch, cells)) or not any(is_unit(c) for c in cells if c != "-"):
        return []
    return [cell or None for cell in cells]


def _parse(
    path: Path, lines: list[str], body: list[int], separator: str, width: int
) -> "pd.DataFrame":
    import pandas as pd

    rows = [lines[i] for i in body]
    spaced = separator == SPACES
    widest = max(len(row.split()) if spaced else row.count(separator) + 1 for row in rows)
    try:
        cells = pd.read_csv(
            io.StringIO("\n".join(rows)),
            sep=r"\s+" if spaced else separator,
            header=None,
            names=range(max(width, widest)),
            skipinitialspace=True,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError) as error:
        raise InputError(f"{path} is not a table: {error}. Close any open quotes.") from None
    # A quoted cell with a line break makes two lines one row, and the numbering approximate.
    cells.index = np.array(body[: len(cells)]) + 1
    surplus = cells.iloc[:, width:].notna().any(axis=1)
    if surplus.any():
        raise InputError(
            f"{path}, line {surplus.idxmax()}: there are more fields than the {width} names in the "
            "header. Give each column a name, and quote any cell that holds the separator."
        )
    return cells.iloc[:, :width]
