import shutil
import sys
from pathlib import Path

import pytest

from mudline.config.simulator import SimulatorSettings
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.simulator import OpenfastSimulator


@pytest.fixture
def decks(real_data, tmp_path):
    """A copy of the reference decks that a test may edit."""
    folder = tmp_path / "decks"
    shutil.copytree(
        real_data / "reference",
        folder,
        ignore=shutil.ignore_patterns("runs", "wind"),
        copy_function=shutil.copyfile,
    )
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755)
    return folder


@pytest.fixture
def stand_in(study, real_data, monkeypatch):
    """The settings that make a study use the stand-in for OpenFAST."""
    program, controller = study.folder / "openfast", study.folder / "controller.so"
    program.write_text(
        f"#!{sys.executable}\n" + Path(__file__).with_name("stand_in.py").read_text()
    )
    program.chmod(0o755)
    controller.write_bytes(b"\0")
    monkeypatch.setenv("SOLVER_CONTROL", str(study.control))
    study.order(output=str(real_data / "reference" / "runs" / "f.outb"))
    return {
        "openfast": str(program),
        "controller": str(controller),
        "wind": "builtin",
        "duration": 720,
    }


@pytest.fixture
def openfast():
    def make(deck, channels=(), **settings):
        settings = SimulatorSettings(kind="openfast", **settings)
        return OpenfastSimulator(
            Setup(settings, Deck(deck).outline(settings.facing), None, deck, channels)
        )

    return make
