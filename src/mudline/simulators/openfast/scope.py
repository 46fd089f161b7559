"""Which decks the built-in simulator can stand in for, and what of them it leaves out."""

from collections.abc import Iterator

import numpy as np

from mudline.errors import InputError
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.tables import read_table

# By module: keys that are left out unless they are zero or false.
_LEFT_OUT = {
    "main": {"CompIce": "ice loads", "MSL2SWL": "the offset of the water level"},
    "ElastoDyn": {
        "YawDOF": "the yaw spring",
        "PitchDOF": "the pitch bearing's own motion",
        "Furling": "furling",
        "YawFrctMod": "yaw friction",
        "TipMass(1)": "tip masses",
        "HubCM": "the offset of the hub's mass",
        "NacCMyn": "the sideways offset of the nacelle's mass",
    },
    "AeroDyn": {
        "TwrShadow": "the tower's wake",
        "AIDrag": "the induction by drag",
        "UseBlCm": "the aerofoils' pitching moments",
        "NacelleDrag": "the nacelle's drag",
        "TFinAero": "the tail fin",
        "SkewMomCorr": "the skewed wake's correction of momentum",
    },
    "ServoDyn": {
        "NumBStC": "dampers in the blades",
        "NumNStC": "dampers in the nacelle",
        "NumTStC": "dampers in the tower",
        "NumSStC": "dampers in the substructure",
        "AfCmode": "aerodynamic flow control",
    },
    "sea": {
        "WaveStMod": "wave stretching",
        "WvDiffQTF": "second-order waves",
        "WvSumQTF": "second-order waves",
        "WaveDirMod": "the waves' spreading",
        "CurrMod": "the current",
    },
}
# Keys that the twin has on, whatever the deck says.
_ALWAYS = {
    "ElastoDyn": (
        "FlapDOF1",
        "FlapDOF2",
        "EdgeDOF",
        "GenDOF",
        "TwFADOF1",
        "TwFADOF2",
        "TwSSDOF1",
        "TwSSDOF2",
    ),
    "AeroDyn": ("TwrPotent", "TipLoss", "HubLoss", "TanInd", "DBEMT_Mod", "Wake_Mod", "WakeMod"),
}


def refuse_others(deck: Deck) -> None:
    if reason := next(_obstacles(deck), None):
        raise InputError(
            f"{deck.main.path} {reason}. The built-in simulator has only a three-bladed upwind "
            "turbine on land or on a monopile. Run this deck itself, with simulator.kind: openfast."
        )


def _is_on(file: InputFile | None, key: str) -> bool:
    if file is None or not file.has(key):
        return False
    return file.number(key) != 0 if file.is_number(key) else file.flag(key)


def _obstacles(deck: Deck) -> Iterator[str]:
    elasto, sub, hydro = (deck.modules.get(name) for name in ("ElastoDyn", "SubDyn", "HydroDyn"))
    machine = deck.modules["ElastoDyn"]
    is_loose = any(_is_on(elasto, f"Ptfm{axis}DOF") for axis in ("Sg", "Sw", "R", "P"))
    if _is_on(deck.main, "CompMooring") or (
        not sub.number("NReact") if sub else is_loose and hydro
    ):
        yield "is a floater: it has moorings, or nothing that ties it to the sea bed"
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
    if machine.number("NumBl") != 3:
        yield f"has {machine.number('NumBl'):g} blades"
    if machine.number("OverHang") > 0:
        yield "has its rotor downwind of the tower"
    if _is_on(deck.main, "MirrorRotor"):
        yield "has a mirrored rotor"


def left_out_of(deck: Deck) -> list[str]:
    files = {"main": deck.main, "sea": deck.sea, **deck.modules}
    elasto, aero = deck.modules["ElastoDyn"], deck.modules["AeroDyn"]
    found = [
        f"{what} ({key})"
        for name, keys in _LEFT_OUT.items()
        for key, what in keys.items()
        if _is_on(files.get(name), key)
    ]
    always = _ALWAYS | {
        "ElastoDyn": _ALWAYS["ElastoDyn"] + ("PtfmSgDOF", "PtfmPDOF") * ("SubDyn" in files)
    }
    found += [
        f"that {key} is off"
        for name, keys in always.items()
        for key in keys
        if deck.modules[name].has(key) and not _is_on(deck.modules[name], key)
    ]
    if "BeamDyn" in files:
        found.append("BeamDyn's blades: ElastoDyn's stand in, which do not twist")
    if aero.number("Wake_Mod", "WakeMod") == 3:
        found.append("the free vortex wake: blade-element momentum stands in")
    names = [elasto.text(f"BldFile({i})", f"BldFile{i}") for i in (1, 2, 3)]
    if len(set(names)) > 1 or len({aero.text(f"ADBlFile({i})") for i in (1, 2, 3)}) > 1:
        found.append("the differences between the blades: all are as the first")
    if (hydro := deck.modules.get("HydroDyn")) and _has_added_matrices(hydro):
        found.append("HydroDyn's added stiffness and damping (AddCLin, AddBLin, AddBQuad)")
    tower = elasto.linked("TwrFile")
    if tower.number("TwrSSDmp(1)") != tower.number("TwrFADmp(1)"):
        found.append("the tower's side-to-side damping: the fore-aft one holds")
    blade = elasto.linked("BldFile(1)", "BldFile1")
    if any(blade.number(key) != 1 for key in blade.keys if "sttunr" in key):
        found.append("the blades' modal stiffness tuners")
    if blade.number("BldEdDmp(1)", "BldEdDmp1") != blade.number("BldFlDmp(1)", "BldFlDmp1"):
        found.append("the blades' edgewise damping: the flapwise one holds")
    return [*found, "the blades' mode shapes, which are computed anew"]


def _has_added_matrices(hydro: InputFile) -> bool:
    """In the rows of surge, sway, roll or pitch."""
    starts = [
        i
        for i, line in enumerate(hydro.raw)
        if any(f"Add{key}" in line for key in ("CLin", "BLin", "BQuad"))
    ]
    words = [
        word for i in starts for row in (0, 1, 3, 4) for word in hydro.raw[i + row].split()[:6]
    ]
    return any(word.strip("+-0.eE,") and word[-1].isdigit() for word in words)
