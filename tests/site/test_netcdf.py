"""Synthetic NetCDF records, laid out as buoys, masts and hindcasts have them."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.config.site import SiteSettings
from mudline.site.columns.sheets import Findings
from mudline.site.formats.netcdf import read_netcdf
from mudline.site.survey import survey_records

HOURS = np.arange(6.0)
TIME = ("time", HOURS, {"units": "hours since 2021-03-01"})
START = pd.Timestamp("2021-03-01").timestamp()
SPEED = np.array([8.0, 9, 7, 11, 10, 6])
WIND = ("time", SPEED, {"units": "m s-1", "standard_name": "wind_speed"})
SEA = "sea_surface_wave_"
PEAK = "_at_variance_spectral_density_maximum"
OCEANSITES = {
    "flag_values": np.array([0, 1, 2, 3, 4], "i1"),
    "flag_meanings": "no_qc_performed good_data probably_good_data "
    "bad_data_that_are_potentially_correctable bad_data",
}
QARTOD = {"flag_values": [1, 2, 3, 4, 9], "flag_meanings": "good not_evaluated suspect bad missing"}


@pytest.fixture
def save(tmp_path):
    def save(variables, attrs=None, **groups):
        path = tmp_path / "record.nc"
        xr.Dataset(variables, attrs=attrs).to_netcdf(path, engine="h5netcdf")
        for name, variables in groups.items():
            xr.Dataset(variables).to_netcdf(path, engine="h5netcdf", group=name, mode="a")
        return path

    return save


def site(path, **stated):
    return SiteSettings(records=[str(path)], **stated)


def read(path, **stated):
    """The first sheet, its fields by name, and the notes."""
    findings = Findings()
    sheet = read_netcdf(path, site(path, **stated), findings, 90)[0]
    fields = {field.label: field for field in sheet.fields}
    assert len(fields) == len(sheet.fields)
    return sheet, fields, " ".join(findings.notes)


@pytest.mark.parametrize(
    ("name", "attributes", "quantity"),
    [
        ("a", {"standard_name": "wind_speed"}, "wind_speed"),
        ("speed", {"standard_name": "sea_water_speed"}, None),
        ("wspd", {"standard_name": "wind_speed_of_gust"}, None),
        ("wspd", {"standard_name": "wind_speed standard_error"}, None),
        ("u", {"standard_name": "eastward_sea_water_velocity"}, None),
        ("dir", {"standard_name": "sea_water_velocity_to_direction"}, None),
        ("dir", {"standard_name": f"{SEA}from_direction"}, "wave_direction"),
        ("hs", {"standard_name": "sea_surface_swell_wave_significant_height"}, None),
        ("hs", {"standard_name": "sea_surface_wind_wave_significant_height"}, None),
        ("hs", {"standard_name": f"{SEA}maximum_height"}, None),
        ("hs", {"standard_name": "surface_snow_thickness"}, None),
        ("hs", {"long_name": "significant height of wind and swell waves"}, "hs"),
        ("swh", {"standard_name": "unknown"}, "hs"),
        ("tp", {"standard_name": f"{SEA}mean_period"}, "tz"),
        ("tp", {"long_name": "Total precipitation", "units": "m"}, None),
        ("a", {"standard_name": f"{SEA}period{PEAK}", "long_name": "Period of max energy"}, "tp"),
        ("a", {"standard_name": f"{SEA}frequency{PEAK}"}, "peak_frequency"),
        ("a", {"standard_name": f"{SEA}from_direction", "long_name": "peak dir"}, "peak_direction"),
        ("wspd", {"cell_methods": "time: mean (interval: 1 s) area: point"}, "wind_speed"),
        ("wspd", {"cell_methods": "time: maximum"}, None),
        ("wspd", {"cell_methods": "realization: standard_deviation"}, None),
        ("wspd", {"cell_methods": "time: standard_deviation"}, "wind_std"),
        ("wdir", {"cell_methods": "time: standard_deviation"}, None),
        ("a_max", {"standard_name": "wind_speed"}, None),
        ("a_10min", {"standard_name": "wind_speed"}, "wind_speed"),
        ("a", {"standard_name": "wind_speed", "long_name": "standard deviation"}, "wind_std"),
    ],
)
def test_what_a_file_states_outranks_a_variable_s_name(save, name, attributes, quantity):
    fields = read(save({"time": TIME, "ws": WIND, name: ("time", SPEED / 2, attributes)}))[1]
    assert fields[name].meaning.quantity == quantity
    assert fields[name].values == pytest.approx(SPEED / 2)


@pytest.mark.parametrize(
    ("attributes", "direction"),
    [
        ({"standard_name": "wind_to_direction"}, 200),
        ({"standard_name": "wind_from_direction", "long_name": "towards the mast"}, 20),
        ({"comment": "Where the wind blows towards, clockwise from north"}, 200),
    ],
)
def test_a_direction_is_turned_if_it_says_where_the_wind_goes(save, attributes, direction):
    path = save({"time": TIME, "ws": WIND, "wdir": ("time", 20 + HOURS, attributes)})
    table = survey_records(site(path, waves=False), 90).table
    assert table["wind_direction"].to_numpy() == pytest.approx(direction + HOURS)


def test_the_spectral_height_and_the_scalar_mean_are_preferred(save):
    hs = {"standard_name": f"{SEA}significant_height", "units": "m"}
    variables = {
        "time": TIME,
        "wspd_vec_mean": ("time", SPEED - 1, WIND[2]),
        "wspd_arith_mean": WIND,
        "third": ("time", SPEED / 6, hs | {"long_name": "Average height highest 1/3 wave (H1/3)"}),
        "VHM0": ("time", SPEED / 5, hs),
    }
    _, fields, notes = read(save(variables))
    assert [name for name in fields if fields[name].meaning.quantity] == ["wspd_arith_mean", "VHM0"]
    assert "'VHM0' is preferred to 'third'" in notes


@pytest.mark.parametrize(
    ("name", "codes", "attributes", "header"),
    [
        ("linked", [1, 4, 2, 3, 0, 1], OCEANSITES, {}),
        ("waveHs_QC", [1, 4, 2, 3, 0, 1], {"conventions": "OceanSITES reference table 2"}, {}),
        ("time_qc", [1, 4, 1, 4, 1, 1], OCEANSITES, {}),
        ("waveFlagPrimary", [1, 4, 2, 9, 3, 1], QARTOD, {}),
        (
            "linked",
            [0, 1, 2, 3, 0, 0],
            {"flag_masks": [1, 2], "flag_meanings": "failed heated"},
            {},
        ),
        (
            "linked",
            [0, 2, 1, 3, 0, 0],
            {"flag_masks": [1, 2], "flag_meanings": "a b", "flag_assessments": "Indeterminate Bad"},
            {},
        ),
        (
            "qc_waveHs",
            [0, 4, 8, 12, 0, 0],
            {"bit_3_assessment": "Bad", "bit_4_assessment": "?"},
            {},
        ),
        ("qc_waveHs", [0, 1, 0, 1, 0, 0], {}, {"qc_bit_1_assessment": "Bad"}),
    ],
)
def test_values_flagged_bad_are_dropped_and_counted(save, name, codes, attributes, header):
    hs = (
        "time",
        SPEED / 5,
        {"standard_name": f"{SEA}significant_height", "ancillary_variables": "linked"},
    )
    path = save({"time": TIME, "waveHs": hs, name: ("time", codes, attributes)}, header)
    _, fields, notes = read(path)
    assert np.flatnonzero(np.isnan(fields["waveHs"].values)).tolist() == [1, 3]
    assert f"by '{name}', which are dropped" in notes
    assert fields[name].is_used
    assert np.isfinite(read(path, ignore=[name])[1]["waveHs"].values).all()


def test_suspect_values_are_kept_unless_the_config_lists_the_good_codes(save):
    path = save({"time": TIME, "ws": WIND, "ws_qc": ("time", [1, 3, 3, 4, 1, 1], QARTOD)})
    survey = survey_records(site(path, waves=False), 90)
    assert len(survey.table) == 5
    assert "2 flagged 'suspect' by 'ws_qc', which are kept" in " ".join(survey.findings.notes)
    assert len(survey_records(site(path, waves=False, flags={"ws_qc": [1]}), 90).table) == 3


def test_flags_that_the_file_does_not_explain_are_a_question(save):
    path = save({"time": TIME, "ws": WIND, "ws_flag": ("time", [0, 0, 7, 0, 0, 0])})
    (question,) = survey_records(site(path, waves=False, wind_height=90), 90).findings.questions
    survey = survey_records(site(path, waves=False, **question.settings), 90)
    assert survey.table["wind_speed"].tolist() == [8, 9, 11, 10, 6]


@pytest.mark.parametrize(
    ("stored", "attributes"),
    [
        (np.array([300, -32767, 400], "i2"), {"scale_factor": 0.01, "add_offset": 5.0}),
        (np.array([80, 500, 90], "i2"), {"scale_factor": 0.1, "valid_range": [0, 400]}),
        (np.array([80, 500, 90], "i2"), {"scale_factor": 0.1, "valid_max": 40.0}),
        (np.array([80, 12, 90], "i2"), {"scale_factor": "0.1", "missing_value": "12"}),
        (np.array([8, 9.969209968386869e36, 9], "f8"), {"valid_max": 1e30}),
        (
            np.array([-96, -1, -76], "i1"),
            {"scale_factor": 0.05, "_Unsigned": "true", "_FillValue": -1},
        ),
    ],
)
def test_values_are_unpacked_and_masked(save, stored, attributes):
    values = read(save({"ws": ("time", stored, attributes)}))[1]["ws"].values
    assert values == pytest.approx([8, np.nan, 9], nan_ok=True)


@pytest.mark.parametrize(
    ("values", "attributes"),
    [
        (HOURS, {"units": "hours since 2021-03-01 01:00:00 +01:00"}),
        (HOURS, {"units": "Hours since 2021-2-28 18:0:0 -6"}),
        (HOURS, {"units": "hours since 2021-03-01 05:30 UTC+0530"}),
        (HOURS, {"units": "hours since 2021-03-01T01:00:00 CET"}),
        (HOURS, {"units": "hours since 2021-03-01 01:00", "time_zone": "Europe/Oslo"}),
        (3600 * HOURS, {"units": "seconds since 2021-03-01 00:00:00 0:00"}),
        (25992 + HOURS / 24, {"units": "days since 1950-01-01T00:00:00Z"}),
        (24 * 737851 + HOURS, {"units": "hours since 1-1-1 00:00:0.0"}),
        (24 * 737849 + HOURS, {"units": "hours since 1-1-1", "calendar": "proleptic_gregorian"}),
        (24 * (21 * 365 + 59) + HOURS, {"units": "hours since 2000-01-01", "calendar": "noleap"}),
        (24 * 58 + HOURS, {"units": "hours since 2021-01-01", "calendar": "360_day"}),
        (20210301 + HOURS / 24, {"units": "day as %Y%m%d.%f"}),
        (START + 3600 * HOURS, {}),
        ([f"2021-03-01T0{hour}:00:00Z" for hour in range(6)], {}),
        (np.array([f"2021-03-01_0{hour}:00:00" for hour in range(6)], "S"), {}),
    ],
)
def test_times_are_in_utc_whatever_their_zone_and_calendar(save, values, attributes):
    sheet = read(save({"Times": ("row", values, attributes), "ws": ("row", SPEED)}))[0]
    assert sheet.time.tolist() == (START + 3600 * HOURS).tolist()


def test_numbers_of_rows_are_no_times(save):
    sheet, fields, _ = read(save({"time": ("time", HOURS), "ws": WIND}))
    assert sheet.time is None
    assert not fields["time"].is_used


def test_overlapping_forecasts_give_each_time_its_shortest_lead(save):
    variables = {
        "time": ("time", [0, 2], TIME[2] | {"standard_name": "forecast_reference_time"}),
        "step": ("step", [0, 1, 2], {"units": "hours"}),
        "ws": (("number", "step", "time"), [[[1, 4], [2, 5], [3, 6]], np.zeros((3, 2))]),
    }
    sheet, fields, notes = read(save(variables))
    assert fields["ws"].values.tolist() == [1, 2, 4, 5, 6]
    assert sheet.time.tolist() == (START + 3600 * HOURS[:5]).tolist()
    assert "first member" in notes


def test_final_and_provisional_data_are_one_series(save):
    both = np.where([HOURS < 4, HOURS >= 4], SPEED, np.nan)
    fields = read(save({"time": TIME, "expver": [1, 5], "si10": (("expver", "time"), both)}))[1]
    assert fields["si10"].values == pytest.approx(SPEED)


@pytest.mark.parametrize("slots", [3, 40])
def test_a_buoy_s_variables_are_read_at_the_depth_that_has_them(save, slots):
    wind, hs = np.full((2, 6, slots), np.nan)
    wind[:, 0], hs[:3, 1], hs[3:, 2] = SPEED, 1, 2
    depths = np.tile(np.array([-4.1, *range(slots - 1)], "f4"), (6, 1))
    variables = {
        "time": TIME,
        "LATITUDE": ("LATITUDE", 54 + HOURS / 1e3),
        "LONGITUDE": ("LONGITUDE", 6 + HOURS / 1e3),
        "DEPH": (("time", "DEPTH"), depths, {"units": "m", "positive": "down", "valid_min": 0}),
        "WSPD": (("time", "DEPTH"), wind),
        "VHM0": (("time", "DEPTH"), hs),
    }
    fields = read(save(variables))[1]
    assert (fields["WSPD"].meaning.height, fields["WSPD"].values.tolist()) == (4.1, SPEED.tolist())
    assert fields["VHM0"].values.tolist() == [1, 1, 1, 2, 2, 2]
    assert all(fields[name].is_used for name in ("DEPH", "LATITUDE", "LONGITUDE", "time"))


@pytest.mark.parametrize(
    ("attributes", "others", "height"),
    [
        ({"coordinates": "z"}, {"z": ((), 400, {"units": "cm"})}, 4),
        ({"sensor_depth": -3.0}, {}, 3),
        ({"height": "10 m AGL"}, {}, 10),
        ({"long_name": "100 metre wind speed"}, {}, 100),
        ({"coordinates": "alt"}, {"alt": ((), 318, {"standard_name": "altitude"})}, None),
        ({"coordinates": "height"}, {"height": ((), 42, {"long_name": "station height"})}, None),
    ],
)
def test_the_sensor_s_height_is_used_and_the_station_s_is_not(save, attributes, others, height):
    fields = read(save({"time": TIME, "ws": ("time", SPEED, attributes), **others}))[1]
    assert fields["ws"].meaning.height == height


def test_the_config_overrules_a_height_in_the_attributes(save):
    path = save({"time": TIME, "ws": WIND}, {"anemometer_height": "10 m"})
    assert read(path)[1]["ws"].meaning.height == 10
    survey = survey_records(site(path, waves=False, wind_height=4), 90)
    assert (survey.columns["wind_speed"]["height"], survey.findings.questions) == (4, [])
    assert "put the wind at 10 m" in " ".join(survey.findings.notes)


def profiles(heights, rows=6):
    speeds = np.resize(SPEED, rows)[:, None] * (heights / 90) ** 0.2
    return {"height": heights, "speed": (("time", "height"), speeds.astype("f4"), WIND[2])}


@pytest.mark.parametrize(
    ("columns", "height"),
    [({}, 90), ({"wind_speed": "speed"}, 90), ({"wind_speed": "speed at 7 m"}, 7)],
)
def test_of_many_heights_the_hub_s_or_the_named_one_is_read(save, columns, height):
    survey = survey_records(
        site(save(profiles(np.arange(1.0, 401))), waves=False, columns=columns), 90
    )
    assert not survey.findings.questions
    assert survey.columns["wind_speed"]["height"] == height
    assert survey.table["wind_speed"].to_numpy() == pytest.approx(SPEED, rel=1e-5)


def test_many_heights_are_not_all_held(save):
    path = save(profiles(np.arange(1.0, 1001), 12_000))
    tracemalloc.start()
    fields = read(path)[1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(fields) < 30
    assert peak < path.stat().st_size


def test_a_station_that_a_question_offers_holds_for_all_variables(save):
    values = SPEED[:, None] + np.arange(12)
    variables = {
        "time": TIME,
        "name": ("mast", [f"No: {n}, east" for n in range(12)]),
        "ws": (("time", "mast"), values, WIND[2]),
        "wd": (("time", "mast"), 20 * values),
    }
    stated = {"waves": False, "wind_height": 90}
    question = survey_records(site(path := save(variables), **stated), 90).findings.questions[0]
    label = question.text.partition("wind_speed: ")[2].split(", ")[3]
    columns = yaml.safe_load(f"{{wind_speed: {label}}}")
    survey = survey_records(site(path, columns=columns, **stated), 90)
    assert not survey.findings.questions
    assert survey.table["wind_direction"].to_numpy() == pytest.approx(20 * (SPEED + 3))


@pytest.mark.parametrize("arrangement", ["orthogonal", "own times", "counted", "indexed", "flat"])
def test_of_several_stations_the_nearest_is_read(save, arrangement):
    places = {"lat": ("station", [54.0, 55]), "lon": ("station", [6.0, 7])}
    speeds, times = np.array([SPEED / 2, SPEED]), np.array([HOURS, HOURS])
    rows = {"time": ("obs", times.ravel(), TIME[2]), "ws": ("obs", speeds.ravel())}
    variables = {
        "orthogonal": {"time": TIME, "ws": (("station", "time"), speeds)},
        "own times": {
            "time": (("station", "obs"), times, TIME[2]),
            "ws": (("station", "obs"), speeds),
        },
        "counted": rows | {"size": ("station", [6, 6], {"sample_dimension": "obs"})},
        "indexed": rows | {"of": ("obs", np.repeat([0, 1], 6), {"instance_dimension": "station"})},
        "flat": rows | {name: ("obs", np.repeat(place[1], 6)) for name, place in places.items()},
    }
    sheet, fields, _ = read(save(places | variables[arrangement]), latitude=55.1, longitude=7)
    assert fields["ws"].values == pytest.approx(SPEED)
    assert sheet.time == pytest.approx(START + 3600 * HOURS, abs=0.1)


def test_components_along_a_turned_grid_are_turned_back(save):
    y, x = np.mgrid[-1:2, -1:2] * 0.01
    place = (x + 1j * y) * np.exp(1j * np.radians(30))
    variables = {
        "time": TIME,
        "latitude": (("y", "x"), 60 + place.imag),
        "longitude": (("y", "x"), 5 + 2 * place.real),
        "a": (("time", "y", "x"), np.full((6, 3, 3), 10.0), {"standard_name": "x_wind"}),
        "b": (("time", "y", "x"), np.zeros((6, 3, 3)), {"standard_name": "y_wind"}),
    }
    fields = read(save(variables), latitude=60, longitude=5)[1]
    assert [fields[name].values[0] for name in "ab"] == pytest.approx([75**0.5, 5])


@pytest.mark.parametrize("in_groups", [False, True])
def test_wind_and_waves_on_their_own_times_are_matched(save, in_groups):
    clock = "time" if in_groups else "waveTime"
    sea = {
        clock: (clock, [0.1, 3.1], TIME[2]),
        "hs": (clock, [1.0, 2], {"units": "m"}),
        "tp": (clock, [6.0, 7], {"units": "s"}),
    }
    wind = {"time": TIME, "ws": WIND}
    vane = {"vaneTime": ("vaneTime", HOURS + 0.1, TIME[2]), "wdir": ("vaneTime", 20 * SPEED)}
    path = save(vane, air=wind, sea=sea) if in_groups else save(wind | sea | vane)
    survey = survey_records(site(path, wind_height=90), 90)
    assert not survey.findings.questions
    assert survey.table["hs"].tolist() == [1, 1, 2, 2, 2]
    assert survey.table["wind_direction"].to_numpy() == pytest.approx(20 * SPEED[:5])
    assert not survey_records(site(path, wind_height=90, waves=False), 90).findings.questions


def test_every_variable_is_used_or_listed_as_unused(save):
    variables = {
        "time": TIME,
        "ws": ("time", SPEED, {"units": "meter second-1"}),
        "air": (
            "time",
            HOURS,
            {"units": "K", "long_name": "Air", "standard_name": "air_temperature"},
        ),
        "mwd": (("time", "frequency"), np.ones((6, 4)), {"standard_name": f"{SEA}from_direction"}),
        "owner": ((), "nobody"),
    }
    survey = survey_records(site(path := save(variables), waves=False, wind_height=90), 90)
    assert (survey.unused, survey.findings.questions) == (["air", "mwd", "owner"], [])
    air = read(path)[1]["air"]
    assert (air.unit, air.description, air.values[5]) == ("K", "Air; air_temperature", 5)


@pytest.mark.parametrize(
    "variables",
    [
        {"time": TIME, "speed": ("time", SPEED, {"standard_name": "sea_water_speed"})},
        {"height": [10.0, 50, 90], "ws": ("height", SPEED[:3])},
    ],
)
def test_a_file_without_a_series_of_wind_or_waves_is_refused(save, variables):
    with pytest.raises(InputError, match="no series of wind or waves"):
        read(save(variables))


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.permutations(["time", "height", "lat", "lon"]),
    st.lists(st.booleans(), min_size=6, max_size=6),
)
def test_the_order_of_dimensions_does_not_matter(save, order, bad):
    axes = {"time": HOURS, "height": [10.0, 90], "lat": [54.0, 54.1, 54.2], "lon": [6.0, 6.1]}
    speed = xr.DataArray(np.arange(72.0).reshape(6, 2, 3, 2), axes, list(axes))
    flag = (0 * speed + xr.DataArray(np.where(bad, 4, 1), dims="time")).assign_attrs(QARTOD)
    variables = axes | {
        "time": TIME,
        "ws": speed.variable.transpose(*order),
        "ws_qc": flag.variable,
    }
    values = read(save(variables), latitude=54.2, longitude=6)[1]["ws at 90 m"].values
    assert values == pytest.approx(np.where(bad, np.nan, speed[:, 1, 2, 0]), nan_ok=True)
