import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.outputs import read_output
from mudline.outputs.waves import read_sea
from mudline.waves import water_kinematics

PLAIN = "time [s],tension [kN]\n0,1.5\n0.5,-2.25\n1,1200\n"


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", ";").replace(".", ",").encode(),
        PLAIN.replace(",", "   ").encode(),
        ("Results of run 12, by time\n\n" + PLAIN.replace("\n", ",\n\n")).encode(),
        b"Time,tension\n(s),(MN)\n0,1.5D-3\n0.5,-2.25e-3\n1,1.2\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "out.csv").write_bytes(data)
    series = read_output(tmp_path / "out.csv")
    assert series.time.tolist() == [0, 0.5, 1]
    assert series.channels["tension"] == pytest.approx([1500, -2250, 1.2e6])
    assert series.units == {"tension": "N"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("0.5,", "0,"), "line 3: the time"),
        (PLAIN.replace("1200", "1,200"), "line 4: there are more fields"),
        (PLAIN.replace("1200", '"1,200"'), "line 4: the comma"),
        (PLAIN.replace("time", "clock"), "no column 'time'"),
        ("", "no rows"),
    ],
)
def test_a_doubtful_table_names_its_fault(tmp_path, text, cause):
    (tmp_path / "out.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_output(tmp_path / "out.csv")


@given(
    st.integers(0, len(PLAIN)),
    st.integers(0, 9),
    st.binary(max_size=4) | st.text(',;"\n\t #-e.', max_size=4).map(str.encode),
)
def test_a_garbled_table_gives_a_result_or_a_clear_error(tmp_path_factory, start, length, noise):
    path = tmp_path_factory.getbasetemp() / "garbled.csv"
    path.write_bytes(PLAIN.encode()[:start] + noise + PLAIN.encode()[start + length :])
    try:
        outcome = bool((np.diff(read_output(path).time) > 0).all())
    except InputError as error:
        outcome = len(str(error)) > 20
    assert outcome


def test_a_wave_record_that_does_not_repeat_gives_no_ringing(tmp_path):
    time = np.arange(1001) * 0.1
    np.savetxt(
        tmp_path / "w.csv",
        np.c_[time, np.cos(0.8 * time)],
        delimiter=",",
        header="time,elevation",
        comments="",
    )
    sea = read_sea(tmp_path / "w.csv", 100)
    elevation, *_ = water_kinematics(
        sea, np.zeros(1), depth=20, gravity=9.81, samples=len(sea.elevation)
    )
    assert elevation[:1001] == pytest.approx(np.cos(0.8 * time), abs=0.05)
    with pytest.raises(InputError, match="ends at 100 s"):
        read_sea(tmp_path / "w.csv", 200)


@pytest.mark.parametrize(("style", "cut"), [(".3f", 6), (".4e", 3)])
def test_a_table_that_ends_inside_a_number_is_refused(tmp_path, style, cut):
    text = "time,a [N]\n" + "\n".join(f"{i},{5100 + i:{style}}" for i in range(30))
    (tmp_path / "out.csv").write_text(text)
    assert read_output(tmp_path / "out.csv").channels["a"][-1] == 5129
    (tmp_path / "out.csv").write_text(text[:-cut])
    with pytest.raises(InputError, match="cut short in line 31"):
        read_output(tmp_path / "out.csv")
