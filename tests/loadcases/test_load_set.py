import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from mudline.errors import InputError
from mudline.loadcases import load_set
from mudline.loadcases.load_set import load_case_named, read_load_set

YEARS = 25
LIFE = YEARS * 365.25 * 24 * 3600


@pytest.fixture
def read(tmp_path):
    """Reads a table whose rows are parted by slashes with spaces. Files a to h exist."""
    for name in "abcdefgh":
        (tmp_path / f"{name}.outb").write_text(name)

    def read(text, years=YEARS, **options):
        (tmp_path / "runs.csv").write_text(text.replace(" / ", "\n") + "\n")
        return read_load_set(tmp_path / "runs.csv", years, **options)

    return read


def refusal(read, text, **options):
    with pytest.raises(InputError) as error:
        read(text, **options)
    return str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "file,probability / a.outb,0.25 / b.outb,0.75",
        "File name;Prob. [%] / a.outb;25,0 / b.outb;75,0",
        "file,probability_pct / a.outb,25 / b.outb,75",
        "file,weight / a.outb,25% / b.outb,75.0 %",
        "file,probability / -,% / a.outb,25 / b.outb,75",
        "file,hours / a.outb,2191.5 / b.outb,6574.5",
        "file,hours / a.outb,54787.5 / b.outb,164362.5",
        "file,hours [h/yr] / a.outb,2191.5 / b.outb,6574.5",
        "file,Occurrence (h/a) / a.outb,2191.5 / b.outb,6574.5",
        "lifetime hours\tpath / 54787.5\ta.outb / 164362.5\tb.outb",
        "file hours_per_year / a.outb 2191.5 / b.outb 6.5745e3",
    ],
)
def test_every_way_to_give_a_share_of_the_life_gives_the_same_seconds(read, text, tmp_path):
    found = read(text)
    assert [row.seconds for row in found.rows] == pytest.approx([LIFE / 4, 3 * LIFE / 4])
    assert [row.file for row in found.rows] == [tmp_path / "a.outb", tmp_path / "b.outb"]
    assert {(row.load_case, row.events) for row in found.rows} == {("production", 0)}
    assert not found.warnings


@pytest.mark.parametrize(
    ("header", "count", "is_said"),
    [
        ("events", 1000, True),
        ("events per year", 1000, False),
        ("events [1/yr]", 1000, False),
        ("Occurrences (p.a.)", 1000, False),
        ("events per life", 40, False),
        ("events [lifetime]", 40, False),
    ],
)
def test_events_are_per_year_unless_the_header_says_otherwise(read, header, count, is_said):
    found = read(f"file,hours,{header} / a.outb,8766,0 / b.outb,,40")
    rows = [(row.load_case, row.seconds, row.events) for row in found.rows]
    assert rows == [("production", pytest.approx(LIFE), 0), ("events", 0, count)]
    assert ["taken per year" in warning for warning in found.warnings] == [True] * is_said


