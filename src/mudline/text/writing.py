"""CSV files for people's spreadsheets."""

import csv
import io
from collections.abc import Mapping, Sequence


def as_text(value: object) -> object:
    """A CSV cell that no spreadsheet takes for a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def csv_text(rows: Sequence[Mapping[str, object]]) -> str:
    """The columns are those that any row has."""
    stream = io.StringIO()
    names = list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.writer(stream, lineterminator="\n")
    for cells in (names, *(map(row.get, names) for row in rows)):
        writer.writerow(map(as_text, cells))
    return stream.getvalue()
