"""The run store: what is known of each run, under a name that follows from what determines it.

A realisation is one condition with one seed, and its runs differ in the system point. A file holds
one kind of result for some runs of one realisation. It never changes, and its name ends with its
checksum: `<shard>/<realisation>.<kind>.<checksum>.h5`.
"""

import hashlib
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.store.arrays import CHECKSUM_DIGITS, image_of, read_arrays
from mudline.store.files import DamagedFileError, new_hdf5, scratch_name, write_bytes

if TYPE_CHECKING:
    import h5py

DAMAGED = ".damaged"
#: The kinds that `put_arrays` stores. They are small, and note no time.
CYCLES, TALLY = "cycles", "tally"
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
        self._headers: dict[str, StoredFile] = {}
        self._sound: set[str] = set()
        self._thread = threading.local()

    @contextmanager
    def one_listing(self, realisation: str) -> Iterator[None]:
        """Within, this thread lists the realisation's files once, and sees only its own new ones.

        A listing takes the longer the larger the study is, and a realisation needs dozens.
        """
        self._thread.listings = {realisation: None}
        try:
            yield
        finally:
            self._thread.listings = {}

    def find(
        self, realisation: str, kinds: str | tuple[str, ...], *, verify: bool = False
    ) -> list[StoredFile]:
        """The sound files whose kind starts with one of `kinds`. `verify` reads them in full."""
        while True:
            try:
                names = self._of_kinds(realisation, kinds)
                return [file for name in names if (file := self._open(realisation, name, verify))]
            except FileNotFoundError:  # Another job has packed files since they were listed.
                self._forget(realisation)

    def has(self, realisation: str, kinds: str | tuple[str, ...]) -> bool:
        """Whether `find` has any file to look into."""
        return bool(self._of_kinds(realisation, kinds))

    def lost_something(self, realisation: str, kind: str) -> bool:
        """Whether a file of this kind was set aside as damaged."""
        return kind in (_kind(name) for name in self._list(realisation) if name.endswith(DAMAGED))

    def put(self, realisation: str, kind: str, points: Iterable[str], fill: _Filler) -> Path:
        """Store what `fill` writes into an empty file."""
        stem = self.folder / realisation[:2] / f"{realisation}.{kind}"
        with scratch_name(stem) as temporary:
            with new_hdf5(temporary) as file:
                file["points"] = [point.encode() for point in points]
                fill(file)
            path = temporary.replace(f"{stem}.{_checksum(temporary)}.h5")
        self._add(realisation, path.name)
        return path

    def put_arrays(
        self,
        realisation: str,
        kind: str,
        points: Iterable[str],
        arrays: Mapping[str, np.ndarray | str],
        units: Mapping[str, str],
    ) -> None:
        """Store a file that is small enough to be made in memory."""
        points = tuple(points)
        content, checksum = image_of({"points": np.array(points, object), **arrays}, units)
        name = f"{realisation}.{kind}.{checksum}.h5"
        write_bytes(path := self.folder.joinpath(realisation[:2], name), content)
        self._headers[name] = StoredFile(path, kind, points, None)
        self._add(realisation, name)

    def realisations(self) -> set[str]:
        """Those that have any file, from one listing of each shard."""
        names = (name for shard in self.folder.glob("??/") for name in _names_in(str(shard)))
        return {name.partition(".")[0] for name in names}

    def everything(self) -> Iterator[Path]:
        """All files of all realisations, sound or not."""
        return self.folder.glob("??/*")

    def _add(self, realisation: str, name: str) -> None:
        self._sound.add(name)
        if (names := self._listings.get(realisation)) is not None:
            self._listings[realisation] = sorted({*names, name})

    def _forget(self, realisation: str) -> None:
        if realisation in self._listings:
            self._listings[realisation] = None

    @property
    def _listings(self) -> dict[str, list[str] | None]:
        return getattr(self._thread, "listings", {})

    def _of_kinds(self, realisation: str, kinds: str | tuple[str, ...]) -> list[str]:
        names = self._list(realisation)
        return [name for name in names if name.endswith(".h5") and _kind(name).startswith(kinds)]

    def _list(self, realisation: str) -> list[str]:
        if (names := self._listings.get(realisation)) is None:
            shard = _names_in(f"{self.folder}/{realisation[:2]}")
            names = sorted(name for name in shard if name.startswith(realisation))
            if realisation in self._listings:
                self._listings[realisation] = names
        return names

    def _open(self, realisation: str, name: str, verify: bool) -> StoredFile | None:
        if name in self._headers and (name in self._sound or not verify):
            return self._headers[name]
        path = self.folder.joinpath(realisation[:2], name)
        try:
            self._headers[name] = _read_header(path, verify and name not in self._sound)
            self._sound.update([name] * verify)
        except DamagedFileError:
            if self._repair:
                news = f"{path} is damaged. It is set aside, and its work is done again."
                print(news, flush=True)
                path.replace(f"{path}{DAMAGED}")
                self._forget(realisation)
            return None
        return self._headers[name]


def _names_in(folder: str) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208 - a path for each name would take far longer
    except FileNotFoundError:
        return []


def _kind(name: str) -> str:
    return [*name.split("."), ""][1]


def _checksum(path: Path) -> str:
    with path.open("rb", buffering=0) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:CHECKSUM_DIGITS]


def _read_header(path: Path, verify: bool) -> StoredFile:
    is_small = (kind := _kind(path.name)).startswith((CYCLES, TALLY))
    if verify and not is_small and _checksum(path) != path.name.split(".")[-2]:
        raise DamagedFileError(str(path))
    with read_arrays(path, verify=verify and is_small) as file:
        try:
            points = tuple(point.decode() for point in file["points"])
            return StoredFile(path, kind, points, None if is_small else file.number("seconds"))
        except FileNotFoundError:
            raise
        except (OSError, KeyError, ValueError, RuntimeError):
            raise DamagedFileError(str(path)) from None
