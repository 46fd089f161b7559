"""BHawC, Bladed's projects, SIMA, mudline's own files, and those that are not read."""

import gzip
import re

import h5py
import numpy as np
import pytest
import xarray as xr
import yaml

from mudline import InputError
from mudline.outputs import Series, read_output
from mudline.outputs.reading import open_output
from mudline.store.files import write_hdf5, write_netcdf
from mudline.store.series import write_series
from tests.outputs.writers import bladed, outb, sel

TIME = 0.1 * np.arange(30)
LOAD = np.sin(TIME)
TOWER = LOAD[:, None, None] * np.arange(1, 7).reshape(2, 3)
POINTER = b"version https://git-lfs.github.com/spec/v1\n"


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Channel   Variable description   Label        Unit",
            "   1  Time                       t            [s]",
            "   2  Moment   of a pile         My  node 1   [kNm]",
        ],
        ["Channel\tDescriptions\tLabels\tUnits", "1\tTime\tt\t[s]", "2\tA\tMy node 1 \t[kNm] "],
    ],
)
def test_bhawc_is_read_by_number_or_label_with_its_own_times(tmp_path, lines):
    head = ["BHawC, synthetic", "Scans  Channels  Time [sec]  Convention", " 30  2  002.900", ""]
    (tmp_path / "a.sel").write_text("\n".join([*head, *lines, "+====+"]))
    np.savetxt(tmp_path / "a.DAT", np.c_[TIME, LOAD])
    for wanted in ("2", "my node 1"):
        series = read_output(tmp_path / "a.sel", [wanted])
        assert series.channels["My node 1 #2"] == pytest.approx(1e3 * LOAD)
        assert series.time == pytest.approx(TIME)


@pytest.mark.parametrize(
    ("names", "stations", "channel"),
    [
        ("MXT\nMYT MZT", "AXIVAL\t-15\n15", "MYT, at 15 m"),
        ("'Tower Mx' \n'Tower\nMy' MZT", "AXITICK\t'End 1'\nTOP", "Tower My, at TOP"),
        ("MXT\n  STEP\nMIN", "AXITICK\t'End 1'\n 'End 2'", "STEP, at End 2"),
    ],
)
def test_a_bladed_header_may_wrap_anywhere(tmp_path, names, stations, channel):
    series = read_output(bladed(tmp_path / "a.%25", names, TOWER, stations=stations))
    assert series.channels[channel] == pytest.approx(5 * LOAD)
    assert series.time == pytest.approx(TIME)


@pytest.fixture
def project(tmp_path):
    bladed(tmp_path / "a[1].%25", "MXT MYT MZT", TOWER, "Tower", "AXIVAL\t0 80")
    bladed(tmp_path / "a[1].%69", "MXT Pile", TOWER[::2, 0, :2], "Foundation", step=0.2)
    bladed(tmp_path / "a[1].%37", "Size", np.ones((5, 1)), "Steps", axis="Step number")
    bladed(tmp_path / "a[1]0.%70", "Stranger", np.ones((5, 1)))
    (tmp_path / "a[1].$PJ").write_text('<?xml version="1.0"?>\n<BladedProject/>')
    return tmp_path / "a[1].$PJ"


def test_a_bladed_project_stands_for_its_groups(project):
    assert read_output(project, ["MYT, at 80 m"]).channels["MYT, at 80 m"] == pytest.approx(
        5 * LOAD
    )
    assert read_output(project, ["Foundation/MXT"]).time == pytest.approx(TIME[::2])
    assert len(read_output(project).channels) == 6
    assert list(open_output(project).series(needed=["-pile"]).channels) == [
        "Foundation/MXT",
        "Pile",
    ]


@pytest.mark.parametrize(
    ("channels", "cause"),
    [
        (["MXT"], "ambiguous"),
        (["Size"], "no time series: .* 'Step number'"),
        (["Stranger"], "no channel"),
        (["Pile", "MZT, at 0 m"], "different times"),
    ],
)
def test_a_bladed_project_says_why_it_gives_no_channel(project, channels, cause):
    with pytest.raises(InputError, match=cause):
        read_output(project, channels)


def test_a_bladed_project_points_to_the_groups_that_it_lacks(project):
    project.with_suffix(".$69").unlink()
    with pytest.raises(InputError, match=r"no channel 'Pile'.* needs a\[1\].\$69"):
        read_output(project, ["Pile"])
    with pytest.raises(InputError, match=r"no results.*\.%NN"):
        read_output(project.rename(project.with_stem("b")))


