"""Where a table starts among a file's first lines, and how its cells are separated."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from mudline.units import is_unit, split_header

SPACES = " "
PREAMBLE_LINES = 3000
SEPARATORS = ("\t", ";", ",", "|", SPACES)
# A position in degrees and minutes counts as one, and so does a percentage.
NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+|°[\d.,'′\"″ ]*[NSEW]?)?(\s?%)?")
STARTS_WITH_NUMBER = re.compile(r"""[\s"',;]*[-+−]?\.?\d""")
MISSING = re.compile(
    r"[-+]?(nan|nat|inf(inity)?)|n/?a|null|none|(?-i:MM)|\*+|#[A-Z/0]+[!?]?|", re.I
)
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?')
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_DATE = re.compile(r"\d[-/:.]\d+[-/:.]\d|\d:\d\d|\d{8}")
_NUMBERS = re.compile(r"\d\"?[\t;,| ] *\"?-?[\d.]+\"?[\t;,| ] *\"?-?\d")
_RULE = re.compile(r"[#%]?[-=_+|\s]*[-=_]{3}[-=_+|\s]*")
_HEIGHT = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?(m)?")
_ROWS_SEEN = 60
_MOST_LINES = 5  # That a header may have below its names.

Known = Callable[[str], bool]


@dataclass(frozen=True)
class Header:
    """`line` has the names and the rows start at `body`, both counted from 0. `score` counts the
    names that are known.

    Lines below the names may give each column its unit, its height in metres, and `details` such
    as `Avg` or `Std`.
    """

    names: list[str]
    units: list[str | None]
    separator: str
    line: int
    body: int
    score: int
    heights: list[float | None]
    details: list[str]

    @property
    def columns(self) -> tuple[object, ...]:
        """Equal for two headers that say the same."""
        return self.separator, *self.names, *self.units, *self.heights, *self.details


def find_header(lines: list[str], known: Known) -> Header:
    """The header is the line that has the most names for which `known` is true. Where files were
    joined, it is that of the first."""
    lines, is_known = lines[:PREAMBLE_LINES], cache(known)
    header = _best_header(_until_the_rows(lines) or [""], is_known)
    if header.score <= 0 and len(lines) > _ROWS_SEEN:
        # A preamble may number its lines, or the file may start in the middle of a table.
        later = _best_header(lines, is_known)
        header = later if later.score > 0 else header
    return header


def header_at(lines: list[str], line: int, separator: str, known: Known) -> Header:
    """The header whose names are in that `line`."""
    below = [i for i in range(line + 1, min(line + 20, len(lines))) if lines[i].strip(' \t",;')]
    cells = _names(lines[line], separator, [lines[i] for i in below])
    names, units = (list(part) for part in zip(*map(split_header, cells), strict=True))
    heights: list[float | None] = [None] * len(names)
    details, last, has_units = [""] * len(names), line, False
    for i, following in zip(below[:_MOST_LINES], [*below[1:], line], strict=False):
        row = (split(lines[i].lstrip("#%"), separator) + [""] * len(names))[: len(names)]
        next_row = split(lines[following], separator)
        if _RULE.fullmatch(lines[i]):
            pass
        elif not has_units and (stated := units_row(lines[i], separator)):
            has_units = True
            if separator == SPACES and len(stated) < len(names):
                stated = _under_their_names(stated, lines[i], lines[line], len(names))
            for column, unit in enumerate(stated[: len(names)]):
                if unit and not is_unit(units[column] or ""):
                    names[column], units[column] = cells[column], unit
        elif not any(heights) and (found := _heights(row, names, has_units, next_row)):
            heights = found
        elif re.match(r"(?i)scal(e|ing)|multiplier", row[0]):
            details = [f"{detail} scale {cell}" for detail, cell in zip(details, row, strict=True)]
        elif lines[i] != lines[line] and _is_wordy(row, separator):
            details = [f"{above} {cell}".strip() for above, cell in zip(details, row, strict=True)]
        else:
            break
        last = i
    score = sum(known(split_header(cell)[0]) for cell in cells)
    return Header(names, units, separator, line, last + 1, score, heights, details)


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip() for cell in cells]
    except (csv.Error, StopIteration):
        return []


