"""A turbine description from an OpenFAST deck of a turbine on a monopile or on land."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.openfast.input_file import InputFile
from mudline.text.documents import Document
from mudline.turbine import Controller, Operation, Turbine

Block = dict[str, Any]
_STEEL = 210e9  # Pa


def import_turbine(
    deck: str | Path, *, name: str, controller: Controller, operation: Operation, credit: str = ""
) -> Turbine:
    """Read the `.fst` file `deck` and the files that it names.

    The controller is a compiled library and the operating range is in no file, so the caller
    gives both. Needs ElastoDyn blades, and offshore a SubDyn pile that stands on the sea bed. The
    tower's wall is that of a steel tube with the deck's diameter and stiffness.
    """
    main = InputFile(Path(deck))
    offshore = main.number("CompSub") != 0
    for switch, value in {"CompElast": 1, "CompSub": offshore, "CompHydro": offshore}.items():
        if main.number(switch) != value:
            raise InputError(
                f"{deck}: {switch} is not {value:d}. Only turbines with ElastoDyn blades, on land "
                "or on a SubDyn monopile, can be imported."
            )
    elasto, aero = main.linked("EDFile"), main.linked("AeroFile")
    content = {
        "name": name,
        "credit": credit,
        "operation": operation,
        "controller": controller,
        "environment": {
            "air_density": main.number("AirDens"),
            "water_density": main.number("WtrDens"),
            "water_depth": main.number("WtrDpth") if offshore else 0.0,
            "gravity": main.number("Gravity"),
        },
        **_machine(elasto, main.linked("ServoFile")),
        **_aerodynamics(aero),
        "blade_structure": _blade_structure(elasto),
        "tower": _tower(elasto, aero),
    }
    if offshore:
        content["monopile"] = _monopile(main.linked("SubFile"), main.linked("HydroFile"))
    return Document(str(deck), content).validate(Turbine)


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _machine(elasto: InputFile, servo: InputFile) -> Block:
    number = elasto.number
    return {
        "rotor": {
            "blades": int(number("NumBl")),
            "hub_radius": number("HubRad"),
            "tip_radius": number("TipRad"),
            "cone": -number("PreCone(1)"),
            "tilt": -number("ShftTilt"),
            "overhang": -number("OverHang"),
            "shaft_height": number("Twr2Shft"),
            "hub_mass": number("HubMass"),
            "hub_inertia": number("HubIner"),
        },
        "nacelle": {
            "mass": number("NacMass") + number("YawBrMass"),
            "centre_downwind": number("NacCMxn"),
            "centre_height": number("NacCMzn"),
            "yaw_inertia": number("NacYIner"),
        },
        "drivetrain": {
            "gear_ratio": number("GBRatio"),
            "generator_inertia": number("GenIner"),
            "stiffness": number("DTTorSpr"),
            "damping": number("DTTorDmp"),
            "gearbox_efficiency": round(number("GBoxEff") / 100, 6),
            "generator_efficiency": round(servo.number("GenEff") / 100, 6),
        },
    }


def _aerodynamics(aero: InputFile) -> Block:
    columns = [int(aero.number(f"InCol_{name}")) - 1 for name in ("Alfa", "Cl", "Cd")]
    airfoils: dict[str, Block] = {}
    unsteady = aero.number("UA_Mod") > 0 if aero.has("UA_Mod") else aero.number("AFAeroMod") == 2
    for index, row in enumerate(aero.rows(int(aero.number("NumAFfiles")), "AFNames", skip=0)):
        polar = aero.sibling(row[0])
        rows = polar.rows(int(polar.number("NumAlf")), "NumAlf")
        values = (_rounded(polar.to_numbers([r[c] for r in rows], "the polar")) for c in columns)
        airfoils[f"airfoil_{index + 1}"] = dict(zip(("angle", "lift", "drag"), values, strict=True))
        if unsteady and (attached := _attached_flow(polar)):
            airfoils[f"airfoil_{index + 1}"]["attached"] = attached
    blade = aero.linked("ADBlFile(1)")
    table = blade.table("BlSpn", int(blade.number("NumBlNds")))
    shape = {
        "span": _rounded(table["BlSpn"]),
        "chord": _rounded(table["BlChord"]),
        "twist": _rounded(table["BlTwist"]),
        "airfoil": [f"airfoil_{int(index)}" for index in table["BlAFID"]],
        "downwind_offset": _rounded(table["BlCrvAC"]),
        "forward_offset": _rounded(0 - table["BlSwpAC"]),
    }
    return {"blade_shape": shape, "airfoils": airfoils}


def _attached_flow(polar: InputFile) -> Block | None:
    keys = {"zero_lift_angle": "alpha0", "zero_lift_drag": "Cd0", "normal_slope": "C_nalpha"}
    if not all(polar.has(key) and polar.is_number(key) for key in keys.values()):
        return None
    line = {name: polar.number(key) for name, key in keys.items()}
    return line if line["normal_slope"] > 1 else None  # A round root has no lift.


def _blade_structure(elasto: InputFile) -> Block:
    blade = elasto.linked("BldFile(1)", "BldFile1")
    table = blade.table("BlFract", int(blade.number("NBlInpSt")))
    length = elasto.number("TipRad") - elasto.number("HubRad")
    return {
        "span": _rounded(table["BlFract"] * length),
        "mass": _rounded(table["BMassDen"] * blade.number("AdjBlMs")),
        "flap_stiffness": _rounded(table["FlpStff"] * blade.number("AdjFlSt")),
        "edge_stiffness": _rounded(table["EdgStff"] * blade.number("AdjEdSt")),
        "twist": _rounded(table["StrcTwst"]),
        "damping_ratio": round(blade.number("BldFlDmp(1)", "BldFlDmp1") / 100, 9),
    }


def _tower(elasto: InputFile, aero: InputFile) -> Block:
    tower = elasto.linked("TwrFile")
    table = tower.table("HtFract", int(tower.number("NTwInpSt")))
    base, top = elasto.number("TowerBsHt"), elasto.number("TowerHt")
    height = base + table["HtFract"] * (top - base)
    mass = table["TMassDen"] * tower.number("AdjTwMa")
    stiffness = table["TwFAStif"] * tower.number("AdjFASt")
    outline = aero.table("TwrElev", int(aero.number("NumTwrNds")))
    # ElastoDyn's damping ratio refers to the tower clamped at its base, without its top mass.
    frequency = _bare_tower_frequency(tower, height, mass, stiffness)
    diameter = np.interp(height, outline["TwrElev"], outline["TwrDiam"])
    hollow = diameter**4 - 64 / np.pi * stiffness / _STEEL
    return {
        "height": _rounded(height),
        "diameter": _rounded(diameter),
        "wall": ((diameter - hollow**0.25) / 2).round(5).tolist() if hollow.min() > 0 else None,
        "mass": _rounded(mass),
        "stiffness": _rounded(stiffness),
        "drag_coefficient": round(float(outline["TwrCd"].mean()) * aero.flag("TwrAero"), 6),
        "damping_time": round(2 * tower.number("TwrFADmp(1)") / 100 / frequency, 7),
    }


def _bare_tower_frequency(tower: InputFile, height: Floats, mass: Floats, ei: Floats) -> float:
    """Rayleigh's quotient (rad/s) for the deck's first fore-aft shape."""
    shape = Polynomial([0, 0, *(tower.number(f"TwFAM1Sh({power})") for power in range(2, 7))])
    length = height[-1] - height[0]
    x = (np.arange(200) + 0.5) / 200
    z = height[0] + x * length
    strain = np.interp(z, height, ei) * (shape.deriv(2)(x) / length**2) ** 2
    return float(np.sqrt(strain.sum() / (np.interp(z, height, mass) * shape(x) ** 2).sum()))


def _monopile(sub: InputFile, hydro: InputFile) -> Block:
    joints = sub.table("JointID", int(sub.number("NJoints")))
    if np.abs([joints["JointXss"], joints["JointYss"]]).max() > 0:
        raise InputError(f"{sub.path} is not one vertical pile. Only monopiles can be imported.")
    members = sub.table("MemberID", int(sub.number("NMembers")))
    sets = sub.table("PropSetID", int(sub.number("NPropSetsCyl", "NPropSetsBC", "NPropSets")))
    level = dict(zip(joints["JointID"], joints["JointZss"], strict=True))
    set_row = {identifier: row for row, identifier in enumerate(sets["PropSetID"])}
    spans = sorted(
        sorted(
            (level[members[f"MJointID{end}"][i]], set_row[members[f"MPropSetID{end}"][i]])
            for end in (1, 2)
        )
        for i in range(len(members["MemberID"]))
    )
    stations = [spans[0][0]]
    for (bottom, row), top in spans:
        if row != stations[-1][1]:
            stations.append((bottom + 0.001, row))  # A step in the section takes a millimetre.
        stations.append(top)
    rows = [row for _, row in stations]
    if sub.number("GuyanDampMod") != 1 or sub.number("RayleighDamp") != 0:
        raise InputError(
            f"{sub.path}: only stiffness-proportional damping can be imported "
            "(GuyanDampMod 1, and 0 as the first value of RayleighDamp)."
        )
    wetted = hydro.table("MemberID", int(hydro.number("NMembers")), having="MCoefMod")
    if (wetted["MCoefMod"] != 1).any():
        raise InputError(
            f"{hydro.path}: only the simple coefficients (MCoefMod 1) can be imported."
        )
    coefficients = hydro.table("SimplCd", 1)
    return {
        "height": _rounded(height for height, _ in stations),
        "diameter": _rounded(sets["XsecD"][rows]),
        "wall": _rounded(sets["XsecT"][rows]),
        "density": float(sets["MatDens"][rows[0]]),
        "youngs_modulus": float(sets["YoungE"][rows[0]]),
        "shear_modulus": float(sets["ShearG"][rows[0]]),
        "drag_coefficient": float(coefficients["SimplCd"][0]),
        "added_mass_coefficient": float(coefficients["SimplCa"][0]),
        "damping_time": sub.numbers("RayleighDamp")[1],
        "soil": _soil(sub),
    }


def _soil(sub: InputFile) -> Block | None:
    support = sub.table("RJointID", 1)
    if support["RctTDXss"][0] == 1 and support["RctRDYss"][0] == 1:
        return None
    springs = sub.sibling(support.words("SSIfile")[0])
    return {
        "lateral": springs.number("Kxx"),
        "coupling": springs.number("Kxty"),
        "rocking": springs.number("Ktyty"),
    }
