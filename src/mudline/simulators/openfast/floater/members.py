"""HydroDyn's members of a floater: their strips, their ends, their ballast and their growth."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.morison import coefficient, is_in_potential_flow
from mudline.simulators.openfast.tables import read_table

Block = dict[str, Any]
_SLICE = 0.25  # m, in which masses and tapers are summed.
_PIECE = 5.0  # m, over which a coefficient that changes along a member is averaged.


@dataclass(frozen=True)
class _Member:
    """Its arrays have the values at the middles of its slices."""

    number: float
    joints: tuple[float, float]
    ends: Floats
    middles: Floats
    radius: Floats
    """With any growth. This one has the values at the slices' edges."""
    growth: Floats
    """Its mass per metre, and its mean radius squared."""
    bore: Floats
    coefficients: dict[str, Floats]
    is_in_potential_flow: bool

    @property
    def axis(self) -> Floats:
        return (self.ends[1] - self.ends[0]) / math.dist(*self.ends)


class Members:
    def __init__(self, hydro: InputFile, density: float) -> None:
        self._hydro, self._density = hydro, density
        self._joints = read_table(hydro, "HydroDyn joints")
        self._members = list(self._read())

    def describe(self) -> Block:
        """The `members` and the `plates` of a turbine file's floater."""
        members = [piece for member in self._members for piece in _pieces(member)]
        tapers = (plate for member in self._members for plate in _tapers(member))
        loads = "drag_area", "added_volume", "pressure_area"
        plates = [
            p for p in (*self._ends(), *tapers) if p["position"][2] <= 0 and any(map(p.get, loads))
        ]
        return {"members": members, "plates": plates}

    def masses(self) -> Iterator[tuple[float, Floats, Floats]]:
        """The mass, the centre and the inertia tensor of each slice of ballast and of growth."""
        fillings = dict[float, tuple[float, float]]()
        for row in read_table(self._hydro, "HydroDyn fillings").rows:
            count = int(row[0])
            word = str(self._density) if row[count + 2].lower() == "default" else row[count + 2]
            *numbers, level, own = self._hydro.to_numbers([*row[1 : count + 2], word], "a filling")
            fillings |= dict.fromkeys(numbers, (level, own))
        for member in self._members:
            length = math.dist(*member.ends) / len(member.middles)
            along = np.outer(member.axis, member.axis)
            level, density = fillings.get(member.number, (0.0, 0.0))
            rise = max(abs(member.axis[2]) * length, 1e-6)
            filled = ((level - member.middles[:, 2]) / rise + 0.5).clip(0, 1)
            ballast = density * np.pi * member.bore**2 * filled, member.bore**2 / 2
            for masses, squares in (ballast, member.growth):
                for mass, square, centre in zip(
                    masses * length, squares, member.middles, strict=True
                ):
                    if mass:
                        yield mass, centre, mass * square / 2 * (np.eye(3) + along)

    def _read(self) -> Iterator[_Member]:
        hydro, joints = self._hydro, self._joints
        table, sets = read_table(hydro, "HydroDyn members"), read_table(hydro, "HydroDyn sections")
        places = np.transpose([joints[f"Joint{axis}i"] for axis in "xyz"])
        place = dict(zip(joints["JointID"], places, strict=True))
        size = dict(zip(sets["PropSetID"], np.c_[sets["PropD"] / 2, sets["PropThck"]], strict=True))
        layers = read_table(hydro, "HydroDyn growth")
        for i, (number, row) in enumerate(zip(table["MemberID"], table.rows, strict=True)):
            first, second = (table[f"MJointID{end}"][i] for end in (1, 2))
            own = [table[f"MPropSetID{end}"][i] for end in (1, 2)]
            if not ({first, second} <= place.keys() and {*own} <= size.keys()):
                raise InputError(
                    f"{hydro.path}: member {number:g} names a missing joint or section."
                )
            ends = np.array([place[first], place[second]])
            count = max(math.ceil(math.dist(*ends) / _SLICE), 1)
            edges = np.linspace(ends[0], ends[1], count + 1)
            bare, wall = np.linspace(size[own[0]], size[own[1]], count + 1).T
            thickness, density = (
                np.interp(edges[:, 2], layers["MGDpth"][::-1], layers[name][::-1], 0, 0)
                if layers.rows
                else 0 * bare
                for name in ("MGThck", "MGDens")
            )
            is_solved = is_in_potential_flow(hydro, row)
            radius, share = bare + thickness, (np.arange(count) + 0.5) / count
            # HydroDyn gives the growth on a potential-flow member no mass, as it has no buoyancy.
            growth = (
                density * np.pi * (radius**2 - bare**2) * (not is_solved),
                (radius**2 + bare**2) / 2,
            )
            at = hydro, table["MCoefMod"][i], number
            values = {
                name: np.where(
                    _middles(thickness) > 0,
                    *(
                        coefficient(*at, name + end, _middles(edges)[:, 2], share)
                        for end in ("MG", "")
                    ),
                )
                for name in ("Cd", "Ca", "Cp", "AxCd", "AxCa", "AxCp")
            }
            grown, bore = _middles(np.transpose(growth)).T, _middles(bare - wall)
            yield _Member(
                number,
                (first, second),
                ends,
                _middles(edges),
                radius,
                grown,
                bore,
                values,
                is_solved,
            )

    def _ends(self) -> Iterator[Block]:
        """Where members meet, only what sticks out of the others counts."""
        sums: defaultdict[float, Floats] = defaultdict(lambda: np.zeros((3, 3)))
        for member in self._members:
            own = not member.is_in_potential_flow
            for joint, sign, radius in zip(
                member.joints, (-1, 1), member.radius[[0, -1]], strict=True
            ):
                sizes = np.pi * radius**2 * np.array([1, own, own * 2 / 3 * radius])
                sums[joint] += np.outer(sizes, sign * member.axis)
        joints, axial = self._joints, read_table(self._hydro, "HydroDyn axial coefficients")
        rows = dict(zip(axial["AxCoefID"], axial.rows, strict=True))
        for i, (joint, index) in enumerate(
            zip(joints["JointID"], joints["JointAxID"], strict=True)
        ):
            if index not in rows:
                raise InputError(f"{self._hydro.path}: joint {joint:g} names a missing AxCoefID.")
            drag, added, pressure = self._hydro.to_numbers(rows[index][1:4], "an axial coefficient")
            is_one_sided, position = (
                rows[index][4:5] == ["1"],
                [joints[f"Joint{a}i"][i] for a in "xyz"],
            )
            parts = {
                "drag_area": drag / (2 - is_one_sided),
                "pressure_area": pressure,
                "added_volume": added,
            }
            for (name, factor), normal in zip(parts.items(), sums[joint], strict=True):
                if (size := float(np.linalg.norm(normal))) > 1e-6:
                    plate = {"position": _rounded(position), "normal": _rounded(normal / size)}
                    sided = {"is_one_sided": True} if is_one_sided and name == "drag_area" else {}
                    yield plate | {name: _rounded([factor * size])[0]} | sided


