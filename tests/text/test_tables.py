"""Every line of a table is a row, or is left out for a counted reason."""

import tracemalloc

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.text import decoding
from mudline.text import ledger as reasons
from mudline.text.tables import read_table, read_tables

TITLES = [
    [],
    ["Synthetic rig", ""],
    ["place,depth,zone", "54.5,30,1", ""],
    ["# Synthetic", "Channels: 2", "Gain = 1.5"],
]
STRAYS = {
    reasons.BLANK: "",
    reasons.COMMENT: "# checked 1, 2, 3",
    reasons.TEXT: "Logger restarted on day 3 of the test",
    reasons.SUMMARY: "Mean{0}2.5{0}3.5",
}


def known(name):
    return name.lower() in ("time", "force", "speed")


@pytest.fixture
def saved(tmp_path):
    def saved(*lines, end="\n"):
        (tmp_path / "table.txt").write_text("\n".join(lines) + end)
        return tmp_path / "table.txt"

    return saved


def rows(start, stop, mark=","):
    return [mark.join([f"{i}", f"{i + 0.5}", f"{2 * i}.25"]) for i in range(start, stop)]


BLOCKS = st.lists(
    st.tuples(
        st.integers(4, 90), st.sampled_from(["N", "kN"]), st.sets(st.sampled_from(list(STRAYS)))
    ),
    min_size=1,
    max_size=5,
)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    BLOCKS,
    st.sampled_from(TITLES),
    st.sampled_from([",", ";", "\t", "  "]),
    st.booleans(),
    st.integers(0, 2),
    st.sampled_from([2**23, 2500]),
)
def test_the_counts_add_up_and_each_block_has_its_own_units(
    saved, monkeypatch, blocks, title, mark, units_below, footer, piece
):
    monkeypatch.setattr(decoding, "_BLOCK", piece)
    lines, forces, strays = [], [], dict.fromkeys(STRAYS, 0)
    for count, unit, extras in blocks:
        header = [["time [s]", f"force [{unit}]", "speed [m/s]"]]
        header = [["time", "force", "speed"], ["s", unit, "m/s"]] if units_below else header
        body = rows(len(forces), len(forces) + count, mark)
        body[2:2] = [STRAYS[reason].format(mark) for reason in extras]
        lines += [*title, *map(mark.join, header), *body]
        forces += [(len(forces) + i + 0.5) * (1e3 if unit == "kN" else 1) for i in range(count)]
        strays |= {reason: strays[reason] + 1 for reason in extras}
    lines += ["The test ended normally."] * footer

    table = read_table(saved(*lines), known)
    assert table.numbers(1) * (1e3 if blocks[0][1] == "kN" else 1) == pytest.approx(forces)
    assert [float(lines[i - 1].split(mark)[0]) for i in table.cells.index] == [*range(len(forces))]
    assert (table.ledger.total, table.ledger.read) == (len(lines), len(forces))
    expected = strays | {
        reasons.PREAMBLE: len(title),
        reasons.HEADER: 1 + units_below,
        reasons.REPEATED: (len(blocks) - 1) * (len(title) + 1 + units_below),
        reasons.FOOTER: footer,
    }
    assert table.ledger.skipped == {reason: n for reason, n in expected.items() if n}


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.sampled_from(["time,force,speed", "speed,time", "s,kN,m/s", *rows(0, 3)])
        | st.text('019,.; \t"#-Namtie', max_size=14),
        max_size=25,
    )
)
def test_the_counts_add_up_whatever_the_lines_hold(saved, lines):
    lines = ["time,force,speed", *rows(0, 4), *lines]
    try:
        tables = read_tables(saved(*lines), known)
    except InputError as error:
        counts = "table.txt" in str(error), True
    else:
        read = sum(len(table.cells) for table in tables)
        counts = tables[0].ledger.total == len(lines), tables[0].ledger.read == read
    assert counts == (True, True)


def test_files_joined_without_their_last_line_end_lose_no_row(saved):
    first, second = ("\n".join(["time,force,speed", *rows(i, i + 9)]) for i in (0, 9))
    table = read_table(saved(first + second), known)
    assert table.numbers(2).tolist() == [2 * i + 0.25 for i in range(18)]
    assert table.ledger.total == 19


