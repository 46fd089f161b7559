"""A turbine file's `floater` from a deck's ElastoDyn, HydroDyn and MoorDyn."""

from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.floater.members import Members
from mudline.simulators.openfast.floater.moordyn import MoorDyn
from mudline.simulators.openfast.floater.wamit import Wamit
from mudline.simulators.openfast.input_file import InputFile

Block = dict[str, Any]
_MATRICES = {"stiffness": "AddCLin", "linear_damping": "AddBLin", "quadratic_damping": "AddBQuad"}
_SECOND_ORDER = {"MnDrift": "mean", "NewmanApp": "newman", "DiffQTF": "difference", "SumQTF": "sum"}


def describe_floater(deck: Deck, left_out: list[str]) -> Block:
    hydro = deck.modules["HydroDyn"]
    members = Members(hydro, deck.water_density)
    floater = _mass(deck.modules["ElastoDyn"], members) | members.describe()
    if hydro.number("PotMod"):  # HydroDyn has the further matrices only beside the potential flow.
        floater["potential_flow"] = _potential_flow(deck)
        matrices = {name: _matrix(hydro, key, 6) for name, key in _MATRICES.items()}
        matrices["preload"] = _preload(hydro)
        floater |= {name: matrix.tolist() for name, matrix in matrices.items() if matrix.any()}
    return floater | {"moorings": MoorDyn(deck.modules["MoorDyn"]).describe(left_out)}


def _rounded(values: Floats) -> list[Any]:
    """To six digits, and without what is mere rounding beside the largest."""
    kept = np.where(np.abs(values) > 1e-9 * np.abs(values).max(), values, 0.0)
    return np.vectorize(lambda value: float(f"{value:.6g}"))(kept).tolist()


def _mass(elasto: InputFile, members: Members) -> Block:
    """With the ballast and the growth of the members."""
    xy, yz, xz = (elasto.get(f"Ptfm{axes}Iner") for axes in ("XY", "YZ", "XZ"))
    own = np.diag([elasto.number(f"Ptfm{axis}Iner") for axis in "RPY"])
    own += np.array([[0, xy, xz], [xy, 0, yz], [xz, yz, 0]])
    hull = elasto.number("PtfmMass"), np.array([elasto.number(f"PtfmCM{a}t") for a in "xyz"]), own
    masses, centres, tensors = map(np.array, zip(hull, *members.masses(), strict=True))
    if masses.sum() <= 0:
        raise InputError(f"{elasto.path}: a floater needs a mass. Give PtfmMass.")
    centre = masses @ centres / masses.sum()
    spread = np.einsum("m,ma,mb->ab", masses, centres - centre, centres - centre)
    inertia = tensors.sum(axis=0) + np.trace(spread) * np.eye(3) - spread
    mass, inertia = round(float(masses.sum()), 1), (inertia + inertia.T) / 2
    return {"mass": mass, "centre": (centre.round(5) + 0.0).tolist(), "inertia": _rounded(inertia)}


def _potential_flow(deck: Deck) -> Block:
    hydro, sea = deck.modules["HydroDyn"], deck.sea or deck.modules["HydroDyn"]
    root, length = hydro.resolve(hydro.text("PotFile")), hydro.number("WAMITULEN")
    files = Wamit(root, length, deck.water_density, deck.main.number("Gravity"))
    added, radiation = files.radiation()
    flow: Block = {
        "volume": hydro.number("PtfmVol0"),
        "centre": [hydro.number(f"PtfmCOB{axis}t") for axis in "xy"],
        "hydrostatics": _rounded(files.hydrostatics()),
        "added_mass": _rounded(added),
        "excitation": files.excitation() if hydro.number("ExctnMod") else None,
        "second_order": [],
    }
    if hydro.number("RdtnMod") and radiation["records"].strip():
        is_given = hydro.number("RdtnMod") == 1 and hydro.number("RdtnTMax") > 0
        flow["radiation"] = radiation | ({"memory": hydro.number("RdtnTMax")} if is_given else {})
    for switch, kind in _SECOND_ORDER.items():
        if (number := int(hydro.get(switch))) and (data := files.second_order(kind, number)):
            if kind in ("difference", "sum"):
                data["band"] = [
                    sea.number(f"Wv{end}COff{kind[0].upper()}") for end in ("Low", "Hi")
                ]
            flow["second_order"].append(data)
    return flow


def _matrix(hydro: InputFile, key: str, columns: int) -> Floats:
    """Its six rows, of which the first has the key."""
    rows = [row[:columns] for row in hydro.rows(6, key, skip=0)]
    if [len(row) for row in rows] != [columns] * 6:
        raise InputError(f"{hydro.path}: {key} needs six rows of {columns} numbers.")
    return np.array([hydro.to_numbers(row, key) for row in rows])


def _preload(hydro: InputFile) -> Floats:
    """Old decks have it in one row."""
    first = hydro.numbers("AddF0")
    return np.array(first[:6]) if len(first) >= 6 else _matrix(hydro, "AddF0", 1)[:, 0]
