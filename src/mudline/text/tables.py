"""Delimited tables and workbooks, whatever their separator, decimal mark and preamble."""

import io
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.blocks import Block, Rows, rows_of
from mudline.text.decoding import count_lines, read_pieces
from mudline.text.headers import PREAMBLE_LINES, SPACES, Header, Known, split
from mudline.text.ledger import OTHER_TABLE, Ledger
from mudline.text.numbers import numbers_of
from mudline.text.signatures import refuse_foreign
from mudline.text.workbooks import is_workbook, workbook_pieces
from mudline.units import is_unit, si_unit, to_si

if TYPE_CHECKING:
    import pandas as pd  # Slow to import, and only for those who read a table.

MAX_BYTES = 2_000_000_000
MAX_ROWS = 10_000_000
SHORT = "short"
_WIDEST = 20_000
_MOST_SURPLUS = 1000  # Empty fields beyond the header's names.
_MOST_TABLES = 200
_SAMPLED = 2000  # Rows of each batch, of the columns that are not kept.
_BATCH = 100  # Blocks that are parsed together.
_CLOCK = re.compile(r"(?<=\d) +(?=\d{1,2}:\d\d)|(?<=\d) +(?=[AP]M\b)")

Keep = Callable[[Header, list[str]], Iterable[int]]


@dataclass(frozen=True)
class Table:
    """The columns of a file. `cells` has them by position, and the file's lines as its index.

    Its column `SHORT` marks the rows that have fewer fields than the header. `sample` has some rows
    of the columns that were not kept, and `ledger` accounts for all lines of the file. `converted`
    are blocks whose rows are among the `cells`, but in other units.
    """

    path: Path
    block: Block
    cells: "pd.DataFrame"
    sample: "pd.DataFrame"
    ledger: Ledger
    converted: list["Table"] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return self.block.header.names

    @property
    def units(self) -> list[str | None]:
        return self.block.header.units

    @property
    def separator(self) -> str:
        return self.block.header.separator

    @property
    def preamble(self) -> list[str]:
        return self.block.preamble

    def column(self, column: int) -> "pd.Series":
        """A column's cells. One that was not kept is empty outside the `sample`."""
        if column in self.cells:
            return self.cells[column]
        return self.sample[column].reindex(self.cells.index)

    def numbers(self, column: int) -> Floats:
        """A column's values in its unit, with NaN wherever a cell is empty or is no number."""
        values = numbers_of(self.column(column), self.path, self.separator)
        for other in self.converted:
            factor = self._factor(column, other)
            values = np.where(self.cells.index.isin(other.cells.index), factor * values, values)
        return values

    def refuse_short_rows(self) -> None:
        """Between spaces, a blank cell shifts the cells after it, and nothing shows which it is."""
        if self.separator == SPACES and self.cells[SHORT].any():
            raise InputError(
                f"{self.path}, line {self.cells[SHORT].idxmax()}: there are fewer fields than the "
                f"{len(self.names)} names in the header, and nothing shows which is missing. Fill "
                "the blank cell, or remove the line."
            )

    def _factor(self, column: int, other: "Table") -> float:
        name = self.names[column]
        unit, theirs = self.units[column], other.units[_places(self, other)[column]]
        if unit == theirs:
            return 1.0
        if unit and theirs and is_unit(unit) and si_unit(unit) == si_unit(theirs):
            return to_si(theirs)[1] / to_si(unit)[1]
        raise InputError(
            f"{self.path}, line {other.block.line}: '{name}' is in {theirs or 'no stated unit'} "
            f"from here on, and in {unit or 'no stated unit'} above. Give it a unit of one kind in "
            "each header."
        )


def read_table(path: Path, known: Known, *, as_text: bool = False) -> Table:
    """Read a table. Its header is the line that has the most names for which `known` is true.

    Blocks with the same names are one table, in the first block's units. Cells that are read
    `as_text` stay as they are written, such as `01`.
    """
    import pandas as pd

    tables = read_tables(path, known, as_text=as_text)
    main = max(tables, key=lambda table: table.block.header.score)
    parts, converted = [main.cells], []
    for table in (table for table in tables if table is not main):
        if sorted(table.names) == sorted(main.names):
            order = {place: column for column, place in enumerate(_places(main, table))}
            parts.append(table.cells.rename(columns=order))
            converted.append(table)
        elif table.block.header.score < main.block.header.score:
            leave_out(table)
        else:
            raise InputError(
                f"{path} has two tables with different columns, in lines {main.block.line} and "
                f"{table.block.line}, and either could be meant. Save each in a file of its own."
            )
    return replace(main, cells=pd.concat(parts).sort_index(), converted=converted)


