"""Where a table starts among a file's first lines, and how its cells are separated."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from mudline.units import is_unit, split_header

SPACES = " "
PREAMBLE_LINES = 3000
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?')
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
_DATA = re.compile(r"""[\s"',;]*[-+−]?\.?\d""")
_ROWS_SEEN = 60

Known = Callable[[str], bool]


@dataclass(frozen=True)
class Header:
    """`line` has the names and the rows start at `body`, both counted from 0. `score` counts the
    names that are known."""

    names: list[str]
    units: list[str | None]
    separator: str
    line: int
    body: int
    score: int


def find_header(lines: list[str], known: Known) -> Header:
    """The header is the line that has the most names for which `known` is true."""
    lines = _until_the_rows(lines[:PREAMBLE_LINES]) or [""]
    filled = [i for i, line in enumerate(lines) if line.strip(' \t",;')] or [0]
    cells_of, is_known = cache(split), cache(known)

    def is_split_by(line: int, separator: str) -> bool:
        below = [len(cells_of(row, separator)) for row in lines[line + 1 : line + 6]]
        return separator in lines[line] and len(cells_of(lines[line], separator)) in below

    def rank(choice: tuple[int, str]) -> tuple[int, int, int]:
        place, separator = choice
        cells = _header_cells(lines[filled[place]], separator)
        rows = [cells_of(lines[i], separator) for i in filled[place + 1 : place + 11]]
        if any(map(_NUMBER.fullmatch, cells)) or not any(
            _NUMBER.fullmatch(cell) for row in rows for cell in row
        ):
            return -1, 0, 0
        if separator == SPACES and any(is_split_by(filled[place], mark) for mark in "\t;,|"):
            return -1, 0, 0  # Or a name such as `Date & Time Stamp` would count as several.
        # Without a known name, the best guess lets the caller say which columns there are.
        fits = any(len(row) >= len(cells) for row in rows)
        score = sum(is_known(split_header(cell)[0]) for cell in cells)
        # A title's words may be known names too, but the rows below do not line up with them.
        aligned = any(
            2 * len(row) > len(cells) and any(map(_NUMBER.fullmatch, row)) for row in rows
        )
        return score * aligned, fits * len(cells), place

    choices = [(place, separator) for place in range(len(filled)) for separator in _SEPARATORS]
    place, separator = max(choices, key=rank)
    header = _header_cells(lines[filled[place]], separator)
    names, units = (list(part) for part in zip(*map(split_header, header), strict=True))
    last = place
    if lines[0].lstrip('"').upper().startswith("TOA5"):
        last = min(place + 2, len(filled) - 1)  # Units, and how each value was processed.
        last = max(
            i for i in range(place, last + 1) if i == place or not _DATA.match(lines[filled[i]])
        )
    below = filled[place + 1 : place + 2]
    if stated := below and _units_row(lines[below[0]], separator):
        units = [
            own or other for own, other in zip(units, stated + [None] * len(units), strict=False)
        ]
        last = max(last, place + 1)
    score = rank((place, separator))[0]
    return Header(names, units, separator, filled[place], filled[last] + 1, score)


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except (csv.Error, StopIteration):
        return []


def _until_the_rows(lines: list[str]) -> list[str]:
    """No header comes after many lines that start with a number."""
    run = 0
    for index, line in enumerate(lines):
        run = run + 1 if _DATA.match(line) else 0
        if run == _ROWS_SEEN:
            return lines[:index]
    return lines


def _header_cells(line: str, separator: str) -> list[str]:
    line = line.lstrip(" ").lstrip("#%")
    cells = _WORD.findall(line) if separator == SPACES else split(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    return [cell.strip('"').lstrip("#") for cell in cells] or [""]


def _units_row(line: str, separator: str) -> list[str | None]:
    cells = [cell.strip("()[] ") for cell in split(line.lstrip("#"), separator)]
    if any(map(_NUMBER.fullmatch, cells)) or not any(is_unit(c) for c in cells if c != "-"):
        return []
    return [cell or None for cell in cells]