def count_numbers(cells: list[str]) -> int:
    return sum(map(bool, map(NUMBER.fullmatch, cells)))


def units_row(line: str, separator: str) -> list[str | None]:
    """Each column's unit, or nothing if the line is no row of units."""
    line = line.lstrip("#%") if separator == SPACES or line[:2] != f"%{separator}" else line
    cells = split(line, separator)
    if separator == SPACES and not _BRACKETS.sub("", line).strip():
        cells = _BRACKETS.findall(line)
    cells = [cell.strip("()[] ") for cell in cells]
    words = [cell for cell in cells if cell not in ("-", "1")]
    if any(NUMBER.fullmatch(c) or _DATE.search(c) for c in words if " since " not in c):
        return []
    is_units = any(is_unit(cell) and cell != "MM" for cell in words)
    return [cell or None for cell in cells] if is_units else []


def _best_header(lines: list[str], known: Known) -> Header:
    filled = [i for i, line in enumerate(lines) if line.strip(' \t",;')] or [0]
    cells_of = cache(split)

    @cache
    def has_number(line: str, separator: str) -> bool:
        return any(map(NUMBER.fullmatch, cells_of(line, separator)))

    def is_split_by(line: int, separator: str) -> bool:
        below = [len(cells_of(row, separator)) for row in lines[line + 1 : line + 6]]
        return separator in lines[line] and len(cells_of(lines[line], separator)) in below

    def rank(place: int, separator: str) -> tuple[int, int, int]:
        below = [lines[i] for i in filled[place + 1 : place + 11]]
        cells = _names(lines[filled[place]], separator, below)
        numbers = count_numbers(cells)
        is_numeric = numbers and (numbers > len(cells) - 2 or separator == SPACES)
        if is_numeric or not any(has_number(row, separator) for row in below):
            return -1, 0, 0
        if separator == SPACES and any(is_split_by(filled[place], mark) for mark in "\t;,|"):
            return -1, 0, 0  # Or a name such as `Date & Time Stamp` would count as several.
        names = (cell for cell in cells if not (NUMBER.fullmatch(cell) or _DATE.match(cell, 3)))
        score = sum(known(split_header(name)[0]) for name in names)
        # Only the names of a spectrum's bins are numbers, and they stand beside known names.
        if numbers and score < 2:
            return -1, 0, 0
        rows = [cells_of(row, separator) for row in below]
        # Without a known name, the best guess lets the caller say which columns there are.
        fits = any(len(row) >= len(cells) for row in rows)
        # A title's words may be known names too, but the rows below do not line up with them.
        lines_up = any(_lines_up(row, cells, separator) for row in rows)
        return score * lines_up, fits * len(cells), place

    ranks = {trial: rank(*trial) for trial in product(range(len(filled)), SEPARATORS)}
    place, separator = max(ranks, key=ranks.__getitem__)
    best, score = header_at(lines, filled[place], separator, known), ranks[place, separator][0]
    for (earlier, mark), (earlier_score, *_) in ranks.items():
        if earlier >= place or 2 * earlier_score < score or earlier_score < 0:
            continue
        other = header_at(lines, filled[earlier], mark, known)
        rows = [cells_of(row, mark) for row in lines[other.body : best.line][:2]]
        is_table = earlier_score > 1 and len(rows) == 2 and abs(len(rows[0]) - len(rows[1])) < 2
        is_table = is_table and all(_lines_up(row, other.names, mark) for row in rows)
        if other.names == best.names or is_table:
            return other
    return replace(best, score=score)


