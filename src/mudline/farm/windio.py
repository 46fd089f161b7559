"""The layout in a `wind_farm` of windIO 1 or 2, or in a `wind_energy_system` that has one."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mudline.errors import InputError
from mudline.farm.places import Places, Setting
from mudline.farm.projections import LOCAL, stated_in
from mudline.farm.remarks import Remarks, some_of
from mudline.text.documents import read_document, refuse

_READ = "name", "layouts", "coordinates", "x", "y", "crs", "turbine_identifiers"
_SIZES = "hub_height", "rotor_diameter"
_OTHER_FORMATS = {"farm": "FLORIS input", "definitions": "IEA Wind task 37 case study"}


@dataclass(frozen=True)
class _Farm:
    name: str
    places: Places
    unused: list[str]


def read_windio(path: Path, setting: Setting, remarks: Remarks) -> tuple[Path, Places]:
    """The file that holds the farm, and its turbines. Several farms share a site, so they are
    one layout, in each other's wakes."""
    content = whole = _content(path)
    try:
        if isinstance(content, dict):
            path, content = _included(path, content.get("wind_farm", content))
        listed = content if isinstance(content, list) else [content]
        farms = [_farm(*_included(path, entry), setting, remarks) for entry in listed]
        places = _joined(path, farms, remarks)
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        keys = whole if isinstance(whole, dict) else {}
        programs = [program for key, program in _OTHER_FORMATS.items() if key in keys]
        other = f" It seems to be a {programs[0]} file." if programs else ""
        raise InputError(
            f"{path} is no windIO farm. It needs layouts, with coordinates of the lists x and y."
            f"{other} A table of name,x,y will do as well."
        ) from None
    if unused := dict.fromkeys(key for farm in farms for key in farm.unused):
        remarks.tell(f"These keys of {path.name} are not used: {', '.join(unused)}.")
    return path, places


def _content(path: Path) -> Any:
    document = read_document(path)
    refuse(document.describe(document.faults))
    return document.content


def _included(path: Path, value: Any) -> tuple[Path, Any]:
    """A value that may be `!include file`, and the file that it is in."""
    if not (isinstance(value, str) and value.lower().endswith((".yaml", ".yml"))):
        return path, value
    if not (other := path.parent / value).is_file():
        raise InputError(f"{path} includes {other}, which is no file. Check the path.")
    return other, _content(other)


def _farm(path: Path, farm: Any, setting: Setting, remarks: Remarks) -> _Farm:
    place, layouts = _included(path, farm["layouts"])
    if isinstance(layouts, dict):
        layouts = [layouts] if "coordinates" in layouts else list(layouts.values())
    if not isinstance(layouts, list):
        raise TypeError
    if len(layouts) > 1:
        raise InputError(f"{path} has {len(layouts)} layouts. Keep one.")
    place, layout = _included(place, layouts[0])
    coordinates = _included(place, layout["coordinates"])[1]
    x, y = (np.array(coordinates[axis], dtype=float) for axis in "xy")
    names = layout.get("turbine_identifiers")
    are_texts = isinstance(names, list) and all(isinstance(name, str) for name in names)
    is_named = names is None or (are_texts and len(names) == x.size)
    is_placed = x.ndim == 1 and x.size and x.shape == y.shape and np.isfinite([x, y]).all()
    if not (is_placed and is_named):
        raise InputError(f"{path} must give one x and y for each turbine, and one name or none.")
    crs = setting.crs or coordinates.get("crs") or layout.get("crs") or farm.get("crs")
    if crs:
        crs = stated_in(str(crs), float(y.mean()), path.name, remarks) or str(crs)
    properties = _turbines(path, farm, layout.get("turbine_types") or [None] * x.size)
    if isinstance(heights := coordinates.get("z"), list):
        properties["z"] = list(map(str, heights))
    unused = [key for block in (farm, layout, coordinates) for key in block if key not in _READ]
    places = Places(names, x, y, [crs] * x.size if crs else None, properties=properties)
    return _Farm(str(farm.get("name", "")), places, unused)


def _turbines(path: Path, farm: dict[str, Any], kinds: list[Any]) -> dict[str, list[str]]:
    """Each turbine's type, and its size where the type's definition can be read."""
    defined = farm.get("turbine_types")
    definitions = {}
    for kind in set(kinds):
        given = defined.get(kind) if isinstance(defined, dict) else None
        given = given or farm.get("turbines") or kind
        definitions[kind] = {"turbine_types": Path(given).name if isinstance(given, str) else kind}
        with suppress(InputError):  # The definition is not needed, and often is not at hand.
            if isinstance(turbine := _included(path, given)[1], dict):
                definitions[kind] |= {key: turbine.get(key) for key in _SIZES}
                definitions[kind]["turbine_types"] = turbine.get("name", kind)
    return {
        key: [str(definitions[kind][key]) for kind in kinds if definitions[kind].get(key)]
        for key in ("turbine_types", *_SIZES)
    }


def _joined(path: Path, farms: list[_Farm], remarks: Remarks) -> Places:
    first, *others = parts = [farm.places for farm in farms]
    if not others:
        return first
    listed = f"{path.name} has {len(farms)} farms ({some_of(farm.name for farm in farms)})."
    remarks.tell(f"{listed} They are assessed as one, in each other's wakes.")
    names, x = list[tuple[str, str]](), np.concatenate([part.x for part in parts])
    for farm in farms:
        numbers = range(len(names) + 1, len(names) + 1 + len(farm.places.x))
        names += [(farm.name, name) for name in farm.places.names or (f"T{n}" for n in numbers)]
    is_repeated = max(Counter(name for _, name in names).values()) > 1
    crs = [kind for part in parts for kind in part.crs or [LOCAL] * len(part.x)]
    keys = dict.fromkeys(key for part in parts for key in part.properties)
    labels = [f"{farm} {name}".strip() if is_repeated else name for farm, name in names]
    y, has_crs = np.concatenate([part.y for part in parts]), any(part.crs for part in parts)
    cells = {key: [cell for part in parts for cell in part.properties.get(key, [])] for key in keys}
    return Places(labels, x, y, crs if has_crs else None, properties=cells)
