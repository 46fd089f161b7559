"""Rows of numbers in fields of a fixed width, of which only the wanted columns are converted.

Solvers write their text so, and a study reads a few of its hundreds of columns. Text that is in any
way irregular is left to `rows`, which says what is wrong with it.
"""

import re
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.outputs.raw import file_bytes
from mudline.outputs.rows import fortran_number
from mudline.text.ledger import BLANK, Ledger
from mudline.text.tables import MAX_BYTES

_FIELD = re.compile(rb"[^ \t\r\n]+")
_SPACE = ord(" ")


class AlignedRows:
    """`characters` is (row, place), and the fields end at the places `ends`."""

    def __init__(self, characters: np.ndarray, ends: list[int], blank_lines: int) -> None:
        self._characters, self._fields = characters, list(pairwise([0, *ends]))
        self._blank_lines = blank_lines
        self.count, self.width = len(characters), len(ends)
        self.first_column = self.column(0)

    @classmethod
    def find(cls, content: bytes, start: int = 0) -> Self | None:
        """The lines of `content` from the byte `start` on, if each starts with a number and has its
        fields end where the first line's do. Only blank lines may follow them."""
        length = content.find(b"\n", start) + 1 - start
        if length < 2:
            return None
        count = (len(content) - start) // length
        rest = content[start + count * length :]
        ends = [field.end() for field in _FIELD.finditer(content[start : start + length])]
        if rest.strip(b"\r\n") or not ends:
            return None
        characters = np.frombuffer(content, np.uint8, count * length, start).reshape(count, length)
        gaps = [*ends[:-1], *range(ends[-1], length)]
        is_aligned = (
            characters.take(gaps, axis=1) == characters[0, gaps]
        ).all() and characters.take(np.subtract(ends, 1), axis=1).min() > _SPACE
        rows = cls(characters, ends, rest.count(b"\n")) if is_aligned else None
        return rows if rows and np.isfinite(rows.first_column).all() else None

    def column(self, index: int, rows: slice = slice(None)) -> Floats:
        """NaN for a field that holds no number."""
        start, end = self._fields[index]
        words = np.ascontiguousarray(self._characters[rows, start:end]).view(f"S{end - start}")
        listed = words.ravel().tolist()
        try:
            return np.fromiter(map(float, listed), float, len(listed))
        except ValueError:
            return np.array([fortran_number(word.decode("latin-1").strip()) for word in listed])

    def enter(self, ledger: Ledger) -> None:
        """Account for these lines, which follow those that the `ledger` has."""
        ledger.read += self.count
        ledger.skip(BLANK, ledger.total + 1, self._blank_lines)


def text_bytes(path: Path) -> bytes:
    """Nothing for a file over the limit on text, which `read_text` refuses."""
    return file_bytes(path) if path.is_file() and path.stat().st_size <= MAX_BYTES else b""
