"""A user's OpenFAST deck: its modules, all the files that it names, and the turbine in it."""

import glob
import math
import os
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import filterfalse
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.simulators.openfast.input_file import ONLY_NUMBERS, InputFile
from mudline.simulators.openfast.tables import read_table, soil_file
from mudline.simulators.programs import digest
from mudline.turbine import Operation
from mudline.turbine.outline import Outline

# The switch that turns a module on, the values at which we can work with it, and its file's key.
_MODULES = {
    "ElastoDyn": ("CompElast", (1, 2), "EDFile"),
    "InflowWind": ("CompInflow", (1,), "InflowFile"),
    "AeroDyn": ("CompAero", (2,), "AeroFile"),
    "ServoDyn": ("CompServo", (1,), "ServoFile"),
    "SeaState": ("CompSeaSt", (1,), "SeaStFile"),
    "HydroDyn": ("CompHydro", (1,), "HydroFile"),
    "SubDyn": ("CompSub", (1,), "SubFile"),
    "MoorDyn": ("CompMooring", (3,), "MooringFile"),
    "BeamDyn": ("CompElast", (2,), "BDBldFile(1)"),
}
_REQUIRED = ("ElastoDyn", "InflowWind", "AeroDyn", "ServoDyn")
_NAME = re.compile(r"""["']([^"'\n]+)["']|^[ \t]*@?([^\s"'!#]*[A-Za-z][^\s"']*)""", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?\d*\.\d*[eE][-+]?\d+")
_LARGEST_INPUT = 2_000_000  # bytes; a larger file is data, and names no others.
_SAME_HEIGHT = 0.05  # m
USUAL_OPERATION = Operation(cut_in=3, cut_out=25)


class Deck:
    """A deck of OpenFAST 3.5, 4 or 5."""

    def __init__(self, path: Path) -> None:
        self.main = InputFile(Path(os.path.normpath(path.absolute())))
        self.modules: dict[str, InputFile] = {}
        self.module_keys = {name: key for name, (_, _, key) in _MODULES.items()}
        for name, (switch, values, key) in _MODULES.items():
            if (name in _REQUIRED or self.main.has(switch)) and self.main.number(switch) in values:
                self.modules[name] = self.main.linked(key)
            elif name in _REQUIRED:
                raise InputError(f"{path}: a study needs {name}. Set {switch} to {values[0]}.")
        for key, most in (("NRotors", 1), ("MHK", 0)):
            if self.main.get(key) > most:
                raise InputError(f"{path}: {key} must be {most}. A study is of one wind turbine.")

    @property
    def sea(self) -> InputFile | None:
        """The file with the waves, which moved from HydroDyn to SeaState in version 4."""
        return self.modules.get("SeaState", self.modules.get("HydroDyn"))

    @cached_property
    def files(self) -> list[Path]:
        """Every file that the deck names by a relative path, with the modules' own."""
        return [path for path, is_copied in self._named.items() if is_copied]

    def identity(self) -> str:
        """Of the contents of all files, but for the controller's library."""
        return fingerprint([digest(path) for path in self._named])

    @cached_property
    def springs(self) -> list[InputFile]:
        """SubDyn's files of soil springs, where they act on a free degree of freedom."""
        sub = self.modules.get("SubDyn")
        if sub is None:
            return []
        rows = read_table(sub, "SubDyn reactions").rows
        names = [row[7] for row in rows if soil_file(row) and "0" in row[1:7]]
        if any(Path(name).is_absolute() for name in names):
            raise InputError(
                f"{sub.path}: SubDyn takes an SSIfile only by a relative path. Give one."
            )
        return [sub.sibling(name) for name in dict.fromkeys(names)]

    @cached_property
    def pile(self) -> tuple[float, float] | None:
        """Diameter and wall at the sea bed, if the substructure is one round pile. On a step, they
        are those of the thinner wall."""
        sub = self.modules.get("SubDyn")
        if sub is None or not sub.number("NReact"):
            return None
        joints = read_table(sub, "SubDyn joints")
        if np.abs([joints["JointXss"], joints["JointYss"]]).max() > 1e-3:
            return None
        level = dict(zip(joints["JointID"], joints["JointZss"], strict=True))
        sets = read_table(sub, "SubDyn sections")
        sizes = dict(zip(sets["PropSetID"], np.c_[sets["XsecD"], sets["XsecT"]], strict=True))
        bed, sides = self._bed + 1e-4, list[tuple[float, float]]()
        for row in read_table(sub, "SubDyn members").rows:
            first, second, *properties = sub.to_numbers(row[1:5], "a member")
            heights = [level.get(first, math.nan), level.get(second, math.nan)]
            is_beam = row[5:6] in (["1"], ["1c"], ["1C"], [])
            if min(heights) <= bed < max(heights) + 2e-4 and is_beam and np.ptp(heights):
                share = (bed - heights[0]) / (heights[1] - heights[0])
                ends = np.array([sizes.get(name, [math.nan] * 2) for name in properties])
                diameter, wall = ((1 - share) * ends[0] + share * ends[1]).round(6)
                sides += [(float(diameter), float(wall))] * bool(wall > 0)
        return min(sides, key=lambda size: size[1], default=None)

    @property
    def water_depth(self) -> float:
        """Below mean sea level. A number in the sea's own file overrides the main file's."""
        return self._of_sea("WtrDpth")

    @property
    def water_level(self) -> float:
        """Of still water, above mean sea level."""
        return self._of_sea("MSL2SWL")

    @property
    def water_density(self) -> float:
        return self._of_sea("WtrDens")

    @cached_property
    def reaction_height(self) -> float:
        return self.reaction_height_at(None)

    def reaction_height_at(self, water_level: float | None) -> float:
        """How far above the mudline the point lies about which SubDyn sums its reactions (m), in a
        run with that water level or else with the deck's.

        OpenFAST takes the sea's depth, which in 3.5 includes MSL2SWL, and 0 without HydroDyn.
        """
        if not self.pile:
            return 0.0
        depth = self.water_depth if "HydroDyn" in self.modules else 0.0
        if "HydroDyn" in self.modules and "SeaState" not in self.modules:
            depth += self.water_level if water_level is None else water_level
        height = -depth - self._bed
        return round(height, 4) if abs(height) > _SAME_HEIGHT else 0.0

    @property
    def floats(self) -> bool:
        """Whether it is in the water, free to move, and not tied to the sea bed by SubDyn."""
        sub, elasto = self.modules.get("SubDyn"), self.modules["ElastoDyn"]
        if "HydroDyn" not in self.modules or self.main.number("CompSub") > 1:
            return False
        if sub:
            return not (sub.number("NReact") or self.main.get("CompSoil"))
        is_loose = any(elasto.flag(f"Ptfm{axis}DOF") for axis in ("Sg", "Sw", "Hv", "R", "P"))
        return is_loose or bool(self.main.number("CompMooring"))

    def _of_sea(self, key: str) -> float:
        return (self.sea if self.sea and self.sea.is_number(key) else self.main).number(key)

    @property
    def _bed(self) -> float:
        """The mudline's height: the sea bed's, or that of the pile's foot if it ends above."""
        foot = read_table(self.modules["SubDyn"], "SubDyn joints")["JointZss"].min()
        return max(-self.water_depth, float(foot))

    @property
    def air_density(self) -> float:
        aero = self.modules["AeroDyn"]
        return (aero if aero.is_number("AirDens") else self.main).number("AirDens")

    def outline(self, facing: float | None) -> Outline:
        elasto, aero = self.modules["ElastoDyn"], self.modules["AeroDyn"]
        rise = elasto.number("OverHang") * math.sin(math.radians(elasto.number("ShftTilt")))
        sections = {"mudline": self.pile} if self.pile else {}
        bottom = elasto.number("TowerBsHt")
        if aero.number("NumTwrNds"):
            tower = read_table(aero, "AeroDyn tower")
            diameter = float(np.interp(bottom, tower["TwrElev"], tower["TwrDiam"]))
            sections["tower_base"] = diameter, 0.0
            bottom = float(tower["TwrElev"].min())
        warnings = []
        if self.sea and facing is None and not self.pile:
            warnings.append(
                "simulator.facing is not set, so the substructure and any moorings turn with the "
                "wind for the whole lifetime. That overstates the damage of some parts, and "
                "understates others'."
            )
        return Outline(
            name=self.main.path.stem,
            identity=self.identity(),
            hub_height=round(elasto.number("TowerHt") + elasto.number("Twr2Shft") + rise, 3),
            rotor_radius=elasto.number("TipRad"),
            tower_bottom=bottom,
            operation=USUAL_OPERATION,
            air_density=self.air_density,
            has_sea=self.sea is not None,
            has_soil=bool(self.springs),
            sections=sections,
            warnings=tuple(warnings),
        )

    @cached_property
    def _named(self) -> dict[Path, bool]:
        """Whether each file is copied for a run, or stays where an absolute path finds it.

        Any word that is the name of a file counts, which holds for every release and module.
        """
        servo, inflow = self.modules["ServoDyn"], self.modules["InflowWind"]
        named = {file.path: True for file in (self.main, *self.modules.values(), *self.springs)}
        library = servo.resolve(servo.text("DLL_FileName"))
        # The deck's own wind files play no part.
        waiting = [path for path in named if path != inflow.path]
        for path in waiting:
            for name, target in _names_in(path):
                if target not in named and target != library:
                    named[target] = named[path] and not Path(name).is_absolute()
                    waiting.append(target)
        return named


def _names_in(path: Path) -> Iterator[tuple[str, Path]]:
    data = path.read_bytes() if path.stat().st_size <= _LARGEST_INPUT else b""
    for name, is_root in _possible_names(data):
        target = Path(os.path.normpath(path.parent / name[:1000]))
        found = sorted(target.parent.glob(f"{glob.escape(target.name)}.*")) if is_root else [target]
        yield from ((name, item) for item in found if os.path.isfile(item))  # noqa: PTH113 - it never raises


@lru_cache(maxsize=256)  # By content, as a study opens its deck several times.
def _possible_names(data: bytes) -> tuple[tuple[str, bool], ...]:
    """Each with whether it is the root that the files of potential-flow data share."""
    names = []
    lines = [] if b"\0" in data else os.fsdecode(data).splitlines()
    for line in filterfalse(ONLY_NUMBERS.fullmatch, lines):
        for name in ("".join(groups).replace("\\", "/") for groups in _NAME.findall(line)):
            if not _NUMBER.fullmatch(name):  # Tables have thousands, and each would cost a look-up.
                names.append((name, "potfile" in line.lower() and name.lower() != "unused"))
    return tuple(dict.fromkeys(names))
