"""A scatter table with one condition in each row, and a column of probabilities."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.names import Meaning, interpret, plain
from mudline.site.columns.sheets import Field, Findings
from mudline.site.formats.delimited import describe
from mudline.site.scatter.bins import Bin, bin_of, is_total
from mudline.site.scatter.conditions import Conditions, values_of
from mudline.text.ledger import SUMMARY
from mudline.text.tables import Table, read_table

_SHARES = re.compile(
    r"p|f|(joint|rel|relative)?(prob|freq)\w*|pdf|share|weight\w*|percent\w*|pct|permille|fraction"
)
_COUNTS = re.compile(r"(no|number)?(of)?(occurr?[ae]nces?\w*|occ|counts?|obs\w*|hours\w*|hrs\w*)|n")
_BOUND = re.compile(
    r"(?<![a-z])(?:(?P<low>min|from|low(er)?|lo|start)|max|to|upper|high|hi|end)"
    r"(?:[ _](?:bound|limit|edge))?(?![a-z])",
    re.IGNORECASE,
)


def is_weight(name: str) -> bool:
    is_called = name.strip() in ("%", "‰") or _SHARES.fullmatch(plain(name))
    return bool(is_called or _COUNTS.fullmatch(plain(name)))


def read_list(path: Path, named: dict[str, str], findings: Findings) -> Conditions:
    def known(name: str) -> bool:
        is_bound = interpret(_BOUND.sub("", name)).quantity
        return bool(interpret(name).quantity or is_bound or is_weight(name) or plain(name) in named)

    table = read_table(path, known)
    table.refuse_short_rows()
    column, weights = _weights(table, named)
    rows = _without_totals(table, column, weights, findings)
    weights, lines = weights[rows], table.cells.index.to_numpy()[rows]
    findings.note(*table.ledger.notes(path.name))
    are_shares = not _COUNTS.fullmatch(plain(table.names[column])) or table.units[column] == "%"
    conditions = Conditions(weights, lines, are_shares)
    pairs = _pairs(table)

    def load(i: int, name: str, quantity: str) -> Floats:
        bins = _bins(table, i)
        if i in pairs:
            ends = zip(bins, _bins(table, pairs[i]), strict=True)
            bins = [low and Bin(low.low, high.high if high else np.inf) for low, high in ends]
        kept = [bin_ for bin_, is_kept in zip(bins, rows, strict=True) if is_kept]
        return values_of(kept, name, quantity, weights, path, findings)

    for i, (name, bracketed) in enumerate(zip(table.names, table.units, strict=True)):
        meaning, unit = describe(_stem(name) if i in pairs else name, bracketed)
        is_used = i == column or i in pairs.values()
        meaning = Meaning(None) if is_used else meaning
        quantity = named.get(plain(name), meaning.quantity)
        values = partial(load, i, name, quantity) if quantity else partial(_plain, table, i, rows)
        field = Field(name, unit, meaning, values, None if unit else bracketed, is_used=is_used)
        conditions.fields.append(field)
    return conditions


def _plain(table: Table, column: int, rows: np.ndarray) -> Floats:
    return table.numbers(column)[rows]


def _bins(table: Table, column: int) -> list[Bin | None]:
    cells = zip(table.numbers(column), table.column(column), strict=True)
    return [Bin(value, value) if np.isfinite(value) else bin_of(str(cell)) for value, cell in cells]


def _weights(table: Table, named: dict[str, str]) -> tuple[int, Floats]:
    """Of several columns that could be the probability, any will do if they agree."""
    free = {i: name for i, name in enumerate(table.names) if plain(name) not in named}
    columns = [i for i in free if is_weight(free[i]) and (table.units[i] or "").lower() != "hz"]
    shares = [i for i in columns if not _COUNTS.fullmatch(plain(table.names[i]))]
    found = {}
    for i in shares or columns:
        bins = (bin_of(str(cell).rstrip("%‰ ")) for cell in table.column(i))
        typed = [bin_.low if bin_ and bin_.low == bin_.high else np.nan for bin_ in bins]
        found[i] = np.where(np.isnan(table.numbers(i)), typed, table.numbers(i))
    scaled = [np.nan_to_num(weights) / (np.nansum(weights) or 1) for weights in found.values()]
    if not found or not np.allclose(scaled, scaled[0], atol=1e-3):
        raise InputError(
            f"{table.path} needs one column named probability or occurrences, among: "
            f"{', '.join(table.names)[:400]}. Or start a matrix with a corner such as Hs\\Tp."
        )
    return next(iter(found.items()))


def _without_totals(table: Table, column: int, weights: Floats, findings: Findings) -> np.ndarray:
    """The rows that are conditions. A total has a label in any column, or is last and has none."""
    others = [i for i in range(len(table.names)) if i != column]
    totals = np.zeros(len(weights), dtype=bool)
    for cells in (table.column(i) for i in others):
        if cells.dtype.kind not in "fiu":
            totals |= cells.astype(str).map(lambda cell: is_total(str(cell))).to_numpy(dtype=bool)
    conditions = [i for i in others if interpret(_stem(table.names[i])).quantity]
    if conditions and all(table.column(i).isna().iloc[-1] for i in conditions):
        totals[-1] = True
    for line in table.cells.index[totals]:
        table.ledger.take_back(SUMMARY, int(line))
    total = weights[~totals].sum()
    if totals.sum() == 1 and abs((stated := weights[totals][0]) - total) > 0.005 * total:
        findings.note(
            f"{table.path.name} states a total of {stated:g}, but its rows add up to {total:g}. "
            "The rows are used."
        )
    return ~totals


def _stem(name: str) -> str:
    return _BOUND.sub("", name).strip(" _-")


def _pairs(table: Table) -> dict[int, int]:
    """The column of upper bounds for each column of lower bounds, as `Hs max` is for `Hs min`."""
    marks = {i: mark for i, name in enumerate(table.names) if (mark := _BOUND.search(name))}
    stems = {i: plain(_stem(table.names[i])) for i in marks}
    stated = {interpret(name).quantity for i, name in enumerate(table.names) if i not in marks}
    lows = [i for i in marks if marks[i]["low"]]
    lows = [i for i in lows if interpret(_stem(table.names[i])).quantity not in stated - {None}]
    highs = {stems[i]: i for i in marks if not marks[i]["low"]}
    return {low: highs[stems[low]] for low in lows if stems[low] in highs}
