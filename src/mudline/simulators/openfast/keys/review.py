"""What the table of keys says of one deck: the mends, the warnings and the errors of its runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mudline.errors import InputError, first_few, suggest
from mudline.simulators.openfast.input_file import InputFile, plain
from mudline.simulators.openfast.keys.checks import Use
from mudline.simulators.openfast.keys.conditions import keys_that_meet
from mudline.simulators.openfast.keys.files import labels_in
from mudline.simulators.openfast.keys.table import Rule, rows

_MOST_LISTED = 12


@dataclass(frozen=True)
class Finding:
    """The keys of one row and one file for which a rule holds."""

    kind: str
    file: InputFile
    keys: tuple[str, ...]
    rule: Rule

    @property
    def values(self) -> dict[str, str]:
        """What a mend sets."""
        return dict.fromkeys(self.keys, self.rule.text) | self.rule.also

    def __str__(self) -> str:
        return " and ".join(f"{key} is {self.file.text(key)}" for key in self.keys)


class Review:
    """A key in `simulator.keep` is neither mended nor refused, and is warned of in its place."""

    def __init__(self, use: Use) -> None:
        self._use = use
        self._kept = {plain(key) for key in use.settings.keep}

    @cached_property
    def mends(self) -> list[Finding]:
        return list(self._find("mend", kept=False))

    def identity(self) -> list[tuple[str, str, str]]:
        """The values that replace the deck's. It is empty for a deck that needs no mend."""
        return sorted({(mend.kind, *item) for mend in self.mends for item in mend.values.items()})

    def check(self) -> None:
        """Raise `InputError` for what would make the results wrong."""
        names = _names_with("mend", "refuse")
        for key in self._use.settings.keep:
            if plain(key) not in map(plain, names):
                cause = f"simulator.keep: '{key}' is no key that a run would replace or refuse."
                raise InputError(f"{cause} {suggest(key, names)}")
        for refusal in self._find("refuse", kept=False):
            raise InputError(
                f"{refusal.file.path}: {refusal}, so {refusal.rule.text}. {refusal.rule.remedy}. "
                f"To run the deck as it is, list {' and '.join(refusal.keys)} in simulator.keep."
            )
        for mend in self.mends:
            if mend.file.path not in self._use.deck.files:
                raise InputError(
                    f"{mend.file.path}: {mend}, so {mend.rule.effect}. A run cannot change a file "
                    f"that is named by an absolute path. Set it to {mend.rule.text} there, or name "
                    "the file by a relative path."
                )

    def warnings(self) -> list[str]:
        found = []
        if self.mends:
            changes = "; ".join(
                f"in {mend.file.path.name} {mend}, and becomes {mend.rule.text}, "
                f"as {mend.rule.effect}"
                for mend in self.mends
            )
            found.append(
                f"Each run replaces settings of the deck: {changes}. List a key in simulator.keep "
                "to leave it as it is."
            )
        for kept in (*self._find("mend", kept=True), *self._find("refuse", kept=True)):
            cause = f"In {kept.file.path.name} {kept}, and simulator.keep leaves it so."
            effect = (kept.rule.effect or kept.rule.text).replace(" would ", " will ")
            found.append(f"{cause} That means that {effect}.")
        for warning in self._find("warn"):
            rule = warning.rule
            found.append(f"In {warning.file.path.name} {warning}, so {rule.text}. {rule.remedy}.")
        if unknown := self.unknown():
            listed = [f"{label} in {path.name}" for label, path in unknown.items()]
            found.append(
                "The deck has keys that mudline does not know, so their effect is not checked: "
                f"{first_few(listed, _MOST_LISTED)}. Check that they suit a stationary run, or "
                "give them their usual labels."
            )
        return found

    def unknown(self) -> dict[str, Path]:
        """The labels that the table lacks or that stand before their value, with a file of each."""
        known: dict[Path, set[str]] = {}
        files: dict[Path, tuple[InputFile, str]] = {}
        for row in rows():
            for file in self._use.files[row.kind]:  # In 3.5, one file is of two kinds.
                known.setdefault(file.path, set()).update(map(plain, row.names))
                files[file.path] = file, row.kind
        found: dict[str, Path] = {}
        watched = set(map(plain, _names_with("mend", "warn", "refuse")))
        for path, (file, kind) in files.items():
            for label in labels_in(file, kind):
                is_misplaced = plain(label) in watched and not file.has(label)
                if plain(label) not in known[path] or is_misplaced:
                    found.setdefault(label, path)
        return found

    def _find(self, action: str, *, kept: bool | None = None) -> Iterator[Finding]:
        for row in rows():
            for rule in (rule for rule in row.run if rule.action == action):
                for file in self._use.files[row.kind]:
                    met = keys_that_meet(rule, row, file, self._use)
                    keys = tuple(key for key in met if kept in (None, plain(key) in self._kept))
                    if keys:
                        yield Finding(row.kind, file, keys, rule)


def _names_with(*actions: str) -> list[str]:
    """The keys whose value decides on one of these actions in a run."""
    deciding = (row for row in rows() if any(rule.action in actions for rule in row.run))
    return [name for row in deciding for name in row.names]
