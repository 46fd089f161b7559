"""A file's matrices as one table of conditions: one matrix, or one for each wind or direction."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.errors import InputError
from mudline.site.columns.names import Meaning
from mudline.site.columns.sheets import Field, Findings
from mudline.site.scatter.bins import Bin, Title, bin_of, title_of
from mudline.site.scatter.blocks import Row, find_blocks, is_amount, rows_of
from mudline.site.scatter.conditions import Conditions, is_whole, values_of
from mudline.site.scatter.lists import is_weight
from mudline.site.scatter.matrices import Matrix, MatrixReader
from mudline.text.decoding import read_text
from mudline.text.headers import SEPARATORS
from mudline.text.ledger import OTHER_TABLE, SUMMARY, Ledger
from mudline.text.signatures import refuse_foreign
from mudline.text.workbooks import is_workbook, workbook_pieces
from mudline.units import is_unit, split_header, to_si

_MOST_BYTES = 50_000_000
_MOST_CELLS = 1_000_000
_FIRST_LINES = 200  # In which the first matrix starts.


def read_matrices(path: Path, named: dict[str, str], findings: Findings) -> Conditions | None:
    """None if the file has no matrix."""
    lines = _lines(path)
    head = [line[:20_000] for line in lines[:_FIRST_LINES]]
    trials = {mark: rows_of(head, mark) for mark in SEPARATORS}
    sizes = {mark: _size(rows) for mark, rows in trials.items()}
    separator = max(sizes, key=sizes.__getitem__)
    if not sizes[separator] or any(_is_list(rows, named) for rows in trials.values()):
        return None
    rows = rows_of(lines, separator)
    if len(rows) * max(len(row.cells) for row in rows) > _MOST_CELLS:
        raise InputError(
            f"{path} has more cells than the limit of {_MOST_CELLS:,}. Check the file."
        )
    blocks, ledger = find_blocks(rows)
    reader, matrices = MatrixReader(path, separator, named, findings), list[Matrix]()
    for block in blocks:
        count = len(block.body)
        matrices.append(reader.read(block, matrices[-1] if matrices else None))
        if block.totals and len(block.body) < count:
            ledger.take_back(SUMMARY, block.totals[-1].line)
    matrices = _chosen(path, matrices, ledger)
    findings.note(*ledger.notes(path.name))
    return _conditions(path, matrices, findings)


def _lines(path: Path) -> list[str]:
    refuse_foreign(path, "A scatter table is read from delimited text, such as CSV, or from .xlsx.")
    if not is_workbook(path):
        return read_text(path, _MOST_BYTES).splitlines()
    next(workbook_pieces(path, bool, _MOST_BYTES), "")  # It refuses one that is damaged or huge.
    with warnings.catch_warnings(action="ignore"):
        sheets = pd.read_excel(
            path, None, header=None, dtype=str, engine="openpyxl", na_filter=False
        )
    # Among several sheets, a sheet's name is the first line of its caption.
    rows = []
    for name, sheet in sheets.items():
        rows += [[str(name)]] * (len(sheets) > 1) + sheet.to_numpy().tolist()
    return ["\t".join(" ".join(cell.split()) for cell in row) for row in rows]


def _size(rows: list[Row]) -> int:
    return sum(len(block.body) * len(block.columns) for block in find_blocks(rows)[0])


def _is_list(rows: list[Row], named: dict[str, str]) -> bool:
    """Whether a line of names has numbers under a probability, or under several quantities."""
    filled = [row for row in rows if row.cells]
    for row, *after in (filled[i : i + 3] for i in range(len(filled))):
        if len(row.cells) < 2 or not all(row.cells[1:]) or any(map(bin_of, row.cells)):
            continue
        below = next((later for later in after if any(map(bin_of, later.cells))), None)
        if below is None or len(below.cells) > len(row.cells):
            continue
        columns = [i for i in range(len(row.cells)) if is_amount(below.cell(i))]
        titles = filter(None, (title_of(row.cells[i], named) for i in columns if i))
        has_weight = any(is_weight(split_header(row.cells[i])[0]) for i in columns)
        if has_weight or len({title.meaning.quantity for title in titles}) > 1:
            return True
    return False


def _axes(matrix: Matrix, keys: list[str]) -> Iterator[tuple[Title, list[Bin]]]:
    """Each variable's title, and its bin in each cell."""
    rows, columns = matrix.cells.shape
    for axis in matrix.down:
        yield axis.title, [bin_ for bin_ in axis.bins for _ in range(columns)]
    yield matrix.across.title, matrix.across.bins * rows
    for title, bin_ in (matrix.caption.conditions[key] for key in keys):
        yield title, [bin_] * matrix.cells.size


def _varying(matrices: list[Matrix]) -> list[str]:
    """The quantities in which the captions differ."""
    found: dict[str, set[Bin]] = {}
    for matrix in matrices:
        for key, (_, bin_) in matrix.caption.conditions.items():
            found.setdefault(key, set()).add(bin_)
    axes = {title.meaning.quantity for title, _ in _axes(matrices[0], [])}
    return [key for key, bins in found.items() if len(bins) > 1 and key not in axes]