@pytest.fixture
def sima(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        for name, values, x, y, steps in [
            ("Run/Line/element_1/Axial force", LOAD, "s", "kN", (5.0, 0.1)),
            ("Run/Line/element_2/Axial force", 2 * LOAD, "s", "kN", (5.0, 0.1)),
            ("Run/Body/Moment, end 1", LOAD[::3], "s", "N*m", (0.0, 0.3)),
            ("Run/Body/Uneven", [TIME**2, LOAD], "s", "m", ()),
            ("Run/Body/Spectrum", LOAD, "rad/s", "m^2*s", (0.0, 0.1)),
            ("Run/Line/Envelope", [TIME, LOAD], "m", "N", ()),
        ]:
            file[name] = values
            file[name].attrs.update(xunit=np.array([x], "S"), yunit=np.array([y], "S"))
            file[name].attrs.update(zip(("start", "delta"), np.c_[list(steps)], strict=False))
    return tmp_path / "a.h5"


def test_a_sima_signal_is_found_by_the_end_of_its_path_and_has_its_own_times(sima):
    series = read_output(sima, ["element_2\\axial force"])
    assert series.channels["Run/Line/element_2/Axial force"] == pytest.approx(2e3 * LOAD)
    assert series.time == pytest.approx(5 + TIME)
    assert read_output(sima, ["Moment, end 1"]).duration == pytest.approx(2.7)
    assert read_output(sima, ["Uneven"]).time == pytest.approx(TIME**2)
    for name in ("Spectrum", "Envelope"):
        with pytest.raises(InputError, match="no time series"):
            read_output(sima, [name])


@pytest.mark.parametrize("wanted", ["Axial force", "Axial", "Unevn", "zzz"])
def test_every_name_that_a_message_offers_can_be_pasted_into_a_config(sima, wanted):
    with pytest.raises(InputError) as refusal:
        read_output(sima, [wanted])
    _, *offers = re.findall(r"'[^']*'", str(refusal.value))
    assert offers
    for offer in offers:
        name = yaml.safe_load(f"{{load: {offer}}}")["load"]
        assert list(read_output(sima, [name]).channels) == [name]


def test_what_mudline_writes_it_reads(tmp_path):
    series = Series(TIME, {"my": LOAD, "pitch": -LOAD}, {"my": "N m", "pitch": "deg"})
    write_netcdf(tmp_path / "single", series.to_xarray())
    for name, runs in (("one.h5", ["a"]), ("two.h5", ["a", "b"]), ("none.h5", [])):
        with write_hdf5(tmp_path / name) as file:
            for run in runs:
                write_series(file, run, series.after(run == "b"))
    for name in ("single", "one.h5"):
        read = read_output(tmp_path / name)
        assert (read.units, read.channels["my"].tolist()) == (series.units, LOAD.tolist())
    assert read_output(tmp_path / "two.h5", ["b/my"]).channels["b/my"] == pytest.approx(LOAD[10:])
    with pytest.raises(InputError, match="holds results, and no time series"):
        read_output(tmp_path / "none.h5")


def test_netcdf_names_a_variable_with_further_dimensions(tmp_path):
    variables = {"one": (("time", "x"), LOAD[:, None]), "many": (("time", "y"), TOWER[:, 0])}
    xr.Dataset(variables, {"time": TIME}).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    assert read_output(tmp_path / "a.nc").channels["one"] == pytest.approx(LOAD)
    with pytest.raises(InputError, match=r"dimensions are \(time, y\)"):
        read_output(tmp_path / "a.nc", ["many"])


def test_hdf5_of_another_layout_is_not_called_damaged(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["load"] = LOAD
    with pytest.raises(InputError, match="HAWC2, SIMA and mudline are read"):
        read_output(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file["time"] = TIME
    assert read_output(tmp_path / "a.h5", ["load [kN]"]).channels["load"] == pytest.approx(
        1e3 * LOAD
    )


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.outb", POINTER, "Git LFS"),
        ("a.h5", POINTER, "Git LFS"),
        ("a.dat", POINTER, "a.dat is a Git LFS"),
        ("a.nc", b"<html>Not found", "web page"),
        ("a.int", bytes(range(200)), "FLEX.*OpenFAST.*HAWC2.*Bladed"),
        ("a.bin", bytes(range(200)), "not known.*OpenFAST.*HAWC2.*Bladed"),
        ("a.out", b"A solver's log\nMode 1 of 2\n1 2 3 4 5 6\n", "no column 'time'.*OpenFAST"),
        ("b.dat", b"0.0 1.0\n0.1 2.0\n", "no header.*.sel"),
        ("b.$25", bytes(8), "needs b.%25"),
        ("a.outb.gz", gzip.compress(outb(2, TIME, [("A", LOAD)], ["N"])), "Unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_output_is_named_for_what_it_is(tmp_path, name, data, cause):
    sel(tmp_path / "a.sel", TIME, LOAD)
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_output(tmp_path / name)
