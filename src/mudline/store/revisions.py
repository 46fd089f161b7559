"""Tells imported files apart that have the same name, size and date, but not the same content.

Imported runs are identified without reading them, as they may fill a disk. Their checksums are
noted in the store at the first start, and are taken again only of files that were written since.
"""

from contextlib import suppress
from pathlib import Path

from mudline.identity import fingerprint
from mudline.simulators.interface import Simulator
from mudline.simulators.programs import digest
from mudline.store.files import DamagedFileError, read_json, write_json

_NOTES = "sources.json"


def store_name(simulator: Simulator, stores: Path) -> str:
    """The simulator's identity, followed by that of any contents that differ from those noted."""
    identity, unread = simulator.identity(), simulator.unread_files()
    noted = _read(stores / identity / _NOTES) if unread else {}
    changed = {}
    for path in unread:
        written, checksum = noted.get(path.name, (0, ""))
        if checksum and path.stat().st_ctime_ns != written and digest(path) != checksum:
            changed[path.name] = digest(path)
    return f"{identity}-{fingerprint(changed)}" if changed else identity


def identity_in(name: str) -> str:
    """The simulator's identity in the name of its store."""
    return name.partition("-")[0]


def note_sources(simulator: Simulator, store: Path) -> None:
    if store.name == identity_in(store.name):
        noted, present = _read(store / _NOTES), {}
        for path in simulator.unread_files():
            written, known = path.stat().st_ctime_ns, noted.get(path.name)
            present[path.name] = known if known and known[0] == written else (written, digest(path))
        if present != noted:
            write_json(store / _NOTES, {"files": present})


def _read(path: Path) -> dict[str, tuple[int, str]]:
    """The time of change and the checksum, by the file's name."""
    with suppress(FileNotFoundError, DamagedFileError):
        return {name: (noted[0], noted[1]) for name, noted in read_json(path)["files"].items()}
    return {}
