"""A file's columns as any format gives them, before one is chosen for each quantity."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mudline.arrays import Floats
from mudline.site.names import Meaning


@dataclass(frozen=True)
class Question:
    """What the files leave open. `settings` are the keys of the `site` block that settle it."""

    text: str
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass
class Findings:
    """`notes` say what was assumed or dropped. A study stops for any of the `questions`."""

    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, text: str, **settings: Any) -> None:
        """Many files with the same gap ask once."""
        if not any(q.text == text or (settings and q.settings == settings) for q in self.questions):
            self.questions.append(Question(text, settings))


@dataclass(eq=False)
class Field:
    """A column. `unit` is the one that the file states apart from the name.

    `description` is what the file says of it in words. A column `is_used` once it has given
    anything: a quantity, the time, the place or quality flags.
    """

    name: str
    unit: str | None
    meaning: Meaning
    load: Callable[[], Floats]
    bracketed: str | None = None
    description: str = ""
    is_used: bool = False

    @property
    def label(self) -> str:
        """The name, with any brackets that hold more than a unit, as in `Speed (80 m)`."""
        return f"{self.name} ({self.bracketed})" if self.bracketed else self.name

    @cached_property
    def values(self) -> Floats:
        return self.load()


@dataclass
class Sheet:
    """`time` is in seconds since 1970. `speed_hint` is a unit that the preamble uses for wind."""

    path: Path
    format: str
    rows: int
    fields: list[Field]
    time: Floats | None = None
    zoned: bool = False
    speed_hint: str | None = None
