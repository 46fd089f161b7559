"""What a layout says of its turbines besides their places, none of which a study uses.

A study has one turbine, on one foundation, at every place. A layout that says otherwise is asked
about or warned of.
"""

import re
from collections.abc import Sequence

from mudline.farm.places import Places, Setting
from mudline.farm.remarks import Remarks, some_of
from mudline.units import si_unit, split_header, to_si

# What a column holds, by its name in lower case and without signs. The first match counts.
_KINDS = {
    "other": r"date|year|cable|string|datum|accuracy|conf|source|shadow",
    "depth": r"depth|bathy|seabed|^wd$|foundation|substructure",
    "hub height": r"hubh|^t?hh|^hub$|^height|towerh|nacelleh|^zhub",
    "diameter": r"rotord|diamet|^t?rd$|^d$|^rotor$",
    "status": r"status|^state$|active|enabled|operating|exist|built|include|^used?$|decommis",
    "type": r"type|model|^make$|manu|^oem$|^kind$|category|^class$|rated|^t?cap|^power|^mw$|^kw$",
    "elevation": r"^z(m|coord.*|pos.*)?$|elev|altitude|ground|terrain",
}
_NOT_A_TURBINE = re.compile(
    r"(?<![a-z])(o[sf]?ss|osp|sub.?station|met.?mast|mast|met.?tower|lidar|buoy|transformer)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_SAME = 0.05
_ALIKE = "but every turbine is taken to be the study's"


def check_properties(source: str, places: Places, setting: Setting, remarks: Remarks) -> None:
    kinds = {name: _kind_of(name) for name in places.properties}
    labels = [*(places.names or ())]
    labels += [cell for name in kinds if kinds[name] == "type" for cell in places.properties[name]]
    if others := [label for label in labels if _NOT_A_TURBINE.search(label)]:
        cause = f"{source} has {some_of(others)}, which would cast a turbine's wake."
        remarks.ask("other_structures", cause, "Remove what is no turbine.")
    mixed = []
    for name, kind in kinds.items():
        cells = [cell for cell in places.properties[name] if cell not in others]
        numbers = _numbers(name, cells)
        # A blank status may mean that all is well, but a blank type is no further type.
        count = len(set(numbers or (cell.lower() for cell in cells if cell or kind == "status")))
        holds = f"{source} has {some_of(filter(None, cells))} in '{name}'"
        if numbers and count > 1:
            holds = f"{source} has {min(numbers):g} to {max(numbers):g} in '{name}'"
        if kind in ("type", "diameter") and count > 1:
            mixed.append(f"{source} has {count} types of turbine, by '{name}' ({some_of(cells)})")
        elif kind == "status" and count > 1:
            cause = f"{holds}, but every row is taken for a turbine that produces."
            remarks.ask("status", cause, "Remove the rows of those that do not.")
        elif kind in ("diameter", "hub height") and numbers:
            expected = setting.diameter if kind == "diameter" else setting.hub_height
            if count > 1 or (expected and abs(numbers[0] / expected - 1) > _SAME):
                size = f", with a {kind} of {expected:g} m" if expected else ""
                remarks.tell(f"{holds}, {_ALIKE}{size}. Check `turbine`.")
        elif kind == "depth" and count:
            remarks.tell(f"{holds}, {_ALIKE}, on its foundation and in its water depth.")
        elif kind == "elevation" and numbers and count > 1:
            remarks.tell(f"{holds}, {_ALIKE}, at one level. Terrain and water depth are left out.")
    if mixed:
        cause = f"{mixed[0]}, {_ALIKE}."
        remarks.ask("turbine_types", cause, "Keep the turbines of the study's type.")


def _kind_of(name: str) -> str:
    plain = re.sub(r"[\W_]", "", split_header(name)[0].lower())
    return next((kind for kind, words in _KINDS.items() if re.search(words, plain)), "other")


def _numbers(name: str, cells: Sequence[str]) -> list[float]:
    """In metres, where the name gives a unit of length. There are none if a cell is text."""
    unit = split_header(name)[1] or "m"
    metres = to_si(unit)[1] if si_unit(unit) == "m" else 1.0
    try:
        return [float(cell.replace(",", ".")) * metres for cell in cells if cell]
    except ValueError:
        return []
