"""A monopile's description from SubDyn: its tube, its soil, its masses and its damping."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.builtin.support.elements import assembled, element_stiffness, tube_stiffness
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.tables import read_table, soil_file

_CLOSE = 0.05  # m
_LOCKED = 1e18  # N/m and N m/rad


@dataclass(frozen=True)
class Tube:
    """With any part that is in the ground."""

    height: Floats
    diameter: Floats
    wall: Floats
    materials: Floats
    """(station, density or Young's or shear modulus)."""

    @classmethod
    def of(cls, sub: InputFile, level: dict[float, float]) -> Self:
        members = read_table(sub, "SubDyn members")
        sets = read_table(sub, "SubDyn sections")
        row_of = {identifier: row for row, identifier in enumerate(sets["PropSetID"])}
        ends = [
            zip(members[f"MJointID{i}"], members[f"MPropSetID{i}"], strict=True) for i in (1, 2)
        ]
        try:
            spans = sorted(
                sorted((level[joint], row_of[section]) for joint, section in both)
                for both in zip(*ends, strict=True)
            )
        except KeyError as error:
            raise InputError(f"{sub.path}: no joint or section has the number {error}.") from None
        stations = [spans[0][0]]
        for (bottom, row), top in spans:
            if abs(bottom - stations[-1][0]) > _CLOSE:
                raise InputError(f"{sub.path}: the members do not follow each other at {bottom} m.")
            # A step in the section takes a millimetre.
            for station in [(bottom + 0.001, row)] * (row != stations[-1][1]) + [top]:
                stations += [station] * bool(station[0] > stations[-1][0] + 5e-4)
        rows = [row for _, row in stations]
        materials = np.transpose([sets[name][rows] for name in ("MatDens", "YoungE", "ShearG")])
        height = np.array([height for height, _ in stations])
        return cls(height, sets["XsecD"][rows], sets["XsecT"][rows], materials)

    def stiffness(self, nodes: Floats) -> Floats:
        """Of the piece through these heights, for the displacement and the slope at each."""
        middle, lengths = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
        outer, (_, youngs, shear) = np.interp(middle, self.height, self.diameter), self.materials[0]
        inner = outer - 2 * np.interp(middle, self.height, self.wall)
        bending, shear_ratio = tube_stiffness(outer, inner, lengths, youngs, shear)
        return assembled(list(map(element_stiffness, bending, lengths, shear_ratio)))


def describe_pile(
    sub: InputFile, depth: float, hub_height: float, left_out: list[str]
) -> dict[str, Any]:
    """All of a `Monopile` but what the water adds."""
    joints = read_table(sub, "SubDyn joints")
    level = dict(zip(joints["JointID"], joints["JointZss"], strict=True))
    tube = Tube.of(sub, level)
    if np.ptp(tube.materials, axis=0).any():
        left_out.append("the pile's changes of material: that of its foot holds throughout")
    bed = tube.height[0] if tube.height[0] > -depth - _CLOSE else -depth
    supports, is_variable = _supports(sub, level, bed)
    springs = _condensed(sub, supports, tube, bed)
    masses: dict[float, float] = {}
    if sub.number("NCmass"):
        table = read_table(sub, "SubDyn masses")
        for joint, mass in zip(table["CMJointID"], table["JMass"].tolist(), strict=True):
            place = float(level.get(joint, -np.inf))
            masses |= (
                {place: masses.get(place, 0.0) + mass} if place in level.values() and mass else {}
            )
    soil, ground, shears = None, None, sub.number("FEMMod") != 1
    if tube.height[0] < bed:
        ground = {"springs": _by_depth(supports, tube.height[0], bed), "is_variable": is_variable}
        ground["shear_deformation"] = shears
    elif np.diag(springs).min() < _LOCKED / 2:
        names, values = ("lateral", "coupling", "rocking"), springs.ravel()[[0, 1, 3]]
        soil = {name: float(f"{value:.7g}") for name, value in zip(names, values, strict=True)}
        soil["is_variable"] = is_variable
    density, youngs, shear = tube.materials[0].tolist()
    return {
        "height": tube.height.round(4).tolist(),
        "diameter": tube.diameter.round(6).tolist(),
        "wall": tube.wall.round(6).tolist(),
        "density": density,
        "youngs_modulus": youngs,
        "shear_modulus": shear,
        "damping_time": _damping_time(sub, tube, springs, bed, hub_height, left_out),
        "soil": soil,
        "ground": ground,
        "point_masses": masses,
        "torsion": _torsion(sub, level, tube),
        "static_shapes": sub.number("Nmodes") == 0 and (not sub.has("CBMod") or sub.flag("CBMod")),
        "shear_deformation": shears,
    }


def _torsion(sub: InputFile, level: dict[float, float], tube: Tube) -> dict[str, float] | None:
    """Stiffness, damping and inertia at the pile's top, if anything holds it against twisting."""
    supports = read_table(sub, "SubDyn reactions")
    held = {
        level[joint]: _LOCKED if row[6:7] != ["0"] else _spring(sub, row, "Ktztz")
        for joint, row in zip(supports["RJointID"], supports.rows, strict=True)
    }
    z = np.union1d(tube.height, list(held))
    middle = (z[1:] + z[:-1]) / 2
    outer, wall = (np.interp(middle, tube.height, size) for size in (tube.diameter, tube.wall))
    polar = np.pi / 32 * (outer**4 - (outer - 2 * wall) ** 4)
    density, _, shear = tube.materials[0]
    stiffness = inertia = 0.0
    for low, length, moment in zip(z, np.diff(z), polar, strict=False):
        stiffness += held.get(low, 0.0)
        # The share of the twist above that is below.
        share = 1 / (1 + stiffness * length / (shear * moment))
        inertia = inertia * share**2 + density * moment * length * (1 + share + share**2) / 3
        stiffness *= share
    if stiffness <= 0:
        return None
    masses = read_table(sub, "SubDyn masses")
    is_on_top = [level.get(joint, -np.inf) > z[-1] - _CLOSE for joint in masses["CMJointID"]]
    inertia += masses["JMZZ"] @ np.array(is_on_top, dtype=float)
    model = sub.get("GuyanDampMod")
    damping = sub.numbers("RayleighDamp")[1] * stiffness if model == 1 else 0.0
    damping = _damping_matrix(sub)[5, 5] if model == 2 else damping
    values = {"stiffness": stiffness, "damping": damping, "inertia": inertia}
    return {name: float(f"{value:.5g}") for name, value in values.items()}


def _spring(sub: InputFile, reaction: list[str], key: str) -> float:
    """A stiffness in the soil file that a row of the reaction joints names."""
    return sub.sibling(name).get(key) if (name := soil_file(reaction)) else 0.0


def _damping_matrix(sub: InputFile) -> Floats:
    rows = sub.rows(6, "GuyanDampSize")
    return np.array([sub.to_numbers(row[:6], "the damping matrix") for row in rows])


def _supports(
    sub: InputFile, level: dict[float, float], bed: float
) -> tuple[dict[float, Floats], bool]:
    """The stiffness matrix that holds the pile at each height, and whether the deck has springs
    that a soil factor can scale."""
    table, is_variable = read_table(sub, "SubDyn reactions"), False
    supports: dict[float, Floats] = {}
    for joint, row in zip(table["RJointID"], table.rows, strict=True):
        if (place := float(level.get(joint, np.inf))) > bed + _CLOSE:
            raise InputError(f"{sub.path}: the pile is held above the sea bed. Check WtrDpth.")
        locks = np.array([row[1] == "1", row[5] == "1"])
        spring = np.diag(_LOCKED * locks)
        if not locks.all() and soil_file(row):
            values = [_spring(sub, row, key) for key in ("Kxx", "Kxty", "Kxty", "Ktyty")]
            spring, is_variable = spring + np.reshape(values, (2, 2)), True
        supports[min(place, bed)] = supports.get(min(place, bed), 0.0) + spring
    return supports, is_variable


def _by_depth(supports: dict[float, Floats], toe: float, bed: float) -> dict[str, list[float]]:
    """As the `Springs` of a turbine file, which reach the toe."""
    heights = sorted({toe, *supports}, reverse=True)
    matrices = np.array([supports.get(height, np.zeros((2, 2))) for height in heights])
    stiffness, coupling, _, rocking = matrices.reshape(-1, 4).T.tolist()
    depth = [round(float(bed - height), 4) for height in heights]
    return {"depth": depth, "stiffness": stiffness, "coupling": coupling, "rocking": rocking}


def _condensed(sub: InputFile, supports: dict[float, Floats], tube: Tube, bed: float) -> Floats:
    """What holds the pile at the sea bed, with all below it condensed."""
    nodes = np.append(tube.height[tube.height < bed - _CLOSE], bed)
    nodes = nodes[np.append(np.diff(nodes) > _CLOSE, True)]
    matrix = tube.stiffness(nodes)
    for place, spring in supports.items():
        node = 2 * int(np.abs(nodes - place).argmin())
        matrix[node : node + 2, node : node + 2] += spring
    below = np.linalg.solve(matrix[:-2, :-2], matrix[:-2, -2:])
    springs = matrix[-2:, -2:] - matrix[-2:, :-2] @ below
    if np.linalg.eigvalsh(springs).min() < 1.0:
        raise InputError(f"{sub.path}: nothing holds the pile. Check its reaction joints.")
    return springs


def _damping_time(
    sub: InputFile, tube: Tube, springs: Floats, bed: float, hub: float, left_out: list[str]
) -> float:
    """A damping matrix becomes the time that dissipates as much when the hub is pushed."""
    model = sub.get("GuyanDampMod")
    if model == 1:
        by_mass, by_stiffness = sub.numbers("RayleighDamp")[:2]
        left_out += ["the pile's mass-proportional damping (RayleighDamp)"] * bool(by_mass)
        return by_stiffness
    if model != 2:
        return 0.0
    matrix = tube.stiffness(np.linspace(bed, tube.height[-1], 21))
    matrix[:2, :2] += springs
    push = np.array([1.0, hub - tube.height[-1]])
    motion = np.linalg.solve(matrix, np.append(np.zeros(len(matrix) - 2), push))[-2:]
    return float(f"{motion @ _damping_matrix(sub)[::4, ::4] @ motion / (motion @ push):.5g}")
