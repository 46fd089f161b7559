"""One synthetic scatter diagram, printed in many ways."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.config.site import SiteSettings
from mudline.site.columns.sheets import Findings
from mudline.site.scatter import read_scatter
from mudline.site.scatter.bins import bin_of
from mudline.site.scatter.blocks import find_blocks, rows_of

SEAS = {(0.5, 5): 0.3, (0.5, 7): 0.1, (1.5, 5): 0.15, (1.5, 7): 0.25, (1.5, 9): 0.1}
SEAS |= {(2.5, 7): 0.06, (2.5, 9): 0.04}
BODY = "0-1,30,10,0\n1-2,15,25,10\n2-3,0,6,4\n"
MIDDLES = "0.5,30,10,0\n1.5,15,25,10\n2.5,0,6,4\n"
LABELS = "4-6,6-8,8-10\n"
PLAIN = f"Hs\\Tp,{LABELS}{BODY}"
SUMMED = "0-1,30,10,0,40\n1-2,15,25,10,50\n2-3,0,6,4,10\n"
WAYS = {
    "slash": f"HS/TP,{LABELS}{BODY}",
    "units in the corner": f"Hs (m) / Tp (s),{LABELS}{BODY}",
    "whole names": f"Significant wave height [m] \\ Peak period [s],{LABELS}{BODY}",
    "arrows": f"Tp → / Hs ↓,{LABELS}{BODY}",
    "turned": "Tp/Hs,0-1,1-2,2-3\n4-6,30,15,0\n6-8,10,25,6\n8-10,0,10,4\n",
    "middles": f"Hs/Tp,5,7,9\n{MIDDLES}",
    "title above": f",Tp (s)\nHs (m),{LABELS}{BODY}",
    "titles above an empty corner": f'Hs (m),"Peak period, Tp (s)"\n,{LABELS}{BODY}',
    "title beside": f",,Tp (s)\n,,{LABELS}Hs (m),0-1,30,10,0\n,1-2,15,25,10\n,2-3,0,6,4\n",
    "title below": f"Hs (m),{LABELS}{BODY},,Tp (s)\n",
    "pivot table": f"tp,5,7,9\nhs,,,\n{MIDDLES}",
    "intervals": 'Hs/Tp,"(4, 6]","(6, 8]","(8, 10]"\n[0-1),30,10,0\n1<Hs≤2,15,25,10\n2 to 3 m,,6,4',
    "open ends": "Hs/Tp,<6,6-8,8-10\n<1,30,10,-\n1-2,15,25,10\n2-3,-,6,4\n>3,-,-,<0.01\n",
    "upper edges": "Hs/Tp,≤6,≤8,≤10\n<1,30,10,0\n<2,15,25,10\n<3,0,6,4\n",
    "bounds in two cells": ",Tp from,4,6,8\n,Tp to,6,8,10\nHs from,Hs to\n"
    + BODY.replace("-", ","),
    "margins in labels": "HS/TP,4-6 | 45%,6-8 | 41%,8-10 | 14%\n02.0-03.0 | 10%,0,6,4\n"
    "01.0-02.0 | 50%,15,25,10\n00.0-01.0 | 40%,30,10,0\n",
    "labelled totals": f"Hs/Tp,4-6,6-8,8-10,Total\n{SUMMED}Sum,45,41,14,100\nCum.,45,86,100\n",
    "totals without labels": f"Hs/Tp,{LABELS}{SUMMED},45,41,14,100\n",
    "totals first": "Hs/Tp,All,4-6,6-8,8-10\nAll,100,45,41,14\n0-1,40,30,10,0\n1-2,50,15,25,10\n"
    "2-3,10,0,6,4\n",
    "per mille": "Hs/Tp;4-6;6-8;8-10\n0-1;300,0 ‰;100;\n1-2;150;250;100\n2,0-3,0;;60;40\n",
    "notes": f"Table 7: all year\n\n{PLAIN}\nObservations,2920\n1 Synthetic data from 2020\n",
    "a place above": f"Name,Depth,Latitude,Longitude\nBay,deep,34.5,120.7\nHs/Tp,5,7,9\n{MIDDLES}",
    "totals in another language": f"{PLAIN}Gesamt,45,41,14\n",
    "aligned": "Hs \\ Tp  4 - 6  6 - 8  8 - 10\n-------\n0 - 1  30  10  -\n1 - 2  15  25  10\n"
    "2 - 3  -  6  4\n",
    "aligned with bare totals": "Hs/Tp 5 7 9\n0.5 30 10 0 40\n1.5 15 25 10 50\n2.5 0 6 4 10\n"
    "45 41 14 100\n",
    "markdown": "| Hs \\ Tp | 5 | 7 | 9 |\n|---|---|---|---|\n|0.5|30|10|0|\n|1.5|15|25|10|\n"
    "|2.5|0|6|4|\n",
    "two pages": f"Hs/Tp,{LABELS}0-1,30,10,0\nHs/Tp,{LABELS}1-2,15,25,10\n2-3,0,6,4\n",
    "too wide for a page": "Hs/Tp,4-6,6-8\n0-1,30,10\n1-2,15,25\n2-3,0,6\n\nHs/Tp,8-10\n1-2,10\n"
    "2-3,4\n",
    "months and the year": f"January\nHs/Tp,{LABELS}0-1,1,2,3\n\nAnnual\n{PLAIN}",
    "listed": "Hs,Tp,Occurrence (%)\n"
    + "".join(f"{h},{t},{100 * p:g}\n" for (h, t), p in SEAS.items()),
    "listed bounds": "Hs min (m),Hs max (m),Tp_from,Tp_to,hours,probability\n"
    + "".join(f"{h - 0.5},{h + 0.5},{t - 1},{t + 1},{8766 * p},{p}\n" for (h, t), p in SEAS.items())
    + ",,,,8766,1\n",
}
CALM, ROUGH = "0-1,30,10\n1-2,0,20\n", "0-1,0,4\n1-2,12,24\n"
HEAD = "Hs/Tp,4-6,6-8\n"
BY_WIND = {(5, 0.5, 5): 0.3, (5, 0.5, 7): 0.1, (5, 1.5, 7): 0.2}
BY_WIND |= {(15, 0.5, 7): 0.04, (15, 1.5, 5): 0.12, (15, 1.5, 7): 0.24}
STACKS = {
    "captions": f"Wind speed: 4-6 m/s\n{HEAD}{CALM}\nWind speed: 14-16 m/s\n{HEAD}{ROUGH}",
    "symbols": f"Table 1: Vw = 5 m/s\n{HEAD}{CALM}Table 2: Vw = 15 m/s\n{HEAD}{ROUGH}",
    "inequalities": f"4 < U <= 6 m/s\n{HEAD}{CALM}14 < U <= 16 m/s\n{HEAD}{ROUGH}",
    "cells": f"Wind speed (m/s),4,6\n{HEAD}{CALM}Wind speed (m/s),14,16\n{HEAD}{ROUGH}",
    "with their sum": f"All wind speeds\n{HEAD}0-1,30,14\n1-2,12,44\nWind speed 5 m/s\n{HEAD}{CALM}"
    f"Wind speed 15 m/s\n{HEAD}{ROUGH}",
    "each a whole": f"Wind speed 5 m/s (60%)\n{HEAD}0-1,50,16.667\n1-2,0,33.333\n"
    f"Wind speed 15 m/s; probability: 0.4\n{HEAD}0-1,0,10\n1-2,30,60\n",
    "a column of winds": f"Wind speed (m/s),{HEAD}4-6,0-1,30,10\n,1-2,0,20\n14-16,0-1,0,4\n"
    ",1-2,12,24\n",
}


@pytest.fixture
def read(tmp_path):
    def read(content, keys=("hs", "tp"), **stated):
        path, findings = tmp_path / "scatter", Findings()
        path.write_text(content, encoding="utf-8") if isinstance(content, str) else content(path)
        site = SiteSettings(scatter=str(path), wind_height=90, **stated)
        record, weights = read_scatter(site, 90, findings)
        assert not findings.questions
        conditions = map(tuple, record.values[list(keys)].to_numpy().round(6).tolist())
        return dict(zip(conditions, weights, strict=True)), " ".join(findings.notes), record

    return read


@pytest.mark.parametrize("way", WAYS)
def test_a_diagram_reads_the_same_however_it_is_printed(read, way):
    shares, notes, _ = read(WAYS[way])
    assert shares == pytest.approx(SEAS)
    assert "add up to" not in notes


@pytest.mark.parametrize("way", STACKS)
def test_one_matrix_for_each_wind_speed_keeps_their_dependence(read, way):
    assert read(STACKS[way], ("wind_speed", "hs", "tp"))[0] == pytest.approx(BY_WIND, abs=1e-5)


def test_a_workbook_may_have_a_sheet_for_each_sector(read):
    def save(path):
        with path.open("wb") as stream, pd.ExcelWriter(stream, engine="openpyxl") as book:
            for name, rows in (("Sector 345-15", CALM), ("Sector 15-45", ROUGH)):
                cells = pd.DataFrame([line.split(",") for line in (HEAD + rows).splitlines()])
                cells.to_excel(book, sheet_name=name, header=False, index=False, startcol=1)

    shares = read(save, ("wave_direction", "hs", "tp"))[0]
    assert shares == pytest.approx({(3 * (u - 5), h, t): p for (u, h, t), p in BY_WIND.items()})


def test_points_of_the_compass_need_no_title(read):
    shares = read("Hs (m),Tp (s),N,E,SW\n1,5,10,20,0\n2,7,0,30,40\n", ("hs", "wave_direction"))[0]
    assert shares == pytest.approx({(1, 0): 0.1, (1, 90): 0.2, (2, 90): 0.3, (2, 225): 0.4})


def test_the_config_names_an_axis_that_is_not_known(read):
    columns = {"hs": "Höhe", "tp": "Periode"}
    assert read(f"Höhe/Periode,{LABELS}{BODY}", columns=columns)[0] == pytest.approx(SEAS)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (f"{PLAIN}Total,45,51,14\n", "column 6-8 is given as 51, but its cells add up to 41"),
        (WAYS["margins in labels"].replace("50%", "60%"), "row 01.0-02.0 is given as 60"),
        (WAYS["totals without labels"], "Column 5 of scatter has no label"),
        (WAYS["notes"], "2 lines of a footer (from line 8)"),
        (WAYS["months and the year"], "1 line of another table (line 3)"),
        (WAYS["middles"], "taken as the middle"),
        (
            PLAIN.replace("2-3,0,6", ">2,0,0"),
            "4.26% of the time and no upper end. It is taken as 2.5",
        ),
        (PLAIN.replace("30", "0.5"), "add up to 70.5"),
        (WAYS["listed"] + ",,90\n", "states a total of 90"),
    ],
)
def test_what_is_left_out_or_disagrees_is_told(read, text, told):
    assert told in read(text)[1]


def test_other_columns_are_unused(read):
    matrix = "Hs/Tp,4-6,6-8,Mean Tp\n0-1,30,10,5.5\n1-2,0,60,7\n"
    assert read(matrix)[2].unused == ["Mean Tp"]
    assert read("Case,Hs,Tp,gamma,p\nA,1,6,2,1\n")[2].unused == ["Case", "gamma"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f",{LABELS}{BODY}", "line 1: the matrix does not say what its rows"),
        (PLAIN.replace("1-2", "01-Feb"), "line 3: '01-Feb' is no bin"),
        (PLAIN.replace("0-1,30,10,0", "calm,30,10,5"), "line 2: 'calm' is no bin"),
        (PLAIN.replace("1-2", ""), "line 3: the row has no label"),
        (PLAIN.replace("4-6", "04-Jun"), "column 2 has numbers, but no bin"),
        ("wind_speed,hs,tp\n0,1,6\n5,2,7\n", "needs one column named probability"),
        (PLAIN.replace("25", "x"), "line 3: 'x' is no probability"),
        (PLAIN.replace(",8-10", ""), "column 4 has numbers"),
        (PLAIN.replace("2-3", ">2"), "no upper end"),
        (PLAIN.replace("2-3", "1-2"), "line 4: this repeats conditions"),
        (PLAIN.replace("2-3", "50-60"), "line 4: a condition has no valid hs"),
        (f"Winter\n{PLAIN}Summer\n{PLAIN}", "give each a caption"),
        (f"U = 5 m/s\n{PLAIN}U = 7 m/s\n{PLAIN}", "how often each occurs"),
        ("Hs/Tp 5 7 9\n0.5 30 10 1\n1.5 25 10\n", "line 3: there are fewer than 3 cells"),
        ("Hs/Tp,5,7\n<1,30,10\n<2,45,35\n<3,50,50\n", "running totals"),
        ("Hs/Tp,5,7,,Hs/Tp,5,7\n1,3,4,,1,8,9\n2,5,6,,2,1,1\n", "below the first"),
    ],
)
def test_a_doubtful_diagram_is_refused_with_its_line(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("label", ["Hs", "1-2-3", "2 apples", "1,2,3", "", "12:30"])
def test_other_text_is_no_bin(label):
    assert bin_of(label) is None


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(2, 6),
    st.integers(2, 6),
    st.integers(0, 999),
    st.sampled_from(",;\t "),
    st.sampled_from([None, "Sum", ""]),
)
def test_margins_never_change_the_conditions(read, height, width, seed, separator, label):
    cells = np.random.default_rng(seed).integers(1, 500, (height, width))
    rows = [["Hs/Tp", *range(5, 5 + width)], *([i + 0.5, *row] for i, row in enumerate(cells))]
    if label is not None:
        rows = [[*row, total] for row, total in zip(rows, [label, *cells.sum(1)], strict=True)]
        rows.append([label, *cells.sum(0), cells.sum()])
    shares, notes, _ = read("\n".join(separator.join(map(str, row)) for row in rows))
    assert shares == pytest.approx(
        {(i + 0.5, j + 5): count / cells.sum() for (i, j), count in np.ndenumerate(cells)}
    )
    assert "is given as" not in notes


LINES = st.sampled_from(
    sorted({line for text in (WAYS | STACKS).values() for line in text.split("\n")})
)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(LINES, max_size=8), st.integers(0, 4))
def test_any_lines_are_all_counted_and_give_conditions_or_a_clear_error(tmp_path, others, place):
    lines = PLAIN.splitlines()
    lines[place:place] = others
    assert find_blocks(rows_of(lines, ","))[1].total == len(lines)
    (path := tmp_path / "scatter").write_text("\n".join(lines), encoding="utf-8")
    with suppress(InputError):
        record, weights = read_scatter(SiteSettings(scatter=str(path)), 90, Findings())
        assert weights.sum() == pytest.approx(1)
        assert np.isfinite(record.values.to_numpy()).all()
