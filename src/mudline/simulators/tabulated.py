"""Which of a run's channels the load tables list, by their names."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase

from mudline.simulators.builtin.channels import SIGNALS

_OF_SECTION = re.compile(r".+_[fm][xyz]")


def is_usual(name: str) -> bool:
    """Whether it is named like a section's load, or like a signal of the built-in simulator."""
    return name in SIGNALS or bool(_OF_SECTION.fullmatch(name))


def is_matched(name: str, patterns: Iterable[str]) -> bool:
    """By any of `tables.channels`, whatever the case."""
    name = name.lower()
    return any(name == each.lower() or fnmatchcase(name, each.lower()) for each in patterns)
