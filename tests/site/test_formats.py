"""One table, saved in many ways, and then spoilt."""

import gzip
import resource
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.text.times import parse_times

TITLE = "Mesures côtières, wind speed and wave height\n\n"
TOA5 = """\
"TOA5","mast","CR1000","1","CR1000.Std.32","CPU:mast.CR1","1","Ten"
"TIMESTAMP","RECORD","WS_80m_Avg","WS_80m_Std","WS_80m_Max","WindDir_78m"
"TS","RN","meters/second","meters/second","meters/second","Deg"
"","","Avg","Std","Max","WVc"
"2020-01-01 00:10:00",0,8,1,12,200
"2020-01-01 00:20:00",1,"NAN","NAN","NAN","NAN"
"""
WINDOGRAPHER = """\
Created 1/2/2020 by Windographer\n\nCalm threshold = 0m/s\n
Date/Time\tSpeed 80 m A [m/s]\tSpeed 80 m A SD [m/s]\tDirection 78 m [°]
2020-01-01 00:10\t8\t1\t200
2020-01-01 00:20\t9999\t9999\t9999
"""
SYMPHONIE = """\
NRG Systems SymphoniePRO Desktop Application\n\nSensor History\nChannel:\t1\nHeight:\t80.00\n\nData
Timestamp\tCh1_Anem_80.00m_N_Avg_m/s\tCh1_Anem_80.00m_N_SD_m/s\tCh1_Anem_80.00m_N_Gust_m/s\tCh13_Vane_78.00m_N_Avg_Deg\tCh13_Vane_78.00m_N_SD_Deg
2020-01-01 00:10:00\t8\t1\t12\t200\t7
"""
SDR = """\
SDR\t7.03.15\n\n-----Sensor Information-----\nChannel #\t1\nDescription\tNRG #40 Anem. m/s
Height\t80 m\nUnits\tm/s\n\nChannel #\t7\nDescription\t#200P Wind Vane\nHeight\t78 m\nUnits\tdeg\n
Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH7Avg\tCH7SD
1/25/2020 00:10:00\t8\t1\t12\t200\t7
"""


def text(table, **options):
    return table.to_csv(index=False, **options)


def workbook(table, path):
    with path.open("wb") as stream, pd.ExcelWriter(stream, engine="openpyxl") as book:
        pd.DataFrame({"Notes": ["Synthetic"]}).to_excel(book, sheet_name="About", index=False)
        table.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
    return path.read_bytes()


def netcdf(table, engine):
    return bytes(table.set_index("time").to_xarray().to_netcdf(engine=engine))


WAYS = {
    "byte-order mark": lambda t, _: text(t).encode("utf-8-sig"),
    "UTF-16": lambda t, _: text(t, sep="\t").encode("utf-16"),
    "code page and title": lambda t, _: (TITLE + text(t, lineterminator="\r\n")).encode("cp1252"),
    "decimal commas": lambda t, _: text(t, sep=";", decimal=",").encode(),
    "carriage returns": lambda t, _: text(t, lineterminator="\r").encode(),
    "empty rows": lambda t, _: text(t).replace("\n", "\n,,,,,,\n\n").encode(),
    "capitals": lambda t, _: text(t).upper().encode(),
    "aligned": lambda t, _: t.to_string(index=False).encode(),
    "newest first": lambda t, _: text(t[::-1]).encode(),
    "gzip": lambda t, _: gzip.compress(text(t).encode(), mtime=0),
    "date and time apart": lambda t, _: text(
        t.assign(date=t.time.dt.date, time=t.time.dt.time)
    ).encode(),
    "xlsx": workbook,
    "NetCDF 4": lambda t, _: netcdf(t, "h5netcdf"),
    "NetCDF 3": lambda t, _: netcdf(t, "scipy"),
} | {
    spelling: lambda t, _, spelling=spelling: text(t, date_format=spelling).encode()
    for spelling in (
        "%d.%m.%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d-%b-%Y %H:%M",
        "%Y%m%d%H",
        "%Y-%m-%dT%H:%M:%SZ",
    )
}


