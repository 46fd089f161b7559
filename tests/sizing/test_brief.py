"""What can be sized: the refusals, the shapes, and the trial walls' stresses and frequencies."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.results.sizing import Design, Shape
from mudline.sizing.options import Options
from mudline.sizing.shapes import with_diameter, with_toe
from mudline.sizing.stiffness import Vibration
from mudline.structure.cans import Can
from mudline.study.study import Study
from tests.sizing.cases import brief_of, cans, embedded

SOLVER = {"kind": "command", "command": ["true"], "output": "a.csv"}
SURE = {"distribution": "constant", "mean": 1}
REFUSALS = {
    "Add fatigue.welds": {"fatigue": {"welds": None}},
    "only the built-in simulator": {"simulator": SOLVER | {"sections": {"a": -20, "b": 10}}},
    "no annual reliability index": {
        "sizing": {"criteria": "reliability"},
        "reliability": {"models": {"sure": {"critical_damage": SURE, "endurance": SURE}}},
    },
    "in millimetres, give 0.06": {"sizing": {"plates": [60]}},
    "must list a plate": {"sizing": {"plates": []}},
    "either sizes": {"sizing": {"plates": {"sizes": [0.05], "step": 0.005}}},
    "limit of 250": {"sizing": {"plates": {"step": 0.0002}}},
    "ordinary tube": {"sizing": {"plates": [0.004]}},
    "no can is left": {"sizing": {"fixed": [{"top": 10}]}},
    "no weld of the cans": {"sizing": {"exempt": [{"top": 10}]}},
    "meets no can": {"sizing": {"floor": [{"bottom": 20, "top": 40, "wall": 0.05}]}},
    "no file matches": {"sizing": {"floor": "absent.csv"}},
    r"must be \[low, high\]": {"sizing": {"frequency": [0.3, 0.2]}},
    "leaves no window": {"sizing": {"frequency": None}, "structure": {"frequency_margin": 0.3}},
    "needs an embedded pile": {"sizing": {"embedded_lengths": [30]}},
    "hold for one diameter": {"sizing": {"diameters": [6, 7]}},
    "no factor 'loads'": {"sizing": {"shared_factors": "loads"}},
    "the limit is 36": {
        "sizing": {"diameters": [*range(4, 11)], "embedded_lengths": [*range(20, 27)]}
    },
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_cannot_be_sized_is_refused_before_any_run(message):
    with pytest.raises(InputError, match=message):
        brief_of(**REFUSALS[message])


def test_a_length_that_the_soil_does_not_reach_is_named(tmp_path):
    with pytest.raises(InputError, match="an embedded length of 60 m"):
        brief_of(structure=embedded(tmp_path), sizing={"embedded_lengths": [30, 60]})


def test_the_usual_window_is_clear_of_1p_and_3p():
    """The 5 MW rotor turns at 6.9 to 12.1 rpm."""
    window = brief_of(sizing={"frequency": None}).rules.window
    assert window == pytest.approx((1.1 * 12.1 / 60, 0.9 * 3 * 6.9 / 60), rel=0.01)


def test_a_floor_is_a_number_a_list_or_a_table(tmp_path):
    (path := tmp_path / "uls.csv").write_text("Top [m];Bottom [m];OD [m];t [mm]\n-4;-15;6;52,5\n")
    listed = [{"top": -4, "bottom": -15, "wall": 0.0525}]
    for floor, expected in ((str(path), 2), (listed, 2), (0.0525, 4)):
        brief = brief_of(sizing={"floor": floor})
        floors = list(map(brief.rules.floor_of, brief.cans))
        assert floors == [0.0525] * expected + [0] * (4 - expected)
    path.write_text("top,bottom,wall\n10,0,0.05\n,-15,0.06\n")
    with pytest.raises(InputError, match="line 3: the top is missing"):
        brief_of(sizing={"floor": str(path)})


def test_without_cans_the_turbines_own_pile_is_taken():
    brief = brief_of(structure=None)
    volume = np.pi * 0.06 * (6 - 0.06) * 30
    assert brief.mass_of(brief.start) == pytest.approx(
        volume * brief.turbine.monopile.density, rel=1e-5
    )
    own, rebuilt = (Vibration(t, (0.5, 2)) for t in (brief.turbine, brief.turbine_of(brief.start)))
    assert rebuilt.frequencies.nominal == pytest.approx(own.frequencies.nominal, rel=0.005)
    assert "structure.cans is not given" in brief.notes[0]


def test_cans_below_springs_at_the_mudline_are_not_thinned():
    brief = brief_of(structure={"cans": cans((0.06,) * 3, (-50, -20, 0, 10))})
    assert Options(brief, brief.rules, brief.shape).is_fixed == [True, False, False]


@given(st.floats(5, 9), st.sampled_from([6.0, 7.0]), st.floats(-60, -25))
def test_another_shape_is_one_tube_under_the_same_tower(diameter, old, toe):
    sizes = (-50, -40, old, old), (-40, 0, old, old), (0, 5, old, 6), (5, 10, 6, 6)
    stack = [Can(low, high, (one, two), (0.06, 0.06)) for low, high, one, two in sizes]
    found = with_toe(with_diameter(stack, diameter), toe)
    assert (found[0].bottom, found[-1].top, found[-1].diameters[1]) == (toe, 10, 6)
    assert found[0].diameters == pytest.approx((diameter, diameter), abs=1e-6)
    for lower, upper in pairwise(found):
        assert (lower.top, lower.diameters[1]) == (upper.bottom, upper.diameters[0])


def test_every_trial_wall_has_the_stress_and_the_mass_that_its_own_study_has(tmp_path):
    welds = {"zones": {"splash": {"outside": {"corrosion_allowance": 0.004}}}}
    welds["attachments"] = {"anode": {"height": -9}, "ladder": {"height": 3, "weld_width": 0.03}}
    sizing = {"diameters": [7.5], "embedded_lengths": [19], "exempt": []}
    brief = brief_of(structure=embedded(tmp_path), fatigue={"welds": welds}, sizing=sizing)
    options, rng = Options(brief, brief.rules, Shape(7.5, 19)), np.random.default_rng(0)
    for choice in rng.integers(options.counts, size=(6, len(options.counts))):
        study = Study.of(brief.config_of(options.design(choice)))
        pairs = choice[options.places], choice[options.places + 1]
        found = np.exp(options.stress[np.arange(len(options.welds)), *pairs])
        assert found == pytest.approx([weld.stress_on_curve for weld in study.welds], rel=1e-4)
        areas = [
            np.pi * c.wall * (np.mean(c.diameters) - c.wall) for c in study.config.structure.cans
        ]
        mass = 7850 * np.diff([-39, -20, -4, 3, 10]) @ areas
        assert options.mass[np.arange(len(choice)), choice].sum() == pytest.approx(mass)


def test_rayleighs_quotient_foretells_the_frequency_with_another_wall():
    brief = brief_of()
    before = Vibration(brief.turbine, (0.5, 2))
    after = Vibration(brief.turbine_of(Design(brief.shape, (0.06, 0.05, 0.06, 0.06))), (0.5, 2))
    (change,) = before.changes(brief.cans[1], np.array([0.05]), 7850, 210e9)
    exact = np.log(after.frequencies.nominal / before.frequencies.nominal)
    assert change == pytest.approx(exact, rel=0.1)
