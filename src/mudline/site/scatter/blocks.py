"""Where the matrices lie among a file's cells: their labels, their margins and the text around."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf

from mudline.site.scatter.bins import NUMBER, Bin, bin_of, is_total, tidy, title_of
from mudline.text.headers import SPACES, split
from mudline.text.ledger import BLANK, FOOTER, HEADER, PREAMBLE, SUMMARY, TEXT, Ledger

_NOTHING = re.compile(r"[-.*+_]*|n/?a|nan|< ?0[.,]\d+ ?[%‰]?", re.IGNORECASE)
_AMOUNT = re.compile(r"[-+]?[\d.,' ]*\d[.,]?([ed][-+]?\d+)? ?[%‰]?", re.IGNORECASE)
_STATISTIC = re.compile(
    r"cum|acc|exceed|mean|av[eg]|median|m(in|ax)|st\w*\.? ?d|perc|prob|freq|occur|count|[%‰]|p\d",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+|:\s]*")
# Between spaces, a label such as `0.5 - 1.0` or `> 10` is still one cell.
_LOOSE = re.compile(rf"(?<=[<>≤≥]) +(?=\d)|(?<=[<>]=) +(?=\d)|(?<=\d,) (?={NUMBER}[\])])")
_LOOSE_RANGE = re.compile(r"(?<=\d) (?:-|–|to) (?=\d)")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class MatrixBlock:
    """One matrix. `columns` has the bin of each column of cells, and `labels` are the columns that
    give each row's bin. `above` is the text before the `header`, and `totals` are rows of sums."""

    above: list[Row]
    header: list[Row]
    columns: dict[int, Bin]
    labels: list[int]
    body: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    strays: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)

    @property
    def first(self) -> int:
        return min(self.columns)


def is_nothing(cell: str) -> bool:
    """Whether a cell shows that its condition never occurs, or too rarely to be printed."""
    return bool(_NOTHING.fullmatch(cell))


def is_amount(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(cell))


def rows_of(lines: list[str], separator: str) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        text = "" if _RULE.fullmatch(line) else line.lstrip("#")
        cells = _spaced(text) if separator == SPACES else split(text, separator)
        while cells and not cells[-1]:
            cells.pop()
        rows.append(Row(number, [tidy(cell) for cell in cells]))
    if separator == SPACES:
        # An empty corner leaves the labels of the columns one cell too far to the left.
        filled = [Row(0, []), *(row for row in rows if row.cells)]
        for before, row, after in zip(filled, filled[1:], filled[2:], strict=False):
            is_first = sum(bool(bin_of(cell)) for cell in before.cells) < 2
            if is_first and bin_of(row.cells[0]) and len(after.cells) > len(row.cells):
                row.cells.insert(0, "")
    return rows


def find_blocks(rows: list[Row]) -> tuple[list[MatrixBlock], Ledger]:
    """The matrices in order, and the account of all lines. Rows with numbers that have no place in
    their matrix are its `strays`."""
    filled, ledger = [row for row in rows if row.cells], Ledger()
    for row in (row for row in rows if not row.cells):
        ledger.skip(BLANK, row.line)
    blocks: list[MatrixBlock] = []
    loose: list[Row] = []
    i = 0
    while i < len(filled):
        row, last = filled[i], blocks[-1] if blocks else None
        kind = _kind(row, last) if last else TEXT
        # A row of totals may look like labels, but no text or corner sets it apart.
        found = None if kind == "row" else _block(filled[i : i + 6], loose)
        is_apart = kind == TEXT or bool(loose) or _has_corner(row)
        if found and (is_apart or (last and found.columns == last.columns)):
            _leave(loose, PREAMBLE, ledger)
            _leave(found.header, HEADER, ledger)
            blocks.append(found)
            loose, i = [], i + len(found.header)
            continue
        if last is None or kind == TEXT:
            loose.append(row)
        elif kind == "row":
            _leave(loose, TEXT, ledger)
            last.strays += [stray for stray in loose if _amounts(stray, last)]
            last.below += loose
            last.body.append(row)
            ledger.read, loose = ledger.read + 1, []
        else:
            ledger.skip(SUMMARY, row.line)
            {"total": last.totals, "stray": last.strays}.get(kind, []).append(row)
        i += 1
    _leave(loose, FOOTER, ledger)
    if blocks:
        blocks[-1].below += loose
    return blocks, ledger


def _leave(rows: list[Row], reason: str, ledger: Ledger) -> None:
    for row in rows:
        ledger.skip(reason, row.line)


