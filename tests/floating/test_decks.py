"""A floater's deck as a turbine: its WAMIT files, its members and its moorings."""

import numpy as np
import pytest

from mudline.errors import InputError
from mudline.simulators.builtin.floating.model import floating_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.floater.editing import scale_floater
from mudline.simulators.openfast.floater.moordyn import MoorDyn
from mudline.simulators.openfast.input_file import Edits
from mudline.simulators.twin import ControllerSettings, make_twin
from mudline.structure.floating.hull import Hull
from mudline.turbine import load_turbine
from mudline.turbine.scaling import scaled_turbine
from tests.floating.floaters import HYDRO, MOORDYN, add_members, mixed_moorings, set_moorings
from tests.simulators.decks import copy_deck, edit, file_of, replace_text

ELASTO = "ElastoDyn.dat"


@pytest.fixture
def deck(real_data, tmp_path):
    return copy_deck(real_data, "floater", tmp_path)


def data(deck, ending):
    return deck.parent / "HydroData" / f"{deck.stem}.{ending}"


def test_the_bundled_floater_is_the_twin_of_its_deck(deck):
    twin = make_twin(deck)
    assert twin.turbine.fingerprint() == load_turbine("iea-15mw-volturnus").fingerprint()
    assert twin.turbine.controller.floating_feedback.gain == [9.1984]
    assert not [words for words in twin.left_out if "heave" in words or "Fl_Mode" in words]


def test_wamits_length_scales_each_term_by_its_own_power(deck):
    """The same hull with a length of 2 m has smaller numbers in its files."""
    for ending, power, labels, first in (
        ("hst", 2, [0, 1], 2),
        ("1", 3, [1, 2], 3),
        ("3", 2, [2], 5),
        ("12d", 1, [4], 7),
    ):
        lines = []
        for line in data(deck, ending).read_text().splitlines():
            row = [float(word) for word in line.split()]
            scale = 2.0 ** (power + sum(row[label] > 3 for label in labels))
            lines.append(" ".join(map(str, [*row[:first], *(v / scale for v in row[first:])])))
        data(deck, ending).write_text("A heading of text\r\n" + "\r\n".join(lines) + "\r\n")
    edit(deck, HYDRO, {"WAMITULEN": 2})
    assert make_twin(deck).turbine.floater == load_turbine("iea-15mw-volturnus").floater


