"""The conditions in the table of keys.

A condition is clauses joined by `and`, each of which may start with `not`. A clause is the name of
a check in `checks.py`, or `[Key] test`. Without a key it is about the row's own, and `Kind.Key` is
one in another file. The tests are `on`, `off`, `given` (a number, and not a default), and `<`, `>`,
`=`, `!=` or `beyond` (in size) before a number, `duration`, `Key` or `-Key`. A test fails if the
file lacks the key, and holds for a list if it holds for any of its values.
"""

import math
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.keys.checks import CHECKS, Subject, Use
from mudline.simulators.openfast.keys.table import Row, Rule

_CLAUSE = re.compile(r"(not )?(?:([A-Za-z][\w.()]*) )??(on|off|given|[<>=]|!=|beyond)(?: (\S+))?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE)
_TESTS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    # Decks round the same number differently.
    "!=": lambda value, other: not math.isclose(value, other, rel_tol=1e-3),
    "beyond": lambda value, limit: abs(value) > limit,
}


@dataclass(frozen=True)
class Clause:
    """`test` is one of the tests above, or the name of a check."""

    is_negated: bool
    test: str
    key: str = ""
    operand: str = ""

    @classmethod
    def all_of(cls, condition: str) -> list[Self]:
        clauses = []
        for text in condition.split(" and "):
            if (name := text.removeprefix("not ")) in CHECKS:
                clauses.append(cls(name != text, name))
            elif match := _CLAUSE.fullmatch(text):
                clauses.append(cls(bool(match[1]), match[3], match[2] or "", match[4] or ""))
            else:
                raise ValueError(f"The table of keys has no condition '{text}'.")
        return clauses

    def holds(self, subject: Subject) -> bool:
        result = CHECKS[self.test](subject) if self.test in CHECKS else self._compare(subject)
        return bool(result) != self.is_negated

    def _compare(self, subject: Subject) -> bool:
        words = _words(subject, self.key or subject.key)
        if not words:
            return False
        numbers = _numbers(words)
        if self.test in ("on", "off"):
            is_on = any(numbers) if numbers else words[0].strip(".").lower() in ("t", "true")
            return is_on == (self.test == "on")
        if self.test == "given":
            return bool(numbers)
        if self.operand == "duration":
            others = [subject.use.duration]
        elif not (others := _numbers([self.operand])):
            theirs = _words(subject, self.operand.lstrip("-"))
            if theirs and not numbers:  # The names of two files.
                return subject.file.resolve(words[0]) != subject.file.resolve(theirs[0])
            others = [-other if self.operand[0] == "-" else other for other in _numbers(theirs)]
        return bool(others) and any(_TESTS[self.test](value, others[0]) for value in numbers)


def _words(subject: Subject, name: str) -> list[str]:
    kind, _, key = name.rpartition(".")
    files = subject.use.files[kind] if kind else [subject.file]
    return files[0].words(key) if files and files[0].has(key) else []


def _numbers(words: list[str]) -> list[float]:
    return [float(word.lower().replace("d", "e")) for word in words if _NUMBER.fullmatch(word)]


def keys_that_meet(rule: Rule, row: Row, file: InputFile, use: Use) -> Iterator[str]:
    """Those of the row's keys in this file for which the rule's condition holds."""
    clauses = Clause.all_of(rule.condition)
    for key in row.names:
        subject = Subject(use, file, key)
        if (row.are_columns or file.has(key)) and all(clause.holds(subject) for clause in clauses):
            yield key
