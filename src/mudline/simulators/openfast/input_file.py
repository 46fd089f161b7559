"""Values and tables of an OpenFAST input file, found by name and never by line number."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.decoding import read_text

MAX_BYTES = 50_000_000
_TOKEN = re.compile(r"""@?"[^"]*"|'[^']*'|[^\s,]+""")
# Most of a deck's lines are rows of tables. They hold no key or name, and need no closer look.
ONLY_NUMBERS = re.compile(r"(?:\s*+[-+]?\d++(?:\.\d*+(?:[eE][-+]?\d++)?)?(?!\S))++\s*")
END_OF_OUTPUTS = re.compile(r"""\s*["']?END\b""", re.IGNORECASE)
_COUNT = re.compile(r"n[a-z]{3,}")  # The label of the next table's number of rows.
_OUTPUTS = re.compile(r"OutList|^\s*[-=]{3,}", re.IGNORECASE)


@lru_cache(maxsize=8192)
def plain(label: str) -> str:
    """A label without what decks spell as they like: `BldFile(1)` is `bldfile1`."""
    return re.sub(r"[()\[\]]|-+$", "", label.lower())


def _number(token: str) -> float | None:
    try:
        return float(token.lower().replace("d", "e"))
    except ValueError:
        return None


@lru_cache(maxsize=256)  # By content, as a study opens its deck several times.
def _parse(text: str) -> tuple[list[int], list[list[str]], dict[str, tuple[int, int]]]:
    """The numbers and the tokens of the lines that are no comments, and each key's place there."""
    numbers: list[int] = []
    lines: list[list[str]] = []
    keys: dict[str, tuple[int, int]] = {}
    for number, line in enumerate(text.split("\n")):
        if line.strip()[:1] in ("", "!"):
            continue
        tokens = [token.strip("\"'") for token in _TOKEN.findall(line)]
        words = (i for i, word in enumerate(tokens) if i and word != "!" and _number(word) is None)
        # The second line is a free title, unless the file has none, as those of springs do not.
        is_title = number < 2 and _number(tokens[0] if tokens else "") is None
        if (position := next(words, None)) and not is_title:
            keys.setdefault(tokens[position].lower(), (len(lines), position))
        numbers.append(number)
        lines.append(tokens)
    return numbers, lines, keys


class InputFile:
    """One file of a deck, whose lines read `value... Key - description`."""

    def __init__(self, path: Path) -> None:
        text = read_text(path, MAX_BYTES)
        self.path, self.raw = path, text.split("\n")
        self._numbers, self._lines, self._keys = _parse(text)
        self._places = {plain(key): place for key, place in reversed(self._keys.items())}

    def _find(self, keys: tuple[str, ...]) -> tuple[int, list[str]]:
        """The first line with one of `keys` (releases rename them), and the values before it."""
        for key in keys:
            if self.has(key):
                index, position = self._places[plain(key)]
                return index, [token for token in self._lines[index][:position] if token != "!"]
        raise InputError(
            f"{self.path} has no line for {keys[0]}. Is it the right kind of file, and of "
            "OpenFAST 3.5, 4 or 5?"
        )

    @property
    def keys(self) -> list[str]:
        """In lower case."""
        return list(self._keys)

    @property
    def filled_lines(self) -> list[int]:
        """The lines in `raw` that are neither blank nor comments."""
        return self._numbers

    def line_of(self, row: list[str]) -> int:
        """The line in `raw` that a row of one of its tables is from."""
        return next(n for n, own in zip(self._numbers, self._lines, strict=True) if own is row)

    def has(self, key: str) -> bool:
        return plain(key) in self._places

    def is_number(self, key: str) -> bool:
        return self.has(key) and _number(self.text(key)) is not None

    def locate(self, key: str) -> tuple[int, int]:
        """The line in `raw` that has a key, and the column at which the key starts."""
        index = self._find((key,))[0]
        line = self._numbers[index]
        return line, list(_TOKEN.finditer(self.raw[line]))[self._places[plain(key)][1]].start()

    def end_of_outputs(self) -> int | None:
        """The line in `raw` that closes the module's list of output channels."""
        ends = (i for i, line in enumerate(self.raw) if i > 1 and END_OF_OUTPUTS.match(line))
        return next(ends, None)

    def outputs(self) -> set[str]:
        """The channels in that list, in lower case."""
        names: set[str] = set()
        for line in reversed(self.raw[: self.end_of_outputs() or 0]):
            if _OUTPUTS.search(line) and not line.lstrip().startswith('"'):
                break
            if line.strip()[:1] not in ("", "!") and (first := _TOKEN.search(line)):
                names |= set(re.split(r"[\s,;]+", first[0].strip("\"'").lower()))
        return names

    def resolve(self, name: str) -> Path:
        """The path of a file that this one names."""
        return Path(os.path.normpath(self.path.parent / name.replace("\\", "/")))

    def text(self, *keys: str) -> str:
        return self._find(keys)[1][0]

    def words(self, *keys: str) -> list[str]:
        """All values before a key."""
        return self._find(keys)[1]

    def flag(self, *keys: str) -> bool:
        return self.text(*keys).strip(".").lower().startswith("t")

    def numbers(self, *keys: str) -> list[float]:
        return self.to_numbers(self._find(keys)[1], keys[0]).tolist()

    def number(self, *keys: str) -> float:
        return self.numbers(*keys)[0]

    def get(self, key: str) -> float:
        """The number of a key that only some releases have, and zero in the others."""
        return self.number(key) if self.has(key) else 0.0

    def sibling(self, name: str) -> "InputFile":
        """Another file of the deck, named relative to this one."""
        return InputFile(self.resolve(name))

    def linked(self, *keys: str) -> "InputFile":
        """The file that a key names."""
        return self.sibling(self.text(*keys))

    def rows(self, count: int, *keys: str, skip: int = 1) -> list[list[str]]:
        """`count` lines, from `skip` lines below a key."""
        start = self._find(keys)[0] + skip
        return self._lines[start : start + count]

    def numeric_rows(self, count: int, *keys: str) -> tuple[list[str], list[list[str]]]:
        """The heading of the table below a key, and up to `count` lines that start with a number.

        The heading is the last line but one above the first of them, as the last has the units.
        """
        start = self._find(keys)[0] + 1
        counts = (place for key, place in self._keys.items() if _COUNT.fullmatch(key))
        of_keys = {index for index, position in counts if position == 1}
        found: list[int] = []
        for index in range(start, len(self._lines)):
            if len(found) == count or (index in of_keys and self._lines[index][0].isdigit()):
                break
            if self._lines[index] and _number(self._lines[index][0]) is not None:
                found.append(index)
        heading = self._lines[max(found[0] - 2, start)] if found else []
        return heading, [self._lines[index] for index in found]

    def to_numbers(self, tokens: list[str], name: str) -> Floats:
        values = [_number(token) for token in tokens]
        if None in values:
            raise InputError(f"{self.path}: {name} must be numeric, but is {' '.join(tokens)}.")
        return np.array(values, dtype=float)