@pytest.mark.parametrize("ending", ["hst", "1", "3", "12d"])
def test_a_missing_or_cut_wamit_file_is_named(deck, ending):
    path = data(deck, ending)
    whole = path.read_bytes()
    rows = whole.splitlines(keepends=True)
    per_period = {"1": 18, "3": 222}.get(ending, 6)
    cuts = [
        b"",
        whole[: len(whole) // 2 + 9],
        whole.rstrip()[:-2],
        b"".join(rows[: len(rows) // 2 + 1]),
    ]
    cuts += [b"".join(rows[: -3 * per_period]), b"version https://git-lfs\noid sha256:0\n"]
    for cut in cuts:
        path.write_bytes(cut)
        with pytest.raises(InputError, match=rf"{path.name}.*cut short"):
            make_twin(deck)
    path.unlink()
    with pytest.raises(InputError, match=f"{path.name} does not exist"):
        make_twin(deck)


def test_excitation_from_one_side_only_is_refused(deck):
    rows = data(deck, "3").read_text().splitlines(keepends=True)
    data(deck, "3").write_text("".join(row for row in rows if 0 <= float(row.split()[1]) <= 90))
    with pytest.raises(InputError, match="no heading between 90 and 360 degrees"):
        make_twin(deck)


def test_mixed_lines_are_traced_from_their_anchors_whichever_way_they_are_listed(deck):
    mixed_moorings(deck)
    moorings = make_twin(deck).turbine.floater.moorings
    assert [[(s.type, s.length) for s in line.segments] for line in moorings.lines] == [
        [("main", 520), ("rope", 240), ("main", 60)],
        [("main", 720), ("wire", 110)],
        [("main", 850)],
    ]
    assert {name: kind.kind for name, kind in moorings.types.items()} == {
        "main": "chain",
        "rope": "rope",
        "wire": "wire",
    }
    assert (moorings.lines[0].segments[1].body.volume, moorings.lines[1].segments[0].body.mass) == (
        12,
        4e4,
    )
    channels = MoorDyn(Deck(deck).modules["MoorDyn"]).channels()
    named = "fairlead_1", "line_1_1", "line_1_2", "fairlead_2", "line_2_3", "anchor_2"
    assert [channels[name] for name in named] == [
        "FairTen3",
        "AnchTen3",
        "FairTen2",
        "AnchTen4",
        "L5N9T",
        "FairTen5",
    ]


CHAIN = "main 0.333 685 3.27e9 -1 0 2 0.82 0.4 0.27"
POINTS = ["1 Fixed -837 0 -200 0 0 0 0", "2 Free -100 0 -60 0 0 0 0"]
POINTS += [
    "3 Vessel -58 9 -14 0 0 0 0",
    "4 Vessel -58 -9 -14 0 0 0 0",
    "5 Fixed -58 9 -200 0 0 0 0",
]


@pytest.mark.parametrize(
    ("kind", "ends", "message"),
    [
        (CHAIN, ["1 2", "2 3", "2 4"], "a bridle"),
        (CHAIN, ["2 3"], "a loose end at point 2"),
        (CHAIN, ["1 3", "3 4"], "between two points of the hull"),
        (CHAIN, ["1 3", "1 5"], "leads to no fairlead"),
        (CHAIN, ["1 7"], "ends at 7, which is no point"),
        (CHAIN, ["5 3"], "is a tendon"),
        (CHAIN.replace("3.27e9", "2e8|5e8"), ["1 3"], "a viscoelastic line"),
        (CHAIN.replace("3.27e9", "curve.dat"), ["1 3"], "a table of its stiffness"),
        (CHAIN.replace("main", "mian"), ["1 3"], "of the type 'main'"),
        (CHAIN.replace("685", "-685"), ["1 3"], "positive diameter, mass and EA"),
        (CHAIN[:20], ["1 3"], "line 7: a row of the types needs 10 values"),
    ],
)
def test_moorings_that_cannot_be_modelled_are_refused_by_name(deck, kind, ends, message):
    set_moorings(deck, [kind], POINTS, [f"{i} main {at} 186 20 -" for i, at in enumerate(ends, 1)])
    with pytest.raises(InputError, match=message):
        make_twin(deck)


@pytest.mark.parametrize(
    ("part", "values", "message"),
    [
        (".fst", {"CompMooring": 1}, r"its moorings in MAP\+\+"),
        (".fst", {"CompMooring": 0}, "has no moorings"),
        (ELASTO, {"PtfmSwDOF": False}, r"holds its floater in some motions \(PtfmSwDOF\)"),
        (HYDRO, {"NBody": 3}, "several potential-flow bodies"),
        (HYDRO, {"PtfmRefxt": 12}, "in other axes"),
    ],
)
def test_a_floater_without_a_twin_is_pointed_to_openfast(deck, part, values, message):
    edit(deck, part, values)
    with pytest.raises(InputError, match=f"{message}.*kind: openfast"):
        make_twin(deck)


def test_a_hull_in_subdyn_is_refused_as_flexible(deck, real_data):
    text = next((real_data / "reference" / "iea15").glob("*pile/*SubDyn.dat")).read_text()
    deck.with_name("hull_SubDyn.dat").write_text(text)
    replace_text(deck, "SubDyn.dat", r"^\s*1(\s+NReact.*\n.*\n.*\n).*\n", r"0\1")
    edit(deck, ".fst", {"CompSub": 1, "SubFile": '"hull_SubDyn.dat"'})
    with pytest.raises(InputError, match="has a flexible hull"):
        make_twin(deck)


def test_what_moordyn_has_besides_is_listed_as_left_out(deck):
    replace_text(
        deck,
        MOORDYN,
        r"^0.001 +dtM",
        "0.3 mu_kA\nSEASTATE WaterKin\n1100 rho\nbed.txt depth\n0.001 dtM",
    )
    replace_text(deck, MOORDYN, r"-1.0 +0 ", "-1.0 5e4 ")
    left_out = " ".join(make_twin(deck).left_out)
    for words in ("friction", "waves' loads on the mooring", "bending", "density", "own depth"):
        assert words in left_out


def test_members_add_their_buoyancy_their_ballast_and_their_growth(deck):
    before = Hull.of(make_twin(deck).turbine)
    add_members(deck)
    replace_text(deck, HYDRO, r"^2(\s+NMGDepths.*\n.*\n.*\n).*\n.*\n", r"0\1")
    after = Hull.of(turbine := make_twin(deck).turbine)
    ballast = 1600 * np.pi * 5.95**2 * 28
    assert turbine.floater.mass == pytest.approx(1.7838e7 + ballast, rel=1e-6)
    at_surface = 4.5 - 2 * 30 / 38
    cone = np.pi / 3 * 30 * (4.5**2 + 4.5 * at_surface + at_surface**2)
    volume = cone + np.pi * 2.5**2 * np.linalg.norm([20, 10, 31]) * 22 / 31 + np.pi * 6**2 * 32
    assert after.load[2] - before.load[2] == pytest.approx(
        9.81 * (1025 * volume - ballast), rel=1e-4
    )


def test_a_variable_scales_the_deck_as_it_scales_the_twin(deck):
    add_members(deck)
    scales = {"drag": 1.5, "line_stiffness": 0.5}
    expected = scaled_turbine(make_twin(deck).turbine, scales).floater
    files = {name: Edits(file) for name, file in Deck(deck).modules.items()}
    for name, factor in scales.items():
        scale_floater(files, name, factor)
    for name in (HYDRO, MOORDYN):
        file_of(deck, name).write_text(files[name[:-4]].text(), "utf-8")
    found = make_twin(deck).turbine.floater
    assert found.moorings.types["main"].model_dump() == pytest.approx(
        expected.moorings.types["main"].model_dump()
    )
    assert found.quadratic_damping == expected.quadratic_damping
    for part, key in (("members", "drag_coefficient"), ("plates", "drag_area")):
        ours, theirs = (
            [getattr(each, key) for each in getattr(f, part)] for f in (found, expected)
        )
        assert ours == pytest.approx(theirs, rel=1e-4)


def test_a_tuned_pitch_loop_is_slower_than_the_floaters_pitch(deck):
    turbine = make_twin(deck, ControllerSettings(constant_power=False)).turbine
    quick = make_twin(deck, ControllerSettings(pitch_frequency=1.0)).turbine
    loop = np.sqrt(turbine.controller.schedule.integral[3] / quick.controller.schedule.integral[3])
    assert 0.1 < loop < floating_of(turbine).pitch_frequency