def _lines_up(row: list[str], names: list[str], separator: str) -> bool:
    """A sentence has numbers too, but few among its words."""
    numbers = sum(bool(STARTS_WITH_NUMBER.match(cell) or cell == "MM") for cell in row)
    is_prose = separator == SPACES and 4 * numbers < len(row)
    return 2 * len(row) > len(names) and any(map(NUMBER.fullmatch, row)) and not is_prose


def _until_the_rows(lines: list[str]) -> list[str]:
    """A header seldom comes after many lines that start with a number, or hold several."""
    run = 0
    for index, line in enumerate(lines):
        run = run + 1 if STARTS_WITH_NUMBER.match(line) or _NUMBERS.search(line) else 0
        if run == _ROWS_SEEN:
            return lines[:index]
    return lines


def _names(line: str, separator: str, below: list[str]) -> list[str]:
    line = line.lstrip(" ").lstrip("#%")
    cells = _WORD.findall(line) if separator == SPACES else split(line, separator)
    if separator == SPACES and below and len(cells) > (width := len(below[-1].split())):
        # Names with a space in them stand further apart. A date and a time may share a name.
        apart = re.split(r"\s{2,}", line.strip())
        cells = apart if width - (":" in below[-1]) <= len(apart) <= width else cells
    while cells and not cells[-1]:
        cells.pop()
    return [re.sub(r"^(#+|%(?=\w))", "", cell.strip('"')) for cell in cells] or [""]


def _under_their_names(
    units: list[str | None], line: str, header: str, width: int
) -> list[str | None]:
    """Between spaces, only its place shows which column a unit belongs to if some have none."""
    words = (re.finditer(r"[^\s#%]\S*", text.expandtabs()) for text in (line, header))
    middles, names = ([(word.start() + word.end()) / 2 for word in found] for found in words)
    if len(middles) != len(units) or len(names) != width:
        return units
    places = [min(range(width), key=lambda i: abs(names[i] - middle)) for middle in middles]
    under = dict(zip(places, units, strict=True))
    is_aligned = len(under) == len(units) and "  " in line
    return list(map(under.get, range(width))) if is_aligned else units


def _is_wordy(row: list[str], separator: str) -> bool:
    """Whether the cells describe their columns, and are neither values nor a sentence."""
    filled = [cell for cell in row if not MISSING.fullmatch(cell)]
    if any(NUMBER.fullmatch(cell) or _DATE.search(cell) for cell in filled):
        return False
    if separator == SPACES:
        return len(filled) == len(row)
    return any(cell in filled for cell in row[1:])


def _heights(
    row: list[str], names: list[str], has_units: bool, following: list[str]
) -> list[float | None]:
    """Each column's height, or nothing if the row holds values."""
    above_words = following and re.match(r"(?i)[a-z]", following[0])
    is_labelled = bool(re.match(r"(?i)(height|altitude|level|z)\b", row[0])) and not above_words
    cells = [""] * is_labelled + row[is_labelled:]
    found = [_HEIGHT.fullmatch(cell) for cell in cells if cell.strip("-")]
    if not found or not all(found):
        return []
    matches = map(_HEIGHT.fullmatch, cells)
    heights = [float(match[1].replace(",", ".")) if match else None for match in matches]
    given = [height for height in heights if height is not None]
    # Bare numbers are heights where they alone tell equal names apart, or are all the same.
    tells_apart = len(set(names)) < len(names) == len(set(zip(names, heights, strict=True)))
    is_one_level = has_units and len(given) > 2 and len(set(given)) == 1 < len(set(following))
    in_metres = all(match and match[2] for match in found) and not "".join(following).endswith("m")
    is_plain = is_labelled or in_metres
    repeats = 2 * len(set(given)) <= len(given) + 2 and min(given) > 0
    is_whole = all(height % 0.5 == 0 for height in given)
    if is_plain or (max(given) >= 10 and (is_one_level or (tells_apart and repeats and is_whole))):
        return [height or None for height in heights]
    return []