def test_weights_are_never_rescaled(read):
    assert read("file,hours / a.outb,8760").rows[0].seconds == pytest.approx(8760 * 3600 * YEARS)
    rounded = read("file,probability / a.outb,0.5 / b.outb,0.493")
    assert rounded.rows[0].seconds == LIFE / 2
    assert "99.30%" in rounded.warnings[0]
    part = read("file,hours / a.outb,7889.4", covers=0.9)
    assert part.rows[0].seconds == pytest.approx(0.9 * LIFE)
    assert "90.00%" in part.warnings[0]
    assert read("file,events_per_life / a.outb,7", covers=0).rows[0].events == 7


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("file,probability / a.outb,40 / b.outb,60", "add up to 100.*in percent"),
        ("file,probability [%] / a.outb,0.4 / b.outb,0.6", "fractions"),
        ("file,probability / a.outb,.4 / b.outb,.4 / c.outb,.6 / d.outb,.6", "Each seed.*about 2"),
        ("file,hours / a.outb,100000 / b.outb,75320", "175,320.*those of 20 years"),
        ("file,probability / a.outb,0.4 / b.outb,0.52", "operating range.*covers: 0.92"),
        ("file,probability / a.outb,0.45 / b.outb,0.6", "105.00%.*counted twice"),
        ("file,hours_per_life / a.outb,8766", "seem to be per year"),
        ("file,probability,hours / a.outb,0.998, / b.outb,,20", "so few"),
        ("file,events / a.outb,3", "only events"),
        ("file,probability / a.outb,0", "every weight is zero"),
        ("file,hours,events [per 20 years] / a.outb,8766, / b.outb,,5", "not understood"),
        ("file,hours,events_per_year [life] / a.outb,8766, / b.outb,,5", "not understood"),
        ("file;hours;events / a.outb;8766; / b.outb;;1.000", "decimals or thousands"),
        ("file,probability,hours / a.outb,1,8766", "line 2: there are two weights"),
        ("file,probability,start,end / a.outb,1,600,100", "line 2: the end is not after"),
        ("file,wind / a.outb,4", "needs the column"),
        ("file,hours,wind / a.outb,8766,4 /  / file,events / b.outb,5", "line 5: this could be"),
        ("file,probability / C:\\runs\\a.outb,1", "Windows"),
        ("file,probability / A.OUTB,1", "Did you mean a.outb"),
    ],
)
def test_a_slip_is_named(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_one_error_lists_every_bad_line(read, tmp_path):
    (tmp_path / "link.outb").symlink_to("a.outb")
    (tmp_path / "sub").mkdir()
    for name in ("h.sel", "h.dat"):
        (tmp_path / name).write_text(name)
    rows = "a.outb,.1 / b.outb,-1 / c.outb, / d.outb,lots / x.outb,.1 / y.outb,.1 / link.outb,.1"
    message = refusal(read, f"file,probability / {rows} / sub\\..\\b.outb,.1 / h.sel,0 / h.dat,0")
    for part in (
        "line 3: the number under `probability` is negative",
        "line 4: there is no weight",
        "line 5: the cell under `probability` is no plain number",
        "lines 6, 7: the file does not exist",
        "line 8 repeats line 2",
        "line 9 repeats line 3",
        "line 11 repeats line 10",
    ):
        assert part in message


def test_the_checks_on_the_files_can_be_skipped(read, tmp_path):
    found = read("file,probability / runs\\x.outb,1", check_files=False)
    assert found.rows[0].file == tmp_path / "runs" / "x.outb"


def test_what_does_not_count_is_said(read):
    found = read("file,probability,TI / a.outb,1,3 / b.outb,0,4 / # c.outb,0.1,5 / Total,1,")
    assert len(found.rows) == 2
    said = " ".join(found.warnings)
    for part in ("line 3: the weight is zero", "not used: TI", "line 4: a run is left", "totals"):
        assert part in said


def test_load_cases_are_known_by_number_and_by_name():
    spellings = {
        "production": ["1.2", "DLC12", "dlc 1,2", "1.2E+00", "1.2a", "DLC_1_2 Power production"],
        "idling": ["dlc 6.4", "Parked"],
        "idling_after_fault": ["7.2", "Idling after fault"],
        "start_up": ["DLC3.1", "Start-up"],
        "shut_down": ["dlc41", "normal stop"],
        "emergency_stop": ["2.4", "E-stop"],
    }
    for name, texts in spellings.items():
        assert {load_case_named(text) for text in texts} == {name}
    for own in ("12", "1.3", "1.25", "DLC 1.2 with ice", "Transport"):
        assert load_case_named(own) == own
    assert load_case_named("12", is_dlc=True) == "production"


def test_conditions_are_read_in_their_units(read):
    header = "file,DLC,probability,Vhub [kt],Wind dir (rad),Hs [cm],Tp_s,wave_dir,yaw error,t_start"
    (row,) = read(f"{header},end [min] / a.outb,6.4,1,20,1,150,7,30,,100,10").rows
    found = row.wind_speed, row.wind_direction, row.hs, row.tp, row.wave_direction, row.start
    assert found == pytest.approx((10.28889, 57.29578, 1.5, 7, 30, 100))
    assert (row.load_case, row.yaw, row.end, row.line) == ("idling", None, 600, 2)


@pytest.mark.parametrize(
    ("header", "cells", "groups"),
    [
        ("wind,seed", "8,1 8.0,2 9,1 9,2", [0, 0, 1, 1]),
        ("no,TI,wave seed", "1,.1,5 2,.1,6 3,.2,7 4,.1,8", [0, 0, 1, 0]),
        ("case id,wind,dlc", "p,8,1.2 q,8,DLC12 r,8,6.4 s,9,1.2", [0, 0, 1, 2]),
        ("bin,yaw", "x,0 x,8 y,0 y,8", [0, 0, 1, 1]),
        ("dlc,seed,solver", "1.2,1,x 1.2,2,x 1.2,3,x 1.2,4,x", None),
    ],
)
def test_seeds_of_one_condition_share_a_group(read, header, cells, groups):
    rows = (f"{name}.outb,0.25,{row}" for name, row in zip("abcd", cells.split(), strict=True))
    found = read(" / ".join([f"file,probability,{header}", *rows]))
    assert [row.group for row in found.rows] == (groups or [0, 1, 2, 3])
    assert found.has_groups == bool(groups)
    assert not any("seed" in warning for warning in found.warnings)


def test_random_mixed_workbooks_give_the_weights_that_made_them(tmp_path):
    rng = np.random.default_rng(3)
    for _ in range(10):
        years, kinds = rng.uniform(5, 40), [0, 1, *rng.integers(0, 3, 20)]
        weights, are_events = rng.uniform(1, 2, len(kinds)), np.equal(kinds, 2)
        weights[~are_events] /= weights[~are_events].sum()
        factors = 100, 8766 * rng.choice([1, years]), 1
        book = openpyxl.Workbook()
        book.active.append(["Synthetic load set"])
        book.active.append(["file", "probability [%]", "hours", "events per year"])
        for i, (kind, weight) in enumerate(zip(kinds, weights, strict=True)):
            book.active.append([f"{i}.sel", *[None] * kind, weight * factors[kind]])
        book.save(tmp_path / "runs.xlsx")
        rows = read_load_set(tmp_path / "runs.xlsx", years, check_files=False).rows
        seconds = weights * ~are_events * years * 8766 * 3600
        assert [row.seconds for row in rows] == pytest.approx(seconds)
        assert [row.events for row in rows] == pytest.approx(weights * are_events * years)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(load_set, "MAX_RUNS", 1)
    assert "limit of 1" in refusal(read, "file,probability / a.outb,0.5 / b.outb,0.5")


def test_importing_the_reader_loads_no_large_library():
    code = f"import sys, {load_set.__name__}; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
