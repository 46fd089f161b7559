"""The table of a deck's keys: that it is whole and sound, and how a deck is held against it."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import Edits, InputFile, plain
from mudline.simulators.openfast.keys import page
from mudline.simulators.openfast.keys.checks import CHECKS, Use
from mudline.simulators.openfast.keys.conditions import Clause
from mudline.simulators.openfast.keys.files import labels_in
from mudline.simulators.openfast.keys.review import Review
from mudline.simulators.openfast.keys.table import rows
from mudline.simulators.openfast.scope import left_out_of, left_out_of_rosco
from tests.simulators.decks import DECKS, copy_deck, edit, file_of, replace_text
from tests.studies import ROOT


def test_the_page_of_keys_is_up_to_date():
    assert (ROOT / "docs" / page.NAME).read_text("utf-8") == page.page(), "run `make docs`"


def test_every_key_has_one_row_and_every_condition_names_what_exists():
    names = Counter((row.kind, plain(name)) for row in rows() for name in row.names)
    assert [name for name, count in names.items() if count > 1] == []
    used = set()
    rules = [(row, rule) for row in rows() for rule in (*row.run, *row.twin)]
    for row, rule in rules:
        assert bool(rule.effect) == (rule.action == "mend"), row
        assert bool(rule.remedy) == (rule.action in ("warn", "refuse")), row
        assert rule.action != "with" or plain(rule.text) in {key for _, key in names}, row
        named = list(rule.also)
        for clause in Clause.all_of(rule.condition):
            used.add(clause.test)
            words = clause.key, clause.operand.lstrip("-")
            named += [word for word in words if word.lower() != word]
        for kind, _, key in (name.rpartition(".") for name in named):
            assert (kind or row.kind, plain(key)) in names, row
    assert set(CHECKS) <= used


@pytest.mark.parametrize("name", DECKS)
def test_no_key_of_a_reference_deck_is_missing(real_data, name):
    use = Use(Deck(real_data / "reference" / DECKS[name]))
    assert Review(use).unknown() == {}
    # That would also hold if no label were found. Here a label is any word before a description.
    described = re.compile(r"^\s*[^\s!=-][^!]*?\s!?\s*([A-Za-z]\w*(?:\(\d\))?)\s+[-–!]\s")
    count = 0
    for kind in {row.kind for row in rows()}:
        for file in use.files[kind]:
            lines = (line for line in file.raw[2:] if not line.lstrip().startswith("END"))
            matches = filter(None, map(described.match, lines))
            labels = {match[1] for match in matches if file.has(match[1])}
            assert labels <= set(labels_in(file, kind)), file.path
            count += len(labels)
    assert count > 600


@pytest.mark.parametrize(
    ("part", "before", "line", "label"),
    [
        ("SeaState.dat", "WaveHs", "2  WaveBreak  - A later release's", "WaveBreak"),
        ("ServoDyn.dat", "TPCOn", "True  GridLoss", "GridLoss"),
        ("MoorDyn.dat", "kbot", "3 newOption", "newOption"),
        ("DISCON.IN", "SU_Mode", "1   ! Ramp_Mode - A later release's", "Ramp_Mode"),
        ("ElastoDyn_tower.dat", "AdjTwMa", "1.0, 2.0  AdjTwDmp(1) - Its factor", "AdjTwDmp(1)"),
        ("AeroDyn15.dat", "TwrAero", "icing.dat  IceShapes - Its file", "IceShapes"),
    ],
)
def test_a_key_that_the_table_lacks_is_reported(real_data, tmp_path, part, before, line, label):
    main = copy_deck(real_data, "floater", tmp_path)
    replace_text(main, part, rf"^(?=.*\s{before}\s)", line + "\n")
    assert f"{label} in {file_of(main, part).name}." in Review(Use(Deck(main))).warnings()[-1]


def test_a_label_before_its_value_is_not_passed_over(real_data, tmp_path):
    main = copy_deck(real_data, "oc3", tmp_path)
    replace_text(main, "ServoDyn.dat", r"^9999.9\s+TimGenOf", "TimGenOf 300")
    assert list(Review(Use(Deck(main))).unknown()) == ["TimGenOf"]


@given(
    label=st.sampled_from(["BlPitch(2)", "BlPitch2", "BLPITCH(2)", "blpitch[2]", "BlPitch(2)-"]),
    gap=st.sampled_from([" ", "\t", "      ", "   ! "]),
    value=st.floats(-90, 90).map(lambda value: round(value, 4)),
)
def test_a_label_is_found_and_set_however_it_is_spelt(tmp_path_factory, label, gap, value):
    path = tmp_path_factory.getbasetemp() / "labels.dat"
    path.write_text(f"--- File\nTitle\n1 BlPitch(1) - One\n100{gap}{label} Two\n")
    edits = Edits(InputFile(path))
    edits.set(**{"BlPitch(2)": value})
    first, second = edits.text().splitlines()[2:]
    assert (first, second.split()[1:]) == ("1 BlPitch(1) - One", [*gap.split(), label, "Two"])
    assert float(second.split()[0]) == value


@pytest.mark.parametrize(
    ("name", "part", "values"),
    [
        ("oc3", ".fst", {"MSL2SWL": 1.5}),
        ("oc3", "SeaState.dat", {"MSL2SWL": -1}),
        ("oc3", "SeaState.dat", {"WvHiCOff": 6}),
        ("oc3", "SubDyn.dat", {"Nmodes": 4, "JDampings": 2}),
        ("oc3", "ElastoDyn.dat", {"PtfmPIner": 1e7}),
        ("oc3", "ElastoDyn.dat", {"PreCone(3)": -3, "TipMass(2)": 50}),
        ("oc3", "ElastoDyn.dat", {"BldFile(2)": '"other.dat"'}),
        ("oc3", "AeroDyn.dat", {"Skew_Mod": -1, "SectAvg": True}),
        ("oc3", "AeroDyn.dat", {"DBEMT_Mod": -1, "UA_Mod": 6, "TwrPotent": 2}),
        ("oc3", "ServoDyn.dat", {"PCMode": 0, "BPCutoff": 1}),
        ("oc3", "soil_springs.dat", {"Kyy": 1e9, "Kytx": 1e9, "Kxy": 1e5}),
        ("pile", "DISCON.IN", {"PC_MinRat": -0.01, "CC_Mode": 1, "WE_Mode": 1}),
    ],
)
def test_the_twin_lists_what_it_leaves_out_and_only_then(real_data, tmp_path, name, part, values):
    def listed():
        if part == "DISCON.IN":
            return " ".join(left_out_of_rosco(InputFile(file_of(main, part))))
        return " ".join(left_out_of(Deck(main)))

    main = copy_deck(real_data, name, tmp_path)
    assert [key for key in values if key in listed()] == []
    edit(main, part, values)
    left_out = {
        key for row in rows() for key in row.names if any(r.action == "without" for r in row.twin)
    }
    assert {key for key in values if key in listed()} == values.keys() & left_out


@pytest.mark.parametrize(
    ("density", "is_listed"), [("DEFAULT", False), (1027, False), (1900, True)]
)
def test_the_twin_lists_a_filling_that_is_not_water(real_data, tmp_path, density, is_listed):
    main = copy_deck(real_data, "oc3", tmp_path)
    replace_text(
        main, "HydroDyn.dat", r"^0(\s+NFillGroups.*\n.*\n.*\n)", rf"1\g<1>1 1 0 {density}\n"
    )
    assert ("FillDens" in " ".join(left_out_of(Deck(main)))) == is_listed


def test_the_seas_own_water_level_overrides_the_main_files(real_data, tmp_path):
    main = copy_deck(real_data, "oc3", tmp_path)
    edit(main, ".fst", {"MSL2SWL": 2})
    edit(main, "SeaState.dat", {"MSL2SWL": 0})
    assert "MSL2SWL" not in " ".join(left_out_of(Deck(main)))