def test_a_later_block_may_order_its_columns_otherwise(saved):
    table = read_table(saved("time,force,speed", *rows(0, 4), "speed,time,force", "9,4,7"), known)
    assert [table.numbers(i)[-1] for i in range(3)] == [4, 7, 9]


def test_a_row_of_units_alone_starts_a_block(saved):
    table = read_table(
        saved("time,force,speed", "s,kN,m/s", *rows(0, 4), "s,MN,m/s", "4,2,1"), known
    )
    assert table.numbers(1)[-2:].tolist() == [3.5, 2000]


def test_a_block_without_a_unit_is_not_taken_to_have_the_other_s(saved):
    table = read_table(saved("time,force [kN],a", *rows(0, 4), "time,force,a", "4,2,1"), known)
    with pytest.raises(InputError, match="line 6: 'force' is in no stated unit"):
        table.numbers(1)


def test_two_tables_that_could_both_be_meant_are_refused(saved):
    with pytest.raises(InputError, match="in lines 1 and 6"):
        read_table(saved("time,force,a", *rows(0, 4), "time,speed,b", *rows(0, 4)), known)


def test_rows_above_the_first_header_are_told(saved):
    table = read_table(saved(*rows(0, 70), "time,force,speed", *rows(70, 80)), known)
    assert "70 lines of numbers above the header" in table.ledger.notes("a")[0]


def test_a_table_without_a_header_is_refused(saved):
    with pytest.raises(InputError, match="has no header"):
        read_table(saved(*rows(0, 70)), known)


@pytest.mark.parametrize("below", [["m/s,m/s,N,N", "40,80,40,80"], ["40 m,80 m,40 m,80 m"]])
def test_a_row_of_heights_is_no_row_of_values(saved, below):
    table = read_table(saved("speed,speed,force,force", *below, "7,8,7,8", "7,9,1,2"), known)
    assert table.block.header.heights == [40, 80, 40, 80]
    assert table.numbers(1).tolist() == [8, 9]


@pytest.mark.parametrize(
    "header",
    [
        ["time   ratio   force", " [s]            [kN]"],
        ["%  time   ratio   force", "%  [s]    [ ]     [kN]", "%"],
    ],
)
def test_a_column_without_a_unit_does_not_shift_the_others(saved, header):
    assert read_table(saved(*header, *rows(0, 4, "   ")), known).units == ["s", None, "kN"]


def test_a_quoted_cell_may_have_line_breaks(saved):
    path = saved('time,"force', '[kN]",remark', '0,1,"first', 'and second"', "1,2,")
    table = read_table(path, known)
    assert (table.units[1], table.numbers(1).tolist(), table.ledger.total) == ("kN", [1, 2], 5)


def test_an_open_quote_swallows_no_rows(saved):
    with pytest.raises(InputError, match="line 2: a quote"):
        read_table(saved("time,force,remark", '0,1,"a', "1,2,b", '2,3,c"', "3,4,d"), known)


def test_a_blank_cell_between_spaces_is_refused_by_its_line(saved):
    table = read_table(saved("time force speed", "0 1 2", "1   3", "2 4 5"), known)
    with pytest.raises(InputError, match="line 3: there are fewer fields"):
        table.refuse_short_rows()


def test_one_row_with_thousands_of_commas_is_refused_in_little_memory(saved):
    path = saved("time,force,speed", *rows(0, 20_000), "1,2,3" + "," * 16_000)
    tracemalloc.start()
    with pytest.raises(InputError, match="line 20002: there are 16,003 fields"):
        read_table(path, known)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_each_sheet_of_a_workbook_is_read_or_counted(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "About"
    book.active.append(["Synthetic"])
    for title, unit in (("first", "kN"), ("second", "MN")):
        sheet = book.create_sheet(title)
        for row in (["time", f"force [{unit}]"], [len(title), 1.5]):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx", known)
    assert np.array_equal(table.numbers(1), [1.5, 1500])
    assert "1 line of the sheet 'About'" in table.ledger.notes("book.xlsx")[0]
