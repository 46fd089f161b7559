"""Whether a study's runs began under release 0.1.0, whose plans may have no calm and no storm.

Such a study keeps its plan, so that no stored run is orphaned and no imported run is missed.
`stores` is a study's folder `results/<name>/store`, and a `store` is one solver's folder in it.
"""

from contextlib import suppress
from pathlib import Path

from mudline.store.files import DamagedFileError, read_json, write_json

_NOTE = "origin.json"


def began_in_first_release(stores: Path) -> bool:
    """That release left no note beside its runs."""
    for store in stores.glob("*/"):
        with suppress(FileNotFoundError, DamagedFileError, KeyError):
            if not read_json(store / _NOTE)["first_release"]:
                continue
            return True
        if any(store.glob("??/*.h5")):
            return True
    return False


def note_origin(store: Path) -> None:
    """Call it before any run is stored. A new solver's store takes after the study's others."""
    if not (store / _NOTE).exists():
        write_json(store / _NOTE, {"first_release": began_in_first_release(store.parent)})
