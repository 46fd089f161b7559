"""A turbine description from an OpenFAST deck of a turbine on a monopile or on land."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from mudline.arrays import Floats
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import InputFile, Table
from mudline.simulators.openfast.scope import left_out_of, refuse_others
from mudline.simulators.openfast.tables import read_table
from mudline.text.documents import Document
from mudline.turbine import Controller, Operation, Turbine

Block = dict[str, Any]
_STEEL, _TOWER_DENSITY = 210e9, 8500.0  # Pa, and kg/m^3 with flanges and paint


def import_turbine(
    deck: str | Path, *, name: str, controller: Controller, operation: Operation, credit: str = ""
) -> Turbine:
    """The turbine of the `.fst` file `deck`, with a controller and a range of the caller's."""
    files = Deck(Path(deck))
    refuse_others(files)
    given = {"name": name, "credit": credit, "operation": operation, "controller": controller}
    return Document(str(deck), describe_deck(files)[0] | given).validate(Turbine)


def describe_deck(deck: Deck) -> tuple[Block, list[str]]:
    """The blocks of a turbine file that a deck holds, and what of the deck they leave out.

    The tower's wall is that of a steel tube with the deck's diameter and stiffness.
    """
    elasto, aero, left_out = deck.modules["ElastoDyn"], deck.modules["AeroDyn"], left_out_of(deck)
    content: Block = {
        "environment": {"air_density": deck.air_density, "gravity": deck.main.number("Gravity")},
        **_machine(elasto, deck.modules["ServoDyn"]),
        **_aerodynamics(aero, left_out),
        "blade_structure": _blade_structure(elasto),
    }
    steel = _STEEL
    if sea := deck.sea:
        from mudline.simulators.openfast.morison import describe_water
        from mudline.simulators.openfast.pile import describe_pile

        density, depth = (
            (sea if sea.is_number(key) else deck.main).number(key) for key in ("WtrDens", "WtrDpth")
        )
        content["environment"] |= {"water_density": density, "water_depth": depth}
        pile = describe_pile(deck.modules["SubDyn"], depth, elasto.number("TowerHt"), left_out)
        if mass := elasto.number("PtfmMass"):
            masses, place = pile["point_masses"], elasto.number("PtfmCMzt")
            masses[place] = masses.get(place, 0.0) + mass
        content["monopile"] = pile | describe_water(deck.modules["HydroDyn"], pile, left_out)
        steel = pile["youngs_modulus"]
    return content | {"tower": _tower(elasto, aero, steel)}, left_out


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _machine(elasto: InputFile, servo: InputFile) -> Block:
    number = elasto.number
    shaft = {"stiffness": number("DTTorSpr"), "damping": number("DTTorDmp")}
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
            **(shaft if elasto.flag("DrTrDOF") else {}),
            "gearbox_efficiency": round(number("GBoxEff") / 100, 6),
            "generator_efficiency": round(servo.number("GenEff") / 100, 6),
        },
    }


def _aerodynamics(aero: InputFile, left_out: list[str]) -> Block:
    columns = [int(aero.number(f"InCol_{name}")) - 1 for name in ("Alfa", "Cl", "Cd")]
    airfoils: dict[str, Block] = {}
    unsteady = aero.number("UA_Mod") > 0 if aero.has("UA_Mod") else aero.number("AFAeroMod") == 2
    has_more = False
    for index, row in enumerate(aero.rows(int(aero.number("NumAFfiles")), "AFNames", skip=0)):
        polar = aero.sibling(row[0])
        rows = polar.rows(int(polar.number("NumAlf")), "NumAlf")
        values = (_rounded(polar.to_numbers([r[c] for r in rows], "the polar")) for c in columns)
        airfoils[f"airfoil_{index + 1}"] = dict(zip(("angle", "lift", "drag"), values, strict=True))
        if unsteady and (attached := _attached_flow(polar, airfoils[f"airfoil_{index + 1}"])):
            airfoils[f"airfoil_{index + 1}"]["attached"] = attached
        has_more |= aero.number("AFTabMod") > 1 and polar.number("NumTabs") > 1
    left_out += ["each aerofoil's tables after the first (AFTabMod)"] * has_more
    blade = aero.linked("ADBlFile(1)")
    table = read_table(blade, "AeroDyn blade")
    shape = {
        "span": _rounded(table["BlSpn"]),
        "chord": _rounded(table["BlChord"]),
        "twist": _rounded(table["BlTwist"]),
        "airfoil": [f"airfoil_{int(index)}" for index in table["BlAFID"]],
        "downwind_offset": _rounded(table["BlCrvAC"]),
        "forward_offset": _rounded(0 - table["BlSwpAC"]),
    }
    return {"blade_shape": shape, "airfoils": airfoils}


