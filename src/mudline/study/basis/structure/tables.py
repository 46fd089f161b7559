"""The tables of a structure: its cans, and its soil's layers, springs or p-y curves."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from mudline.config import physics
from mudline.config.fields import how_to_accept
from mudline.config.sizing import FloorSettings
from mudline.config.structure import MAX_CANS, CanSettings
from mudline.errors import InputError
from mudline.structure.cans import CLOSE, Can
from mudline.text.columns import Columns
from mudline.text.faults import Model, examine
from mudline.turbine.ground import MAX_CURVES, MAX_LAYERS, MAX_SPRINGS, SoilLayer
from mudline.units import si_unit

# Each column's SI unit, and its names in lower case and without signs.
Spellings = Mapping[str, tuple[str, str]]
_TOP = "top ztop topz topelevation elevationtop toplevel leveltop topheight heighttop"
_BOTTOM = f"{_TOP.replace('top', 'bottom')} {_TOP.replace('top', 'bot')}"
_WIDE = "diametertop topdiameter outerdiametertop topouterdiameter dtop odtop topod"
_CANS: Spellings = {
    "top": ("m", _TOP),
    "bottom": ("m", _BOTTOM),
    "diameter": ("m", "diameter outerdiameter outsidediameter od dia d"),
    "diameter_top": ("m", _WIDE),
    "diameter_bottom": ("m", f"{_WIDE.replace('top', 'bottom')} {_WIDE.replace('top', 'bot')}"),
    "wall": ("m", "wall wallthickness thickness wt t"),
}
_LAYERS: Spellings = {
    "top": ("m", "top topdepth depthtop from"),
    "bottom": ("m", "bottom bottomdepth depthbottom to"),
    "kind": ("", "kind type model soil soiltype"),
    "submerged_weight": ("N/m^3", "submergedweight submergedunitweight effectiveunitweight"),
    "friction_angle": ("deg", "frictionangle phi"),
    "subgrade_modulus": ("N/m^3", "subgrademodulus k"),
    "undrained_strength": ("Pa", "undrainedstrength undrainedshearstrength su sutop cu"),
    "undrained_strength_bottom": ("Pa", "undrainedstrengthbottom subottom"),
    "strain_50": ("1", "strain50 eps50 epsilon50 ε50 e50"),
    "j": ("1", "j"),
    "relative_density": ("1", "relativedensity dr"),
    "shear_modulus": ("Pa", "shearmodulus g0 g0top gmax"),
    "shear_modulus_bottom": ("Pa", "shearmodulusbottom g0bottom"),
}
_DEPTH = "m", "depth z"
_CURVES = {"depth": _DEPTH, "y": ("m", "y deflection"), "p": ("N/m", "p resistance")}
_IN_METRES = "Lengths are in metres, unless the header says otherwise, as in `wall [mm]`."
_MOST_POINTS = 100  # Of one p-y curve.


@dataclass
class Remarks:
    """The `warnings` on a structure. A question stops the study unless it is in `accept`."""

    accept: Sequence[str] = ()
    warnings: list[str] = field(default_factory=list)

    def tell(self, *warnings: str) -> None:
        self.warnings += warnings

    def ask(self, name: str, cause: str, remedy: str) -> None:
        if name not in self.accept:
            raise InputError(f"{cause} {remedy} {how_to_accept('structure', name, self.accept)}")
        self.tell(f"{cause} That is accepted in structure.accept.")


def read_cans(given: str | list[CanSettings], remarks: Remarks) -> list[Can]:
    """From the lowest up, each on the one before."""
    if isinstance(given, str):
        rows = _rows(Columns(Path(given), _names(_CANS)), _CANS, "can", MAX_CANS, remarks)
        placed = {at: _checked(CanSettings, row, at, _IN_METRES) for at, row in rows.items()}
    else:
        placed = {f"structure.cans, can {i}": can for i, can in enumerate(given, 1)}
    for place, can in placed.items():
        if cause := physics.wall_slip(min(can.diameters), can.wall):
            if 2 * can.wall > min(can.diameters):
                raise InputError(f"{place}: {cause}")
            if "wall" not in remarks.accept:
                raise InputError(f"{place}: {cause} {how_to_accept('structure', 'wall')}")
    stack = sorted(placed.items(), key=lambda item: item[1].bottom)
    for (_, lower), (place, upper) in pairwise(stack):
        if abs(gap := upper.bottom - lower.top) > CLOSE:
            fault = f"leaves a gap of {gap:.4g} m above" if gap > 0 else "overlaps"
            raise InputError(
                f"{place}: the can from {upper.bottom:g} to {upper.top:g} m {fault} the one from "
                f"{lower.bottom:g} to {lower.top:g} m. Each can must start where the one below "
                "ends." + " Give a grouted sleeve as a point mass." * (gap < 0)
            )
    cans = [can for _, can in stack]
    bottoms = [cans[0].bottom, *(can.top for can in cans)]
    return [Can(z, c.top, c.diameters, (c.wall,) * 2) for z, c in zip(bottoms, cans, strict=False)]


def read_floors(path: Path, remarks: Remarks) -> list[FloorSettings]:
    """A table of cans will do, as its diameters are not read."""
    spellings = {key: _CANS[key] for key in ("top", "bottom", "wall")}
    rows = _rows(Columns(path, _names(_CANS)), spellings, "can", MAX_CANS, remarks)
    for place, key in ((place, key) for place in rows for key in spellings):
        if key not in rows[place]:
            raise InputError(f"{place}: the {key} is missing. Add it.")
    return [_checked(FloorSettings, row, place, _IN_METRES) for place, row in rows.items()]


def read_layers(path: Path, remarks: Remarks) -> list[SoilLayer]:
    hint = (
        "Values are in SI units unless the header says otherwise, as in `submerged_weight "
        "[kN/m3]`, `undrained_strength [kPa]` or `relative_density [%]`."
    )
    rows = _rows(Columns(path, _names(_LAYERS)), _LAYERS, "layer", MAX_LAYERS, remarks)
    for row in (row for row in rows.values() if "kind" in row):
        row["kind"] = "_".join(row["kind"].lower().replace("-", " ").split()).removeprefix("api_")
    layers = [_checked(SoilLayer, row, place, hint) for place, row in rows.items()]
    return sorted(layers, key=lambda layer: layer.top)


def read_springs(path: Path, remarks: Remarks) -> dict[str, Any]:
    """A stiffness in N/m is a single spring's, and one in N/m2 is that of a metre of pile."""
    spellings = {"depth": _DEPTH, "stiffness": ("N/m", "stiffness lateral k kxx modulus")}
    spellings["rocking"] = "N m/rad", "rocking rotationalstiffness"
    columns = Columns(path, _names(spellings))
    if per_length := "stiffness" in columns and si_unit(columns.unit("stiffness")) == "Pa":
        spellings = {"depth": _DEPTH, "stiffness": ("Pa", "")}
    rows = _rows(columns, spellings, "spring", MAX_SPRINGS, remarks)
    table = _complete(rows, [key for key in spellings if key in columns or key != "rocking"])
    if not columns.unit("stiffness"):
        remarks.tell(f"{path.name} gives no unit for the stiffness, which is taken to be in N/m.")
    if twice := next((a for a, b in pairwise(table) if a["depth"] == b["depth"]), None):
        raise InputError(f"{path} has two springs at a depth of {twice['depth']:g} m. Keep one.")
    return {key: [row[key] for row in table] for key in table[0]} | {"per_length": per_length}