def _spaced(line: str) -> list[str]:
    """The words before the first number are one cell, as in `Hs (m) / Tp (s)`. A dash between
    numbers makes a range among labels, and is an empty cell among the others."""
    line = _LOOSE.sub("", line).strip()
    cells = _LOOSE_RANGE.sub("-", line).split()
    words = next((i for i, cell in enumerate(cells) if bin_of(cell)), len(cells))
    if words:
        return [" ".join(cells[:words]), *cells[words:]]
    if not any(map(is_amount, cells)):
        return cells
    is_range = cells[:1] != line.split()[:1]
    return cells[:1] + line.split()[3 if is_range else 1 :]


def _has_corner(row: Row) -> bool:
    return any(re.search(r"\w.*[\\/].*\w", re.sub(r"m/s|km/h", "", cell)) for cell in row.cells)


def _amounts(row: Row, block: MatrixBlock) -> int:
    return sum(is_amount(row.cell(column)) for column in block.columns)


def _kind(row: Row, block: MatrixBlock) -> str:
    amounts, left = _amounts(row, block), row.cells[: block.first]
    words = sum(bool(re.search(r"[^\W\d_]{2}", row.cell(column))) for column in block.columns)
    if any(map(is_total, left)):
        return "total" if amounts else TEXT
    if words > amounts and words > 1:
        return TEXT
    if any(bin_of(row.cell(column)) for column in block.labels):
        # A caption such as `4 < U <= 6 m/s` is a bin too.
        return "row" if amounts or not re.search("[a-zA-Z]", "".join(row.cells)) else TEXT
    if not amounts:
        return TEXT
    if not any(left):
        return "total"
    if 2 * amounts <= len(block.columns) or amounts == 1 or title_of(row.cells[0], {}):
        return TEXT
    return SUMMARY if _STATISTIC.match(next(filter(None, left))) else "stray"


def _block(rows: list[Row], above: list[Row]) -> MatrixBlock | None:
    """The matrix whose header starts in the first of the rows, if there is one."""
    columns = _columns(rows[0])
    if not columns:
        return None
    header, first, has_corner = [rows[0]], min(columns), _has_corner(rows[0])
    for row in rows[1:]:
        labels = [i for i in range(first) if bin_of(row.cell(i)) and not is_total(rows[0].cell(i))]
        if labels and (_has_corner(row) or max(_columns(row), default=0) > max(columns) + 2):
            return None  # The first row was one of a preamble, and this is the header.
        if labels:
            cells = [row.cell(column) for column in columns]
            is_row = 2 * sum(is_amount(cell) or is_nothing(cell) for cell in cells) >= len(cells)
            return MatrixBlock(above, header, columns, labels) if is_row else None
        if any(map(is_total, row.cells[:first])):
            continue
        bounds, follows = _columns(row), rows[len(header)] is row
        if follows and _are_bounds(columns, bounds):
            columns = {i: _spanning(bin_, bounds.get(i)) for i, bin_ in columns.items()}
            header.append(row)
        elif bounds and (_has_corner(row) or (len(bounds) > len(columns) and not has_corner)):
            return None
        elif follows and not any(is_amount(row.cell(column)) for column in columns):
            header.append(row)
    return None


def _spanning(first: Bin, other: Bin | None) -> Bin:
    """The last bin may lack its upper end."""
    if other is None:
        return Bin(first.low, inf)
    return Bin(min(first.low, other.low), max(first.high, other.high))


def _columns(row: Row) -> dict[int, Bin]:
    """A row's first run of labels, which leaves room for those of the rows and is in order."""
    bins = [bin_of(cell) for cell in row.cells]
    first = next((i for i, bin_ in enumerate(bins) if bin_), 0)
    first = first or 1  # Some programs fill the corner with a number.
    last = next((i for i in range(first, len(bins)) if not bins[i]), len(bins))
    columns = {i: bin_ for i in range(first, last) if (bin_ := bins[i])}
    ends = [(bin_.low, bin_.high) for bin_ in columns.values()]
    turns = [a > b for a, b in pairwise(ends)]
    # Directions pass north once.
    is_ordered = len(set(ends)) == len(ends) and min(sum(turns), len(turns) - sum(turns)) <= 1
    is_filled = bins[:1] not in ([None], [Bin(0, 0)])
    is_header = is_ordered and not is_filled and (len(columns) > 1 or _has_corner(row))
    return columns if is_header else {}


def _are_bounds(known: dict[int, Bin], other: dict[int, Bin]) -> bool:
    """Whether a second row of labels has the other ends of the bins, or their middles."""
    if not set(other) <= set(known) or len(other) < max(2, len(known) - 1):
        return False
    spans = sorted((span.low, span.high) for span in (_spanning(known[i], other[i]) for i in other))
    gaps = [b[0] - a[1] for a, b in pairwise(spans)]
    widest = max(high - low for low, high in spans)
    is_exact = all(bin_.low == bin_.high for bin_ in other.values())
    return is_exact and widest > 0 and all(0 <= gap <= widest * (len(gaps) > 1) for gap in gaps)
