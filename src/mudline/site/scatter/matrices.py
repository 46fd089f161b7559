"""One matrix of a scatter table: the bins and titles of its axes, and its cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.names import Meaning
from mudline.site.columns.sheets import Findings
from mudline.site.scatter.bins import Bin, Title, bin_of, corner_of, title_of
from mudline.site.scatter.blocks import MatrixBlock, Row, is_nothing
from mudline.site.scatter.captions import Caption, caption_of
from mudline.site.scatter.margins import Margins
from mudline.text.headers import SPACES
from mudline.text.numbers import numbers_of

_NEAR = 3  # Lines above the header in which an axis's title may stand.
_COMPASS = Title("direction", "deg", Meaning("wind_direction", vague=True))


@dataclass(frozen=True)
class Axis:
    title: Title
    bins: list[Bin]


@dataclass(frozen=True)
class Matrix:
    """`down` has one axis or more for the rows of `cells`, which stand in `lines`, and `across` is
    that of its columns. `unused` are the names of its other columns."""

    block: MatrixBlock
    caption: Caption
    down: list[Axis]
    across: Axis
    cells: Floats
    lines: list[int]
    unused: list[str]


class MatrixReader:
    def __init__(
        self, path: Path, separator: str, named: dict[str, str], findings: Findings
    ) -> None:
        self._path, self._separator, self._named, self._findings = path, separator, named, findings

    def read(self, block: MatrixBlock, before: Matrix | None) -> Matrix:
        """A matrix without titles has those of the one `before` it."""
        top = block.header[0]
        if not block.body:
            raise self._error(top, "the matrix has labels, but no rows. Check the file.")
        self._take_totals(block)
        for row in block.strays:
            raise self._no_bin(row, next(filter(None, row.cells[: block.first]), ""))
        cells = self._numbers(block.body, list(block.columns))
        down, across = self._axes(block, before)
        self._refuse_running_totals(block, cells, down[-1], across)
        margins = Margins(block, cells, partial(self._numbers, strict=False))
        unused = margins.check(self._path, down[-1].bins, self._findings)
        corner = Row(0, top.cells[: block.first])
        caption = caption_of([*block.above, corner], self._named)
        lines = [row.line for row in block.body]
        return Matrix(block, caption, down, across, cells, lines, unused)

    def _error(self, row: Row, text: str) -> InputError:
        return InputError(f"{self._path}, line {row.line}: {text}")

    def _no_bin(self, row: Row, label: str) -> InputError:
        return self._error(row, f"'{label}' is no bin. Give a number, or a range such as 1-2.")

    def _numbers(self, rows: list[Row], columns: list[int], *, strict: bool = True) -> Floats:
        texts = [row.cell(column) for row in rows for column in columns]
        typed = ["0" if is_nothing(text) else text.rstrip("%‰ ") for text in texts]
        lines = np.repeat([row.line for row in rows], len(columns))
        values = numbers_of(pd.Series(typed, lines, dtype=object), self._path, self._separator)
        for i in np.flatnonzero(~(values >= 0) | np.isinf(values))[: int(strict)]:
            cause = f"'{texts[i]}' is no probability. Each must be a number, 0 or more."
            raise self._error(rows[i // len(columns)], cause)
        for row in rows if strict and self._separator == SPACES else ():
            if len(row.cells) <= max(columns):
                cause = f"there are fewer than {len(columns)} cells"
                cause += ", and nothing shows which is missing."
                raise self._error(row, f"{cause} Write 0 in each blank cell.")
        return values.reshape(len(rows), len(columns))

    def _take_totals(self, block: MatrixBlock) -> None:
        """A last row that holds the sums of the columns is no bin, whatever its label."""
        columns = list(block.columns)

        def sums_up(row: Row, rows: list[Row]) -> bool:
            sums = self._numbers(rows, columns).sum(axis=0)
            stated = self._numbers([row], columns, strict=False)[0]
            is_close = np.allclose(stated, sums, rtol=0.01, atol=0.002 * sums.max())
            return bool(is_close and len(rows) > 1 and np.count_nonzero(sums) > 1)

        *body, last = block.body
        if block.strays and block.strays[-1].line > last.line:
            if sums_up(block.strays[-1], block.body):
                block.totals.append(block.strays.pop())
            return
        lows = [bin_.low for row in block.body[-3:] if (bin_ := bin_of(row.cell(block.labels[-1])))]
        is_in_order = len(lows) == 3 and (lows[1] - lows[0]) * (lows[2] - lows[1]) > 0
        # Between spaces, the first sum of a row with no label looks like its label.
        rows = [Row(last.line, [""] * block.first + last.cells)] * (self._separator == SPACES)
        for row in rows + [last] * (not is_in_order):
            if body and sums_up(row, body):
                block.totals.append(row)
                block.body.pop()
                return

    def _titles(self, rows: list[Row], columns: slice) -> list[Title]:
        found = (title_of(cell, self._named) for row in rows for cell in row.cells[columns])
        return [title for title in found if title]

    def _axes(self, block: MatrixBlock, before: Matrix | None) -> tuple[list[Axis], Axis]:
        *outer, bins = self._row_bins(block)
        axes, heads, top = [], (block.above[-1:] + block.header)[::-1], block.header[0]
        for column, outer_bins in zip(block.labels, outer, strict=False):
            if corner_of(top.cell(column), self._named):
                cause = f"column {column + 2} has numbers, but no bin above them."
                raise self._error(top, f"{cause} Label it with a number, or a range such as 4-6.")
            lows, count = [bin_.low for bin_ in outer_bins], len(outer_bins)
            if found := self._titles(heads, slice(column, column + 1)):
                axes.append(Axis(found[0], outer_bins))
            elif lows not in ([*range(count)], [*range(1, count + 1)]):
                cause = f"column {column + 1} has bins, but no name of a quantity."
                raise self._error(top, f"{cause} Name it, as in `Wind speed (m/s)`, or remove it.")
        taken = {axis.title.meaning.quantity for axis in axes}
        likely = self._likely_titles(block)
        pairs = (p for p in likely if len({title.meaning.quantity for title in p} - taken) == 2)
        is_bare = not any(top.cells[: block.first])
        inherited = (before.down[-1].title, before.across.title) if before and is_bare else None
        if not (pair := next(pairs, inherited)):
            cause = "the matrix does not say what its rows and its columns are."
            remedy = "Name them in its corner, the rows first, as in `Hs (m)\\Tp (s)`."
            raise self._error(top, f"{cause} {remedy}")
        return [*axes, Axis(pair[0], bins)], Axis(pair[1], list(block.columns.values()))

    def _likely_titles(self, block: MatrixBlock) -> Iterator[tuple[Title, Title]]:
        """Titles of the rows and of the columns, the likeliest first."""
        header, near, label = block.header, block.above[::-1][:_NEAR], block.labels[-1]
        left, right = slice(block.first), slice(block.first, None)
        # Above the header, only a lone corner counts. A sentence does not say which axis is which.
        texts = [cell for row in header for cell in row.cells[left]]
        texts += [cell for row in near[:1] for cell in row.cells[left] if "\\" in cell]
        yield from filter(None, (corner_of(text, self._named) for text in texts))
        # pandas puts the columns' name in the corner, and that of the rows in a line below it.
        under = [row for row in header if not bin_of(row.cell(block.first))]
        downs = self._titles(under + block.body, left)
        downs += self._titles(header[::-1], slice(block.labels[0], label + 1))
        beside = self._titles(header + near + block.below[:1], left)
        acrosses = self._titles(near + header + block.below[:1], right)
        if all(header[0].cell(column).isalpha() for column in block.columns):
            acrosses.append(_COMPASS)
        if all(row.cell(label).isalpha() for row in block.body):
            downs = [title for title in downs if "direction" in str(title.meaning.quantity)]
            downs.append(_COMPASS)
        yield from product(downs + beside, acrosses + beside)

    def _row_bins(self, block: MatrixBlock) -> list[list[Bin]]:
        """The bins in each column of labels, or the one bin whose ends are in several."""
        table = [[bin_of(row.cell(column)) for column in block.labels] for row in block.body]
        ends = [list(filter(None, row)) for row in table]
        spans = [Bin(min(end.low for end in row), max(end.high for end in row)) for row in ends]
        ordered = sorted(spans, key=lambda span: (span.low, span.high))
        titles = (title_of(block.header[-1].cell(column), self._named) for column in block.labels)
        quantities = {title.meaning.quantity for title in titles if title}
        widths = [span.high - span.low for span in ordered]
        adjoin = all(0 <= b.low - a.high <= max(widths) for a, b in pairwise(ordered))
        if len(block.labels) > 1 and len(quantities) < 2 and adjoin:
            rows = list(zip(spans, table, strict=True))
            lows = [span.low if row[0] else -np.inf for span, row in rows]
            highs = [span.high if row[-1] else np.inf for span, row in rows]
            return [list(map(Bin, lows, highs))]
        columns: list[list[Bin]] = [[] for _ in block.labels]
        for row, labels in zip(block.body, table, strict=True):
            for column, bin_, kept in zip(block.labels, labels, columns, strict=True):
                # An outer label is written once for all the rows that share it.
                if not bin_ and (row.cell(column) or column == block.labels[-1] or not kept):
                    raise self._no_bin(row, row.cell(column))
                kept.append(bin_ or kept[-1])
        return columns

    def _refuse_running_totals(
        self, block: MatrixBlock, cells: Floats, down: Axis, across: Axis
    ) -> None:
        for values, axis in ((cells, down), (cells.T, across)):
            is_open = [np.isinf(bin_.low) or bin_.is_open for bin_ in axis.bins]
            steps = np.diff(values, axis=0)
            if len(is_open) > 2 and all(is_open) and ((steps >= 0).all() or (steps <= 0).all()):
                cause = f"the cells are running totals along '{axis.title.name}'."
                remedy = "Give the probability of each bin alone, and label it with its range."
                raise self._error(block.header[0], f"{cause} {remedy}")