def _attached_flow(polar: InputFile, table: Block) -> Block | None:
    """What the file leaves to OpenFAST comes from the straight part of the lift."""
    angle, lift, drag = (np.array(table[name]) for name in ("angle", "lift", "drag"))
    straight = np.linspace(-2, 4, 13)
    slope, at_zero = np.polyfit(straight, np.interp(straight, angle, lift), 1)
    zero = -at_zero / slope if abs(at_zero) < 20 * slope else 0.0
    found = _rounded([zero, np.interp(zero, angle, drag), np.degrees(slope)])
    keys = {"zero_lift_angle": "alpha0", "zero_lift_drag": "Cd0", "normal_slope": "C_nalpha"}
    line = {
        name: polar.number(key) if polar.is_number(key) else own
        for (name, key), own in zip(keys.items(), found, strict=True)
    }
    is_line = 1 < line["normal_slope"] < 15 and abs(line["zero_lift_angle"]) < 30
    return line if is_line else None  # A round root has no lift.


def _blade_structure(elasto: InputFile) -> Block:
    blade = elasto.linked("BldFile(1)", "BldFile1")
    table = read_table(blade, "ElastoDyn blade")
    length = elasto.number("TipRad") - elasto.number("HubRad")
    return {
        "span": _rounded(table["BlFract"] * length),
        "mass": _rounded(table["BMassDen"] * blade.number("AdjBlMs")),
        "flap_stiffness": _rounded(table["FlpStff"] * blade.number("AdjFlSt")),
        "edge_stiffness": _rounded(table["EdgStff"] * blade.number("AdjEdSt")),
        "twist": _rounded(table["StrcTwst"]),
        "damping_ratio": round(blade.number("BldFlDmp(1)", "BldFlDmp1") / 100, 9),
    }


def _tower(elasto: InputFile, aero: InputFile, steel: float) -> Block:
    tower = elasto.linked("TwrFile")
    table = read_table(tower, "ElastoDyn tower")
    base, top = elasto.number("TowerBsHt"), elasto.number("TowerHt")
    height = base + table["HtFract"] * (top - base)
    mass = table["TMassDen"] * tower.number("AdjTwMa")
    stiffness = table["TwFAStif"] * tower.number("AdjFASt")
    diameter, drag = np.sqrt(8 * stiffness / mass * _TOWER_DENSITY / steel), 0.0
    if aero.number("NumTwrNds") > 1:
        outline = read_table(aero, "AeroDyn tower")
        diameter = np.interp(height, outline["TwrElev"], outline["TwrDiam"])
        drag = float(outline["TwrCd"].mean()) * aero.flag("TwrAero")
    # ElastoDyn's damping ratio refers to the tower clamped at its base, without its top mass.
    frequency = _bare_tower_frequency(tower, height, mass, stiffness)
    hollow = diameter**4 - 64 / np.pi * stiffness / steel
    return {
        "height": height.round(5).tolist(),
        "diameter": _rounded(diameter),
        "wall": ((diameter - hollow**0.25) / 2).round(5).tolist() if hollow.min() > 0 else None,
        "mass": _rounded(mass),
        "stiffness": _rounded(stiffness),
        "drag_coefficient": round(drag, 6),
        "fore_aft_factor": _stiffening(elasto, tower, table, "FA"),
        "side_factor": _stiffening(elasto, tower, table, "SS"),
        "damping_time": round(2 * tower.number("TwrFADmp(1)") / 100 / frequency, 7),
    }


def _stiffening(elasto: InputFile, tower: InputFile, table: Table, plane: str) -> float:
    """How much less the hub yields to a force in the deck's two shapes of this plane, with their
    tuners, than on a beam with the fore-aft stiffness."""
    x = (np.arange(1000) + 0.5) / 1000
    own, fore_aft = (
        np.interp(x, table["HtFract"], table[f"Tw{name}Stif"]) * tower.number(f"Adj{name}St")
        for name in (plane, "FA")
    )
    arm = elasto.number("Twr2Shft") / (elasto.number("TowerHt") - elasto.number("TowerBsHt"))
    modes = (1, 2) if elasto.flag(f"Tw{plane}DOF2") else (1,)
    shapes = [_shape(tower, plane, mode) for mode in modes]
    bends = np.array([shape.deriv(2)(x) for shape in shapes])
    bends *= np.sqrt([[tower.number(f"{plane}StTunr({mode})")] for mode in modes])
    push = np.array([shape(1.0) + arm * shape.deriv()(1.0) for shape in shapes])
    yields = push @ np.linalg.lstsq(bends * own @ bends.T / len(x), push)[0]
    return round(float(np.mean((1 - x + arm) ** 2 / fore_aft) / yields), 3)


def _shape(tower: InputFile, plane: str, mode: int) -> Polynomial:
    return Polynomial([0, 0, *(tower.number(f"Tw{plane}M{mode}Sh({n})") for n in range(2, 7))])


def _bare_tower_frequency(tower: InputFile, height: Floats, mass: Floats, ei: Floats) -> float:
    """Rayleigh's quotient (rad/s) for the deck's first fore-aft shape."""
    shape = _shape(tower, "FA", 1)
    length = height[-1] - height[0]
    x = (np.arange(200) + 0.5) / 200
    z = height[0] + x * length
    strain = np.interp(z, height, ei) * (shape.deriv(2)(x) / length**2) ** 2
    return float(np.sqrt(strain.sum() / (np.interp(z, height, mass) * shape(x) ** 2).sum()))
