"""An embedded pile against published figures, a closed form and another program's curves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.structure.soil_curves import (
    SoilPoint,
    base_reactions,
    distributed_moment,
    lateral_resistance,
)
from mudline.turbine.ground import SoilLayer

OC3_CANS = [{"top": 10, "bottom": -56, "diameter": 6, "wall": 0.06}]
OC3_LOAD = "--load", 3.91e6, 124.385e6
# Each kind's properties, its weight in kN/m^3, and the pile's diameter.
SOILS = {
    "sand": ({"friction_angle": 35, "subgrade_modulus": 24430e3}, 10, 6),
    "clay": ({"undrained_strength": 60e3, "strain_50": 0.01}, 8, 3),
    "pisa_sand": ({"relative_density": 0.75, "shear_modulus": 100e6}, 10, 8),
    "pisa_clay": ({"undrained_strength": 120e3, "shear_modulus": 100e6}, 10, 8),
}
# Computed with openpile 1.0.3 for those soils: p (kN/m) by y (m), at a depth, cyclic or not.
OPENPILE = {
    ("sand", 2, False): {0.012463: 575.35, 0.03739: 1232.1, 0.093474: 1441.0},
    ("sand", 2, True): {0.0041037: 189.44, 0.012311: 405.7, 0.030778: 474.49},
    ("sand", 12, False): {0.013551: 3753.4, 0.040653: 8037.9, 0.10163: 9400.9},
    ("sand", 30, True): {0.017005: 11775.0, 0.051015: 25217.0, 0.12754: 29493.0},
    ("clay", 2, False): {0.0075: 151.55, 0.0225: 217.77, 0.075: 324.0, 0.6: 648.0},
    ("clay", 2, True): {0.225: 465.58, 0.6: 290.99, 1.2: 46.559},
    ("clay", 12, True): {0.075: 594.0, 0.6: 711.32, 1.2: 512.15},
    ("clay", 30, True): {0.0075: 378.87, 0.075: 810.0, 1.2: 1164.0},
    ("pisa_sand", 2, True): {0.00061614: 196.02, 0.034504: 1933.7, 0.093653: 2966.1},
    ("pisa_sand", 30, True): {0.0092421: 1893.6, 0.51756: 19976.0, 1.4048: 31571.0},
    ("pisa_clay", 2, True): {0.011587: 1421.6, 0.64888: 3811.9, 1.7613: 3954.4},
    ("pisa_clay", 30, True): {0.011587: 2087.2, 0.64888: 7672.3, 1.7613: 8107.2},
}


def point(kind, depth, cyclic=True):
    values, weight, diameter = SOILS[kind]
    layer = SoilLayer(top=0, bottom=40, kind=kind, submerged_weight=1e3 * weight, **values)
    return SoilPoint(layer, depth / 40, depth, 1e3 * weight * depth, diameter, 32, cyclic)


@pytest.mark.parametrize("place", OPENPILE, ids=str)
def test_the_p_y_curves_are_those_of_openpile(place):
    """It has Matlock's power law for clay, which API's table rounds."""
    ours = [lateral_resistance(point(*place), y) / 1e3 for y in OPENPILE[place]]
    tolerance = 0.02 if place[0] == "clay" else 0.002
    assert ours == pytest.approx(list(OPENPILE[place].values()), rel=tolerance)


def test_pisas_other_three_reactions_are_those_of_openpile():
    sand, clay = point("pisa_sand", 12), point("pisa_clay", 12)
    assert distributed_moment(sand, 1.302e-5, 1e6) == pytest.approx(1475.6e3, rel=0.002)
    assert distributed_moment(clay, 1.5609e-4, 0) == pytest.approx(1274.0e3, rel=0.002)
    sand, clay = point("pisa_sand", 32), point("pisa_clay", 32)
    assert base_reactions(sand, 0.0089589, 7.1824e-4) == pytest.approx((6435.7e3, 7732.5e3), 0.002)
    assert base_reactions(clay, 0.011314, 0.058162) == pytest.approx((2510.9e3, 28010e3), 0.002)


@given(st.sampled_from(list(SOILS)), st.floats(0.1, 32), st.floats(1e-6, 1), st.floats(1.01, 5))
def test_a_static_curve_rises_and_softens(kind, depth, y, factor):
    near, far = (lateral_resistance(point(kind, depth, False), x) for x in (y, factor * y))
    assert 0 < near * (1 - 1e-9) <= far <= factor * near * (1 + 1e-9)


@pytest.mark.parametrize(
    ("table", "expected"), [("springs", (22.56e-3, 2.408e-3)), ("layers", (22.10e-3, 2.383e-3))]
)
def test_the_oc3_pile_yields_and_vibrates_as_published(folder, real_data, table, expected):
    soil = {table: str(real_data / "reference" / "soil" / f"oc3_{table}.csv")}
    found = folder.show(*OC3_LOAD, cans=OC3_CANS, density=8500, soil=soil)
    assert (found["deflection"], found["rotation"]) == pytest.approx(expected, rel=0.01)
    bundled = folder.frequency(cans=None, soil=None)
    tolerance = 0.02 if table == "springs" else 0.03
    assert found["frequencies"]["fore_aft"][0] == pytest.approx(bundled, rel=tolerance)


@pytest.mark.parametrize(
    ("key", "table"),
    [
        ("springs", "depth,stiffness [MN/m2]\n0,200\n100,200\n"),
        ("curves", "depth,y [mm],p [kN/m]\n0,1000,200000\n100,1000,200000\n"),
        (
            "springs",
            "depth,stiffness [MN/m]\n0,50\n" + "".join(f"{i / 2},100\n" for i in range(1, 201)),
        ),
    ],
    ids=["per length", "p-y table", "single springs"],
)
def test_a_long_pile_in_uniform_soil_follows_hetenyi(folder, key, table):
    folder.write(soil=table)
    cans = [{"top": 10, "bottom": -120, "diameter": 5, "wall": 0.05}]
    shear, moment, modulus = 2e6, 60e6, 200e6
    found = folder.show("--load", shear, moment, cans=cans, soil={key: "soil.csv"})
    beta = (modulus / (4 * 210e9 * np.pi / 64 * (5**4 - 4.9**4))) ** 0.25
    deflection = 2 * beta * (shear + beta * moment) / modulus
    rotation = 2 * beta**2 * (shear + 2 * beta * moment) / modulus
    assert (found["deflection"], found["rotation"]) == pytest.approx((deflection, rotation), 0.005)


def test_global_scour_is_deeper_water_and_a_hole_costs_less(folder):
    folder.write(layers="top,bottom,kind,submerged_weight [kN/m3],phi\n0,40,sand,10,35\n")
    soil = {"layers": "layers.csv", "load": [0, 0]}
    deeper = folder.frequency(soil=soil, water_depth=24)
    assert folder.frequency(soil=soil, global_scour=4) == pytest.approx(deeper, rel=0.002)
    assert deeper < folder.frequency(soil=soil, local_scour=4) < folder.frequency(soil=soil)


def test_a_greater_load_linearises_the_soil_to_softer_springs(folder):
    loads = [0, 0], None, [4e6, 200e6]
    found = [folder.frequency(soil={"layers": "layers.csv", "load": load}) for load in loads]
    assert found[0] > found[1] > found[2]
    assert "cannot hold" in folder.error(soil={"layers": "layers.csv", "load": [1e9, 1e10]})
