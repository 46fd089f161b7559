"""`mudline structure` on the tables that an engineer keeps, and on their slips."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.structure.cans import Can, cans_of, merged, stations_of
from mudline.turbine import load_turbine
from mudline.turbine.support import Tube

HEAD = "top,bottom,diameter,wall [mm]\n"


@pytest.mark.parametrize(
    "table",
    [
        HEAD + "-30,-56,6,60\n10,-10,6,50\n-10,-30,6,70\n",
        "Can;Bottom (mm);Top (mm);OD (mm);WT (mm)\nA;-10000;10000;6000;50\n"
        "B;-30000;-10000;6000;70\nC;-56000;-30000;6000;60\n",
        "top;bottom;diameter;wall\n10;-10;6,0;0,05\n-10;-30;6,0;0,07\n-30;-56;6,0;0,06\n",
        "top;bottom;diameter;wall\n10.000;-10;6;0.050\n-10;-30;6;0.070\n-30;-56;6.000;0.060\n",
        HEAD + "10,0,6,50\n0,-10,6,50\n-10,-30,6,70\n-30,-56,6,60\n",
    ],
    ids=["any order", "millimetres", "decimal commas", "decimal points", "a can cut in two"],
)
def test_the_same_cans_written_otherwise_are_the_same_structure(folder, table):
    expected = folder.show()
    folder.write(cans=table)
    found = folder.show()
    assert (found["frequencies"], found["mass"]) == (expected["frequencies"], expected["mass"])


def test_a_workbook_is_read_like_the_text(folder):
    book = openpyxl.Workbook()
    book.active.append(["Top [m]", "Bottom [m]", "Diameter [mm]", "Wall thickness [mm]"])
    for row in [10, -10, 6000, 50], [-10, -30, 6000, 70], [-30, -56, 6000, 60]:
        book.active.append(row)
    book.save(folder.path / "cans.xlsx")
    assert folder.show(cans="cans.xlsx") == folder.show()


def test_the_mass_is_that_of_the_steel(folder):
    found = folder.show(point_masses={8: 2e5, 50: 1e4})["masses"]
    volume = sum(np.pi * t * (6 - t) * length for t, length in ((0.05, 20), (0.07, 20), (0.06, 26)))
    assert (found["pile"], found["point_masses"]) == pytest.approx((7850 * volume, 2.1e5), 1e-3)


@pytest.mark.parametrize(
    "heavier",
    [
        {"point_masses": {60: 1e5}},
        {"flooded": True},
        {"marine_growth": 0.2},
        {"added_mass_coefficient": 2},
    ],
    ids=str,
)
def test_what_adds_mass_lowers_the_second_frequency(folder, heavier):
    light, heavy = (folder.show(**{"flooded": False} | change) for change in ({}, heavier))
    assert heavy["frequencies"]["fore_aft"][1] < 0.995 * light["frequencies"]["fore_aft"][1]


@pytest.mark.parametrize(
    ("tables", "config", "message"),
    [
        (
            {"cans": HEAD + "10,-10,6,50\n-8,-56,6,70\n"},
            {},
            "line 2: the can from -10 to 10 m overlaps",
        ),
        ({"cans": HEAD + "10,-10,6,50\n-11,-56,6,70\n"}, {}, "leaves a gap of 1 m"),
        ({"cans": HEAD + "10,-15,6,50\n"}, {}, "ends in the water, at -15 m"),
        ({"cans": HEAD + "10,-70,6,50\n"}, {}, "Give the soil down to the toe"),
        ({"cans": "top,bottom,diameter,wall\n10,-56,6,50\n"}, {}, "as in `wall [mm]`"),
        ({"cans": HEAD + "10,-56,6000,50\n"}, {}, "line 2: diameter"),
        ({"cans": HEAD + "10000,-56000,6,50\n"}, {}, "line 2: top"),
        ({"cans": HEAD + "10,-56,6,0.05\n"}, {}, "line 2"),
        ({"cans": HEAD + "-56,10,6,50\n"}, {}, "must be above the bottom"),
        ({"cans": HEAD + "10,-56,6,\n"}, {}, "wall"),
        ({"cans": HEAD + "200,-56,6,50\n"}, {}, "ends at 87.6 m"),
        ({"layers": "top,bottom,kind,submerged_weight,phi\n0,40,sand,10,35\n"}, {}, "[kN/m3]"),
        (
            {"layers": "top,bottom,kind,submerged_weight\n0,40,clay,9000\n"},
            {},
            "undrained_strength",
        ),
        ({}, {"water_depth": 20000}, "water_depth"),
        ({}, {"local_scour": 40}, "scour"),
        ({}, {"damping": 1.2}, "damping"),
        ({}, {"point_masses": {200: 1e5}}, "one is at 200 m"),
        ({}, {"turbine": "iea-15mw-monopile", "soil": None}, "needs soil"),
    ],
)
def test_a_slip_gets_one_clear_error(folder, tables, config, message):
    folder.write(**tables)
    error = folder.error(**config)
    assert message in error
    assert len(error) < 400


def test_a_tower_on_land_is_a_cantilever_on_its_foundation(folder):
    cans = [{"top": 87.6, "bottom": 0, "diameter": 5, "wall": 0.03}]
    tower = {"turbine": "nrel-5mw-onshore", "cans": cans}
    clamped = folder.show(**tower, soil=None)
    assert clamped["mass"] == pytest.approx(7850 * np.pi * 0.03 * 4.97 * 87.6, rel=1e-4)
    # Rayleigh's formula, with the 350 t of the rotor and the nacelle.
    stiffness = 3 * 210e9 * np.pi / 64 * (5**4 - 4.94**4) / 89.5**3
    rayleigh = np.sqrt(stiffness / (350e3 + 0.23 * clamped["mass"])) / (2 * np.pi)
    assert clamped["frequencies"]["side_to_side"][0] == pytest.approx(rayleigh, rel=0.04)
    soil = {"lateral": 1e9, "coupling": 0, "rocking": 5e10}
    soft = folder.show("--load", 1e6, 1e8, **tower, soil=soil)
    assert (soft["deflection"], soft["rotation"]) == pytest.approx((1e-3, 2e-3))
    assert soft["frequencies"]["fore_aft"][0] < 0.96 * clamped["frequencies"]["fore_aft"][0]


@pytest.mark.parametrize(("diameter", "is_corrected"), [(6, False), (9, True)])
def test_a_large_pile_diffracts_the_waves(folder, diameter, is_corrected):
    cans = [{"top": 10, "bottom": -56, "diameter": diameter, "wall": 0.07}]
    folder.show("--output", "own.yaml", cans=cans)
    assert load_turbine(folder.path / "own.yaml").monopile.diffraction == is_corrected


def test_the_command_prints_the_modes_and_draws_and_its_turbine_can_be_simulated(folder):
    folder.configure(damping=0.005)
    failed, output = folder.mudline("structure", "--output", "own.yaml", "--plot", "pile.png")
    assert not failed
    assert [line.split()[-1] for line in output.splitlines() if "fore-aft 1 " in line] == ["0.50"]
    assert (folder.path / "pile.png").stat().st_size > 20_000
    failed, output = folder.mudline(
        *("simulate", "--turbine", "own.yaml", "--wind-speed", 12, "--hs", 2, "--tp", 7),
        *("--duration", 30, "--section", "deep=-26", "--output", "run.nc"),
    )
    assert not failed, output


def test_a_height_on_a_step_has_the_thinner_wall(folder):
    folder.show("--output", "own.yaml")
    turbine = load_turbine(folder.path / "own.yaml")
    assert [turbine.size_at(z)[1] for z in (-30, -29.9, -10.1, -10)] == [0.06, 0.07, 0.07, 0.05]


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(4, 7)), min_size=1, max_size=8))
def test_cans_come_back_from_a_turbines_table(rows):
    edges = np.cumsum([0.0, *(length for length, _ in rows)]).tolist()
    cans = [Can(*edges[i : i + 2], (6, 6), (wall / 100,) * 2) for i, (_, wall) in enumerate(rows)]
    height, diameter, wall = map(list, zip(*stations_of(cans), strict=True))
    assert cans_of([Tube(height=height, diameter=diameter, wall=wall)]) == cans
    assert len(merged(cans)) == 1 + np.count_nonzero(np.diff([wall for _, wall in rows]))
