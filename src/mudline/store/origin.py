"""Whether a study's runs began under release 0.1.0, whose plans may have no calm and no storm.

Such a study keeps its plan, so that no stored run is orphaned and no imported run is missed.
`stores` is a study's folder `results/<name>/store`, and a `store` is one solver's folder in it.
"""

from contextlib import suppress
from pathlib import Path

from mudline.errors import InputError
from mudline.store.files import DamagedFileError, read_json, write_json

_NOTE = "origin.json"


def began_in_first_release(stores: Path) -> bool:
    """That release left no note beside its runs."""
    for store in stores.glob("*/"):
        try:
            if read_json(store / _NOTE)["first_release"]:
                return True
            continue
        except FileNotFoundError:
            pass
        except (DamagedFileError, KeyError):
            raise InputError(
                f"{store / _NOTE} is damaged, so it is not known whether the study's plan has a "
                "calm and a storm put in. Set design.idling_conditions to true, or to false for a "
                "study that began under release 0.1.0."
            ) from None
        if any(store.glob("??/*.h5")):
            return True
    return False


def note_origin(store: Path) -> None:
    """Call it before any run is stored. A new solver's store takes after the study's others."""
    with suppress(InputError):  # The config then says what a damaged note cannot.
        if not (store / _NOTE).exists():
            write_json(store / _NOTE, {"first_release": began_in_first_release(store.parent)})
