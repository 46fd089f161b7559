import re

import pytest

from mudline import InputError
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.twin import make_twin

IEA = "iea15/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile"
HEADING = r"^ *(\w*(ID|Dpth|Fract)|SimplCd|FillNumM|TwrElev|BlSpn) +[A-Za-z].*\n.*\(.*\n"


@pytest.mark.parametrize("new", ["one two\nthree\n", "! no heading\n! no units\n"])
@pytest.mark.parametrize("deck", [f"{IEA}.fst", "oc3/oc3.fst", "onshore35/NREL-5MW.fst"])
def test_tables_are_read_by_position_whatever_their_headings(decks, deck, new):
    before, outline, changed = make_twin(decks / deck), Deck(decks / deck).outline(None), 0
    for path in Deck(decks / deck).files:
        text, count = re.subn(HEADING, new, path.read_text(), flags=re.MULTILINE)
        path.write_text(text)
        changed += count
    assert changed >= 4
    assert make_twin(decks / deck).turbine == before.turbine
    assert Deck(decks / deck).outline(None).sections == outline.sections


def test_a_blade_is_read_by_its_headings_where_it_has_them(decks):
    before = make_twin(decks / f"{IEA}.fst").turbine
    path = decks / "iea15/IEA-15-240-RWT/IEA-15-240-RWT_AeroDyn15_blade.dat"
    lines = path.read_text().splitlines()
    lines[4:] = [" ".join(line.split()[6::-1]) for line in lines[4:]]
    path.write_text("\n".join(lines))
    assert make_twin(decks / f"{IEA}.fst").turbine == before


def test_a_blade_without_its_angles_of_pre_bend_gets_them_from_its_offsets(decks):
    given = make_twin(decks / f"{IEA}.fst").turbine.blade_shape.downwind_lean
    path = decks / "iea15/IEA-15-240-RWT/IEA-15-240-RWT_AeroDyn15_blade.dat"
    lines = path.read_text().splitlines()
    lines[4:] = [" ".join(line.split()[:3] + line.split()[4:]) for line in lines[4:]]
    path.write_text("\n".join(lines))
    assert min(given) < -5
    derived = make_twin(decks / f"{IEA}.fst").turbine.blade_shape.downwind_lean
    assert derived == pytest.approx(given, abs=0.15)


def test_a_table_that_lacks_a_row_is_refused(decks):
    path = decks / f"{IEA}_SubDyn.dat"
    path.write_text(re.sub(r"19( +NJoints)", r"20\1", path.read_text()))
    with pytest.raises(InputError, match="SubDyn joints has 19 of its 20 rows"):
        make_twin(decks / f"{IEA}.fst")


def test_a_word_in_a_row_is_not_taken_for_the_next_tables_count(decks):
    path, before = decks / f"{IEA}_SubDyn.dat", make_twin(decks / f"{IEA}.fst").turbine
    text, count = re.subn(r'(?m)1 +""$', '1 "none"', path.read_text())
    path.write_text(text)
    assert (count, make_twin(decks / f"{IEA}.fst").turbine) == (1, before)


def test_the_22_mw_deck_has_its_pile(real_data):
    (path,) = (real_data / "reference" / "iea22").glob("*/*.fst")
    assert Deck(path).outline(None).sections["mudline"] == pytest.approx((10, 0.08988), abs=1e-5)
