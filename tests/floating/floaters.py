"""A synthetic spar, and changes to copies of the VolturnUS-S deck."""

import math

import numpy as np

from mudline.turbine import Turbine, load_turbine
from mudline.wind import WindField, WindGrid
from tests.simulators.decks import edit, file_of, replace_text

HYDRO, MOORDYN = "HydroDyn.dat", "MoorDyn.dat"
DRAUGHT, DIAMETER, DEPTH = 120.0, 9.0, 320.0
CHAIN = {"kind": "chain", "diameter": 0.09, "nominal_diameter": 0.062, "mass": 77.7}
CHAIN |= {"stiffness": 3.84e8, "drag_coefficient": 1.6, "added_mass_coefficient": 1.0}
ROPE = CHAIN | {"kind": "rope", "diameter": 0.16, "mass": 26.0, "stiffness": 1.5e8}


def spar(segments=None, radius=850.0, types=None, **floater):
    """The 5 MW turbine on a plain cylinder, with three lines of these segments."""
    content = load_turbine("nrel-5mw-monopile").model_dump()
    angles = np.radians([180, 60, 300])
    lines = [
        {
            "anchor": [radius * math.cos(angle), radius * math.sin(angle), -DEPTH],
            "fairlead": [30 * math.cos(angle), 30 * math.sin(angle), -70],
            "segments": segments or [{"type": "chain", "length": 880, "elements": 30}],
        }
        for angle in angles
    ]
    member = {"start": [0, 0, -DRAUGHT], "end": [0, 0, 10], "diameter": [DIAMETER] * 2}
    bottom = {"position": [0, 0, -DRAUGHT], "normal": [0, 0, -1]}
    content["floater"] = {
        "mass": 7.06e6,
        "centre": [0, 0, -92],
        "inertia": np.diag([4.2e9, 4.2e9, 1.6e8]).tolist(),
        "members": [member | {"drag_coefficient": 0.6, "added_mass_coefficient": 1.0}],
        "plates": [bottom | {"pressure_area": math.pi / 4 * DIAMETER**2, "drag_area": 60}],
        "moorings": {"types": types or {"chain": CHAIN, "rope": ROPE}, "lines": lines},
    } | floater
    content["environment"] |= {"water_depth": DEPTH, "water_density": 1025.0}
    content["controller"]["proportional_gain"] /= 3
    content["controller"]["integral_gain"] /= 9
    return Turbine.model_validate(content | {"name": "spar", "monopile": None})


def steady_wind(turbine, speed):
    velocity = np.zeros((4, 3, 3, 3), dtype=np.float32)
    velocity[..., 0] = speed
    grid = WindGrid.around_rotor(turbine.hub_height, turbine.rotor.tip_radius, 3)
    return WindField(velocity, grid, 0.5, float(speed))


def set_moorings(main, types, points, lines):
    """Replace the three tables of MoorDyn's file by these rows."""
    path, tables = file_of(main, MOORDYN), {"LINE TYPES": types, "POINTS": points, "LINES": lines}
    text = path.read_text()
    head, tail = (
        text[: text.index("----------------------- LINE")],
        text[text.index("--- SOLVER") :],
    )
    parts = (f"--- {name} ---\nNames\n(-)\n" + "\n".join(rows) for name, rows in tables.items())
    path.write_text(head + "\n".join([*parts, tail[: tail.index("FairTen1")]]) + "END\n---\n")


def mixed_moorings(main):
    """Chain, rope and chain with a buoy; wire and chain with a clump weight, listed from the
    fairlead down; and plain chain."""
    types = [
        "main 0.333 685 3.27e9 -1 0 2.0 0.82 0.4 0.27",
        "rope 0.24 60 6e8 -1 0 1.2 1.0 0.0 0.0",
        "wire 0.16 130 2.2e9 -0.8 0 1.2 1.0 0.02 0.0",
    ]
    points = [
        "1 Fixed -837.6 0 -200 0 0 0 0",
        "2 Free -330 0 -190 0 0 0 0",
        "3 Free -110 0 -50 2000 12 8 0.5",
        "4 Vessel -58 0 -14 0 0 0 0",
        "5 Vessel 29 50.229 -14 0 0 0 0",
        "6 Free 70 121 -80 40000 5 4 0.5",
        "7 Fixed 418.8 725.383 -200 0 0 0 0",
        "8 Vessel 29 -50.229 -14 0 0 0 0",
        "9 Fixed 418.8 -725.383 -200 0 0 0 0",
    ]
    lines = [
        "1 main 1 2 520 26 -",
        "2 rope 2 3 240 12 -",
        "3 main 3 4 60 3 -",
        "4 wire 5 6 110 6 -",
        "5 main 6 7 720 35 -",
        "6 main 9 8 850 41 -",
    ]
    set_moorings(main, types, points, lines)


def add_rows(main, key, rows):
    """Make these the rows of an empty table of HydroDyn."""
    lines = "".join(f"{row}\n" for row in rows)
    replace_text(main, HYDRO, rf"^\s*0(\s+{key}\b.*\n.*\n.*\n)", rf"{len(rows)}\g<1>{lines}")


def add_members(main):
    """Outside the potential flow: a tapered column, a column with ballast, and a leaning brace that
    cuts the surface, all with growth. Within it: a pontoon with drag alone."""
    joints = ["1 -20 8 -30 2 0", "2 -20 8 8 1 0", "3 25 -10 -22 2 0", "4 5 -20 9 1 0"]
    joints += ["5 -30 0 -16 1 0", "6 30 5 -16 1 0", "7 15 -3 -32 2 0", "8 15 -3 6 1 0"]
    add_rows(main, "NJoints", joints)
    add_rows(main, "NPropSetsCyl", ["1 9 0.05", "2 5 0.05", "3 12 0.05"])
    members = ["1 1 2 1 2 1 0 0.5 1 1 False", "2 3 4 2 2 1 0 0.5 1 1 False"]
    members += ["3 5 6 2 2 1 0 0.5 1 1 True", "4 7 8 3 3 1 0 0.5 1 1 False"]
    add_rows(main, "NMembers", members)
    add_rows(main, "NFillGroups", ["1 4 -4 1600"])
    add_rows(main, "NMGDepths", ["-1 0.1 1300", "-40 0.1 1300"])
    replace_text(main, HYDRO, r"^\s*1(\s+NAxCoef.*\n.*\n.*\n)", r"2\g<1>2 3 0.8 1 0 0 1\n")
    simple = "1 1.1 0.9 1 1 1 0.5 0.5 0.4 0.4 1 1 1 1\n"
    replace_text(main, HYDRO, r"^(\s*SimplCd .*\n.*\n).*\n", rf"\g<1>{simple}")
    edit(main, "SeaState.dat", {"X_HalfWidth": 40, "Y_HalfWidth": 28, "NX": 11, "NY": 8})
    edit(main, "SeaState.dat", {"Z_Depth": 35, "WvDiffQTF": False, "WvSumQTF": False})
