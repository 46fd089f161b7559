"""A file's lines sorted into rows under their headers, and lines that are left out and counted.

Files that were joined, and printouts in pages, have a header for each block of rows.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from mudline.arrays import Indices
from mudline.errors import InputError
from mudline.text import ledger as reasons
from mudline.text.headers import (
    MISSING,
    NUMBER,
    SEPARATORS,
    SPACES,
    STARTS_WITH_NUMBER,
    Header,
    Known,
    count_numbers,
    find_header,
    header_at,
    split,
    units_row,
)
from mudline.text.ledger import Ledger
from mudline.units import is_unit

# A spreadsheet's error value, such as #N/A, is a cell and starts no comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%(\s|$))")
_SUMMARY = re.compile(
    r"""[\s"',;]*(grand |overall )?(totals?|sum|summe|means?|average|avg|median|min(imum)?"""
    r"""|max(imum)?|std\.? ?(dev)?|stdev|standard deviation|count|all)\.?[\s:"']*([\t,;| ]|$)""",
    re.IGNORECASE,
)
_NUMBER_IN_A_CELL = re.compile(r'[\t;,| ]"?-?\d+\.?\d*"?(?:[\t;,| ]|$)')
_HEADLESS_ROWS = 5
_MOST_BREAKS = 20  # In one cell.


@dataclass(frozen=True)
class Block:
    """A header, the lines above it, and the number of the `line` that has its names."""

    header: Header
    preamble: list[str]
    line: int


@dataclass(frozen=True)
class Rows:
    """Rows of one block and the numbers of their `lines`. The last of a file may be `unended`."""

    block: Block
    texts: list[str]
    lines: Indices
    unended: bool


def rows_of(path: Path, pieces: Iterable[str], known: Known, ledger: Ledger) -> Iterator[Rows]:
    """The rows in `pieces` of whole lines. `ledger` is complete once the last has been taken."""
    groups = map(_lines_of, pieces)
    head = next(groups, [""])
    sorter = _Sorter(path, head, cache(known), ledger)
    first = sorter.block.header.body + 1
    held: list[str] = []
    piece: list[str] | None = head[first - 1 :]
    while piece is not None:
        following = next(groups, None)
        is_ended = not piece or not piece[-1]
        lines = held + (piece[:-1] if is_ended else piece)
        cut = len(lines) if following is None else sorter.safe_cut(lines)
        yield from sorter.sort(lines[:cut], first, unended=following is None and not is_ended)
        held, first, piece = lines[cut:], first + cut, following
    sorter.close()


def _lines_of(piece: str) -> list[str]:
    """A quoted cell with line breaks goes on its first line, and leaves the others blank."""
    lines = piece.replace("\xa0", " ").split("\n")
    opened = [i for i, line in enumerate(lines) if line.count('"') % 2] if '"' in piece else []
    for first, last in pairwise(opened):
        if lines[first] and last - first < _MOST_BREAKS:
            joined = " ".join(lines[first : last + 1])
            end = len(joined) - len(lines[last].split('"', 1)[1])
            inside = joined[lines[first].rindex('"') : end]
            if not _NUMBER_IN_A_CELL.search(inside.replace(" ", "_")):
                lines[first : last + 1] = [joined] + [""] * (last - first)
    return lines


def _count(units: list[str | None]) -> int:
    return sum(map(is_unit, filter(None, units)))


