"""The files that a load set's table names: where they are, and which are missing or repeated."""

import os
import re
import stat
from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from functools import cache
from pathlib import Path

from mudline.text.columns import name_lines

# Files of one stem with the suffixes of one solver hold the same run.
_SOLVERS = re.compile(r"\.(?:(outb?)|(sel|dat)|([%$]\d+|\$pj))$", re.IGNORECASE)
_SHOWN = 5


def paths_of(cells: list[str], table: Path) -> list[Path]:
    """Absolute paths, and for an empty cell a path without a name."""

    @cache
    def folder(text: str) -> Path:
        path = table.absolute().parent / os.path.expanduser(text)  # noqa: PTH111  It never raises.
        # Only the file system knows where `..` leads from a linked folder.
        return Path(os.path.realpath(path)) if ".." in path.parts else path

    parts = (cell.replace("\\", "/").rpartition("/") for cell in cells)
    return [folder(above + mark) / name if name else Path() for above, mark, name in parts]


def file_faults(paths: list[Path], lines: list[int], *, look: bool) -> list[str]:
    """A sentence for each kind of fault. Unless it may `look` at the files, their names decide."""
    unusable: dict[str, list[tuple[int, Path]]] = defaultdict(list)
    first: dict[Hashable, int] = {}
    unnamed, repeats = [], []
    for line, path in zip(lines, paths, strict=True):
        if not path.name:
            unnamed.append(line)
            continue
        keys: list[Hashable] = [_run_of(str(path))]
        if look:
            cause, identity = _examine(path)
            keys += [identity] if identity else []
            if cause:
                unusable[cause].append((line, path))
        if (original := min(first.setdefault(key, line) for key in keys)) != line:
            repeats.append(f"line {line} repeats line {original} ({path.name})")
    faults = [f"{name_lines(unnamed)}: no file is named. Name one, or remove the row."] * bool(
        unnamed
    )
    for cause, rows in unusable.items():
        where, path = name_lines([line for line, _ in rows]), rows[0][1]
        which = "The first is" if len(rows) > 1 else "It is"
        faults.append(f"{where}: the file {cause}. {which} {path}. {_remedy(path)}")
    if repeats:
        more = f", and {len(repeats) - _SHOWN:,} more do so" * (len(repeats) > _SHOWN)
        faults.append(
            f"{', '.join(repeats[:_SHOWN])}{more}: both name one run, perhaps by a link or by "
            "another of its files. Keep one row for each run, with its whole weight."
        )
    return faults


def _run_of(path: str) -> Hashable:
    match = _SOLVERS.search(path)
    return (path[: match.start()], match.lastindex) if match else path


def _examine(path: Path) -> tuple[str | None, Hashable]:
    """Why the file cannot be used, and what it has in common with any link to it."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return "does not exist", None
    except OSError as error:
        return f"cannot be reached ({error.strerror})", None
    if not stat.S_ISREG(status.st_mode):
        return "is a folder or a device", None
    # Bladed's project file only stands for the files beside it.
    is_empty = not status.st_size and path.suffix.lower() != ".$pj"
    return "is empty" if is_empty else None, status.st_ino and (status.st_dev, status.st_ino)


def _remedy(path: Path) -> str:
    if any(re.fullmatch(r"[A-Za-z]:|//", part) for part in path.parts):
        return "That is a path on a Windows machine. Give it relative to the table's folder."
    with suppress(OSError):
        name = path.name.lower()
        for other in sorted(path.parent.iterdir(), reverse=True):
            if other != path and name in (other.name.lower(), other.stem.lower()):
                return f"Did you mean {other.name}?"
    return "Copy it there, or correct the name, which is relative to the table's folder."
