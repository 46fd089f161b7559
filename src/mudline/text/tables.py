"""Delimited tables and workbooks, whatever their separator, decimal mark and preamble."""

import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.decoding import count_lines, first_bytes, read_pieces
from mudline.text.headers import PREAMBLE_LINES, SPACES, Header, Known, find_header, split
from mudline.text.ledger import Ledger
from mudline.text.workbooks import is_workbook, workbook_pieces

if TYPE_CHECKING:
    import pandas as pd  # Slow to import, and only for those who read a table.

MAX_BYTES = 2_000_000_000
MAX_ROWS = 10_000_000
SHORT = "short"
_WIDEST = 20_000
# A spreadsheet's error value, such as #N/A, is a cell and starts no comment.
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")
_CLOCK = re.compile(r"(?<=\d) +(?=\d{1,2}:\d\d)|(?<=\d) +(?=[AP]M\b)")
_PLAIN = r"[-+]?\d*[.,]?\d+"

Keep = Callable[[Header, list[str]], Iterable[int]]


@dataclass(frozen=True)
class Table:
    """The columns of a file. `cells` has them by position, and the file's lines as its index.

    Its column `SHORT` marks the rows that have fewer fields than the header.
    """

    path: Path
    names: list[str]
    units: list[str | None]
    cells: "pd.DataFrame"
    separator: str
    preamble: list[str]
    ledger: Ledger = field(default_factory=Ledger)

    def numbers(self, column: int) -> Floats:
        """A column's values, with NaN wherever a cell is empty or is no number."""
        import pandas as pd

        cells = self.cells[column]
        if cells.dtype.kind in "fiu":
            return cells.to_numpy(dtype=float)
        codes, distinct = pd.factorize(cells)
        # Parts of a long file come already parsed, and there a whole number shows no mark.
        text = pd.Series([_spelt(cell) for cell in distinct], dtype="string")
        odd = ~text.str.fullmatch(_PLAIN)
        text[odd] = _tidied(text[odd])
        commas = text[text.str.fullmatch(r"[-+]?[\d.]*,[\d.,]*([eE][-+]?\d+)?")]
        if len(commas):
            grouped = commas.str.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+").all()
            points = text.str.fullmatch(r"[-+]?[\d,]*\.[\d.,]*([eE][-+]?\d+)?").any()
            if points or (grouped and self.separator != ";") or commas.str.count(",").max() > 1:
                line = cells.index[np.argmax(codes == commas.index[0])]
                raise InputError(
                    f"{self.path}, line {line}: the comma in '{commas.iloc[0]}' may mark decimals "
                    "or thousands. Save numbers with one decimal mark and no grouping."
                )
            text = text.str.replace(",", ".")
        values = pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        return np.append(values, np.nan)[codes]


def read_table(
    path: Path, known: Known, keep: Keep | None = None, *, as_text: bool = False
) -> Table:
    """Read a table. Its header is the line that has the most names for which `known` is true.

    `keep` chooses the columns to hold, from the header and the lines above it. Cells that are
    read `as_text` stay as they are written, such as `01`.
    """
    import pandas as pd

    if is_workbook(path, first_bytes(path)):
        pieces = workbook_pieces(path, known, MAX_BYTES)
    else:
        check_rows(count_lines(path, MAX_BYTES) - PREAMBLE_LINES, str(path))
        pieces = read_pieces(path, MAX_BYTES)
    groups = (piece.replace("\xa0", " ").split("\n") for piece in pieces)
    head = next(groups, [""])
    header = find_header(head, known)
    preamble, separator = head[: header.line], header.separator
    kept = sorted(set(keep(header, preamble))) if keep else list(range(len(header.names)))
    blank, repeats = ' \t"' + separator, set(head[header.line : header.body])
    parts, first, tail = [], header.body + 1, list[str]()
    for lines in chain([head[header.body :]], groups):
        body = [
            i
            for i, line in enumerate(lines)
            if line.strip(blank)
            and line not in repeats
            and not ("#" in line and _COMMENT.match(line))
        ]
        if body:
            rows = [lines[i] for i in body]
            parts.append(_parse(path, rows, np.array(body) + first, header, kept, as_text))
            tail = rows[-20:] if body[-1] == len(lines) - 1 else []
        first += len(lines) - 1
    if not parts:
        raise InputError(f"{path} has no rows of data under a header. Check the file.")
    if tail and _ends_early([split(row, separator) for row in tail]):
        raise InputError(
            f"{path} is cut short in line {first}. Copy it again, or remove that line."
        )
    cells = pd.concat(parts)
    check_rows(len(cells), str(path))
    return Table(path, header.names, header.units, cells, separator, preamble)


def check_rows(rows: int, what: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{what}: there are more rows than the limit of {MAX_ROWS:,}.")


def _spelt(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _tidied(text: "pd.Series") -> "pd.Series":
    """Numbers as they are typed, grouped by spaces, or written by Fortran."""
    text = text.str.normalize("NFKC").str.strip().str.lstrip("'").str.replace("−", "-")
    text = text.str.replace(r"(?<=\d)[\s'’](?=\d{3}\b)", "", regex=True)
    return text.str.replace(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", regex=True)


def _ends_early(rows: list[list[str]]) -> bool:
    """Whether the last row lacks the cells, decimals or exponent that all above it have."""
    shapes = [
        (bool(re.search("[.,]", cell)), bool(re.search(r"\d[eEdD][-+]?\d\d", cell)))
        for cell in (row[-1] if row else "" for row in rows)
    ]
    *above, last = shapes
    return len(above) > 10 and (
        len(rows[-1]) < min(map(len, rows[:-1]))
        or (len(set(above)) == 1 and any(a > b for a, b in zip(above[0], last, strict=True)))
    )


def _parse(
    path: Path, rows: list[str], lines: np.ndarray, header: Header, kept: list[int], as_text: bool
) -> "pd.DataFrame":
    import pandas as pd

    width, spaced = len(header.names), header.separator == SPACES
    if spaced and len(rows[0].split()) > width and '"' not in rows[0]:
        rows = [_CLOCK.sub("T", row) for row in rows]  # A time with a space in it is one cell.
    fields = [len(row.split()) if spaced else row.count(header.separator) + 1 for row in rows]
    if max(fields) > _WIDEST:
        raise InputError(f"{path} has a line with over {_WIDEST:,} fields. Check the file.")
    try:
        cells = pd.read_csv(
            io.BytesIO("\n".join(rows).encode(errors="replace")),
            sep=r"\s+" if spaced else header.separator,
            header=None,
            names=range(max(width, *fields)),
            skipinitialspace=True,
            na_values=[""] if as_text else ["MM", "NAN"],
            keep_default_na=not as_text,
            dtype=str if as_text else None,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError) as error:
        raise InputError(f"{path} is not a table: {error}. Close any open quotes.") from None
    # A quoted cell with a line break makes two lines one row, and the numbering approximate.
    cells.index = lines[: len(cells)]
    surplus = cells.iloc[:, width:].notna().any(axis=1)
    if surplus.any():
        raise InputError(
            f"{path}, line {surplus.idxmax()}: there are more fields than the {width} names in the "
            "header. Give each column a name, and quote any cell that holds the separator."
        )
    short = pd.Series(np.array(fields[: len(cells)]) < width, cells.index, name=SHORT)
    return pd.concat([cells[kept], short], axis=1)
