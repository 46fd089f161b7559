"""A file's columns as any format gives them, before one is chosen for each quantity."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.names import Meaning, plain
from mudline.text.ledger import Ledger
from mudline.units import split_header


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

    def note(self, *texts: str) -> None:
        self.notes += [text for text in texts if text not in self.notes]

    def ask(self, text: str, **settings: Any) -> None:
        """Many files with the same gap ask once."""
        if not any(q.text == text or (settings and q.settings == settings) for q in self.questions):
            self.questions.append(Question(text, settings))


@dataclass(frozen=True)
class Flags:
    """The `codes` in a column of quality flags. The config may say which are `good`."""

    field: "Field"
    codes: np.ndarray
    good: set[str] | None


@dataclass(eq=False)
class Field:
    """A column. `unit` is the one that the file states apart from the name.

    `description` is what the file says of it in words. A column `is_used` once it has given
    anything: a quantity, the time, the place or quality flags. `texts` gives a table's cells as
    they are. Of a table's columns with no known meaning, only a sample of the rows is loaded.
    `scale` is a factor that the file mentions, without saying how it applies.
    """

    name: str
    unit: str | None
    meaning: Meaning
    load: Callable[[], Floats]
    bracketed: str | None = None
    description: str = ""
    is_used: bool = False
    scale: float | None = None
    flags: list[Flags] = field(default_factory=list)
    texts: Callable[[], pd.Series] | None = None

    @property
    def label(self) -> str:
        """The name, with any brackets that hold more than a unit, as in `Speed (80 m)`."""
        return f"{self.name} ({self.bracketed})" if self.bracketed else self.name

    @property
    def title(self) -> str:
        """The name as the file has it, without the number that tells equal ones apart."""
        return re.sub(r" no\. \d+$", "", self.name)

    @property
    def header(self) -> str:
        """That with whatever its brackets hold, be it a unit or not."""
        inner = self.bracketed or self.unit
        return f"{self.title} ({inner})" if inner else self.title

    @cached_property
    def values(self) -> Floats:
        return self.load()


@dataclass
class Sheet:
    """`time` is in seconds since 1970. It `is_local` if the file says so and gives no zone. The
    preamble may give a `speed_hint`, which is a unit that it uses for wind, and the wind's
    `height`.

    A table has a `ledger` of its file, and masks of the rows that are too `short` to read and of
    those that are `labelled` with a word in place of a time.
    """

    path: Path
    format: str
    rows: int
    fields: list[Field]
    time: Floats | None = None
    zoned: bool = False
    is_local: bool = False
    speed_hint: str | None = None
    height: float | None = None
    ledger: Ledger | None = None
    short: np.ndarray | None = None
    labelled: np.ndarray | None = None

    def ignored(self, settings: SiteSettings) -> list[Field]:
        return [field for name in settings.ignore for field in fields_named(self.fields, name)]

    def unload(self) -> None:
        """Free the file's cells, and keep the names."""
        self.fields = [
            replace(field, load=no_values, flags=[], texts=None) for field in self.fields
        ]


def no_values() -> Floats:
    return np.empty(0)


def spellings(name: str) -> list[str]:
    """A name without case and punctuation: whole, and without the brackets at its end."""
    return [spelling for spelling in (plain(name), plain(split_header(name)[0])) if spelling]


def fields_named(fields: list[Field], name: str) -> list[Field]:
    """The columns that a user means by `name`, with or without their units and brackets."""
    bare = split_header(name)[0]
    tests: tuple[Callable[[Field], bool], ...] = (
        lambda f: name in (f.label, f"{f.label} ({f.unit})", f"{f.label} [{f.unit}]"),
        lambda f: plain(name) in (plain(f.label), plain(f"{f.label} {f.unit or ''}")),
        lambda f: plain(f.header) == plain(name),
        lambda f: plain(f.name) == plain(name),
        lambda f: plain(bare) in (plain(f.label), plain(f.name)),
        lambda f: plain(split_header(f.name)[0]) == plain(name),
    )
    return next((found for test in tests if (found := list(filter(test, fields)))), [])


def as_typed(**settings: Any) -> str:
    """Keys of the `site` block as a user writes them, quoted wherever YAML needs that."""
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "allow_unicode": True}
    lines = (yaml.safe_dump({key: value}, width=10**6, **style) for key, value in settings.items())
    return " and ".join(f"`{line.strip()[1:-1]}`" for line in lines)
