"""Refuses a study whose folders cannot be used, before any job meets them."""

import os
from collections.abc import Iterator
from pathlib import Path

from mudline.errors import InputError
from mudline.study.study import Study

_SNAKEMAKE = Path(".snakemake")


def check_writable(study: Study) -> None:
    """Everything that a start writes, or writes into."""
    for path in _written(study):
        _check_or_parent(path)
    for pattern in ("*.*", "tables/*", "logs/*", "work/*.*", "work/*.*/*"):
        for path in filter(Path.is_file, study.paths.folder.glob(pattern)):
            _check(path, is_folder=False)


def check_snakemake_folders() -> None:
    """It keeps its notes there, also when it has nothing to do."""
    for path in (_SNAKEMAKE, *_SNAKEMAKE.glob("*/")):
        _check_or_parent(path)
    cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser() / "snakemake"
    try:
        _check_or_parent(cache)
    except InputError:
        raise InputError(
            f"Snakemake cannot keep its cache in {cache}. Set XDG_CACHE_HOME to a folder that you "
            "can write, and that all nodes share."
        ) from None


def _written(study: Study) -> Iterator[Path]:
    paths = study.paths
    yield from (paths.root, paths.folder, paths.stores, paths.work)
    yield from (paths.folder / name for name in ("logs", "tables", "earlier"))
    yield from paths.work.glob("*/")
    for store in study.by_store:
        yield from (store, *store.glob("*/"))


def _check_or_parent(folder: Path) -> None:
    """One that is yet to be made depends on the nearest that exists."""
    there = next(filter(os.path.lexists, (folder, *folder.parents)))
    if not there.exists():
        raise InputError(
            f"{there} is a link to {there.readlink()}, which does not exist. Mount that disk, or "
            "mend the link."
        )
    _check(there, is_folder=True)


def _check(path: Path, *, is_folder: bool) -> None:
    if is_folder and not path.is_dir():
        raise InputError(f"{path} is a file, where the study needs a folder. Move it away.")
    if not os.access(path, os.R_OK | os.W_OK | os.X_OK * is_folder):
        raise InputError(
            f"{path.absolute()} cannot be written: it is read-only, or you lack the permission. "
            "Make it writable, or copy the study to a folder of your own and start it there."
        )
