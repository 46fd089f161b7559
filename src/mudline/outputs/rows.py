"""Rows of numbers as Fortran writes them, with an account of every other line."""

import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.errors import InputError
from mudline.outputs.raw import cut_short
from mudline.text.ledger import BLANK, COMMENT, FOOTER, REPEATED, SUMMARY, TEXT, Ledger

# Asterisks fill the field of a number that did not fit it.
_NUMBER = re.compile(
    r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+|[-+]\d{3})?|nan|inf(inity)?)|\*+", re.IGNORECASE
)
_LIKE_A_ROW = re.compile(r"\s*([-+]?(\.?\d|nan\b|inf\b|infinity\b)|\*+\s+[-+.\d*])", re.IGNORECASE)
# The quick test, for a file of a million lines: it starts with three numbers, or has just two.
_PLAINLY_A_ROW = re.compile(r"[ \t]*+-?[0-9][^ \t]*+[ \t]++-?[0-9][^ \t]*+[ \t]*+(?:[-0-9]|$)")
# OpenFAST's modules end every file with the last of these.
_COMMENT = re.compile(r"\s*([#!%]|This output file was closed on)")
_ROWS_SEEN = 20


def number_rows(
    path: Path, lines: list[str], width: int, ledger: Ledger, header: Collection[str] = ()
) -> tuple[Floats, Indices]:
    """The rows of `width` numbers, and their lines, counted from 1. A field with no number is NaN.

    `lines` are the whole file, split at its line ends, and the `ledger` has accounted for the
    first of them. It gets the others, among which the lines of the `header` may come again.
    """
    rows = row_lines(path, lines, ledger, header)
    text = [lines[i] for i in rows]
    with suppress(ValueError):
        table = np.loadtxt(text, comments=None, ndmin=2)
        if table.shape[1] == width:
            return table, np.array(rows) + 1
    words = [line.split() for line in text]
    for i, row in zip(rows, words, strict=True):
        if len(row) != width:
            raise cut_short(path, f"line {i + 1} has {len(row)} values in place of {width}")
    return np.array([list(map(fortran_number, row)) for row in words]), np.array(rows) + 1


def row_lines(
    path: Path, lines: list[str], ledger: Ledger, header: Collection[str] = ()
) -> list[int]:
    """The indices of the lines that are rows, after those that the `ledger` has. It gets all."""
    start, repeats = ledger.total, {" ".join(line.split()) for line in header}
    body = range(start, len(lines) - (not lines[-1]))
    rows = [i for i in body if _PLAINLY_A_ROW.match(lines[i]) or _is_row(lines[i])]
    if not rows:
        raise cut_short(path, "it has no rows of numbers")
    if rows[-1] == len(lines) - 1 and _ends_early([lines[i] for i in rows[-_ROWS_SEEN:]]):
        raise cut_short(path, f"line {len(lines)} ends too early")
    for i in sorted(set(body).difference(rows)):
        ledger.skip(_reason(lines[i], repeats, is_last=i > rows[-1]), i + 1)
    ledger.read += len(rows)
    return rows


def fortran_number(word: str) -> float:
    text = word.lower().replace("d", "e")
    if len(text) > 5 and text[-4] in "+-" and text[-5] != "e":
        text = f"{text[:-4]}e{text[-4:]}"  # An exponent of three digits pushes out its letter.
    try:
        return float(text)
    except ValueError:
        return np.nan


def check_times(path: Path, time: Floats, lines: Indices) -> None:
    """Refuse a time that does not increase, by its line."""
    wrong = ~np.isfinite(time) | (np.diff(time, prepend=-np.inf) <= 0)
    if not wrong.any():
        return
    row = int(np.argmax(wrong))
    cause = ""
    if row and time[row] < time[row - 1]:
        cause = (
            f" It goes back from {time[row - 1]:g} to {time[row]:g} s, as where two runs were "
            "joined or a run was restarted. Give each run a file of its own."
        )
    elif row and time[row] == time[row - 1]:
        cause = (
            f" It is {time[row]:g} s twice. Write it with more digits, or remove the row that is "
            "repeated."
        )
    raise InputError(
        f"{path}, line {lines[row]}: the time must be a number of seconds, and increase.{cause}"
    )


def _is_row(line: str) -> bool:
    """A sentence may start with a number too, as in `600 steps were written`."""
    if not _LIKE_A_ROW.match(line):
        return False
    words = line.split(maxsplit=4)[:4]
    return 2 * sum(word[0].isalpha() and not _NUMBER.fullmatch(word) for word in words) < len(words)


def _reason(line: str, repeats: set[str], *, is_last: bool) -> str:
    words = line.split()
    if not words:
        return BLANK
    if " ".join(words) in repeats:
        return REPEATED
    if _COMMENT.match(line):
        return COMMENT
    if len(words) > 1 and all(map(_NUMBER.fullmatch, words[1:])):
        return SUMMARY
    return FOOTER if is_last else TEXT


def _ends_early(rows: list[str]) -> bool:
    """Where fields have a fixed width, a last line without its end is whole only if as long."""
    lines = [len(row.rstrip()) for row in rows]
    fields = [len(row.split()[-1].lstrip("-+")) for row in rows]
    return any(len(set(sizes[:-1])) == 1 and sizes[-1] < sizes[0] for sizes in (lines, fields))
