"""A turbine description from an OpenFAST deck of a turbine on land, a monopile or a floater."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from mudline.simulators.openfast.bending import blade_bending, tower_bending
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.scope import left_out_of, refuse_others
from mudline.simulators.openfast.tables import read_table
from mudline.text.documents import Document
from mudline.turbine import Controller, Operation, Turbine
from mudline.turbine.description import Aerodynamics, attached_line

Block = dict[str, Any]
_STEEL, _TOWER_DENSITY = 210e9, 8500.0  # Pa, and kg/m^3 with flanges and paint


def import_turbine(
    deck: str | Path, *, name: str, controller: Controller, operation: Operation, credit: str = ""
) -> Turbine:
    """Return the turbine of the OpenFAST `.fst` file `deck`, on land, a monopile or a floater.

    The caller gives the `controller` and the wind speeds of `operation` (`make_twin` finds a
    controller itself). `name` and `credit` are labels. Any other deck raises `InputError`.
    """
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
        "blade_structure": _blade_structure(elasto, has_beamdyn="BeamDyn" in deck.modules),
    }
    steel = _STEEL
    if deck.sea:
        from mudline.simulators.openfast.morison import describe_currents

        depth = deck.water_depth
        content["environment"] |= {"water_density": deck.water_density, "water_depth": depth}
        content["environment"]["water_level"] = deck.water_level
        content["environment"]["currents"] = describe_currents(deck.sea)
    if deck.floats:
        from mudline.simulators.openfast.floater.hull import describe_floater

        content["floater"] = describe_floater(deck, left_out)
    elif deck.sea:
        from mudline.simulators.openfast.morison import describe_water
        from mudline.simulators.openfast.pile import describe_pile

        pile = describe_pile(deck.modules["SubDyn"], depth, elasto.number("TowerHt"), left_out)
        if mass := elasto.number("PtfmMass"):
            masses, place = pile["point_masses"], elasto.number("PtfmCMzt")
            masses[place] = masses.get(place, 0.0) + mass
        if pile["torsion"] and elasto.flag("PtfmYDOF"):
            pile["torsion"]["inertia"] += elasto.number("PtfmYIner")
        else:
            pile["torsion"] = None
        bed = -depth if pile["ground"] else pile["height"][0]
        content["monopile"] = pile | describe_water(deck.modules["HydroDyn"], pile, bed, left_out)
        steel = pile["youngs_modulus"]
    return content | {"tower": _tower(elasto, aero, steel)}, left_out


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _machine(elasto: InputFile, servo: InputFile) -> Block:
    number = elasto.number
    shaft = {"stiffness": number("DTTorSpr"), "damping": number("DTTorDmp")}
    # The yaw bearing's mass is on the tower's top.
    mass = number("NacMass") + number("YawBrMass")
    centre = _rounded(number(f"NacCM{axis}n") * number("NacMass") / mass for axis in "xyz")
    spring = {"stiffness": servo.number("YawSpr"), "damping": servo.number("YawDamp")}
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
            "mass": mass,
            **dict(zip(("centre_downwind", "centre_left", "centre_height"), centre, strict=True)),
            "yaw_inertia": number("NacYIner"),
            "yaw_spring": spring if elasto.flag("YawDOF") and spring["stiffness"] > 0 else None,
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
    # From version 4 on, AeroDyn derives the angle from the offsets if its column is missing.
    slope = np.gradient(table["BlCrvAC"], table["BlSpn"])
    lean = table["BlCrvAng"] if table.has("BlCrvAng") else np.degrees(np.arctan(slope))
    shape = {
        "span": _rounded(table["BlSpn"]),
        "chord": _rounded(table["BlChord"]),
        "twist": _rounded(table["BlTwist"]),
        "airfoil": [f"airfoil_{int(index)}" for index in table["BlAFID"]],
        "downwind_offset": _rounded(table["BlCrvAC"]),
        "forward_offset": _rounded(0 - table["BlSwpAC"]),
        "downwind_lean": _rounded(lean),
    }
    return {"blade_shape": shape, "airfoils": airfoils, "aerodynamics": _rotor_model(aero)}


def _rotor_model(aero: InputFile) -> Block:
    """Version 4 renamed the switches, and gave each model one of its own."""

    def number(default: float, *keys: str) -> float:
        return next((aero.number(key) for key in keys if aero.is_number(key)), default)

    is_old = not aero.has("Wake_Mod")
    lag = 0 if is_old and aero.number("WakeMod") == 1 else aero.number("DBEMT_Mod")
    if is_old:
        is_skewed = number(2, "SkewMod") == 2
    else:
        is_skewed = number(1, "Skew_Mod") == number(1, "SkewRedistr_Mod") == 1
    skew = number(Aerodynamics().skew_factor, "SkewRedistrFactor", "SkewModFactor")
    return {
        "induction": aero.number("Wake_Mod", "WakeMod") != 0,
        "tangential_induction": aero.flag("TanInd"),
        "axial_drag": aero.flag("AIDrag"),
        "tangential_drag": aero.flag("TIDrag"),
        "tip_loss": aero.flag("TipLoss"),
        "hub_loss": aero.flag("HubLoss"),
        "skew_factor": skew * is_skewed,
        "wake_time": None if lag == 2 else aero.number("tau1_const") * (lag > 0),
        "disc_mean": "nodes",
        "tower_influence": aero.number("TwrPotent") != 0,
        "unsteady_model": "state_space" if number(0, "UA_Mod", "UAMod") > 3 else "leishman_beddoes",
        "unsteady_span": (number(0.0, "UAStartRad"), number(1.0, "UAEndRad")),
    }


def _attached_flow(polar: InputFile, table: Block) -> Block | None:
    """What the file leaves to OpenFAST comes from the straight part of the lift."""
    keys = {"zero_lift_angle": "alpha0", "zero_lift_drag": "Cd0", "normal_slope": "C_nalpha"}
    given = {name: polar.number(key) for name, key in keys.items() if polar.is_number(key)}
    return attached_line(table, **given)


def _blade_structure(elasto: InputFile, *, has_beamdyn: bool) -> Block:
    blade = elasto.linked("BldFile(1)")
    table = read_table(blade, "ElastoDyn blade")
    length = elasto.number("TipRad") - elasto.number("HubRad")
    return {
        "span": _rounded(table["BlFract"] * length),
        "mass": _rounded(table["BMassDen"] * blade.number("AdjBlMs")),
        "flap_stiffness": _rounded(table["FlpStff"] * blade.number("AdjFlSt")),
        "edge_stiffness": _rounded(table["EdgStff"] * blade.number("AdjEdSt")),
        "twist": _rounded(table["StrcTwst"]),
        **blade_bending(elasto, blade, has_beamdyn=has_beamdyn),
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
    hollow = diameter**4 - 64 / np.pi * stiffness / steel
    return {
        "height": height.round(5).tolist(),
        "diameter": _rounded(diameter),
        "wall": ((diameter - hollow**0.25) / 2).round(5).tolist() if hollow.min() > 0 else None,
        "mass": _rounded(mass),
        "stiffness": _rounded(stiffness),
        "drag_coefficient": round(drag, 6),
        **tower_bending(elasto, tower, table),
    }