class Table:
    """Columns by name."""

    def __init__(self, file: InputFile, header: list[str], rows: list[list[str]]) -> None:
        self._file, self.header, self.rows = file, [name.lower() for name in header], rows

    def has(self, name: str) -> bool:
        return name.lower() in self.header

    def words(self, name: str) -> list[str]:
        if not self.has(name):
            raise InputError(f"{self._file.path} has no column {name}.")
        index = self.header.index(name.lower())
        return [row[index] if index < len(row) else "" for row in self.rows]

    def __getitem__(self, name: str) -> Floats:
        return self._file.to_numbers(self.words(name), name)


class Edits:
    """Changes to a file, by key. Every other line stays as it is."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self._lines = list(file.raw)
        self._outputs: list[str] = []
        self._removed = set[int]()

    def set(self, **values: float | str) -> None:
        for key, value in values.items():
            line, column = self.file.locate(key)
            word = value if isinstance(value, str) else f"{value:.12g}"
            old = self.file.text(key)
            self._lines[line] = self.file.raw[line]
            if word.strip('"') != old and (isinstance(value, str) or value != _number(old)):
                # ROSCO's and the aerofoils' labels stand behind a comment sign.
                before = self.file.raw[line][:column].rstrip()
                start = len(before) - 1 if before.endswith("!") else column
                self._lines[line] = f"{word:<{start - 1}} {self.file.raw[line][start:]}"

    def set_list(self, count: str, key: str, values: list[int]) -> None:
        """Replace the list `key`, whose line follows that of its `count` and may hold no value."""
        self.set(**{count: len(values)})
        line = next(i for i in self.file.filled_lines if i > self.file.locate(count)[0])
        start = self.file.raw[line].lower().find(key.lower())
        label = self.file.raw[line][start:] if start >= 0 else key
        self._lines[line] = f"{', '.join(map(str, values))}   {label}"

    def set_rows(self, key: str, rows: list[str]) -> None:
        """Replace the table that `key` counts, which has two lines of headings."""
        start = self.file.locate(key)[0] + 3
        filled = (i for i in self.file.filled_lines if i >= start)
        for line in islice(filled, int(self.file.number(key))):
            self._removed.add(line)
        self._lines[start - 1] = "\n".join([self.file.raw[start - 1], *rows])
        self.set(**{key: len(rows)})

    def has_set(self, key: str) -> bool:
        """Whether the key's value is no longer the file's."""
        line = self.file.locate(key)[0]
        return self._lines[line] != self.file.raw[line]

    def scale(self, start: str, factor: float) -> Self:
        """Multiply the value of every key that starts so."""
        similar = (key for key in self.file.keys if plain(key).startswith(plain(start)))
        keys = list(filter(self.file.is_number, similar))
        if not keys:
            raise InputError(f"{self.file.path} has no line such as `2.5e9 {start}xx`.")
        if key := next(filter(self.has_set, keys), None):
            raise InputError(f"{self.file.path}: {key} is set by each case, and cannot be scaled.")
        self.set(**{key: factor * self.file.number(key) for key in keys})
        return self

    def scale_words(self, line: int, columns: Iterable[int], factor: float) -> None:
        """Multiply the numbers at these places of a line in the file's `raw`."""
        text, words = self._lines[line], list(_TOKEN.finditer(self._lines[line]))
        for word in (words[i] for i in sorted(columns, reverse=True) if i < len(words)):
            if (value := _number(word[0])) is not None:
                text = f"{text[: word.start()]}{factor * value:.10g}{text[word.end() :]}"
        self._lines[line] = text

    def add_output(self, channel: str, *, quoted: bool) -> None:
        if self.file.end_of_outputs() is None:
            raise InputError(f"{self.file.path} has no line END after its list of output channels.")
        self._outputs.append(f'"{channel}"' if quoted else channel)

    def text(self) -> str:
        end = self.file.end_of_outputs() or 0
        above = (line for i, line in enumerate(self._lines[:end]) if i not in self._removed)
        return "\n".join([*above, *self._outputs, *self._lines[end:]])
