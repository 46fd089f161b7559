"""A turbine for the built-in simulator, from a turbine file of windIO 2."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from mudline.arrays import Floats, linear_shares
from mudline.config.controller import ControllerSettings
from mudline.config.structure import StructureSettings
from mudline.errors import InputError
from mudline.simulators.twin import Twin, with_tuned_controller
from mudline.text.decoding import read_text
from mudline.turbine.description import attached_line
from mudline.turbine.support import LARGE_PILE, tower_columns

Block = dict[str, Any]
_STATIONS = 30  # Of the blade's shape.
_ANGLES = np.unique(np.r_[np.arange(-180, 181, 5.0), np.arange(-25, 35, 1.0)])
_BLADE_DAMPING, _TOWER_DAMPING = 0.005, 0.01  # Of critical.
_LONGEST = 4.0  # m between a tower's stations.
_LEFT_OUT = (
    "the blades' torsion and sweep",
    "the drivetrain's and the yaw bearing's flexibility",
)
_OWN_DAMPING = f"the file's damping: the support has {_TOWER_DAMPING:.0%} of critical"
_USUAL_EFFICIENCY = 0.955  # Of a generator.
_MAX_BYTES = 20_000_000


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """As YAML 1.2, in which windIO is written, it takes 2e11 for a number."""


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?[\d.]+[eE][-+]?\d+$"), list("-+.0123456789")
)


def windio_twin(
    path: Path, controller: ControllerSettings | None, structure: StructureSettings | None = None
) -> Twin:
    """The file has no site. So unless a `structure` says otherwise, the seabed is at the pile's
    second station, where WISDEM has it, and the pile is clamped there."""
    if controller and controller.file:
        raise InputError(f"The controller of {path} is tuned from its rotor. Name no ROSCO file.")
    try:
        file = yaml.load(read_text(path, _MAX_BYTES), _Loader)
        _refuse_others(path, file)
        generator = _settle_generator(file["components"]["drivetrain"])
        content, wanted = _described(path, file), _rating(file, controller)
        seabed = _place_in_sea(content, file, structure or StructureSettings())
        table = file["control"].get("min_pitch_table")
        least = table and {"wind_speed": table["wind_speed"], "pitch": table["min_pitch"]}
    except InputError:
        raise
    except KeyError as error:
        cause = f"{path} lacks the key {error}, which the simulator needs."
        raise InputError(f"{cause} WISDEM can add a turbine's elastic properties.") from None
    except (AttributeError, IndexError, TypeError, ValueError, yaml.YAMLError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path} is no valid turbine of windIO 2 ({cause}). Check it.") from None
    turbine, tuning = with_tuned_controller(str(path), content, wanted, least_pitch=least)
    damping = () if structure and structure.damping else (_OWN_DAMPING,)
    control = f"The controller does not take the file's gains. {tuning}"
    return Twin(turbine, control, True, (*_LEFT_OUT, *damping, *seabed, *generator))


def _settle_generator(drivetrain: Block) -> list[str]:
    """A file may state the generator's mass, and hold elastic properties that were computed with
    another. The stated one then replaces it in the nacelle. Returns what is lost."""
    generator, nacelle = drivetrain["generator"], drivetrain["elastic_properties"]
    stated, computed = generator.get("mass"), generator["elastic_properties"].get("mass")
    if not (stated and computed) or math.isclose(stated, computed, rel_tol=0.1):
        return []
    factor = 1 + (stated - computed) / nacelle["mass"]
    nacelle["mass"] *= factor
    nacelle["inertia"] = [factor * term for term in nacelle["inertia"]]
    return [
        f"the generator's mass of {computed / 1e3:,.0f} t in the nacelle's elastic properties: its "
        f"stated mass of {stated / 1e3:,.0f} t is taken, so the nacelle has "
        f"{nacelle['mass'] / 1e3:,.0f} t"
    ]


def _place_in_sea(content: Block, file: Block, structure: StructureSettings) -> list[str]:
    """Cut any pile at the seabed, unless the `structure` has soil for it. Returns what is lost."""
    if not (pile := content.get("monopile")):
        return []
    given = structure.water_depth or file.get("environment", {}).get("water_depth")
    heights = np.array(pile["height"])
    bed = max(-given if given else heights[int(heights[1] < 0)], heights[0])
    content["environment"]["water_depth"] = -bed
    guess = [] if given else [f"the site: the seabed is taken to be at the station at {bed:g} m"]
    if structure.soil and not structure.soil.lateral and bed > heights[0]:
        # It only makes the turbine whole, until the structure's soil takes its place.
        pile["ground"] = {"springs": {"depth": [0, bed - heights[0]], "stiffness": [1e12] * 2}}
        return guess
    kept = np.append(bed, heights[heights > bed + 0.05])
    for key in ("diameter", "wall"):
        pile[key] = _listed(np.interp(kept, heights, pile[key]))
    pile["height"] = kept.tolist()
    content["joints"] = [bed, *(height for height in content["joints"] if height > bed + 0.05)]
    return guess + ["the embedded pile: it is clamped at the seabed"] * (not structure.soil)


def _refuse_others(path: Path, file: Block) -> None:
    parts, assembly = file["components"], file["assembly"]
    obstacles = {
        "is not of windIO 2. windIO's own converter brings an older file up to date": not str(
            file.get("windIO_version", "")
        ).startswith("2"),
        "is a jacket, or a floater, whose hydrodynamics only its OpenFAST deck can give": bool(
            parts.keys() & {"floating_platform", "mooring", "jacket"}
        ),
        "has no three-bladed upwind rotor, which the built-in simulator needs": (
            assembly.get("number_of_blades", 3) != 3
            or str(assembly.get("rotor_orientation", "upwind")).lower() != "upwind"
        ),
    }
    if reason := next((reason for reason, holds in obstacles.items() if holds), None):
        raise InputError(f"{path} {reason}.")


def _at(grid: Floats, column: Block, key: str = "values") -> Floats:
    return np.interp(grid, np.array(column["grid"], float), np.array(column[key], float))


def _listed(values: Floats) -> list[float]:
    return [float(f"{value:.7g}") for value in values]


def _described(path: Path, file: Block) -> Block:
    parts, assembly = file["components"], file["assembly"]
    control = file["control"].get("supervisory", {})
    winds = {"cut_in": control.get("Vin", 3.0), "cut_out": control.get("Vout", 25.0)}
    content = {
        "name": path.stem,
        "operation": {
            key: assembly.get(f"{key}_wind_speed", usual) for key, usual in winds.items()
        },
        "environment": {"air_density": 1.225, "gravity": 9.81},
        "damping": _TOWER_DAMPING,
        "nodes_at_steps": True,
        **_machine(parts, assembly),
        **_blade(parts["blade"], file["airfoils"]),
    }
    tower, joints = _tube(parts["tower"], file["materials"], _LONGEST)
    content["tower"] = _tower(tower, parts["tower"])
    if "monopile" in parts:
        pile, below = _tube(parts["monopile"], file["materials"], math.inf)
        content["monopile"], joints = _pile(pile, parts["monopile"]), [*below[:-1], *joints]
    return content | {"joints": joints}


def _machine(parts: Block, assembly: Block) -> Block:
    hub, drive = parts["hub"], parts["drivetrain"]
    shape, body, gearbox = drive["outer_shape"], drive["elastic_properties"], drive["gearbox"]
    bearing = parts.get("yaw", {}).get("elastic_properties", {}).get("mass", 0.0)
    mass, (x, y, z) = body["mass"] + bearing, body["location"]
    radius, length = hub["diameter"] / 2, parts["blade"]["reference_axis"]["z"]["values"][-1]
    tilt = math.radians(shape["uptilt"])
    rise = shape["overhang"] * math.tan(tilt)  # The file's overhang is horizontal.
    hub_height = assembly["hub_height"] - parts["tower"]["reference_axis"]["z"]["values"][-1]
    centre = (body["mass"] / mass * place for place in (x, y, z))
    return {
        "rotor": {
            "blades": 3,
            "hub_radius": radius,
            "tip_radius": radius + length,
            "cone": hub["cone_angle"],
            "tilt": shape["uptilt"],
            "overhang": round(shape["overhang"] / math.cos(tilt), 6),
            "shaft_height": round(hub_height - rise, 6),
            "hub_mass": hub["elastic_properties"]["mass"],
            "hub_inertia": hub["elastic_properties"]["inertia"][0],
        },
        "nacelle": {
            "mass": mass,
            "yaw_inertia": body["inertia"][2] + body["mass"] * (x * x + y * y),
        }
        | dict(zip(("centre_downwind", "centre_left", "centre_height"), centre, strict=True)),
        "drivetrain": {
            "gear_ratio": gearbox["gear_ratio"],
            "generator_inertia": drive["generator"]["elastic_properties"]["inertia"][0],
            "gearbox_efficiency": gearbox.get("efficiency", 1.0),
            "generator_efficiency": _USUAL_EFFICIENCY,
        },
    }


def _blade(blade: Block, airfoils: list[Block]) -> Block:
    axis, shape, elastic = blade["reference_axis"], blade["outer_shape"], blade["structure"]
    inertia, stiffness = (
        elastic["elastic_properties"][f"{k}_matrix"] for k in ("inertia", "stiffness")
    )
    places, sections = np.linspace(0, 1, _STATIONS), np.union1d(inertia["grid"], stiffness["grid"])
    span, bend = _at(places, axis["z"]), _at(places, axis["x"])
    polars = {f"station_{i + 1}": polar for i, polar in enumerate(_polars(places, shape, airfoils))}
    return {
        "airfoils": polars,
        "aerodynamics": {"unsteady_model": "state_space"},
        "blade_shape": {
            "span": _listed(span),
            "chord": _listed(_at(places, shape["chord"])),
            "twist": _listed(_at(places, shape["twist"])),
            "airfoil": list(polars),
            "downwind_offset": _listed(bend),
            "downwind_lean": _listed(np.degrees(np.arctan(np.gradient(bend, span)))),
        },
        "blade_structure": {
            "span": _listed(_at(sections, axis["z"])),
            "mass": _listed(_at(sections, inertia, "mass")),
            "flap_stiffness": _listed(_at(sections, stiffness, "K55")),
            "edge_stiffness": _listed(_at(sections, stiffness, "K44")),
            "twist": _listed(_at(sections, shape["twist"])),
            "damping_ratio": _BLADE_DAMPING,
        },
    }


def _polars(places: Floats, shape: Block, airfoils: list[Block]) -> list[Block]:
    """Each station's is blended between the blade's aerofoils by its relative thickness."""
    by_name, tables = {airfoil["name"]: airfoil for airfoil in airfoils}, {}
    placed = sorted(shape["airfoils"], key=lambda each: each["spanwise_position"])
    for each in placed:
        given = {
            polar["configuration"]: polar["re_sets"][0] for polar in by_name[each["name"]]["polars"]
        }
        parts = [
            [_at(_ANGLES, given[name][key]) for key in ("cl", "cd")]
            for name in each["configuration"]
        ]
        tables[by_name[each["name"]]["rthick"]] = np.average(parts, axis=0, weights=each["weight"])
    known, thicknesses = sorted(tables), [by_name[each["name"]]["rthick"] for each in placed]
    usual = {"grid": [each["spanwise_position"] for each in placed], "values": thicknesses}
    polars = []
    for shares in linear_shares(_at(places, shape.get("rthick", usual)), known):
        lift, drag = np.tensordot(shares, [tables[key] for key in known], 1)
        table = {"angle": _ANGLES.tolist(), "lift": _listed(lift), "drag": _listed(drag)}
        polars.append(table | {"attached": attached_line(table)})
    return polars


def _tube(part: Block, materials: list[Block], longest: float) -> tuple[Block, list[float]]:
    """Its sizes and its steel, and the heights of the file's stations."""
    axis, outer, structure = part["reference_axis"]["z"], part["outer_shape"], part["structure"]
    (layer,) = structure["layers"]
    steel = {material["name"]: material for material in materials}[layer["material"]]
    grid = np.union1d(outer["outer_diameter"]["grid"], layer["thickness"]["grid"])
    given = _at(grid, axis).round(4)
    fine = np.linspace(given[0], given[-1], math.ceil((given[-1] - given[0]) / longest) + 1)
    height = np.union1d(given, [z for z in fine.round(4) if np.abs(given - z).min() > 0.5])
    places = np.interp(height, given, grid)
    tube = {
        "height": height.tolist(),
        "diameter": _listed(_at(places, outer["outer_diameter"])),
        "wall": _listed(_at(places, layer["thickness"])),
        "density": float(steel["rho"]) * structure.get("outfitting_factor", 1.0),
        "youngs_modulus": float(steel["E"]),
        "shear_modulus": float(steel.get("G", float(steel["E"]) / 2.6)),
    }
    return tube, given[np.append(True, np.diff(given) > 0.05)].tolist()


