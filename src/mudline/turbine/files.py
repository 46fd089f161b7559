"""Turbine files: the bundled ones by name, any other by path."""

import re
from functools import cache
from pathlib import Path

import yaml

from mudline.errors import InputError, suggest
from mudline.text.documents import read_document
from mudline.turbine.additions import unused_additions
from mudline.turbine.description import Turbine

_WINDIO, _SNIFFED = re.compile(rb"(?m)^(windIO_version|components):"), 20_000_000
_LARGEST = 50_000_000  # bytes; a floater's second-order data may have many headings.
_BUNDLED = Path(__file__).with_name("bundled")
_read_bundled = cache(read_document)  # They do not change, and parsing them is slow.


class _Dumper(yaml.SafeDumper):
    """It writes a text of several lines as it is, and a block that occurs twice in full."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", data, "|" if "\n" in data else None)

    def ignore_aliases(self, data: object) -> bool:
        return True


_Dumper.add_representer(str, _Dumper.represent_str)


def bundled_turbines() -> list[str]:
    """Return the sorted names of the turbines that come with mudline, for `load_turbine`."""
    return sorted(path.stem for path in _BUNDLED.glob("*.yaml"))


def is_deck(name: str | Path | None) -> bool:
    return str(name).lower().endswith(".fst")


def is_windio(name: str | Path | None) -> bool:
    """Whether it is a file with the top-level keys of a windIO turbine."""
    if not name or is_deck(name) or not Path(name).is_file():
        return False
    with Path(name).open("rb") as file:
        return bool(_WINDIO.search(file.read(_SNIFFED).replace(b"\0", b"")))


def load_turbine(name_or_path: str | Path) -> Turbine:
    """Return the bundled turbine of this name, or else the turbine in the YAML file at this path.
    A missing or invalid file raises `InputError`."""
    name, bundled = str(name_or_path), bundled_turbines()
    if name in bundled:
        return _read_bundled(_BUNDLED / f"{name}.yaml").validate(Turbine)
    if not (path := Path(name)).is_file():
        hint = suggest(name, bundled)
        raise InputError(f"'{name}' is neither a file nor a bundled turbine. {hint}")
    if is_deck(path) or is_windio(path):
        kind = "an OpenFAST deck" if is_deck(path) else "a windIO file"
        raise InputError(
            f"{path} is {kind}. Make a turbine of it with `mudline twin`, or with "
            "mudline.simulators.twin.make_twin."
        )
    return read_document(path, _LARGEST).validate(Turbine)


def save_turbine(turbine: Turbine, path: str | Path) -> None:
    """Write `turbine` to `path`, as a YAML file that `load_turbine` reads back unchanged."""
    content = turbine.model_dump(exclude_none=True, exclude=unused_additions(turbine))
    text = yaml.dump(content, Dumper=_Dumper, sort_keys=False, default_flow_style=None, width=96)
    header = (
        "# A mudline turbine file. SI units, angles in degrees, heights above still water or "
        "land.\n"
    )
    Path(path).write_text(header + text, encoding="utf-8")
