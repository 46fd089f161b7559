"""Which decks the built-in simulator can stand in for, and what of them it leaves out."""

from collections.abc import Callable, Iterator

import numpy as np

from mudline.errors import InputError
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.keys.checks import Use
from mudline.simulators.openfast.keys.conditions import keys_that_meet
from mudline.simulators.openfast.keys.table import rows
from mudline.simulators.openfast.tables import read_table

_MOORINGS = {1: "MAP++", 2: "FEAMooring", 4: "OrcaFlex"}
_FREEDOMS = [f"Ptfm{motion}DOF" for motion in ("Sg", "Sw", "Hv", "R", "P", "Y")]
_BODY_AXES = "PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot", "PtfmRefY"


def refuse_others(deck: Deck) -> None:
    if reason := next(_obstacles(deck), None):
        raise InputError(
            f"{deck.main.path} {reason}. The built-in simulator has only a three-bladed upwind "
            "turbine on land, on a monopile or on a rigid, moored floater. Run this deck itself, "
            "with simulator.kind: openfast."
        )


def _is_on(file: InputFile | None, key: str) -> bool:
    if file is None or not file.has(key):
        return False
    return file.number(key) != 0 if file.is_number(key) else file.flag(key)


def _obstacles(deck: Deck) -> Iterator[str]:
    elasto = deck.modules["ElastoDyn"]
    yield from _of_floater(deck) if deck.floats else _of_fixed(deck)
    if elasto.number("NumBl") != 3:
        yield f"has {elasto.number('NumBl'):g} blades"
    if elasto.number("OverHang") > 0:
        yield "has its rotor downwind of the tower"
    if _is_on(deck.main, "MirrorRotor"):
        yield "has a mirrored rotor"


def _of_floater(deck: Deck) -> Iterator[str]:
    elasto, hydro = deck.modules["ElastoDyn"], deck.modules["HydroDyn"]
    if "SubDyn" in deck.modules or hydro.get("NAddDOF"):
        yield f"has a flexible hull ({'SubDyn' if 'SubDyn' in deck.modules else 'NAddDOF'})"
    if "MoorDyn" not in deck.modules:
        other = _MOORINGS.get(int(deck.main.number("CompMooring")))
        yield f"has its moorings in {other}, and not in MoorDyn" if other else "has no moorings"
    if held := [key for key in _FREEDOMS if not elasto.flag(key)]:
        yield f"holds its floater in some motions ({', '.join(held)})"
    if potential := hydro.number("PotMod"):
        if potential != 1:
            yield "takes its wave loads from fluid-impulse theory (PotMod)"
        if hydro.get("NBody") > 1:
            yield "has several potential-flow bodies (NBody)"
        if moved := [key for key in _BODY_AXES if hydro.get(key)]:
            yield f"has its potential-flow data in other axes than the tower's ({moved[0]})"
    if elasto.get("PtfmRefxt") or elasto.get("PtfmRefyt"):
        yield "has its tower off the hull's origin (PtfmRefxt, PtfmRefyt)"
    members = read_table(hydro, "HydroDyn members")
    if members.has("MSecGeom") and (members["MSecGeom"] != 1).any():
        yield "has rectangular members in HydroDyn"


def _of_fixed(deck: Deck) -> Iterator[str]:
    elasto = deck.modules["ElastoDyn"]
    sub, hydro = deck.modules.get("SubDyn"), deck.modules.get("HydroDyn")
    is_loose = any(_is_on(elasto, f"Ptfm{axis}DOF") for axis in ("Sg", "Sw", "R", "P"))
    if _is_on(deck.main, "CompMooring"):
        yield "has moorings, but does not float"
    if _is_on(deck.main, "CompSoil"):
        yield "has its soil in SoilDyn, and not in SubDyn's springs"
    if sub:
        joints = read_table(sub, "SubDyn joints")
        if np.abs([joints["JointXss"], joints["JointYss"]]).max() > 1e-3:
            yield "is a jacket or a tripod: its substructure has joints off the tower's axis"
        kinds = {row[5].lower() for row in read_table(sub, "SubDyn members").rows if row[5:]}
        if kinds - {"1", "1c"}:
            yield "has members in its substructure that are no round beams"
    if _is_on(hydro, "PotMod"):
        yield "takes its wave loads from potential flow"
    if bool(sub) != bool(hydro) or (not sub and (is_loose or _is_on(deck.main, "CompSub"))):
        yield "is neither clamped on land, nor on a SubDyn pile with HydroDyn's waves"


def left_out_of(deck: Deck) -> list[str]:
    """What the table of keys says that this deck's twin lacks, but for its controller."""
    use = Use(deck)
    return _left_out(use, lambda kind: [] if kind == "ROSCO" else use.files[kind])


def left_out_of_rosco(file: InputFile) -> list[str]:
    """What the table of keys says that the twin lacks of this `DISCON.IN`."""
    return _left_out(Use(), lambda kind: [file] if kind == "ROSCO" else [])


def _left_out(use: Use, files_of: Callable[[str], list[InputFile]]) -> list[str]:
    found: dict[str, list[str]] = {}
    for row in rows():
        for rule in (rule for rule in row.twin if rule.action == "without"):
            for file in files_of(row.kind):
                for key in keys_that_meet(rule, row, file, use):
                    named = [key] * ("{keys}" not in rule.text)
                    found.setdefault(rule.text.format(keys=key), []).extend(named)
    listed = {what: ", ".join(dict.fromkeys(keys)) for what, keys in found.items()}
    return [f"{what} ({keys})" if keys else what for what, keys in listed.items()]