class _Sorter:
    def __init__(self, path: Path, head: list[str], known: Known, ledger: Ledger) -> None:
        header = find_header(head, known)
        if header.score < 0 and STARTS_WITH_NUMBER.match(head[0]):
            raise InputError(
                f"{path} has no header, so nothing says what its columns hold. Add a line of names "
                "above the rows, with each unit in brackets."
            )
        self._known, self._ledger, self._first = known, ledger, header
        self._opening, self._texts, self._last_row = head[0], dict[int, str](), 0
        self._top = head[: header.line]
        self._seen = {head[header.line]: header}
        self._enter(Block(header, self._top, header.line + 1), head)
        self._pattern = [self._looks_like_a_row(line) for line in self._top]
        numbered = (i for i, line in enumerate(self._top) if STARTS_WITH_NUMBER.match(line))
        headless = [i for i in numbered if _NUMBER_IN_A_CELL.search(self._top[i])]
        count = len(headless) * (len(headless) >= _HEADLESS_ROWS)
        ledger.skip(reasons.PREAMBLE, 1, header.line - count)
        ledger.skip(reasons.HEADER, header.line + 1, header.body - header.line)
        ledger.skip(reasons.HEADLESS, min(headless, default=0) + 1, count)

    def safe_cut(self, lines: list[str]) -> int:
        """A place near the end that parts no header from the lines above or below it."""
        reach = self._first.body + 10
        for cut in range(len(lines) - reach, max(reach, len(lines) - 20 * reach), -5):
            if all(map(self._looks_like_a_row, lines[cut - 5 : cut + 5])):
                return cut
        return max(0, len(lines) - reach)

    def sort(self, lines: list[str], first: int, *, unended: bool) -> Iterator[Rows]:
        lines, numbers = self._unglued(lines, first)
        start, left_out = 0, dict[int, str]()

        def rows_before(end: int) -> Iterator[Rows]:
            gone = [i for i in left_out if i < end]
            for i in gone:
                if left_out[i] == reasons.TEXT:
                    self._texts[int(numbers[i])] = lines[i]
                else:
                    self._ledger.skip(left_out[i], int(numbers[i]))
            kept = np.delete(np.arange(start, end), np.array(gone, dtype=int) - start)
            if len(kept):
                self._ledger.read += len(kept)
                self._last_row = int(numbers[kept[-1]])
                texts = [lines[i] for i in kept] if gone else lines[start:end]
                yield Rows(self.block, texts, numbers[kept], unended and kept[-1] == len(lines) - 1)

        for i in self._suspects(lines):
            if i < start:
                continue
            if not (header := self._header_in(lines, i)):
                if reason := self._reason(lines[i]):
                    left_out[i] = reason
                continue
            top = self._top_of_preamble(lines, i, start)
            yield from rows_before(top)
            repeated = np.setdiff1d(numbers[top : header.body], self._last_row)
            self._ledger.skip(reasons.REPEATED, int(numbers[top]), len(repeated))
            preamble = self._preamble_of(header, lines[top:i])
            self._seen.setdefault(lines[i], header)
            self._enter(Block(header, preamble, int(numbers[i])), lines)
            start, left_out = header.body, {}
        yield from rows_before(len(lines))

    def close(self) -> None:
        for line in self._texts:
            self._ledger.skip(reasons.FOOTER if line > self._last_row else reasons.TEXT, line)
        self._ledger.footer = [text for line, text in self._texts.items() if line > self._last_row]

    def _enter(self, block: Block, lines: list[str]) -> None:
        """The block's first rows show what a row looks like."""
        self.block, header = block, block.header
        rows = [split(row, header.separator) for row in lines[header.body : header.body + 9]]
        rows = [row for row in rows if any(map(NUMBER.fullmatch, row))]
        self._numbers = min(map(count_numbers, rows), default=0)
        self._numbered = 2 * sum(bool(STARTS_WITH_NUMBER.match(row[0])) for row in rows) > len(rows)
        # Rows start with a digit, or often all with one station's name.
        names = {row[0] for row in rows} - {"", header.names[0]}
        station = [name + header.separator for name in names if len(names) == 1 < len(rows)]
        self._starts = (*"0123456789", *station)

    def _preamble_of(self, header: Header, above: list[str]) -> list[str]:
        """What the file states at its top still holds below a page's title."""
        if header.names != self._first.names:
            return above
        if not any(map(str.strip, above)) and header.names == self.block.header.names:
            return self.block.preamble
        return above if len(above) >= len(self._top) > 1 else [*above, *self._top]

    def _unglued(self, lines: list[str], first: int) -> tuple[list[str], Indices]:
        """A file without a last line end has the next one's first line joined to its last row."""
        numbers, opening = np.arange(first, first + len(lines)), self._opening
        if len(opening.strip(' \t",;')) < 6 or STARTS_WITH_NUMBER.match(opening):
            return lines, numbers
        glued = [i for i, line in enumerate(lines) if opening in line]
        glued = [i for i in glued if lines[i].endswith(opening) and lines[i] != opening]
        glued = [i for i in glued if self._looks_like_a_row(lines[i].removesuffix(opening))]
        for i in reversed(glued):
            lines[i : i + 1] = lines[i].removesuffix(opening), opening
        return lines, np.insert(numbers, glued, numbers[glued]) if glued else numbers

    def _suspects(self, lines: list[str]) -> list[int]:
        """The few lines that are not plainly rows."""
        if any(map(STARTS_WITH_NUMBER.match, self._seen)):
            found = [i for i, line in enumerate(lines) if not _NUMBER_IN_A_CELL.search(line)]
            found += [i for i, line in enumerate(lines) if line in self._seen or line[:1] > "9"]
            return sorted(set(found))
        found = [i for i, line in enumerate(lines) if not line.startswith(self._starts)]
        found = [i for i in found if not STARTS_WITH_NUMBER.match(lines[i])]
        if self._numbered or self.block.header.separator == SPACES:
            return found
        number = r"-?\d+\.?\d*(?:[eE][-+]?\d+)?(?: ?%)?"
        has_number = re.compile(rf'[{self.block.header.separator}] *"?{number}"? *(?:[\t;,|]|$)')
        numbered = {i for i in found if has_number.search(lines[i]) and "#" not in lines[i]}
        return [i for i in found if i not in numbered or _SUMMARY.match(lines[i])]

    def _header_in(self, lines: list[str], i: int) -> Header | None:
        line, current = lines[i], self.block.header
        if earlier := self._seen.get(line):
            header = header_at(lines, i, earlier.separator, self._known)
            is_bare = header.body == i + 1  # A page may repeat the names without the units.
            return replace(earlier, line=i, body=i + 1) if is_bare else header
        if not line.strip(' \t",;') or _NUMBER_IN_A_CELL.search(line.replace(" ", "")):
            return None
        units = units_row(line, current.separator)
        if len(units) == len(current.names) and 0 < _count(current.units) <= 2 * _count(units):
            return replace(current, units=units, line=i, body=i + 1)
        for separator in sorted(SEPARATORS, key=lambda mark: mark != current.separator):
            if separator in line and not any(map(NUMBER.fullmatch, split(line, separator))):
                header = header_at(lines, i, separator, self._known)
                below = split(lines[header.body], separator) if header.body < len(lines) else []
                is_table = len(below) >= len(header.names) - 1 > 0 and count_numbers(below) > 0
                if header.names == current.names or (is_table and self._is_named(header, lines)):
                    return header
        return None

    def _is_named(self, header: Header, lines: list[str]) -> bool:
        """Rows below unknown names must not be read under the names above them either."""
        if header.score >= max(1, min(2, self._first.score)):
            return True
        rows = lines[header.body : header.body + 2]
        names = {name for name in header.names if not MISSING.fullmatch(name)}
        fits = [len(split(row, header.separator)) for row in rows] == [len(names)] * 2
        is_new = header.separator != SPACES and lines[header.line] not in self._top
        return fits and is_new and len(names) > 2

    def _reason(self, line: str) -> str | None:
        """Why a line is no row, or None if it is one."""
        header = self.block.header
        if not line.strip(' \t"' + header.separator):
            return reasons.BLANK
        if _COMMENT.match(line):
            return reasons.COMMENT
        cells = [cell for cell in split(line, header.separator) if not MISSING.fullmatch(cell)]
        numbers = count_numbers(cells)
        if not cells or STARTS_WITH_NUMBER.match(cells[0]):
            return None
        if numbers and _SUMMARY.match(line):
            return reasons.SUMMARY
        if self._numbered:
            is_row = 2 * numbers > self._numbers and len(cells) <= len(header.names) + 1
        elif header.separator == SPACES:
            is_row = 2 * numbers > self._numbers or len(cells) == 1 < len(line.split())
        else:
            is_row = header.separator in line and (len(cells) > 1 or " " not in cells[0])
        return None if is_row else reasons.TEXT

    def _looks_like_a_row(self, line: str) -> bool:
        header = self.block.header
        cells = split(line.rstrip(header.separator), header.separator)
        is_like = bool(STARTS_WITH_NUMBER.match(line)) or not self._numbered
        width = len(split(line, header.separator))
        fits = 2 * width > len(header.names) >= len(cells) - (header.separator == SPACES) * 2
        return is_like and fits and 2 * count_numbers(cells) > self._numbers

    def _top_of_preamble(self, lines: list[str], names: int, start: int) -> int:
        """A later preamble is like the first, or else is the text straight above the names."""
        top = names - len(self._pattern)
        above = map(self._looks_like_a_row, lines[top:names])
        is_like_first = top >= start and self._pattern == list(above)
        if not is_like_first or all(self._pattern):
            top = names
        while top > start and not STARTS_WITH_NUMBER.match(line := lines[top - 1]):
            if self._looks_like_a_row(line) or (self._reason(line) is None and not self._pattern):
                break
            top -= 1
        return top
