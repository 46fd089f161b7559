import struct
from functools import cache

import h5py
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError
from mudline.outputs import read_output
from mudline.outputs.checks import check_channel
from tests.outputs.writers import outb

TIME = 10 + 0.05 * np.arange(200)
LOAD = 50 + 30 * np.sin(TIME)
TEXT = (
    "\nMade up, at 20 \xb0C\n\nTime\tA\tB\n(s)\t(kN\xb7m)\tINVALID\n0.0\t "
    "1.000E+00\t0\n0.5\t-2.000-100\t0\n1.0\t**********\t0\n\n"
)


read_once = cache(read_output)


@pytest.fixture
def read(tmp_path):
    def read(name, data, *channels):
        (tmp_path / name).write_bytes(data)
        return read_output(tmp_path / name, channels or None)

    return read


@pytest.mark.parametrize(("variant", "length"), [(1, 10), (2, 10), (3, 10), (4, 14)])
def test_s8_every_binary_variant_is_read(read, variant, length):
    series = read(
        "a.outb", outb(variant, TIME, [("Spin", -LOAD), ("Load", LOAD)], ["rpm", "kN·m"], length)
    )
    assert series.time == pytest.approx(TIME)
    assert series.channels["Load"] == pytest.approx(1e3 * LOAD, abs=1)
    assert series.units == {"Spin": "rad/s", "Load": "N m"}


def test_s8_names_that_collide_are_ambiguous_unless_they_are_one_channel(read):
    channels = [("AB1N001Alpha", LOAD), ("AB1N001Alpine", -LOAD), ("Twice", LOAD), ("Twice", LOAD)]
    data = outb(2, TIME, channels, ["N"] * 4)
    with pytest.raises(InputError, match="ambiguous"):
        read("a.outb", data, "AB1N001Alp")
    assert read("a.outb", data, "3").channels["AB1N001Alp #3"] == pytest.approx(-LOAD, abs=0.01)
    assert list(read("a.outb", data, "twice").channels) == ["Twice"]


def test_s8_a_scale_that_is_no_number_spoils_only_its_channel(read):
    data = bytearray(outb(2, TIME, [("Bad", LOAD), ("Good", LOAD)], ["N", "N"]))
    data[26:30] = struct.pack("<f", np.nan)
    series = read("a.outb", data)
    check_channel(series, "Good")
    with pytest.raises(InputError, match="'Bad' is not a finite number"):
        check_channel(series, "Bad")


@given(st.sampled_from([1, 2, 3, 4]), st.floats(0, 0.999))
def test_s8_a_file_cut_anywhere_is_refused(tmp_path_factory, variant, share):
    path, data = (
        tmp_path_factory.getbasetemp() / "cut.outb",
        outb(variant, TIME, [("A", LOAD)], ["N"]),
    )
    path.write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match="cut short"):
        read_output(path)


def test_old_text_output_is_read_with_its_oddities(read):
    series = read("a.out", TEXT.replace("\n", "\r\n").encode("latin-1"))
    assert series.channels["A"] == pytest.approx([1e3, -2e-97, np.nan], nan_ok=True, abs=0)
    with pytest.raises(InputError, match="marks the channel 'B' as invalid"):
        check_channel(series, "B")
    with pytest.raises(InputError, match="cut short"):
        read("a.out", TEXT[:-8].encode("latin-1"))


def test_hawc2_hdf5_is_unpacked_block_by_block(tmp_path):
    with h5py.File(tmp_path / "a.hdf5", "w") as file:
        file.attrs.update(type="General time series data format", no_blocks=2)
        file.update(attribute_names=[b"Mx", b"Mx"], attribute_units=[b"kNm", b"kNm"])
        for i in range(2):
            block = file.create_group(f"block000{i}")
            block.update(
                data=np.array([[0, 10], [5, 65535 * i]], "u2"),
                gains=[1.0, 0.5],
                offsets=[0.0, -1.0],
            )
            block.attrs.update(time_start=1.0 + i, time_step=0.5)
    series = read_output(tmp_path / "a.hdf5", ["3"])
    assert series.time.tolist() == [1, 1.5, 2, 2.5]
    assert series.channels["Mx #3"] == pytest.approx([4e3, -1e3, 4e3, np.nan], nan_ok=True)


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_netcdf_gives_its_units(tmp_path, engine):
    time = ("time", TIME, {"units": "seconds since 2020-01-01"})
    xr.Dataset({"load": ("time", LOAD, {"units": "MPa"})}, {"time": time}).to_netcdf(
        tmp_path / "a.nc", engine=engine
    )
    series = read_output(tmp_path / "a.nc")
    assert (series.units, series.duration) == ({"load": "Pa"}, pytest.approx(9.95))
    assert series.channels["load"] == pytest.approx(1e6 * LOAD)


def test_channels_can_be_renamed_turned_and_given_a_unit(read):
    series = read("a.csv", b"time,a [kN],b\n0,1,3\n1,2,4\n")
    derived = series.derive({"x": "-A", "y": "b [kN-m]"})
    assert (derived.channels["x"][0], derived.channels["y"][0], derived.units["y"]) == (
        -1e3,
        3e3,
        "N m",
    )
    with pytest.raises(InputError, match="a unit already"):
        series.derive({"x": "a [N]"})


@pytest.mark.parametrize(
    "pair",
    [
        ("HAWC2_out_bin.sel", "HAWC2_out_bin.dat"),
        ("HAWC2_out_ascii.sel", "HAWC2_out_ascii.dat"),
        ("Bladed_out_binary.%41", "Bladed_out_binary.$41"),
        ("Bladed_out_ascii.%41", "Bladed_out_ascii.$41"),
    ],
)
@given(which=st.integers(0, 1), share=st.floats(0, 0.99))
def test_a_cut_pair_gives_the_whole_result_or_a_clear_error(
    real_data, tmp_path_factory, pair, which, share
):
    folder = tmp_path_factory.getbasetemp()
    for i, name in enumerate(pair):
        data = (real_data / "outputs" / name).read_bytes()
        (folder / name).write_bytes(data[: int(share * len(data))] if i == which else data)
    whole = read_once(real_data / "outputs" / pair[0])
    try:
        series = read_output(folder / pair[1])
    except InputError:
        series = whole
    assert np.array_equal(series.time, whole.time)
    assert np.array_equal(list(series.channels.values()), list(whole.channels.values()))
