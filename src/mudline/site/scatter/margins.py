"""The totals beside a matrix, and whether its cells add up to them."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.sheets import Findings
from mudline.site.scatter.bins import Bin, bin_of, is_total
from mudline.site.scatter.blocks import MatrixBlock, Row, is_amount
from mudline.site.scatter.conditions import is_whole

_DOWN, _ACROSS = 0, 1


@dataclass(frozen=True)
class Margins:
    """`numbers` gives the values of some rows in some columns."""

    block: MatrixBlock
    cells: Floats
    numbers: Callable[[list[Row], list[int]], Floats]

    def check(self, path: Path, row_bins: list[Bin], findings: Findings) -> list[str]:
        """Tells of totals that disagree, and gives the names of columns that are neither totals nor
        cells. Numbers without a label are refused unless they are totals, or the last row."""
        block, top = self.block, self.block.header[0]
        faults, unused = [], []
        for row in block.totals:
            faults.append(self._fault([row.cell(i) for i in block.columns], _DOWN))
            if faults[-1] and not any(row.cells[: block.first]) and row.line < block.body[-1].line:
                raise InputError(
                    f"{path}, line {row.line}: the row has no label, and is not the totals of the "
                    "columns. Give it its bin, or remove it."
                )
        for along, bins in ((_DOWN, list(block.columns.values())), (_ACROSS, row_bins)):
            if all(bin_.margin for bin_ in bins):
                faults.append(self._fault([str(bin_.margin) for bin_ in bins], along))
        width = max(len(row.cells) for row in block.body)
        for column in sorted(set(range(width)) - {*block.columns, *block.labels}):
            texts = [row.cell(column) for row in block.body]
            heads = block.header + block.above[-1:] * (column > block.first)
            name = next(filter(None, (row.cell(column) for row in heads)), "")
            if not any(map(is_amount, texts)):
                continue
            if name and not is_total(name) and not bin_of(name):
                unused.append(name)
                continue
            faults.append(self._fault(texts, _ACROSS))
            if bin_of(name) or (faults[-1] and not name):
                raise InputError(
                    f"{path}, line {top.line}: column {column + 1} has numbers that are neither "
                    "part of the matrix nor the totals of its rows. Label it with its bin, or "
                    "remove it. Put a second matrix below the first."
                )
            if not name:
                findings.note(
                    f"Column {column + 1} of {path.name} has no label. It holds the totals of the "
                    "rows, and is no bin."
                )
        for fault in filter(None, faults):
            findings.note(
                f"In the matrix from line {top.line} of {path.name}, {fault}. The cells are used. "
                "Check that none is missing."
            )
        return unused

    def _fault(self, texts: list[str], along: int) -> str | None:
        """The worst of the stated totals, if rounding does not explain it."""
        block = self.block
        stated = self.numbers([Row(block.header[0].line, texts)], list(range(len(texts))))[0]
        sums, total = self.cells.sum(axis=along), np.nansum(stated)
        # The margins may be shares where the cells are counts.
        is_scaled = is_whole(total, 0.01) and sums.any() and not 0.5 < sums.sum() / total < 2
        scale = total / sums.sum() if is_scaled else 1.0
        slack = _rounding([row.cell(i) for row in block.body for i in block.columns])
        allowed = scale * slack * self.cells.shape[along] + _rounding(texts) + 0.005 * stated
        is_given = np.array([*map(bool, texts)])
        gaps = np.nan_to_num(np.abs(stated - scale * sums) - allowed) * is_given
        worst = int(gaps.argmax())
        if gaps[worst] <= 0:
            return None
        if along == _DOWN:
            place = f"column {block.header[0].cell(block.first + worst)}"
        else:
            place = f"row {block.body[worst].cell(block.labels[-1])}"
        given = f"the total of the {place.split(' |')[0]} is given as {stated[worst]:g}"
        return f"{given}, but its cells add up to {scale * sums[worst]:g}"


def _rounding(texts: list[str]) -> float:
    """Half of the last digit that the numbers show."""
    decimals = [text.rstrip("%‰ ").replace(",", ".").partition(".")[2] for text in texts]
    return 0.5 * 10.0 ** -max(map(len, decimals), default=0)
