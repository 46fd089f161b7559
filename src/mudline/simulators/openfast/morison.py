"""What HydroDyn says of the water around and within a pile."""

from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.openfast.input_file import InputFile, Table
from mudline.simulators.openfast.tables import read_table

_SLICES = 60
_WAVE_NUMBER = 0.1  # 1/m, of the waves that do most of a pile's damage: 6 s in deep water.


def describe_water(hydro: InputFile, pile: dict[str, Any], left_out: list[str]) -> dict[str, Any]:
    """One drag and one added-mass coefficient, which give the deck's moment at the mudline.

    They take in any change with depth, marine growth, and a diameter that is not the tube's.
    """
    bed = pile["height"][0]
    z = bed * (np.arange(_SLICES) + 0.5) / _SLICES
    growth = 0 * z
    if hydro.number("NMGDepths"):
        table = read_table(hydro, "HydroDyn growth")
        order = np.argsort(table["MGDpth"])
        growth = np.interp(z, table["MGDpth"][order], table["MGThck"][order], 0, 0)
        left_out += ["the mass of the marine growth"] * bool(growth.any())
    diameter, drag, added, pressure = _along(hydro, z, growth > 0)
    diffracts = np.isnan(pressure)
    inertia = np.where(diffracts, 2.0, pressure + added)
    tube = np.interp(z, pile["height"], pile["diameter"])
    scale = (diameter + 2 * growth * (diameter > 0)) / tube
    weight = (z - bed) * np.cosh(_WAVE_NUMBER * (z - bed))
    drag, inertia = drag * scale, inertia * scale**2
    if max(np.ptp(drag), np.ptp(inertia)) > 0.01:
        left_out.append("how the hydrodynamic coefficients change with depth: their means hold")
    mean = float(np.average(inertia, weights=weight))
    left_out += [f"an inertia coefficient of {mean:.2f}, for which 1 stands in"] * (mean < 0.995)
    rows = read_table(hydro, "HydroDyn fillings").rows
    flooded = max((float(row[int(row[0]) + 1]) for row in rows), default=None)
    return {
        "drag_coefficient": round(float(np.average(drag, weights=weight)), 4),
        "added_mass_coefficient": round(max(mean - 1, 0.0), 4),
        "flooded_to": flooded,
        "diffraction": bool(diffracts.any()),
    }


def _along(hydro: InputFile, z: Floats, grown: Floats) -> Floats:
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
        of_member = [_between(z, ends, np.array(sizes))]
        for name in ("Cd", "Ca", "Cp"):
            clean = _coefficient(hydro, model, member, name, z, ends)
            fouled = _coefficient(hydro, model, member, f"{name}MG", z, ends)
            of_member.append(np.where(grown, fouled, clean))
        values = np.where((z >= ends.min()) & (z < ends.max()), of_member, values)
    return values


def _coefficient(
    hydro: InputFile, model: float, member: float, name: str, z: Floats, ends: Floats
) -> Floats:
    if model == 1:
        return _column(hydro, read_table(hydro, "HydroDyn simple coefficients"), name)[0] + 0 * z
    if model == 2:
        table = read_table(hydro, "HydroDyn depth coefficients")
        return _between(z, table["Dpth"], _column(hydro, table, name))
    table = read_table(hydro, "HydroDyn member coefficients")
    row = int(np.argmax(table["MemberID"] == member))
    return _between(z, ends, np.array([_column(hydro, table, f"{name}{i}")[row] for i in (1, 2)]))


def _column(hydro: InputFile, table: Table, name: str) -> Floats:
    words = ["nan" if word.upper() == "MCF" else word for word in table.words(name)]
    return hydro.to_numbers(words, name)


def _between(z: Floats, heights: Floats, values: Floats) -> Floats:
    order = np.argsort(heights)
    return np.interp(z, heights[order], values[order])