def _chosen(path: Path, matrices: list[Matrix], ledger: Ledger) -> list[Matrix]:
    """The matrices that together hold each condition once."""
    keys = _varying(matrices)
    for before, matrix in pairwise(matrices):
        if not matrix.block.above:  # It goes on from the page before.
            matrix.caption.conditions.update(before.caption.conditions | matrix.caption.conditions)
    parts = [matrix for matrix in matrices if set(keys) <= set(matrix.caption.conditions)]
    overall = [matrix for matrix in matrices if matrix.caption.is_overall]
    total = sum(matrix.cells.sum() for matrix in parts)
    rest = (matrix for matrix in matrices if matrix not in parts)
    sums = [m for m in rest if m in overall or np.isclose(m.cells.sum(), total, rtol=0.01)]
    kept, reason = [matrix for matrix in matrices if matrix not in sums], SUMMARY
    if not keys and len(overall) == 1 and _clash(matrices, keys):
        kept, reason = overall, OTHER_TABLE
    if clash := _clash(kept, keys):
        raise InputError(
            f"{path}, line {clash}: this repeats conditions from above, or has other variables. "
            "Keep one matrix, or give each a caption such as `Wind speed: 4-6 m/s` or "
            "`Wave direction: 30 deg`."
        )
    for matrix in (matrix for matrix in matrices if matrix not in kept):
        for line in matrix.lines:
            ledger.take_back(reason, line)
    return kept


def _clash(matrices: list[Matrix], keys: list[str]) -> int | None:
    """The first line of cells that do not belong with those before them."""
    seen: set[tuple[tuple[float, float], ...]] = set()
    quantities = [title.meaning.quantity for title, _ in _axes(matrices[0], [])]
    for matrix in matrices:
        variables = [title.meaning.quantity for title, _ in _axes(matrix, [])]
        if variables != quantities or not set(keys) <= set(matrix.caption.conditions):
            return matrix.block.header[0].line
        for i, bins in enumerate(zip(*(bins for _, bins in _axes(matrix, keys)), strict=True)):
            if (cell := tuple((bin_.low, bin_.high) for bin_ in bins)) in seen:
                return matrix.lines[i // matrix.cells.shape[1]]
            seen.add(cell)
    return None


def _weights(path: Path, matrices: list[Matrix], findings: Findings) -> list[np.ndarray]:
    """Matrices that each add up to the whole need the probability of their caption."""
    totals = np.array([matrix.cells.sum() for matrix in matrices])
    shares = np.array([matrix.caption.share for matrix in matrices], dtype=float)
    filled = totals[totals > 0]
    are_equal = len(filled) > 1 and np.ptp(filled) <= 0.03 * filled.max()
    is_each_whole = are_equal and is_whole(filled.mean(), 0.015)
    if not _varying(matrices) or not is_each_whole:
        has_shares = len(matrices) > 1 and shares.sum() > 0 and totals.any()
        if has_shares and not np.allclose(shares / shares.sum(), totals / totals.sum(), atol=0.005):
            findings.note(
                f"The probabilities in the captions of {path.name} differ from the sums of their "
                "matrices. The cells are used."
            )
        return [matrix.cells for matrix in matrices]
    if np.isnan(shares).any():
        raise InputError(
            f"{path}: each matrix adds up to {filled.mean():.3g}, so the file does not say how "
            "often each occurs. Add that to each caption, as in `Wind speed: 4-6 m/s, "
            "probability: 12%`."
        )
    return [matrix.cells * shares[i] / (totals[i] or 1) for i, matrix in enumerate(matrices)]


def _conditions(path: Path, matrices: list[Matrix], findings: Findings) -> Conditions:
    keys, first = _varying(matrices), matrices[0]
    weights = np.concatenate([cells.ravel() for cells in _weights(path, matrices, findings)])
    lines = np.concatenate([np.repeat(matrix.lines, matrix.cells.shape[1]) for matrix in matrices])
    conditions = Conditions(weights, lines, bool((weights % 1).any()))
    for parts in zip(*(_axes(matrix, keys) for matrix in matrices), strict=True):
        title, bins = parts[0][0], [bin_ for _, part in parts for bin_ in part]
        units = {bin_.unit or other.unit for other, part in parts for bin_ in part} - {None}
        if len({to_si(unit) if is_unit(unit) else unit for unit in map(str, units)}) > 1:
            raise InputError(f"{path} has '{title.name}' in several units. Use one throughout.")
        quantity = str(title.meaning.quantity)
        values = values_of([*bins], title.name, quantity, weights, path, findings)
        unit = next(iter(units), None)
        conditions.fields.append(Field(title.name, unit, title.meaning, values.copy))
    unused = [name for matrix in matrices for name in matrix.unused]
    captioned = first.caption.conditions
    unused += [title.name for key, (title, _) in captioned.items() if key not in keys]
    nothing = partial(np.full, len(weights), np.nan)
    for name in dict.fromkeys(unused):
        conditions.fields.append(Field(name, None, Meaning(None), nothing))
    across, down = first.across.title.name, " and ".join(axis.title.name for axis in first.down)
    captions = " and ".join(captioned[key][0].name for key in keys)
    layout = f"the rows are bins of {down} and the columns bins of {across}"
    stacked = f", in {len(matrices)} matrices by {captions}" if keys else ""
    findings.note(f"In {path.name}, {layout}{stacked}.")
    if any(bin_.low == bin_.high for axis in (*first.down, first.across) for bin_ in axis.bins):
        findings.note(
            f"A label of {path.name} that is one number is taken as the middle of its bin. If it "
            "is an edge, write the range, as in 1-2."
        )
    return conditions
