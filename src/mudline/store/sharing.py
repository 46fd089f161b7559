"""Which other studies keep their runs in the same place, through symbolic links.

`stores` is a study's folder `results/<name>/store`, and a `store` is one solver's folder in it.
"""

from contextlib import suppress
from pathlib import Path

from mudline.identity import fingerprint
from mudline.store.files import DamagedFileError, read_json, write_json

_GUESTS = "studies"


def is_linked(path: Path, stores: Path) -> bool:
    """Whether a link leads it out of the study's results folder."""
    return not path.resolve().is_relative_to(stores.parent.resolve())


def sign(store: Path) -> None:
    """Leave word in a linked store, since a link cannot be seen from where it leads."""
    if is_linked(store, stores := store.parent):
        name = str(_place(stores))
        write_json(store / _GUESTS / f"{fingerprint(name)}.json", {"stores": name})


def other_users(stores: Path) -> dict[Path, Path]:
    """The real folders that other studies keep runs in, each with the results folder of one."""
    others = {_place(other) for other in stores.parents[1].glob(f"*/{stores.name}")}
    for path in stores.glob(f"*/{_GUESTS}/*.json"):
        with suppress(DamagedFileError, KeyError):
            others.add(Path(read_json(path)["stores"]))
    usual = stores.name, stores.parent.parent.name
    for store in stores.glob("*/"):
        host = store.resolve().parent
        if is_linked(store, stores) and (host.name, host.parent.parent.name) == usual:
            others.add(host)
    return {
        path.resolve(): other.parent
        for other in sorted(others - {_place(stores)})
        for path in (other, *other.glob("*/"), *other.glob("*/??/"))
        if path.exists()
    }


def _place(stores: Path) -> Path:
    """Its absolute path, before any link that is the study's own."""
    return stores.parents[1].resolve() / stores.parent.name / stores.name