def _tower(tube: Block, part: Block) -> Block:
    steel = tower_columns(*(tube[key] for key in ("diameter", "wall", "density", "youngs_modulus")))
    return {key: tube[key] for key in ("height", "diameter", "wall")} | {
        **{name: _listed(values) for name, values in steel.items()},
        "drag_coefficient": float(np.mean(part["outer_shape"].get("cd", {}).get("values", 0.5))),
        "damping_time": 0.0,
    }


def _pile(tube: Block, part: Block) -> Block:
    mass = part.get("transition_piece_mass", 0.0)
    return tube | {
        "drag_coefficient": 1.0,
        "added_mass_coefficient": 1.0,
        "damping_time": 0.0,
        "point_masses": {tube["height"][-1]: mass} if mass else {},
        "flooded_to": 0.0,
        "diffraction": bool(np.interp(0.0, tube["height"], tube["diameter"]) >= LARGE_PILE),
    }


def _rating(file: Block, wanted: ControllerSettings | None) -> ControllerSettings:
    """The file's, but for what the config says. Its releases name the keys differently."""
    control = file["control"]
    torque, pitch = control.get("torque", {}), control.get("pitch", {})
    known = {
        "rated_power": file["assembly"]["rated_power"],
        "rated_rpm": control.get("rated_rotor_speed") or torque["VS_maxspd"],
        "min_rpm": control.get("min_rotor_speed") or torque.get("VS_minspd") or None,
        "tip_speed_ratio": control.get("optimal_tsr") or torque.get("tsr"),
        "min_pitch": control.get("fine_pitch", pitch.get("min_pitch", 0.0)),
    }
    given = wanted.model_dump(exclude_defaults=True) if wanted else {}
    return ControllerSettings.model_validate(known | given)