def read_curves(path: Path, remarks: Remarks) -> list[dict[str, Any]]:
    """The rows of one depth are the points of its curve, which starts at zero."""
    columns, curves = Columns(path, _names(_CURVES)), []
    table = _complete(_rows(columns, _CURVES, "point", MAX_CURVES * _MOST_POINTS, remarks), _CURVES)
    if not columns.unit("p"):
        remarks.tell(f"{path.name} gives no unit for p, which is taken to be in N/m.")
    for depth, rows in groupby(table, key=lambda row: row["depth"]):
        y, p = zip(*sorted({(0.0, 0.0), *((row["y"], row["p"]) for row in rows)}), strict=True)
        if len(set(y)) < max(len(y), 2):
            raise InputError(
                f"{path}: the curve at a depth of {depth:g} m needs one p for each y, with 0 at a "
                "y of 0, and a point beyond that."
            )
        curves.append({"depth": depth, "deflection": list(y), "resistance": list(p)})
    return curves


def _names(spellings: Spellings) -> dict[str, str]:
    return {key: names for key, (_, names) in spellings.items()}


def _rows(
    columns: Columns, spellings: Spellings, what: str, limit: int, remarks: Remarks
) -> dict[str, dict[str, Any]]:
    """The cells that are filled in, in SI units, by each row's file and line."""
    path, first = columns.path, list(spellings)[:2]
    if not all(key in columns for key in first):
        raise InputError(
            f"{path} needs the columns {', '.join(list(spellings)[:6])}. It has "
            f"{', '.join(columns.names[:12])}."
        )
    if len(columns.lines) > limit:
        raise InputError(f"{path} has more rows than the limit of {limit:,}.")
    rows: dict[str, dict[str, Any]] = {f"{path}, line {line}": {} for line in columns.lines}
    for key, (unit, _) in spellings.items():
        if key not in columns:
            continue
        if unit:
            numbers = columns.numbers(key, unit, blanks=True, is_small=True)
            for row, number in zip(rows.values(), numbers, strict=True):
                if not math.isnan(number):
                    row[key] = float(f"{number:.12g}")
        else:
            for row, text in zip(rows.values(), columns.texts(key), strict=True):
                row[key] = text
    columns.account(first, what, remarks)
    return rows


def _checked(model: type[Model], row: dict[str, Any], place: str, hint: str) -> Model:
    """Only the first fault is told, as a wrong unit spoils every row alike."""
    result, faults = examine(model, row)
    if faults:
        is_of_size = " than " in faults[0].message or "below 1" in faults[0].message
        raise InputError(f"{place}: {faults[0]}" + f" {hint}" * is_of_size)
    return result


def _complete(rows: dict[str, dict[str, Any]], keys: Iterable[str]) -> list[dict[str, Any]]:
    """By depth. Each has all of these `keys`, and none is negative."""
    for place, row in rows.items():
        for key in keys:
            if key not in row:
                raise InputError(f"{place}: the {key} is missing.")
            if row[key] < 0:
                remedy = (
                    "Depths count down from the seabed." if key == "depth" else "Give its size."
                )
                raise InputError(f"{place}: the {key} is negative. {remedy}")
    return sorted(rows.values(), key=lambda row: row["depth"])