@pytest.mark.parametrize("way", WAYS)
def test_a_table_reads_the_same_however_it_is_saved(hourly, site_of, tmp_path, way):
    (path := tmp_path / "saved").write_bytes(WAYS[way](hourly, path))
    site = site_of(path, wind_height=90)
    assert site.conditions.to_dataframe().to_numpy() == pytest.approx(hourly.iloc[:, 1:].to_numpy())
    assert site.facts["files"][0]["span"] == ["2020-03-05 00:00", "2020-03-21 15:00"]


@pytest.mark.parametrize("export", [TOA5, WINDOGRAPHER, SYMPHONIE, SDR])
def test_a_logger_s_export_needs_no_mapping(site_of, tmp_path, export):
    (tmp_path / "mast.txt").write_text(export, encoding="cp1252")
    row = site_of(tmp_path / "mast.txt", hub_height=80, waves=False).conditions
    assert [row[key].item() for key in ("wind_speed", "wind_std", "wind_direction")] == [8, 1, 200]


@pytest.mark.parametrize("form", ["nc", "csv"])
def test_a_grid_is_read_at_the_nearest_point_with_waves(site_of, tmp_path, form):
    axes = {
        "valid_time": pd.date_range("2020-01-01", periods=3, freq="h"),
        "latitude": [55, 54.75],
        "longitude": [358.0, 358.25],
    }
    ones, place = np.ones((3, 2, 2)), np.array([[1.0, 2], [3, 4]])
    values = {
        "u100": -3 * place,
        "v100": 4 * place,
        "swh": np.where(place == 4, np.nan, place),
        "pp1d": 8,
    }
    grid = xr.Dataset({name: (list(axes), value * ones) for name, value in values.items()}, axes)
    path = tmp_path / f"era5.{form}"
    grid.to_netcdf(path, engine="h5netcdf") if form == "nc" else grid.to_dataframe().to_csv(path)
    with pytest.raises(InputError, match=r"site\.latitude"):
        site_of(path)
    row = site_of(path, hub_height=100, latitude=54.76, longitude=-1.8).conditions.isel(row=0)
    assert [row[key] for key in ("wind_speed", "hs", "wind_direction")] == pytest.approx(
        [15, 3, 143.1301]
    )


@pytest.fixture
def whole(hourly, tmp_path, way):
    """The bytes of a short record, which are made once for all the ways to spoil them."""
    return WAYS[way](hourly[:15], tmp_path / "whole")


@pytest.mark.parametrize(
    "way",
    ["UTF-16", "code page and title", "aligned", "gzip", "xlsx", "NetCDF 3", "%d-%b-%Y %H:%M"],
)
@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.floats(0, 1), st.lists(st.tuples(st.floats(0, 0.99), st.binary(max_size=3)), max_size=4))
def test_a_cut_or_garbled_file_gives_valid_rows_or_a_clear_error(
    whole, site_of, tmp_path, cut, changes
):
    content, path = bytearray(whole), tmp_path / "spoilt"
    for place, junk in changes:
        content[int(place * len(content)) : int(place * len(content)) + 1] = junk
    path.write_bytes(content[: int(min(1, 2 * cut) * len(content))])
    with suppress(InputError):
        rows = site_of(path, wind_height=90).conditions.to_dataframe()
        assert np.isfinite(rows.to_numpy()).all()
        assert rows["wind_speed"].between(0, 110).all()


@given(st.lists(st.text("0123456789-/:. TZ+apmJan", max_size=22), min_size=1, max_size=4))
def test_any_text_is_a_plausible_time_or_none(cells):
    seconds = parse_times(pd.Series(cells)).seconds
    assert (np.isnan(seconds) | (np.abs(seconds) < 8e9)).all()


@pytest.mark.parametrize(("line", "limit"), [(b"1\n", "10,000,000"), (b"1" * 999 + b"\n", "2 GB")])
def test_a_record_past_a_limit_is_refused_in_little_memory(tmp_path, line, limit):
    blocks = 3 if len(line) == 2 else 260
    content = (
        gzip.compress(b"wind_speed\n") + gzip.compress(line * (8_000_000 // len(line))) * blocks
    )
    (tmp_path / "bomb.gz").write_bytes(content)
    result = subprocess.run(
        [sys.executable, "-m", "mudline", "site", tmp_path / "bomb.gz"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert f"limit of {limit}" in result.stderr
