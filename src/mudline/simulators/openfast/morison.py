"""What HydroDyn says of the water around and within a pile."""

from typing import Any

import numpy as np

from mudline.arrays import Flags, Floats
from mudline.simulators.openfast.input_file import InputFile, Table
from mudline.simulators.openfast.tables import read_table
from mudline.turbine.support import STEP

_SLICES = 60
_VARYING = "how the hydrodynamic coefficients change with depth: their means hold"
_WAVE_NUMBER = 0.1  # 1/m, of the waves that do most of a pile's damage: 6 s in deep water.


def describe_water(
    hydro: InputFile, pile: dict[str, Any], bed: float, left_out: list[str]
) -> dict[str, Any]:
    """One drag and one added-mass coefficient for the clean pile and one for any marine growth,
    which give the deck's moment at the mudline. That is at the height `bed`.

    They take in any change with depth, and a diameter that is not the tube's.
    """
    z = bed * (np.arange(_SLICES) + 0.5) / _SLICES
    growth, thickness = _growth(hydro), 0 * z
    if growth:
        thickness = np.interp(z, growth["height"], growth["thickness"], 0, 0)
    diameter, drag, added, pressure = _along(hydro, z, thickness > 0)
    diffracts = np.isnan(pressure)
    inertia = np.where(diffracts, 2.0, pressure + added)
    tube = np.interp(z, pile["height"], pile["diameter"])
    scale = (diameter + 2 * thickness * (diameter > 0)) / (tube + 2 * thickness)
    weight = (z - bed) * np.cosh(_WAVE_NUMBER * (z - bed))
    drag, inertia = drag * scale, inertia * scale**2

    def coefficients(where: Flags) -> dict[str, float]:
        where = where if where.any() else ~where
        if max(np.ptp(drag[where]), np.ptp(inertia[where])) > 0.01 and _VARYING not in left_out:
            left_out.append(_VARYING)
        mean_drag, mean = np.average([drag, inertia], axis=1, weights=weight * where).tolist()
        if mean < 0.995:
            left_out.append(f"an inertia coefficient of {mean:.2f}, for which 1 stands in")
        added = round(max(mean - 1, 0.0), 4)
        return {"drag_coefficient": round(mean_drag, 4), "added_mass_coefficient": added}

    rows = read_table(hydro, "HydroDyn fillings").rows
    return coefficients(thickness == 0) | {
        "marine_growth": growth and growth | coefficients(thickness > 0),
        "flooded_to": max((float(row[int(row[0]) + 1]) for row in rows), default=None),
        "diffraction": bool(diffracts.any()),
    }


def describe_currents(sea: InputFile) -> list[dict[str, Any]]:
    """The three parts of OpenFAST's standard current, as a turbine file's `currents`."""
    if sea.get("CurrMod") != 1:
        return []
    heading = sea.number("CurrSSDir") if sea.is_number("CurrSSDir") else None
    parts = [
        {"speed": sea.number("CurrSSV0"), "profile": "power", "heading": heading},
        {"speed": sea.number("CurrNSV0"), "profile": "linear", "heading": sea.number("CurrNSDir")}
        | {"depth": sea.number("CurrNSRef")},
        {"speed": sea.number("CurrDIV"), "profile": "uniform", "heading": sea.number("CurrDIDir")},
    ]
    return [part for part in parts if part["speed"]]


def _growth(hydro: InputFile) -> dict[str, Any] | None:
    """Its one density gives the deck's mass. A height that is listed twice is a step."""
    table = read_table(hydro, "HydroDyn growth")
    if len(table.rows) < 2 or not table["MGThck"].any():
        return None
    order = np.argsort(table["MGDpth"][::-1], kind="stable")
    height, thickness, density = (
        table[name][::-1][order] for name in ("MGDpth", "MGThck", "MGDens")
    )
    height = height + STEP * np.append(0, np.cumsum(np.diff(height) == 0))
    mean = np.trapezoid(thickness * density, height) / np.trapezoid(thickness, height)
    return {"height": height.tolist(), "thickness": thickness.tolist(), "density": round(mean, 1)}


def _along(hydro: InputFile, z: Floats, grown: Flags) -> Floats:
    """The diameter and the coefficients Cd, Ca and Cp at `z`. MacCamy and Fuchs's Cp is NaN."""
    joints = read_table(hydro, "HydroDyn joints")
    level = dict(zip(joints["JointID"], joints["Jointzi"], strict=True))
    sets = read_table(hydro, "HydroDyn sections")
    size = dict(zip(sets["PropSetID"], sets["PropD"], strict=True))
    members = read_table(hydro, "HydroDyn members")
    values = np.zeros((4, len(z)))
    for i, (model, member) in enumerate(zip(members["MCoefMod"], members["MemberID"], strict=True)):
        ends = np.array([level.get(members[f"MJointID{end}"][i], np.nan) for end in (1, 2)])
        sizes = [size.get(members[f"MPropSetID{end}"][i], np.nan) for end in (1, 2)]
        of_member, share = [_between(z, ends, np.array(sizes))], _between(z, ends, np.arange(2.0))
        for name in ("Cd", "Ca", "Cp"):
            clean = coefficient(hydro, model, member, name, z, share)
            fouled = coefficient(hydro, model, member, f"{name}MG", z, share)
            of_member.append(np.where(grown, fouled, clean))
        values = np.where((z >= ends.min()) & (z < ends.max()), of_member, values)
    return values


def is_in_potential_flow(hydro: InputFile, member: list[str]) -> bool:
    """By the `PropPot` of the member's row, which is its only flag."""
    flags = (word.strip(".")[:1].lower() for word in member[7:])
    return (
        next((flag for flag in flags if flag in ("t", "f")), "f") == "t"
        and hydro.number("PotMod") != 0
    )


def coefficient(
    hydro: InputFile, model: float, member: float, name: str, z: Floats, share: Floats
) -> Floats:
    """At the heights `z`, which are that `share` of the way along the member."""
    if model == 1:
        return _column(hydro, read_table(hydro, "HydroDyn simple coefficients"), name)[0] + 0 * z
    if model == 2:
        table = read_table(hydro, "HydroDyn depth coefficients")
        return _between(z, table["Dpth"], _column(hydro, table, name))
    table = read_table(hydro, "HydroDyn member coefficients")
    row = int(np.argmax(table["MemberID"] == member))
    return np.interp(share, (0, 1), [_column(hydro, table, f"{name}{i}")[row] for i in (1, 2)])


def _column(hydro: InputFile, table: Table, name: str) -> Floats:
    words = ["nan" if word.upper() == "MCF" else word for word in table.words(name)]
    return hydro.to_numbers(words, name)


def _between(z: Floats, heights: Floats, values: Floats) -> Floats:
    order = np.argsort(heights)
    return np.interp(z, heights[order], values[order])
