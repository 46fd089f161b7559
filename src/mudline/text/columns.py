"""The named columns of a small table, such as a farm's layout or a structure's cans."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError, first_few
from mudline.text.decoding import read_pieces
from mudline.text.headers import split
from mudline.text.ledger import BLANK
from mudline.text.tables import MAX_BYTES, SHORT, read_table
from mudline.text.workbooks import is_workbook, workbook_pieces
from mudline.units import is_unit, to_si

MAX_ROWS = 100_000
# Words of a coordinate's header that name its coordinate system, and not its unit.
_SYSTEM = re.compile(
    r"utm[\W_]*(zone)?[\W_]*\d\d?([ _]?[c-x](?![a-z]))?|utm(?![\W_]*zone)|epsg[\W_]*\d+|"
    r"(wgs|etrs|euref|nad|ed|osgb|gda)[\W_]?\d\d+",
    re.IGNORECASE,
)
_DEGREES = re.compile(r"(dec\w*\W*)?(°|deg(rees?)?|dd)[ _]?([NSEW]|north|east)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?|.*\d°.*")


class Remarks(Protocol):
    """Takes what a table's reader has to say. A question stops the study unless it is accepted."""

    def tell(self, *warnings: str) -> None: ...

    def ask(self, name: Any, cause: str, remedy: str) -> None: ...