def read_tables(
    path: Path,
    known: Known,
    keep: Keep | None = None,
    stated: Callable[[Block], Hashable] = lambda _: None,
    *,
    as_text: bool = False,
) -> list[Table]:
    """A table for each different header in a file. They share one ledger.

    `keep` chooses the columns to hold whole, from a header and the lines above it. Blocks with
    equal headers stay apart if what their preambles have `stated` differs.
    """
    import pandas as pd

    refuse_foreign(path, "A table is read from delimited text, such as CSV, or from .xlsx.")
    ledger = Ledger()
    if is_workbook(path):
        pieces = workbook_pieces(path, known, MAX_BYTES, ledger)
    else:
        check_rows(count_lines(path, MAX_BYTES) - PREAMBLE_LINES, str(path))
        pieces = read_pieces(path, MAX_BYTES)
    waiting: dict[Hashable, list[Rows]] = {}
    parsed: dict[Hashable, list[tuple[pd.DataFrame, pd.DataFrame]]] = {}
    blocks: dict[Hashable, Block] = {}

    def parse(key: Hashable) -> None:
        block, batch = blocks[key], waiting.pop(key)
        texts = [text for rows in batch for text in rows.texts]
        cells = _parse(path, texts, np.concatenate([r.lines for r in batch]), block.header, as_text)
        kept = [*sorted(set(keep(block.header, block.preamble))), SHORT] if keep else list(cells)
        some = np.random.default_rng(0).permutation(len(cells))[:_SAMPLED]
        sample = cells.iloc[np.sort(some)].drop(columns=kept)
        parsed.setdefault(key, []).append((cells[kept], sample))

    for rows in rows_of(path, pieces, known, ledger):
        header = rows.block.header
        if rows.unended and _ends_early([split(row, header.separator) for row in rows.texts[-20:]]):
            raise InputError(
                f"{path} is cut short in line {rows.lines[-1]}. Copy it again, or remove that line."
            )
        blocks.setdefault(key := (header.columns, stated(rows.block)), rows.block)
        if len(blocks) > _MOST_TABLES:
            raise InputError(f"{path} has more different headers than the limit of {_MOST_TABLES}.")
        check_rows(ledger.read, str(path))
        waiting.setdefault(key, []).append(rows)
        # A batch is long enough to parse quickly, and short enough to need little memory.
        if len(rows.texts) > _SAMPLED or len(waiting[key]) > _BATCH:
            parse(key)
    for left in list(waiting):
        parse(left)
    if not blocks:
        raise InputError(f"{path} has no rows of data under a header. Check the file.")
    joined = {key: [pd.concat(parts) for parts in zip(*parsed[key], strict=True)] for key in blocks}
    return [Table(path, blocks[key], cells, rest, ledger) for key, (cells, rest) in joined.items()]


def leave_out(table: Table, reason: str = OTHER_TABLE) -> None:
    """Enter in the file's ledger that the rows of `table` are not read."""
    table.ledger.take_back(reason, int(table.cells.index[0]), len(table.cells))


def check_rows(rows: int, what: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{what}: there are more rows than the limit of {MAX_ROWS:,}.")


def _places(table: Table, other: Table) -> list[int]:
    """Where each column of `table` stands in `other`, which has the same names."""
    order, theirs = (np.argsort(t.names, kind="stable") for t in (table, other))
    return theirs[np.argsort(order)].tolist()


def _ends_early(rows: list[list[str]]) -> bool:
    """Whether the last row lacks the cells, decimals or exponent that all above it have."""
    ends = (row[-1] if row else "" for row in rows)
    patterns = "[.,]", r"\d[eEdD][-+]?\d\d"  # A decimal mark, and an exponent.
    *above, last = (tuple(bool(re.search(mark, end)) for mark in patterns) for end in ends)
    if len(above) <= 10:
        return False
    lacks_mark = len(set(above)) == 1 and any(a > b for a, b in zip(above[0], last, strict=True))
    return lacks_mark or len(rows[-1]) < min(map(len, rows[:-1]))


def _parse(
    path: Path, rows: list[str], lines: np.ndarray, header: Header, as_text: bool
) -> "pd.DataFrame":
    import pandas as pd

    width, separator = len(header.names), header.separator
    spaced = separator == SPACES
    if spaced and any(len(row.split()) > width and '"' not in row for row in rows[:20]):
        rows = [_CLOCK.sub("T", row) for row in rows]  # A time with a space in it is one cell.
    fields = np.array([len(row.split()) if spaced else row.count(separator) + 1 for row in rows])
    # The parser makes every row as wide as the widest, whatever it holds.
    if fields.max() > min(width + _MOST_SURPLUS, _WIDEST):
        raise InputError(
            f"{path}, line {lines[fields.argmax()]}: there are {fields.max():,} fields under "
            f"{width:,} names. The limit is {_MOST_SURPLUS:,} more than the names, and {_WIDEST:,} "
            "in all. Remove the empty cells at the end of the line."
        )
    if width > _MOST_SURPLUS / 10 and width > 20 * fields.mean():
        raise InputError(
            f"{path} has {width:,} names, and its rows have far fewer. Check the file."
        )
    for i in np.flatnonzero(fields > width) if not spaced else ():
        rows[i] = rows[i].rstrip(separator + " ") or separator
        fields[i] = max(width, len(split(rows[i], separator)) if '"' in rows[i] else 0)
        if '"' not in rows[i] and rows[i].count(separator) >= width:
            raise _surplus(path, lines[i], width)
    try:
        cells = pd.read_csv(
            io.BytesIO("\n".join(rows).encode(errors="replace")),
            sep=r"\s+" if spaced else separator,
            header=None,
            names=range(max(width, fields.max())),
            skipinitialspace=True,
            skip_blank_lines=False,
            na_values=[""] if as_text else ["MM", "NAN"],
            keep_default_na=not as_text,
            dtype=str if as_text else None,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError) as error:
        raise InputError(f"{path} is not a table: {error}. Close any open quotes.") from None
    if len(cells) < len(rows):
        line = lines[next((i for i, row in enumerate(rows) if row.count('"') % 2), 0)]
        raise InputError(
            f"{path}, line {line}: a quote that opens here takes in the rows below it. Close it."
        )
    cells.index = lines
    if cells.shape[1] > width and (surplus := cells.iloc[:, width:].notna().any(axis=1)).any():
        raise _surplus(path, surplus.idxmax(), width)
    return pd.concat([cells.iloc[:, :width], pd.Series(fields < width, lines, name=SHORT)], axis=1)


def _surplus(path: Path, line: object, width: int) -> InputError:
    return InputError(
        f"{path}, line {line}: there are more fields than the {width} names in the header. Give "
        "each column a name, and quote any cell that holds the separator."
    )
