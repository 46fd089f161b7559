"""The rows of `table.yaml`, whose head explains them."""

import re
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml

RUN_WORDS = "model", "numerics", "output", "unused", "required"
_RUN_ACTIONS = *RUN_WORDS, "set", "mend", "warn", "refuse"
_TWIN_ACTIONS = "takes", "none", "with", "refused", "without"


@dataclass(frozen=True)
class Rule:
    """An `action` with its `text`, which applies to a key for which the `condition` holds.

    A mend's text is the new value. It `also` sets other keys of the same file.
    """

    action: str
    text: str = ""
    condition: str = "on"
    effect: str = ""
    remedy: str = ""
    also: dict[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Row:
    """Keys, or columns of a table, that share their verdicts. `written` is as in the file."""

    kind: str
    written: str
    are_columns: bool
    run: tuple[Rule, ...]
    twin: tuple[Rule, ...]

    @cached_property
    def names(self) -> list[str]:
        names = []
        for word in self.written.split():
            if span := re.fullmatch(r"(\w+)\((\d)-(\d)\)", word):
                names += [f"{span[1]}({i})" for i in range(int(span[2]), int(span[3]) + 1)]
            else:
                names.append(word)
        return names


@cache
def rows() -> tuple[Row, ...]:
    # This loader leaves `on`, `off` and numbers as text.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    content = yaml.load(Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8"), loader)
    found = []
    for kind, entries in content.items():
        for row in entries:
            run, twin = _rules(row["run"], _RUN_ACTIONS), _rules(row["twin"], _TWIN_ACTIONS)
            found.append(Row(kind, row.get("keys") or row["columns"], "columns" in row, run, twin))
    return tuple(found)


def _rules(entry: Any, actions: tuple[str, ...]) -> tuple[Rule, ...]:
    if isinstance(entry, list):
        return tuple(rule for item in entry for rule in _rules(item, actions))
    if isinstance(entry, str):
        entry = dict([entry.partition(" ")[::2]])
    (action, text), *rest = entry.items()
    if action not in actions:
        raise ValueError(f"The table of keys has no verdict '{action}'.")
    options = {"condition" if key == "if" else key: value for key, value in rest}
    return (Rule(action, text, **options),)
