"""The run store: what is known of each run, under a name that follows from what determines it.

A realisation is one condition with one seed, and its runs differ in the system point. A file holds
one kind of result for some runs of one realisation. It never changes, and its name ends with its
checksum: `<shard>/<realisation>.<kind>.<checksum>.h5`.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.store.files import DamagedFileError, new_hdf5, read_hdf5, scratch_name

if TYPE_CHECKING:
    import h5py

DAMAGED = ".damaged"
_Filler = Callable[["h5py.File"], None]


@dataclass(frozen=True)
class StoredFile:
    """`points` name the system points of its runs, and `seconds` is what one took to simulate."""

    path: Path
    kind: str
    points: tuple[str, ...]
    seconds: float | None


class RunStore:
    """The runs of one simulator. With `repair`, damaged files are set aside as they are met."""

    def __init__(self, folder: Path, *, repair: bool = False) -> None:
        self.folder = folder
        self._repair = repair
        self._headers: dict[Path, StoredFile] = {}
        self._sound: set[Path] = set()

    def find(
        self, realisation: str, kinds: str | tuple[str, ...], *, verify: bool = False
    ) -> list[StoredFile]:
        """The sound files whose kind starts with one of `kinds`. `verify` reads them in full."""
        while True:
            paths = (path for path in self._list(realisation) if path.suffix == ".h5")
            wanted = (path for path in paths if _kind(path).startswith(kinds))
            # Another job may pack files at any moment, and then the listing is out of date.
            with suppress(FileNotFoundError):
                return [file for path in wanted if (file := self._open(path, verify))]

    def has(self, realisation: str, kinds: str | tuple[str, ...]) -> bool:
        """Whether `find` has any file to look into."""
        paths = self._list(realisation)
        return any(path.suffix == ".h5" and _kind(path).startswith(kinds) for path in paths)

    def lost_something(self, realisation: str, kind: str) -> bool:
        """Whether a file of this kind was set aside as damaged."""
        damaged = (path for path in self._list(realisation) if path.suffix == DAMAGED)
        return kind in map(_kind, damaged)

    def put(self, realisation: str, kind: str, points: Iterable[str], fill: _Filler) -> Path:
        """Store what `fill` writes into an empty file."""
        stem = self.folder / realisation[:2] / f"{realisation}.{kind}"
        with scratch_name(stem) as temporary:
            with new_hdf5(temporary) as file:
                file["points"] = [point.encode() for point in points]
                fill(file)
            path = temporary.replace(f"{stem}.{_checksum(temporary)}.h5")
        self._sound.add(path)
        return path

    def everything(self) -> Iterator[Path]:
        """All files of all realisations, sound or not."""
        return self.folder.glob("??/*")

    def _list(self, realisation: str) -> list[Path]:
        shard = self.folder / realisation[:2]
        try:
            return sorted(path for path in shard.iterdir() if path.name.startswith(realisation))
        except FileNotFoundError:
            return []

    def _open(self, path: Path, verify: bool) -> StoredFile | None:
        try:
            if verify and path not in self._sound:
                if _checksum(path) != path.name.split(".")[-2]:
                    raise DamagedFileError(str(path))
                self._sound.add(path)
            if path not in self._headers:
                self._headers[path] = _read_header(path)
        except DamagedFileError:
            if self._repair:
                news = f"{path} is damaged. It is set aside, and its work is done again."
                print(news, flush=True)
                path.replace(f"{path}{DAMAGED}")
            return None
        return self._headers[path]


def _kind(path: Path) -> str:
    return [*path.name.split("."), ""][1]


def _checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


def _read_header(path: Path) -> StoredFile:
    with read_hdf5(path) as file:
        try:
            points = tuple(point.decode() for point in file["points"][()])
            return StoredFile(path, _kind(path), points, file.attrs.get("seconds"))
        except (OSError, KeyError, ValueError, RuntimeError):
            raise DamagedFileError(str(path)) from None