class Columns:
    """`spellings` has each column's names, in lower case and without signs, the best first.

    A column counts as used once its `texts` or `numbers` are asked for.
    """

    def __init__(self, path: Path, spellings: Mapping[str, str]) -> None:
        known = {word for words in spellings.values() for word in words.split()}
        self.path, self._is_known = path, lambda name: _plain(_SYSTEM.sub("", name)) in known
        self._table = read_table(path, self._is_known, as_text=True)
        self.names, self.preamble = self._table.names, self._table.preamble
        self.lines: list[int] = self._table.cells.index.tolist()
        self.header_line = self._table.block.line
        if len(self.lines) > MAX_ROWS:
            raise InputError(f"{path} has more rows than the limit of {MAX_ROWS:,}.")
        self._places, self._used = dict[str, int](), set[int]()
        for system in (re.compile("^"), _SYSTEM):
            plain = [_plain(system.sub("", name)) for name in self.names]
            for key in [key for key in spellings if key not in self._places]:
                if word := next((word for word in spellings[key].split() if word in plain), None):
                    if plain.count(word) > 1:
                        raise InputError(f"{path} has the column '{word}' twice. Keep one.")
                    self._places[key] = plain.index(word)
        self._refuse_short_rows()

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def use(self, *keys: str) -> None:
        self._used |= {self._places[key] for key in keys if key in self}

    @property
    def unused(self) -> dict[str, list[str]]:
        """The cells of the other columns, by their headers."""
        places = (place for place in range(len(self.names)) if place not in self._used)
        return {self._header(place): self._cells(place) for place in places}

    def header(self, key: str) -> str:
        return self._header(self._places[key])

    def cells(self, key: str) -> list[str]:
        return self._cells(self._places[key])

    def values(self, key: str) -> Floats:
        """In the file's unit, with NaN for a cell that is no number."""
        return self._table.numbers(self._places[key])

    def take_off(self, key: str, sign: str) -> list[bool]:
        """Remove a `sign` such as % from the ends of a column's cells, and say which had it."""
        had = [cell.endswith(sign) for cell in self.cells(key)]
        if any(had):
            cells, place = self._table.cells, self._places[key]
            cells[place] = cells[place].str.strip().str.removesuffix(sign).str.strip()
        return had

    def texts(self, key: str) -> list[str]:
        self.use(key)
        if "" in (cells := self.cells(key)):
            line = self.lines[cells.index("")]
            raise InputError(f"{self.path}, line {line}: the {key} is missing.")
        return cells

    def unit(self, key: str) -> str | None:
        """As a suffix such as `x_km` gives it, if brackets do not."""
        place = self._places[key]
        suffix = re.search(r"[\s_]([kcm]?m|ft|kW|kw|MW|mw|W|kN|kn|MN|N)$", self.names[place])
        spelt = suffix and {"kw": "kW", "mw": "MW", "kn": "kN"}.get(suffix[1], suffix[1])
        given = self._table.units[place] or ""
        if not is_unit(given):
            given = _SYSTEM.sub("", given).strip(" ,;/_-")
        return "deg" if _DEGREES.fullmatch(given) else given or spelt

    def factor(self, key: str) -> float:
        """From the column's unit to SI, or 1 if it has none that is known."""
        return to_si(unit)[1] if (unit := self.unit(key)) and is_unit(unit) else 1.0

    def numbers(
        self, key: str, unit: str, *, blanks: bool = False, is_small: bool = False
    ) -> Floats:
        """In that SI `unit`, which holds where the file names none. If it may have `blanks`, an
        empty cell or a dash is NaN. A quantity that `is_small` never reaches the thousands."""
        self.use(key)
        values, given = self.values(key), self.unit(key) or unit
        is_read = np.isfinite(values) | (blanks & np.isin(self.cells(key), ("", "-", "–")))
        if not is_read.all():
            line = self.lines[is_read.argmin()]
            raise InputError(f"{self.path}, line {line}: the {key} is no plain number.")
        if given in ("m", "kW") and not is_small:
            self.refuse_thousands(key)
        try:
            measures, factor = to_si(given)
        except InputError as error:
            raise InputError(f"{self.path}, column {key}: {error}") from None
        if measures != unit:
            raise InputError(f"{self.path}: the {key} is in {given}, and must be in {unit}.")
        return factor * values

    def account(self, keys: Sequence[str], row: str, remarks: Remarks) -> None:
        """Tell of the columns and lines that are not used. A line that has numbers in the columns
        of `keys` could be a `row`, such as a turbine."""
        name = self.path.name
        remarks.tell(*self.notes(row))
        comments, others = list[int](), list[int]()
        for number, line in self.left_out():
            cells = split(line.strip(" ").lstrip("#"), self._table.separator)
            wanted = [cells[place] for key in keys if (place := self._places[key]) < len(cells)]
            if len(wanted) == len(keys) and all(map(_NUMBER.fullmatch, wanted)):
                (comments if line.lstrip().startswith("#") else others).append(number)
        if comments:
            cause = f"a {row} is left out, as a line that starts with # is a comment"
            remarks.tell(f"{name}, {name_lines(comments)}: {cause}.")
        if others:
            cause = f"this could be a {row}, but is not read as a row of the table"
            remedy = "Make it a row like the others under the one header, or remove it."
            remarks.ask("left_out_lines", f"{name}, {name_lines(others)}: {cause}.", remedy)

    def notes(self, row: str) -> list[str]:
        """Sentences on the columns that are not used, and on lines that are not read as a `row`."""
        name, notes = self.path.name, []
        if unused := self.unused:
            notes.append(f"These columns of {name} are not used: {', '.join(unused)}.")
        notes += self._table.ledger.notes(name)
        if any((header := self._table.block.header).details):
            taken = f"this is taken for a part of the header, and not for a {row}"
            notes.append(f"{name}, line {header.body}: {taken}.")
        return notes

    def left_out(self) -> list[tuple[int, str]]:
        """The number and the text of each line that may have been a row, and is not read as one."""
        skipped = self._table.ledger.skipped
        if sum(skipped.values()) - skipped.get(BLANK, 0) == 1:
            return []  # There is only the line of names, so the file need not be read again.
        if is_workbook(self.path):
            pieces = workbook_pieces(self.path, self._is_known, MAX_BYTES)
        else:
            pieces = read_pieces(self.path, MAX_BYTES)
        read, lines = set(self.lines), enumerate("".join(pieces).split("\n"), 1)
        return [(number, line) for number, line in lines if number not in read and line.strip()]

    def _header(self, place: int) -> str:
        unit = self._table.units[place]
        return (self.names[place] or f"column {place + 1}") + f" [{unit}]" * bool(unit)

    def _cells(self, place: int) -> list[str]:
        return [cell.strip() for cell in self._table.cells[place].fillna("").tolist()]

    def _refuse_short_rows(self) -> None:
        """A cell that is left out shifts those after it. Only remarks at a row's end may be."""
        self._table.refuse_short_rows()
        cells, width = self._table.cells, len(self.names)
        if not cells[SHORT].any() or is_workbook(self.path):  # A workbook's cells cannot shift.
            return
        short = cells[cells[SHORT]]
        ends = (short[list(range(width))].notna().to_numpy() * np.arange(width)).max(axis=1)
        for first in np.sort(np.unique(ends, return_index=True)[1]):
            line, absent = short.index[first], range(ends[first] + 1, width)
            is_read = any(place in self._places.values() for place in absent)
            if is_read or any(_NUMBER.fullmatch(cell) for i in absent for cell in self._cells(i)):
                raise InputError(
                    f"{self.path}, line {line}: there are fewer cells than the {len(self.names)} "
                    "names in the header, so they may be in the wrong columns. Fill in the row."
                )

    def refuse_thousands(self, key: str) -> None:
        """Spreadsheets that write semicolons also write 1762 as 1.762."""
        cells = self._table.cells[self._places[key]].dropna().str.strip()
        dotted = cells[cells.str.contains(".", regex=False)]
        could_be = cells.str.fullmatch(r"-?(\d{1,3}|[1-9]\d{0,2}\.\d{3})").all()
        if self._table.separator == ";" and could_be and len(dotted):
            raise InputError(
                f"{self.path}, line {dotted.index[0]}: the point in '{dotted.iloc[0]}' may mark "
                "decimals or thousands. Save whole numbers, with no mark between thousands."
            )


def name_lines(numbers: Sequence[int]) -> str:
    """As in `lines 2, 3, 5, 8, 9 and 40 more`."""
    return f"line{'s' * (len(numbers) > 1)} {first_few(numbers, 5)}"


def _plain(name: str) -> str:
    bare = re.sub(r"[\s_]([kcm]?m|ft|deg|dd|[km]?w|[km]?n|m/?s|mps)$", "", name.lower().strip("_ "))
    return re.sub(r"[\W_]", "", bare)
