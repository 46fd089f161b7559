"""Outputs that are copies of each other, byte for byte."""

import filecmp
import hashlib
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mudline.outputs.reading import files_of

_SAMPLE = 4096  # bytes


class Copies:
    """Finds copies among many `outputs`, and reads in full only those that look alike."""

    def __init__(self, outputs: Iterable[Path]) -> None:
        self._alike: dict[bytes, list[Path]] = defaultdict(list)
        for path in outputs:
            with suppress(OSError):
                self._alike[_glimpse(path)].append(path)

    def has_one(self, output: Path) -> bool:
        others = (path for path in self._alike.get(_glimpse(output), []) if path != output)
        return any(_are_equal(output, other) for other in others)


def _data_files(output: Path) -> list[Path]:
    """Headers are left out: each names its own file."""
    files = files_of(output)
    return files[1::2] or files


def _glimpse(output: Path) -> bytes:
    digest = hashlib.sha256()
    for path in _data_files(output):
        size = path.stat().st_size
        with path.open("rb") as stream:
            stream.seek(max(0, size - _SAMPLE))
            digest.update(f"{size} ".encode() + stream.read())
    return digest.digest()


def _are_equal(first: Path, second: Path) -> bool:
    pairs = zip(_data_files(first), _data_files(second), strict=False)
    return all(filecmp.cmp(*pair, shallow=False) for pair in pairs)
