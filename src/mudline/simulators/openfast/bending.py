"""ElastoDyn's assumed mode shapes of the tower and the blades, with their tuners and damping."""

from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from mudline.errors import InputError
from mudline.simulators.openfast.input_file import InputFile, Table


def tower_bending(elasto: InputFile, tower: InputFile, table: Table) -> dict[str, Any]:
    """The `modes` and the `damping_time` of a turbine file's tower.

    ElastoDyn's damping ratio refers to a shape's natural frequency on a clamped tower without its
    top mass, and so adds far less than that ratio to the whole turbine.
    """
    count = int(elasto.number("TwrNodes"))
    x = (np.arange(count) + 0.5) / count
    length = elasto.number("TowerHt") - elasto.number("TowerBsHt")
    mass = np.interp(x, table["HtFract"], table["TMassDen"]) * tower.number("AdjTwMa")
    rigidity = {}
    for plane in ("FA", "SS"):
        stated = np.interp(x, table["HtFract"], table[f"Tw{plane}Stif"])
        rigidity[plane] = stated * tower.number(f"Adj{plane}St")
    modes: dict[str, list[dict[str, Any]]] = {"fore_aft": [], "side_to_side": []}
    for name, plane in zip(modes, rigidity, strict=True):
        for n in (n for n in (1, 2) if elasto.flag(f"Tw{plane}DOF{n}")):
            coefficients = _shape(tower, f"Tw{plane}M{n}Sh")
            shape = Polynomial([0, 0, *coefficients])
            bend = (shape.deriv(2)(x) / length**2) ** 2
            stiffness = tower.number(f"{plane}StTunr({n})") * rigidity[plane] @ bend
            frequency = np.sqrt(stiffness / (mass @ shape(x) ** 2))
            factor = round(float(stiffness / (rigidity["FA"] @ bend)), 5)
            damping = 2 * tower.number(f"Twr{plane}Dmp({n})") / 100 / frequency
            modes[name].append(_mode(coefficients, factor, damping))
    return {"damping_time": _common_damping(modes), "modes": {"elements": count, **modes}}


def blade_bending(elasto: InputFile, blade: InputFile, *, has_beamdyn: bool) -> dict[str, Any]:
    """The `modes` and the `damping_ratio` of a turbine file's blade.

    With BeamDyn, ElastoDyn's switches and shapes play no part, so the blade gets its own modes.
    """
    if has_beamdyn:
        return {"damping_ratio": round(blade.number("BldFlDmp(1)") / 100, 7)}
    modes: dict[str, list[dict[str, Any]]] = {"flap": [], "edge": []}
    for name, switch, shape, damping, n in (
        ("flap", "FlapDOF1", "BldFl1Sh", "BldFlDmp", 1),
        ("flap", "FlapDOF2", "BldFl2Sh", "BldFlDmp", 2),
        ("edge", "EdgeDOF", "BldEdgSh", "BldEdDmp", 1),
    ):
        if elasto.flag(switch):
            factor = blade.number(f"FlStTunr({n})") if name == "flap" else 1.0
            ratio = blade.number(f"{damping}({n})") / 100
            modes[name].append(_mode(_shape(blade, shape), factor, ratio))
    count = int(elasto.number("BldNodes"))
    return {"damping_ratio": _common_damping(modes), "modes": {"elements": count, **modes}}


def _mode(shape: list[float], stiffness: float, damping: float) -> dict[str, Any]:
    return {"shape": shape, "stiffness_factor": stiffness, "damping_factor": damping}


def _shape(file: InputFile, key: str) -> list[float]:
    coefficients = [file.number(f"{key}({power})") for power in range(2, 7)]
    if abs(sum(coefficients) - 1) > 0.0015:  # ElastoDyn's own tolerance.
        cause = f"{file.path}: the coefficients {key} add up to {sum(coefficients):.4g}."
        raise InputError(f"{cause} They must add up to 1.")
    return coefficients


def _common_damping(modes: dict[str, list[dict[str, Any]]]) -> float:
    """The first damping that is not zero. Those of the modes become factors on it."""
    every = [mode for group in modes.values() for mode in group]
    first = next((mode["damping_factor"] for mode in every if mode["damping_factor"]), 0.0)
    for mode in every:
        mode["damping_factor"] = round(float(mode["damping_factor"] / first), 5) if first else 1.0
    return round(float(first), 7)
