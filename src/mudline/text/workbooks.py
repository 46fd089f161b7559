"""An Excel workbook's table, as the lines of a tab-separated file."""

import datetime as dt
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from mudline.errors import InputError
from mudline.text.decoding import first_bytes, too_large
from mudline.text.headers import PREAMBLE_LINES, Known, find_header
from mudline.text.ledger import OTHER_SHEET, Ledger
from mudline.text.signatures import ZIP

_PIECE = 50_000


def is_workbook(path: Path) -> bool:
    """`refuse_foreign` tells other zip files from workbooks."""
    return first_bytes(path).startswith(ZIP)


def workbook_pieces(
    path: Path, known: Known, limit: int, ledger: Ledger | None = None
) -> Iterator[str]:
    """The sheet whose header has the most known names, and those with about as many, one after the
    other. The rows of the other sheets are entered in `ledger`."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
        if sum(member.file_size for member in members) > limit:
            raise too_large(path, limit)
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            yield from _pieces(book.worksheets, known, ledger or Ledger())
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001  A damaged one fails anywhere in zip, XML or openpyxl.
        raise InputError(f"{path} is a damaged workbook ({error}). Save it again.") from None


def _pieces(sheets: list[Any], known: Known, ledger: Ledger) -> Iterator[str]:
    headers = [find_header(list(islice(_lines(sheet), PREAMBLE_LINES)), known) for sheet in sheets]
    best = max(headers, key=lambda header: header.score)
    for sheet, header in zip(sheets, headers, strict=True):
        lines = _lines(sheet)
        if header.names == best.names or (2 * header.score > best.score and header.score > 0):
            while piece := list(islice(lines, _PIECE)):
                yield "\n".join(piece) + "\n"
        else:
            ledger.skip(OTHER_SHEET.format(sheet.title), 1, sum(1 for _ in lines))


def _lines(sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # Some programs store a wrong size, which would cut the table short.
    for row in sheet.iter_rows(values_only=True):
        yield "\t".join(map(_text, row)).rstrip("\t")


def _text(cell: object) -> str:
    if isinstance(cell, dt.datetime):
        # A workbook counts time in fractions of a day, and so misses whole seconds by a little.
        return (cell + dt.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return "" if cell is None else " ".join(str(cell).split())
