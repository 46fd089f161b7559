"""Format 1's names of stores, runs and cycles, as the code of its release (commit ea4ea4d) gives
them. A change to any of these orphans users' stored runs, so never edit a value here.

Those of OpenFAST's reference decks are in `tests/simulators/test_deck_identity.py`.
"""

from dataclasses import dataclass, field
from pathlib import Path

import pytest
import xarray as xr
from pydantic import Field

from mudline.config import load_config
from mudline.loadcases.case import EXAMPLE, Case
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study
from mudline.turbine import Turbine, load_turbine
from mudline.turbine.description import Monopile

COMMAND = {"kind": "command", "command": ["sh", "solver.sh"], "output": "loads.csv"}
LINE = {"details": {"line": {"channel": "t", "curve": {"slopes": [3], "log_a": [25]}}}}
CONDITIONS = {
    "wind_speed": [12.0, 30.0],
    "wind_std": [1.5, 3.0],
    "wind_direction": [270.0, 10.0],
    "hs": [2.0, 6.0],
    "tp": [8.0, 11.0],
    "wave_direction": [250.0, 40.0],
}
POINTS = {"soil": [1.0, 0.7], "yaw": [0.0, -4.0], "damping": [1.0, 1.25]}


@pytest.fixture(autouse=True)
def _beside_a_solver(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("solver.sh").write_text("echo\n")


def study_with(**blocks):
    site = {"iec_class": "IA", "waves": False}
    return Study.of(load_config(overrides={"name": "a", "site": site, **blocks}))


@pytest.mark.parametrize(
    ("blocks", "released"),
    [
        ({}, "62ab70f0032d4471"),
        ({"turbine": "nrel-5mw-onshore"}, "fc2bdee906aa9abb"),
        ({"simulator": {"diffraction": True}}, "7f0e4e123bd06104"),
        ({"fatigue": {"details": {"up": {"height": 30}}}}, "60f03dedc9e760e7"),
        ({"simulator": COMMAND, "fatigue": LINE}, "cc75737ee0d3b2c6"),
        (
            {
                "simulator": COMMAND | {"wind": "builtin", "version": "2"},
                "fatigue": LINE,
                "turbine": "nrel-5mw-onshore",
            },
            "76b9761782ae6c27",
        ),
    ],
)
def test_a_simulator_keeps_its_store(blocks, released):
    assert study_with(**blocks).store_names["design"] == released


def test_a_reference_solver_keeps_its_store():
    study = study_with(reference={"runs": 6, "simulator": COMMAND})
    assert study.store_names["reference"] == "4938d2ec4d3ef311"


def test_counted_cycles_keep_their_names():
    (detail,) = study_with().details
    assert (detail.count_key, detail.curve_key) == ("b96562201b363e99", "61abd4bf538fa33b")


def test_runs_keep_their_names_their_seeds_and_their_case_file():
    damping = {"range": [0.5, 1.5], "scales": ["tower.damping_time"]}
    uniform = {"distribution": "uniform", "lower": 0.5, "upper": 1.5}
    study = study_with(
        operation={"downtime": 0.5},
        design={"conditions": 2, "seeds": 2, "system_points": 2, "variables": {"damping": damping}},
        reliability={"variables": {"damping": uniform}},
    )
    design = xr.Dataset(
        {name: ("condition", values) for name, values in CONDITIONS.items()}
        | {name: ("system_point", values) for name, values in POINTS.items()}
    )
    point, found = "0.7000_-4.0000_1.25", []
    for realisation in Campaign(study.main, design).realisations():
        case = realisation.case(point).as_json()
        assert realisation.run_name(point) == f"{realisation.name}_{point}"
        found.append((realisation.name, *map(case.get, ("run", "seed", "repetition", "idling"))))
    assert found == [
        ("79cecda3919ac64b", "run_0d0f3abbbac85dc8", 1503224369, 0, False),
        ("dcbdb7d9d8e1e8c4", "run_0feb4e91ec133e82", 565196313, 1, False),
        ("12630e4a2289ab57", "run_5cea4007c51d4ed2", 1550234716, -1, True),
        ("5bc62d6321d40b82", "run_13098f52b7d781aa", 194021268, -2, True),
        ("c621026aaa9d9a23", "run_c0f00d70aa96dd76", 688483397, 0, True),
        ("87bb458c182087bf", "run_6690ab4dc817f7b4", 2064581421, 1, True),
        ("a0e27a4419246e14", "run_11253f959c4fe8ef", 2119406012, -1, True),
        ("2e7dc4cac492b20c", "run_8e403dfeaba0f8f4", 1090802952, -2, True),
    ]
    # In this order, which is that of the columns of `mudline cases`.
    assert list(case.items()) == [
        *{"format": 1, "run": "run_8e403dfeaba0f8f4"}.items(),
        *((name, values[1]) for name, values in CONDITIONS.items()),
        *{"seed": 1090802952, "wave_seed": 1496808349, "repetition": -2, "duration": 1000}.items(),
        *{"shear_exponent": 0.14, "soil": 0.7, "yaw": -4, "idling": True}.items(),
        *{"air_density": 1.225, "inflow_angle": 0, "damping": 1.25, "wave_heading": -30}.items(),
    ]


def test_a_new_field_of_a_case_counts_only_where_it_is_set():
    @dataclass(frozen=True)
    class Later(Case):
        current: float = 0.0
        swell: list = field(default_factory=list)

    assert Later(**vars(EXAMPLE)).name == EXAMPLE.name
    changed = {Later(**vars(EXAMPLE), **more).name for more in ({"current": 0.5}, {"swell": [2]})}
    assert len(changed - {EXAMPLE.name}) == 2


def test_a_new_key_of_a_turbine_counts_only_where_it_is_set():
    turbine = load_turbine("nrel-5mw-monopile")
    polar = type(next(iter(turbine.airfoils.values())))

    class LaterPile(Monopile):
        scour: float = 0.0

    class LaterPolar(polar):
        roughness: float = 0.0

    class Later(Turbine):
        monopile: LaterPile | None = None
        airfoils: dict[str, LaterPolar]
        masses: list[float] = Field(default_factory=list)

    contents = [turbine.model_dump() for _ in range(4)]
    contents[1]["masses"] = [1e3]
    contents[2]["monopile"]["scour"] = 2.0
    next(iter(contents[3]["airfoils"].values()))["roughness"] = 0.1
    same, *changed = (Later.model_validate(content).fingerprint() for content in contents)
    assert same == turbine.fingerprint()
    assert len(set(changed) - {same}) == 3