def _middles(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.6g}") + 0.0 for value in np.round(values, 9)]


def _parts(member: _Member) -> list[np.ndarray]:
    """The slices of each piece. A member along which nothing changes is one piece."""
    columns = [np.nan_to_num(values) for values in member.coefficients.values()]
    is_even = not np.ptp([*columns, _middles(member.radius)], axis=1).any()
    count = 1 if is_even else math.ceil(math.dist(*member.ends) / _PIECE)
    return np.array_split(np.arange(len(member.middles)), count)


def _pieces(member: _Member) -> Iterator[Block]:
    edges = np.linspace(member.ends[0], member.ends[1], len(member.radius))
    for part in _parts(member):
        drag, added, pressure = (member.coefficients[n][part].mean() for n in ("Cd", "Ca", "Cp"))
        if np.isnan(pressure):  # MacCamy and Fuchs's, in long waves.
            pressure = max(2 - added, 0)
        ends = [part[0], part[-1] + 1]
        if edges[ends, 2].min() < 0 and (drag or not member.is_in_potential_flow):
            names = "drag_coefficient", "added_mass_coefficient", "pressure_coefficient"
            yield {
                **dict(zip(("start", "end"), map(_rounded, edges[ends]), strict=True)),
                "diameter": _rounded(2 * member.radius[ends]),
                **dict(zip(names, _rounded([drag, added, pressure]), strict=True)),
                "is_in_potential_flow": member.is_in_potential_flow,
            }


def _tapers(member: _Member) -> Iterator[Block]:
    own, values = not member.is_in_potential_flow, member.coefficients
    area, volume = np.diff(np.pi * member.radius**2), np.diff(2 / 3 * np.pi * member.radius**3)
    for part in _parts(member):
        if len(wet := part[(member.middles[part, 2] < 0) & (area[part] != 0)]):
            position = np.average(member.middles[wet], axis=0, weights=np.abs(area[wet]))
            sizes = (
                values["AxCd"][wet] @ np.abs(area[wet]) / 2,
                own * values["AxCa"][wet] @ np.abs(volume[wet]),
                own * values["AxCp"][wet] @ -area[wet],
            )
            names = "drag_area", "added_volume", "pressure_area"
            plate = {"position": _rounded(position), "normal": _rounded(member.axis)}
            yield plate | dict(zip(names, _rounded(sizes), strict=True))
