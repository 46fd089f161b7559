"""The errors that are shown to a user as one message, without a traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path


class MudlineError(Exception):
    """A failure whose message names the cause and the remedy."""


class InputError(MudlineError, ValueError):
    """A file, setting or argument cannot be used as it is."""


class RunError(MudlineError):
    """One simulation gave no usable result. `log` is what the solver printed."""

    def __init__(self, cause: str, log: str = "") -> None:
        super().__init__(cause)
        self.log = log


class LostFilesError(MudlineError):
    """A job found that `files` of earlier jobs are damaged. The next start has them made again."""

    def __init__(self, message: str, files: Iterable[Path]) -> None:
        super().__init__(message)
        self.files = list(files)


def first_few(items: Sequence[object], most: int) -> str:
    """As in `2, 3, 5 and 40 more`."""
    rest = len(items) - most
    return ", ".join(map(str, items[:most])) + f" and {rest:,} more" * (rest > 0)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or all of them if none is near."""
    names = {name.lower(): name for name in choices}
    begun = [name for key, name in names.items() if word and key.startswith(word.lower())]
    if 1 < len(begun) < 4:
        return f"Did you mean {' or '.join(map(repr, begun))}?"
    if nearest := get_close_matches(word.lower(), names, n=1):
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Choose from: {', '.join(names.values())}."
