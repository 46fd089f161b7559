"""The account of a text file's lines: each is read as a row, or left out for a reason."""

from dataclasses import dataclass, field

PREAMBLE = "above the header"
HEADER = "of the header"
BLANK = "blank"
COMMENT = "of comments"
REPEATED = "of repeated headers"
TEXT = "of text among the rows"
FOOTER = "of a footer"
SUMMARY = "of totals or statistics"
HEADLESS = "of numbers above the header"
OTHER_TABLE = "of another table"
OTHER_PLACE = "of other points of the grid"
OTHER_HEIGHT = "of other heights"
OTHER_SHEET = "of the sheet '{}'"
# Lines that any file may have. Those left out for another reason are told to the user.
_ROUTINE = (PREAMBLE, HEADER, BLANK, COMMENT)


@dataclass
class Ledger:
    """`read` counts the rows, `skipped` the other lines by reason, and `first` has the number of
    the first line for each reason. `footer` has the text below the last row."""

    read: int = 0
    skipped: dict[str, int] = field(default_factory=dict)
    first: dict[str, int] = field(default_factory=dict)
    footer: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return self.read + sum(self.skipped.values())

    def skip(self, reason: str, line: int, count: int = 1) -> None:
        """`count` lines from `line` on, which is counted from 1, are left out."""
        if count:
            self.skipped[reason] = self.skipped.get(reason, 0) + count
            self.first[reason] = min(line, self.first.get(reason, line))

    def take_back(self, reason: str, line: int, count: int = 1) -> None:
        """Lines that were counted as rows are left out after all."""
        self.read -= count
        self.skip(reason, line, count)

    def notes(self, name: str) -> list[str]:
        """A sentence on the file `name`, if more than its routine lines are left out."""
        told = []
        for reason, count in self.skipped.items():
            lines, start = ("line", "line") if count == 1 else ("lines", "from line")
            if reason not in _ROUTINE:
                told.append(f"{count:,} {lines} {reason} ({start} {self.first[reason]:,})")
        return [f"{name} has {self.read:,} rows. Left out: {', '.join(told)}."] if told else []
