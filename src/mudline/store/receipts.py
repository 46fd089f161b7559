"""What Snakemake sees of a batch: a small file that lists the stored files behind it.

Snakemake deletes the outputs of a job that fails, so those must not be the runs themselves.
"""

import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Self

from mudline.store.files import DamagedFileError, read_json, write_json

Stamps = dict[str, list[int]]


@dataclass(frozen=True)
class Receipt:
    """`files` must stay as they are. `scratch` files may go, once their runs are counted.

    Both give the size, and then perhaps the modification time, by path from the results folder.
    `counted_as` is set if some runs have no lasting series, and names the counting settings that
    they can serve.
    """

    files: Stamps
    scratch: Stamps = field(default_factory=dict)
    counted_as: str | None = None
    failed: int = 0

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            content = read_json(path)
            return cls(*(content[item.name] for item in fields(cls)))
        except (FileNotFoundError, DamagedFileError, KeyError):
            return None

    def write(self, path: Path) -> None:
        write_json(path, asdict(self))

    def holds(self, root: Path) -> bool:
        """Whether the files look as they did. Their checksums are tested when they are read."""
        gone = {name for name in self.scratch if not (root / name).exists()}
        return all(
            stamp and _stamp(root / name)[: len(stamp)] == stamp
            for name, stamp in (self.files | self.scratch).items()
            if name not in gone
        )


def stamps(paths: Iterable[Path], root: Path) -> Stamps:
    return {os.path.relpath(path, root): _stamp(path) for path in sorted(set(paths))}


def _stamp(path: Path) -> list[int]:
    try:
        status = path.stat()
    except FileNotFoundError:
        return []
    return [status.st_size, status.st_mtime_ns]
