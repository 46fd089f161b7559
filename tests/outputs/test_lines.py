"""Every line of a text output is a row, or is left out for a counted reason."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.outputs import read_output
from mudline.outputs.reading import open_output
from mudline.text import ledger
from tests.outputs.writers import bladed, out, sel

TIME = 0.1 * np.arange(1, 41)
LOAD = np.round(100 * np.sin(TIME), 1)
LINES = out(TIME, LOAD)
CLOSING = "This output file was closed on 02-Feb-2002 at 02:02:02."
STRAYS = ["", "  ", "# a comment", "Warning: small angle", "Mean 1.5", "40 steps were written"]


def opened(folder, lines, name="a.out"):
    (folder / name).write_text("\n".join(lines) + "\n")
    return open_output(folder / name)


@given(
    st.sampled_from(["a.out", "a.dat", "a.$01"]),
    st.lists(st.tuples(st.integers(0, 40), st.sampled_from(STRAYS)), max_size=6),
)
def test_the_counts_add_up_and_no_stray_line_changes_a_value(tmp_path_factory, name, strays):
    folder = tmp_path_factory.mktemp("lines")
    opened(folder, LINES)
    sel(folder / "a.sel", TIME, LOAD)
    bladed(folder / "a.%01", "Fx", 1e3 * LOAD[:, None], text=True)
    lines = (folder / name).read_text().splitlines()
    for rows_below, line in strays:
        lines.insert(len(lines) - rows_below, line)
    output = opened(folder, lines, name)
    assert (output.ledger.read, output.ledger.total) == (40, len(lines))
    assert list(output.series().channels.values())[-1] == pytest.approx(1e3 * LOAD)
    assert bool(output.notes) == any(line.strip()[:1].isalnum() for _, line in strays)


def test_a_module_ends_its_output_with_a_routine_line(tmp_path):
    output = opened(tmp_path, [*LINES[:4], "s\t([N])", *LINES[5:], "", CLOSING, ""])
    assert (output.ledger.read, output.notes, output.units) == (40, [], ["N"])


@pytest.mark.parametrize("name", ["a.out", "a.csv"])
def test_repeated_headers_and_a_footer_are_left_out_and_told(tmp_path, name):
    lines = [*LINES[:25], *LINES[3:5], *LINES[25:], "End of the run"]
    output = opened(tmp_path, lines, name)
    assert output.series().channels["Load"] == pytest.approx(1e3 * LOAD)
    assert [output.ledger.skipped[key] for key in (ledger.REPEATED, ledger.FOOTER)] == [2, 1]
    assert "repeated headers (from line 26)" in output.notes[0]
    assert "left out" in output.series().notes[0]


def test_a_later_block_has_its_own_units(tmp_path):
    lines = [*LINES[:25], *out(TIME[20:], 1e3 * LOAD[20:], unit="N")[3:]]
    assert opened(tmp_path, lines).series().channels["Load"] == pytest.approx(1e3 * LOAD)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([*LINES[:9], "0.5000", *LINES[10:]], "line 10 has 1 values in place of 2"),
        ([*LINES, "4.1000", "", CLOSING], "line 46 has 1 values"),
        ([*LINES, *LINES], "line 51: the time .* goes back from 4 to 0.1 s"),
        (LINES[:5], "no rows"),
    ],
)
def test_a_broken_output_is_refused_by_its_line(tmp_path, lines, cause):
    with pytest.raises(InputError, match=cause):
        opened(tmp_path, lines)


@pytest.mark.parametrize("name", ["a.out", "a.dat", "a.$01"])
@pytest.mark.parametrize("cut", [2, 5, 9])
def test_a_file_that_ends_inside_its_last_number_is_refused(tmp_path, name, cut):
    opened(tmp_path, LINES)
    sel(tmp_path / "a.sel", TIME, LOAD)
    bladed(tmp_path / "a.%01", "Fx", LOAD[:, None], text=True)
    text = (tmp_path / name).read_text()
    (tmp_path / name).write_text(text[:-1])
    assert len(read_output(tmp_path / name).time) == 40
    (tmp_path / name).write_text(text[:-cut])
    with pytest.raises(InputError, match="cut short"):
        read_output(tmp_path / name)


def test_rows_that_share_a_rounded_time_are_all_kept(tmp_path):
    output = opened(tmp_path, out(1e-4 * (np.arange(40) // 2), LOAD))
    series = output.series()
    assert series.channels["Load"] == pytest.approx(1e3 * LOAD)
    assert series.duration == pytest.approx(19e-4)
    assert "20 of its rows, first in line 7" in output.notes[0]


def test_a_blank_cell_between_spaces_is_refused_and_a_short_row_with_commas_is_told(tmp_path):
    lines = ["time a[N] b[N]", *(f"{i} {i % 3} 50" for i in range(20))]
    lines[8] = "7   50"
    with pytest.raises(InputError, match="line 9"):
        opened(tmp_path, lines, "a.txt")
    output = opened(tmp_path, [",".join(line.split()) for line in lines], "a.csv")
    assert "1 of its rows, first in line 9" in output.notes[-1]


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Time_[s],Load_[kN]", ["0", "0.5", "1"]),
        ("time_ms,Load [kN]", ["0", "500", "1000"]),
        ("Simulation time (ms),Load (kN)", ["0", "500", "1000"]),
        ("TIMESTAMP,Load [kN]", [f"2021-03-01 12:00:0{s}" for s in ("0", "0.5", "1")]),
        ("time,Load [kN]", [f"12:00:0{s}" for s in ("0", "0.5", "1")]),
    ],
)
def test_a_table_may_spell_its_time_in_many_ways(tmp_path, header, times):
    series = opened(tmp_path, [header, *(f"{time},2" for time in times)], "a.csv").series()
    assert (series.time.tolist(), series.channels["Load"][0]) == ([0, 0.5, 1], 2e3)


def test_a_duration_that_the_time_channel_contradicts_is_told(tmp_path):
    output = open_output(sel(tmp_path / "a.sel", TIME, LOAD, duration=600))
    assert output.time == pytest.approx(TIME)
    assert "states a duration of 600 s" in output.notes[0]
