"""A floater's moorings from the file of MoorDyn 2."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mudline.errors import InputError, suggest
from mudline.simulators.openfast.input_file import InputFile
from mudline.tension_curves import bar_diameter
from mudline.text.documents import Document
from mudline.turbine.moorings import Moorings

Block = dict[str, Any]
_TITLES = {
    "types": "LINE DICTIONARY|LINE TYPES",
    "rod types": "ROD DICTIONARY|ROD TYPES",
    "bodies": "BODIES|BODY LIST|BODY PROPERTIES",
    "rods": "RODS|ROD LIST|ROD PROPERTIES",
    "points": "POINTS|(CONNECTION|NODE|POINT) PROPERTIES|POINT LIST",
    "lines": "LINES|LINE PROPERTIES|LINE LIST",
    "line failures": "FAILURE",
    "controlled lines": "CONTROL",
    "external loads": "EXTERNAL",
}
_WIDTHS = {"types": 10, "points": 9, "lines": 6}
_ROLES = {
    "anchor": "ANCHOR|FIX(ED)?",
    "fairlead": "VES(SEL)?|COUPLED|CPLD",
    "joint": "P(OINT)?|FREE|CONNECT",
}
_USE = "Run this deck itself, with simulator.kind: openfast."
# EA per mass is 4e6 to 7e6 m^2/s^2 for chain, and 1e7 or more for wire. Fibre ropes are hardly
# denser than water.
_STIFFEST_CHAIN, _DENSEST_ROPE = 8e6, 2500.0


@dataclass(frozen=True)
class Piece:
    """One of MoorDyn's lines, as a segment of ours. Its end B `is_up` if it is the fairlead's."""

    number: int
    row: list[str]
    is_up: bool
    upper: list[str]
    """The row of the point at its upper end."""


class MoorDyn:
    def __init__(self, file: InputFile) -> None:
        self._file, found = file, _tables(file)
        self._tables = {name: list(rows.values()) for name, rows in found.items()}
        #: Those in the file's `raw` that have a line type.
        self.type_lines = list(found.get("types", ()))
        for name in _WIDTHS:
            if not self._tables.get(name):
                raise InputError(f"{file.path} has no table of {name}, in the layout of MoorDyn 2.")
        for name in self._tables.keys() - {*_WIDTHS, "rod types"}:
            if self._tables[name]:
                raise self._refusal(name)

    @cached_property
    def lines(self) -> list[tuple[list[str], list[Piece]]]:
        """Each one's anchor and its pieces from there, in the order of those at the fairleads."""
        points, ends = {row[0]: row for row in self._tables["points"]}, {}
        for number, row in enumerate(self._tables["lines"], 1):
            names = [re.sub(r"(?i)^p(oint)?", "", end) for end in row[2:4]]
            if unknown := set(names) - points.keys():
                raise InputError(
                    f"{self._file.path}: line {number} ends at {unknown.pop()}, which is no point."
                )
            ends[number] = names
        found, used = [], set[int]()
        for first in (n for n in ends if "fairlead" in (self._role(points[e]) for e in ends[n])):
            point = next(e for e in ends[first] if self._role(points[e]) == "fairlead")
            pieces, following = list[Piece](), [first]
            while not pieces or self._role(points[point]) == "joint":
                if len(following) != 1:
                    what = "a bridle, as more than two lines meet" if following else "a loose end"
                    raise self._refusal(f"{what} at point {point}")
                (number,), (a, b) = following, ends[following[0]]
                pieces.insert(
                    0, Piece(number, self._tables["lines"][number - 1], b == point, points[point])
                )
                point = a if b == point else b
                following = [n for n in ends if point in ends[n] and n != number]
            if self._role(points[point]) != "anchor":
                raise self._refusal(f"a line between two points of the hull (line {first})")
            found.append((points[point], pieces))
            used |= {piece.number for piece in pieces}
        if stray := ends.keys() - used:
            raise self._refusal(f"a line that leads to no fairlead (line {min(stray)})")
        return found

    def describe(self, left_out: list[str]) -> Block:
        """The `moorings` of a turbine file."""
        rows, types = {row[0]: row for row in self._tables["types"]}, {}
        for piece in (piece for _, pieces in self.lines for piece in pieces):
            if (name := piece.row[1]) not in rows:
                cause = f"line {piece.number} is of the type '{name}'."
                raise InputError(f"{self._file.path}: {cause} {suggest(name, rows)}")
            types[name] = self._type(rows[name], left_out)
        lines = [
            {
                "anchor": self._numbers(anchor[2:5], "an anchor's place"),
                "fairlead": self._numbers(pieces[-1].upper[2:5], "a fairlead's place"),
                "segments": [self._segment(p, rows[p.row[1]], p is pieces[-1]) for p in pieces],
            }
            for anchor, pieces in self.lines
        ]
        fairleads = (pieces[-1].upper[5:8] for _, pieces in self.lines)
        if any(any(self._numbers(words, "a fairlead")) for words in fairleads):
            left_out.append("the mass, the volume and the drag of MoorDyn's fairlead points")
        keys = {"seabed_stiffness": ("kBot", "kb"), "seabed_damping": ("cBot", "cb")}
        seabed = {n: self._file.number(*k) for n, k in keys.items() if any(map(self._file.has, k))}
        return {"types": types, "lines": lines, **seabed}

    @cached_property
    def moorings(self) -> Moorings:
        return Document(str(self._file.path), self.describe([])).validate(Moorings)

    def channels(self) -> dict[str, str]:
        """MoorDyn's name for the tension at each of our points, or at the node nearest to it."""
        names, moorings = {}, self.moorings
        for point in moorings.points:
            piece = self.lines[point.line][1][point.segment]
            count = moorings.lines[point.line].segments[point.segment].elements
            node = round(point.share * count)
            node = node if piece.is_up else count - node
            at_ends = {0: f"AnchTen{piece.number}", count: f"FairTen{piece.number}"}
            names[point.name] = at_ends.get(node, f"L{piece.number}N{node}T")
        return names

    def _type(self, row: list[str], left_out: list[str]) -> Block:
        if "|" in row[3]:
            raise self._refusal(f"a viscoelastic line ({row[0]}, with two values of EA)")
        if not re.match(r"[-+.\d]", row[3]) or not re.match(r"[-+.\d]", row[4]):
            raise self._refusal(f"a line with a table of its stiffness or damping ({row[0]})")
        values = self._numbers(row[1:4] + row[5:10], f"the line type {row[0]}")
        diameter, mass, stiffness, bending, *coefficients = values
        if min(diameter, mass, stiffness) <= 0:
            cause = f"the line type {row[0]} needs a positive diameter, mass and EA."
            raise InputError(f"{self._file.path}: {cause}")
        if (
            bending
            and (lacking := f"the bending stiffness of the line type {row[0]}") not in left_out
        ):
            left_out.append(lacking)
        kind, nominal = "chain", bar_diameter(mass)
        if (
            is_light := mass < _DENSEST_ROPE * math.pi / 4 * diameter**2
        ) or stiffness > _STIFFEST_CHAIN * mass:
            kind, nominal = "rope" if is_light else "wire", diameter
        names = (
            f"{way}{name}_coefficient" for way in ("", "axial_") for name in ("drag", "added_mass")
        )
        sizes = {
            "diameter": diameter,
            "nominal_diameter": nominal,
            "mass": mass,
            "stiffness": stiffness,
        }
        return {"kind": kind, **sizes, **dict(zip(names, coefficients, strict=True))}

    def _segment(self, piece: Piece, of_type: list[str], is_top: bool) -> Block:
        length, count = self._numbers(piece.row[4:6], f"line {piece.number}")
        mass, stiffness, damping = self._numbers(of_type[2:5], f"the line type {of_type[0]}")
        if damping < 0:  # A share of the critical damping of one element.
            damping *= -length / max(count, 1) * math.sqrt(stiffness * mass)
        segment: Block = {"type": of_type[0], "length": length, "elements": count}
        body = self._numbers(piece.upper[5:9], f"point {piece.upper[0]}")
        if any(body) and not is_top:
            names = "mass", "volume", "drag_area", "added_mass_coefficient"
            segment["body"] = dict(zip(names, body, strict=True))
        return segment | {"damping_time": float(f"{damping / stiffness:.4g}")}

    def _role(self, point: list[str]) -> str:
        for role, words in _ROLES.items():
            if re.fullmatch(words, point[1], re.IGNORECASE):
                return role
        raise self._refusal(f"a point that is attached to '{point[1]}' (point {point[0]})")

    def _numbers(self, words: list[str], name: str) -> list[float]:
        return self._file.to_numbers(words, name).tolist()

    def _refusal(self, what: str) -> InputError:
        cause = (
            "The built-in simulator's lines run from an anchor to a fairlead, in elastic segments."
        )
        return InputError(f"{self._file.path} has {what}. {cause} {_USE}")


def _tables(file: InputFile) -> dict[str, dict[int, list[str]]]:
    """The rows of each section by their places in `raw`. They follow a line of names and one of
    units."""
    tables: dict[str, dict[int, list[str]]] = {}
    name, headings = "", 0
    for number, line in enumerate(file.raw, 1):
        if "---" in line:
            titled = (name for name, title in _TITLES.items() if re.search(title, line.upper()))
            name, headings = next(titled, "") if number > 1 else "", 2
        elif name and (words := re.split("[!#]", line)[0].replace(",", " ").split()):
            if (headings := headings - 1) >= 0:
                continue
            if len(words) < _WIDTHS.get(name, 0):
                raise InputError(
                    f"{file.path}, line {number}: a row of the {name} needs {_WIDTHS[name]} "
                    "values, in the layout of MoorDyn 2."
                )
            tables.setdefault(name, {})[number - 1] = words
    return tables
