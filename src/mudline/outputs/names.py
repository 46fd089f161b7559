"""Finding a channel by what a user calls it, and offering names that can be pasted back."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from itertools import islice

from mudline.errors import InputError
from mudline.units import is_unit, split_header

# What tells apart channels of one name: their number in the file, their place on a part, or the
# groups that they are in.
NUMBERED = " #"
STATION = ", at "
GROUPED = "/"
#: After a channel's name in a study's config, this accepts that its values are coarsely rounded.
ROUNDED = " [rounded]"
_NUMBER = re.compile(rf"{NUMBERED}\d+$")
_STATION = re.compile(rf"{STATION}[^,]+$")
_OFFERED = 12


def like_named(names: Collection[str], wanted: str) -> list[str]:
    """The channels that `wanted` could mean: in any case, without an ending, by number, or
    without their outer groups."""
    if wanted in names:
        return [wanted]
    key = wanted.strip().lower().rstrip("_")
    if numbered := [name for name in names if name.endswith(NUMBERED + key.lstrip("#"))]:
        return numbered
    forms = {name: _short_forms(name.lower().rstrip("_")) for name in names}
    ending = GROUPED + key.replace("\\", GROUPED).lstrip(GROUPED)
    return [name for name in names if key in forms[name]] or [
        name for name in names if any((GROUPED + form).endswith(ending) for form in forms[name])
    ]


def find_channel(names: Collection[str], wanted: str) -> str:
    found = like_named(names, wanted)
    if len(found) > 1:
        cause = f"'{wanted}' is ambiguous: {len(found)} channels have that name."
        raise InputError(f"{cause} Name one, such as {_listed(found[:4])}.")
    if not found:
        raise InputError(f"There is no channel '{wanted}'. {_offer(names, wanted)}")
    return found[0]


def split_unit(names: Collection[str], wanted: str) -> tuple[str, str | None]:
    """The name and the unit in `name [kN]`, unless all of it is a channel's name."""
    name, unit = split_header(wanted)
    if like_named(names, wanted) or not (wanted.endswith("]") or is_unit(unit or "")):
        return wanted, None
    return name, unit


def without_station(name: str) -> str:
    return _STATION.sub("", name)


def quoted(name: str) -> str:
    """The name in quotes that both YAML and a shell take off again."""
    return f'"{name}"' if "'" in name else f"'{name}'"


def _short_forms(name: str) -> tuple[str, ...]:
    return name, _NUMBER.sub("", name), without_station(name)


def _offer(names: Collection[str], wanted: str) -> str:
    """The nearest names, or else the first ones."""
    if not names:
        return "There is none beside the time."
    key = wanted.lower()
    by_form = {
        form.rpartition(GROUPED)[2] if GROUPED not in key else form: name
        for name in reversed(list(names))
        for form in _short_forms(name.lower())
    }
    begun = {name for form, name in by_form.items() if key and form.startswith(key)}
    if 1 < len(begun) < 4:
        return f"Did you mean {' or '.join(quoted(name) for name in names if name in begun)}?"
    if nearest := get_close_matches(key, by_form, n=1):
        return f"Did you mean {quoted(by_form[nearest[0]])}?"
    holding = [name for name in names if key in name.lower()] or names
    more = f", and {len(holding) - _OFFERED:,} more" * (len(holding) > _OFFERED)
    return f"Choose from: {_listed(islice(holding, _OFFERED))}{more}."


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))
