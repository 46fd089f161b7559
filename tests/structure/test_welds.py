"""The welds that cans give: their SCFs and curves against hand values, and their zones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.config import load_config
from mudline.fatigue import dnv_curve
from mudline.structure.cans import Can, Joint
from mudline.structure.welds import SIDES, joint_scf
from mudline.study.study import Study

CANS = [
    {"top": 10, "bottom": 2, "diameter": 6, "wall": 0.06},
    {"top": 2, "bottom": -8, "diameter_top": 6, "diameter_bottom": 7, "wall": 0.06},
    {"top": -8, "bottom": -14, "diameter": 7, "wall": 0.06},
    {"top": -14, "bottom": -26, "diameter": 7, "wall": 0.08},
    {"top": -26, "bottom": -56, "diameter": 7, "wall": 0.08},
]


@pytest.fixture
def welds(folder):
    def make(**settings):
        structure = {"cans": CANS, "soil": {"layers": str(folder.path / "layers.csv")}}
        config = {"name": "a", "site": {"iec_class": "IA", "waves": False}, "structure": structure}
        study = Study.of(load_config(overrides=config | {"fatigue": {"welds": settings}}))
        return {weld.name.removeprefix("weld_"): weld for weld in study.welds}

    return make


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        # b = 1.71839, r = 0.378869, a = 0.0851185, and the curve holds 3 mm of misalignment.
        ("-14.00_inside", {"misalignment": 0.005}, 1 + 6 * 12 / 60 * 0.347955),
        ("-14.00_outside", {"misalignment": 0.005}, 1 - 6 * 8 / 60 * 0.347955),
        ("-14.00_outside", {"taper": "outside", "ground": True}, 1 + 6 * 13 / 60 * 0.347955),
        # The curve holds 4 mm, and exp(-0.91 * 51.2 / 748.33) = 0.939638.
        ("-26.00_outside", {}, 1),
        ("-26.00_inside", {"misalignment": 0.006}, 1 + 3 * 2 / 80 * 0.939638),
        # The cone has a slope of 0.05: 0.6 * sqrt(D * 120 mm) * 0.05 / 60 mm.
        ("2.00_outside", {}, 1.424264),
        ("2.00_inside", {}, 0.575736),
        ("-8.00_inside", {}, 1.458258),
        ("-8.00_outside", {}, 0.541742),
    ],
)
def test_an_scf_is_the_hand_value(welds, name, settings, expected):
    assert welds(**settings)[name].settings.stress_concentration == pytest.approx(expected, 1e-4)


@given(st.floats(4, 12), st.floats(0.03, 0.1), st.floats(1, 2), st.floats(0, 0.006))
def test_one_surface_of_a_joint_is_never_relieved_whichever_way_up(diameter, wall, ratio, offset):
    walls, shape = (wall, ratio * wall), {"misalignment": offset, "width": 0.03, "ground": False}
    found = []
    for lower, upper in walls, walls[::-1]:
        cans = Can(-1, 0, (diameter,) * 2, (lower,) * 2), Can(0, 1, (diameter,) * 2, (upper,) * 2)
        found.append([joint_scf(Joint(0, *cans), side, taper=None, **shape) for side in SIDES])
    assert found[0] == found[1]
    assert max(found[0]) >= 1


@pytest.mark.parametrize(
    ("curve", "megapascals", "cycles"),
    [
        # The fatigue limits at 1e7 cycles that are commonly quoted for these curves.
        *((("B1", "air"), 106.97, 1e7), (("B2", "air"), 93.59, 1e7), (("C", "air"), 73.10, 1e7)),
        *((("C1", "air"), 65.50, 1e7), (("C2", "air"), 58.48, 1e7), (("D", "air"), 52.63, 1e7)),
        *((("E", "air"), 46.78, 1e7), (("F", "air"), 41.52, 1e7), (("F1", "air"), 36.84, 1e7)),
        *((("F3", "air"), 32.75, 1e7), (("G", "air"), 29.24, 1e7), (("W1", "air"), 26.32, 1e7)),
        *((("W2", "air"), 23.39, 1e7), (("W3", "air"), 21.05, 1e7)),
        (("F", "cathodic_protection"), 100, 10**11.455 / 1e6),
        (("F", "cathodic_protection"), 10, 10**15.091 / 1e5),
        (("W3", "free_corrosion"), 10, 10**10.493 / 1e3),
        (("C1", "air", 2024), 100, 10**13.473 / 1e7),
    ],
)
def test_a_curve_has_the_hand_value(curve, megapascals, cycles):
    damage = dnv_curve(*curve).damage(np.array([megapascals], float), np.array([cycles]))
    assert damage == pytest.approx(1, rel=0.005)


def test_a_weld_has_the_thinner_wall_and_its_effective_thickness(welds):
    usual, whole = (welds(effective_thickness=on)["-14.00_inside"] for on in (True, False))
    assert (usual.settings.wall, whole.weld.thickness) == (0.06, 0.06)
    assert usual.weld.thickness == pytest.approx(0.014 + 0.66 * 0.64 * 0.06)
    assert usual.weld.modulus == pytest.approx(np.pi / 4 * (3.5**4 - 3.44**4) / 3.44)


def test_the_narrowest_setting_holds(welds):
    made = welds(
        curve="C1",
        zones={
            "soil": {"design_fatigue_factor": 10},
            "splash": {"outside": {"corrosion_allowance": 0.004}, "inside": {"environment": "air"}},
        },
        overrides=[{"height": -14, "side": "inside", "curve": "F3", "stress_concentration": 2}],
    )
    names = "-26.00_inside", "-14.00_inside", "2.00_outside", "2.00_inside", "10.00_outside"
    found = [
        (each.weld.zone, curve.dnv, curve.environment, each.weld.design_fatigue_factor)
        for each in map(made.get, names)
        for curve in [each.settings.curve]
    ]
    assert found == [
        ("soil", "C1", "cathodic_protection", 10),
        ("submerged", "F3", "cathodic_protection", 3),
        ("splash", "C1", "free_corrosion", 3),
        ("splash", "C1", "air", 3),
        ("air", "C1", "air", 3),
    ]
    assert [made[f"-14.00_{side}"].settings.stress_concentration == 2 for side in SIDES] == [0, 1]
    corroded = np.pi / 4 * (2.998**4 - 2.94**4) / 2.998
    assert made["2.00_outside"].weld.modulus == pytest.approx(corroded)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"overrides": [{"height": -15, "curve": "F"}]}, "nearest joint is at -14 m"),
        ({"attachments": {"anode": {"height": -70}}}, "Check the height"),
        ({"misalignment": 3}, "misalignment"),
        ({"corrosion_allowance": 3}, "corrosion_allowance"),
        ({"curve": "Q"}, "curve"),
        ({"curve": {"dnv": "B1", "edition": 2024}}, "could not be confirmed"),
        ({"zones": {"splash": {"stress_concentration": 130}}}, "stress_concentration"),
    ],
)
def test_a_slip_is_refused(welds, settings, message):
    with pytest.raises(InputError, match=message):
        welds(**settings)
