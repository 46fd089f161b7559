"""Values and tables of an OpenFAST input file, found by name and never by line number."""

import re
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.decoding import read_text

MAX_BYTES = 50_000_000
_TOKEN = re.compile(r"""@?"[^"]*"|'[^']*'|[^\s,]+""")


def _number(token: str) -> float | None:
    try:
        return float(token.lower().replace("d", "e"))
    except ValueError:
        return None


class InputFile:
    """One file of a deck, whose lines read `value... Key - description`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines = [
            [token.strip("\"'") for token in _TOKEN.findall(line)]
            for line in read_text(path, MAX_BYTES).split("\n")
            if line.strip() and not line.lstrip().startswith("!")
        ]

    def _find(self, keys: tuple[str, ...]) -> tuple[int, list[str]]:
        """The first line with one of `keys` (releases rename them), and the values before it."""
        wanted = {key.lower() for key in keys}
        for index, tokens in enumerate(self._lines):
            words = (i for i in range(1, len(tokens)) if _number(tokens[i]) is None)
            position = next(words, None)
            if position and tokens[position].lower() in wanted:
                return index, tokens[:position]
        raise InputError(f"{self.path} has no line for {keys[0]}. Is it the right kind of file?")

    def text(self, *keys: str) -> str:
        return self._find(keys)[1][0]

    def flag(self, *keys: str) -> bool:
        return self.text(*keys).strip(".").lower().startswith("t")

    def numbers(self, *keys: str) -> list[float]:
        return self.to_numbers(self._find(keys)[1], keys[0]).tolist()

    def number(self, *keys: str) -> float:
        return self.numbers(*keys)[0]

    def sibling(self, name: str) -> "InputFile":
        """Another file of the deck, named relative to this one."""
        return InputFile(self.path.parent / name.replace("\\", "/"))

    def linked(self, *keys: str) -> "InputFile":
        """The file that a key names."""
        return self.sibling(self.text(*keys))

    def rows(self, count: int, *keys: str, skip: int = 1) -> list[list[str]]:
        """`count` lines, from `skip` lines below a key."""
        start = self._find(keys)[0] + skip
        return self._lines[start : start + count]

    def table(self, first_column: str, count: int, having: str = "") -> "Table":
        """`count` rows under the header that starts with `first_column` and its line of units.

        `having` names another column, to tell apart tables that start alike.
        """
        for index, tokens in enumerate(self._lines):
            names = [token.lower() for token in tokens]
            if names[:1] == [first_column.lower()] and (not having or having.lower() in names):
                rows = self._lines[index + 2 : index + 2 + count]
                if len(rows) == count:
                    return Table(self, tokens, rows)
        raise InputError(f"{self.path} has no table of {count} rows headed {first_column}.")

    def to_numbers(self, tokens: list[str], name: str) -> Floats:
        values = [_number(token) for token in tokens]
        if None in values:
            raise InputError(f"{self.path}: {name} must be numeric, but is {' '.join(tokens)}.")
        return np.array(values, dtype=float)


class Table:
    """Columns by their header."""

    def __init__(self, file: InputFile, header: list[str], rows: list[list[str]]) -> None:
        self._file, self._header, self._rows = file, [name.lower() for name in header], rows

    def words(self, name: str) -> list[str]:
        if name.lower() not in self._header:
            raise InputError(f"{self._file.path} has no column {name}.")
        index = self._header.index(name.lower())
        return [row[index] if index < len(row) else "" for row in self._rows]

    def __getitem__(self, name: str) -> Floats:
        return self._file.to_numbers(self.words(name), name)
