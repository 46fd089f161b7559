"""The reference decks by name, and edits to copies of them that do not use mudline's own."""

import re
import shutil

from mudline.config.simulator import SimulatorSettings
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.simulator import OpenfastSimulator

DECKS = {
    "oc3": "oc3/oc3.fst",
    "onshore": "onshore35/NREL-5MW.fst",
    "pile": "iea15/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile.fst",
    "floater": "iea15/IEA-15-240-RWT-UMaineSemi/IEA-15-240-RWT-UMaineSemi.fst",
    "iea22": "iea22/IEA-22-280-RWT-Monopile/IEA-22-280-RWT-Monopile.fst",
}


def copy_deck(real_data, name, folder):
    """The main file of a copy that may be edited."""
    top = DECKS[name].split("/")[0]
    other = {"pile": "*UMaineSemi", "floater": "*-Monopile"}.get(name, "hawc2")
    shutil.copytree(
        real_data / "reference" / top,
        folder / top,
        ignore=shutil.ignore_patterns(other),
        copy_function=shutil.copyfile,
    )
    for path in (folder / top, *(folder / top).rglob("*")):
        path.chmod(0o755)
    return folder / DECKS[name]


def file_of(main, part):
    """The one file of a deck, or of a run's copy, whose name ends so."""
    found = list(main.parent.glob(f"*{part}")) or list(main.parents[1].glob(f"*/*{part}"))
    (path,) = found
    return path


def _line(key):
    value = r"\S(?:(?! - |!).)*?"  # A key may also stand in another's description.
    return re.compile(rf"^[ \t]*({value})([ \t]+(?:![ \t]*)?{re.escape(key)}\s)".encode(), re.M)


def edit(main, part, values):
    path = file_of(main, part)
    data = path.read_bytes()
    for key, value in values.items():
        data, count = _line(key).subn(rf"{value}\2".encode(), data, count=1)
        assert count, key
    path.write_bytes(data)


def replace_text(main, part, pattern, new):
    path = file_of(main, part)
    text, count = re.subn(pattern, new, path.read_text("utf-8"), count=1, flags=re.M)
    assert count, pattern
    path.write_text(text, "utf-8")


def value_in(main, part, key):
    word = _line(key).search(file_of(main, part).read_bytes())[1].decode().strip('"')
    return float(word) if word[0] in "-0123456789" else word


def simulator_of(main, channels=(), *, is_paired=False, needs_gauges=False, **settings):
    """With a program and a controller that are only files, unless the settings name real ones."""
    program, library = main.with_name("openfast"), main.with_name("library.so")
    program.write_bytes(b"#!/bin/sh\necho OpenFAST-v0\n")
    program.chmod(0o755)
    library.write_bytes(b"\0")
    usual = {"openfast": str(program), "controller": str(library), "wind": "builtin"}
    simulator = SimulatorSettings(kind="openfast", **usual | settings)
    outline = Deck(main).outline(simulator.facing)
    options = {"twin": outline if is_paired else None, "needs_gauges": needs_gauges}
    return OpenfastSimulator(Setup(simulator, outline, None, main, channels, **options))
