"""A deck's files by their kind in the table of keys, and the labels that stand in them."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import filterfalse
from pathlib import Path

from mudline.errors import InputError
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import END_OF_OUTPUTS, ONLY_NUMBERS, InputFile

_FROM_LIBRARY = 5
_LIBRARY_SWITCHES = "PCMode", "VSContrl", "HSSBrMode"

_VALUE = r"""@?"[^"]*"|'[^']*'|[-+]?\.?\d[\w.+-]*|\.?(?:true|false|t|f)\.?|default|mcf"""
_LABEL = r"(?!(?:true|false|t|f|default|mcf)\b)([a-z]\w*(?:\(\d+\))?)"
_DASH = r"\s*(?:[-–—]\s|[-–—]$|!)"
# A table's heading is bare words too, so a bare value counts only if a description follows.
_SETTINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"\s*(?:(?:{_VALUE})[\s,]+)++(?:!\s*)?{_LABEL}(?:[\s!–-]|$)",
        rf"\s*[^\s!#%=-]\S*\s+{_LABEL}{_DASH}",
        rf"\s*{_LABEL}\s+(?:{_VALUE})(?:{_DASH}|\s*$)",  # Most modules allow the label first.
    )
]
_OUTPUTS = re.compile(r"\s*OutList|\s*[-=]{3,}.*(OutList|OUTPUT CHANNELS)", re.IGNORECASE)
_SECTION = re.compile(r"\s*-{3,}")


def uses_library(servo: InputFile) -> bool:
    """Whether ServoDyn calls a controller's library."""
    return any(servo.number(switch) == _FROM_LIBRARY for switch in _LIBRARY_SWITCHES)


class DeckFiles:
    """Each file is read when it is first asked for. OpenFAST reports one that is missing."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self._found: dict[str, list[InputFile]] = {}

    def __getitem__(self, kind: str) -> list[InputFile]:
        if kind not in self._found:
            if kind in _LINKED:
                paths = dict.fromkeys(_LINKED[kind](self))
                self._found[kind] = [InputFile(path) for path in paths if path.is_file()]
            elif kind == "ROSCO":
                self._found[kind] = self._rosco()
            else:
                modules = {**self.deck.modules, "main": self.deck.main, "SeaState": self.deck.sea}
                self._found[kind] = [file] if (file := modules.get(kind)) else []
        return self._found[kind]

    def _rosco(self) -> list[InputFile]:
        servo = self.deck.modules["ServoDyn"]
        try:
            file = servo.linked("DLL_InFile")
        except InputError:  # Another controller's settings may be absent, or no text at all.
            return []
        return [file] if uses_library(servo) and file.has("VS_ControlMode") else []


def _named(files: Iterable[InputFile], *keys: str) -> Iterator[Path]:
    return (file.resolve(file.text(key)) for file in files for key in keys if file.has(key))


def _of_blades(files: DeckFiles, kind: str, key: str) -> Iterator[Path]:
    count = int(files.deck.modules["ElastoDyn"].number("NumBl"))
    return _named(files[kind], *(f"{key}({blade + 1})" for blade in range(count)))


def _aerofoils(files: DeckFiles) -> Iterator[Path]:
    aero = files.deck.modules["AeroDyn"]
    if aero.has("AFNames"):
        rows = aero.rows(int(aero.number("NumAFfiles")), "AFNames", skip=0)
        yield from (aero.resolve(row[0]) for row in rows if row)


def _structural_controllers(files: DeckFiles) -> Iterator[Path]:
    servo = files.deck.modules["ServoDyn"]
    for place in "BNTS":
        key = f"Num{place}StC"
        if count := int(servo.get(key)):
            names = [name for row in servo.rows(1, key) for name in row[:count]]
            yield from map(servo.resolve, names)


def _if_on(files: DeckFiles, switch: str, value: int, paths: Iterable[Path]) -> Iterable[Path]:
    return paths if files.deck.main.get(switch) == value else ()


_LINKED: dict[str, Callable[[DeckFiles], Iterable[Path]]] = {
    "Tower": lambda files: _named(files["ElastoDyn"], "TwrFile"),
    "Blade": lambda files: _of_blades(files, "ElastoDyn", "BldFile"),
    "BeamDyn": lambda files: _if_on(files, "CompElast", 2, _of_blades(files, "main", "BDBldFile")),
    "BeamBlade": lambda files: _named(files["BeamDyn"], "BldFile"),
    "AeroBlade": lambda files: _of_blades(files, "AeroDyn", "ADBlFile"),
    "Aerofoil": _aerofoils,
    "StC": _structural_controllers,
    "SSI": lambda files: (file.path for file in files.deck.springs),
    "SoilDyn": lambda files: _if_on(files, "CompSoil", 1, _named(files["main"], "SoilFile")),
}


def labels_in(file: InputFile, kind: str) -> list[str]:
    """Those of the lines that hold a setting: no title, table or list of output channels."""
    lines = file.raw if kind in ("SSI", "Aerofoil", "ROSCO") else file.raw[2:]
    found, is_skipped = [], False
    for line in filterfalse(ONLY_NUMBERS.fullmatch, lines):
        if kind == "MoorDyn" and _SECTION.match(line):  # All its other sections are tables.
            is_skipped = "OPTION" not in line.upper()
        elif _OUTPUTS.match(line) or END_OF_OUTPUTS.match(line):
            is_skipped = not END_OF_OUTPUTS.match(line)
        elif not is_skipped:
            matches = (pattern.match(line) for pattern in _SETTINGS)
            if match := next(filter(None, matches), None):
                found.append(match[1])
    return list(dict.fromkeys(found))
