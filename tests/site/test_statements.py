"""What a table states of itself is used: units, heights, zones and quality flags."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

NOON = "time,wind_speed\n2021-07-01 12:00,8\n2021-07-01 13:00,9\n"


def text(table, **options):
    return table.to_csv(index=False, **options)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.tuples(st.integers(5, 70), st.booleans(), st.booleans()), min_size=1, max_size=5),
    st.sets(st.integers(0, 350), max_size=30),
)
def test_every_line_of_joined_files_is_usable_or_dropped_for_a_reason(
    summary_of, hourly, blocks, gaps
):
    table, joined, start = hourly.assign(hs=hourly.hs.mask(hourly.index.isin(gaps))), "", 0
    for rows, in_knots, is_titled in blocks:
        part, start = table[start : start + rows], start + rows
        speed = part.wind_speed * (3600 / 1852 if in_knots else 1)
        name = f"WS_90m [{'knots' if in_knots else 'm/s'}]"
        part = part.drop(columns=["wind_speed", "wind_std"]).assign(**{name: speed})
        joined += "Synthetic buoy\n\n" * is_titled + text(part)
    found = summary_of(joined + "Mittel,1,2,3,4,5\nEnd of file\n")
    (file,) = found["files"]
    counts = [found["usable"], *found["dropped"].values(), *file["left_out"].values()]
    assert sum(counts) == file["lines"] == joined.count("\n") + 2
    assert found["table"]["wind_speed"].to_numpy() == pytest.approx(
        table[:start].dropna().wind_speed
    )


def test_joined_files_may_have_different_columns_and_zones(summary_of):
    other = "Time zone: UTC+2\nDate,WSPD_90m (m/s),Gust\n"
    other += "2021-07-01 16:00,10,12\n2021-07-01 17:00,11,13\n"
    found = summary_of(NOON + other, waves=False)
    assert found["table"]["wind_speed"].tolist() == [8, 9, 10, 11]
    assert found["files"][0]["span"] == ["2021-07-01 12:00", "2021-07-01 15:00"]


def test_a_zone_at_the_top_holds_for_every_page(summary_of):
    second = NOON.replace(" 1", " 2")
    found = summary_of(f"Time zone: UTC+2\n{NOON}Page 2\n{second}", waves=False)
    assert found["files"][0]["span"] == ["2021-07-01 10:00", "2021-07-01 21:00"]


def test_rows_below_unknown_names_are_not_read_under_the_names_above(summary_of):
    found = summary_of("wind_speed,hs,tp\n9,2,8\n8,1,7\na,b,c\n2,8,9\n1,7,8\n")
    assert (found["rows"], found["files"][0]["left_out"]["of another table"]) == (2, 2)


def test_a_table_of_monthly_means_below_the_record_is_no_part_of_it(summary_of):
    found = summary_of(NOON + "\nmonth,wind_speed,days\n7,8.5,31\n8,7.5,31\n", waves=False)
    assert (found["rows"], found["files"][0]["left_out"]["of another table"]) == (2, 2)


def test_a_short_row_between_spaces_is_dropped_for_that_reason(summary_of):
    found = summary_of("wind_speed hs tp\n9 2 8\n9   8\n8 1 7\n")
    assert found["dropped"] == {"with too few fields": 1}


@pytest.mark.parametrize(
    ("above", "name", "first"),
    [
        ("lat,lon,utc_offset_seconds,timezone\n54,6,-21600,America/Chicago\n", "time", "18:00"),
        ("SiteID,1,Site Timezone,-6,Data Timezone,0\n", "time", "12:00"),
        ("Source,Time Zone,Local Time Zone\nmodel,1,-7\n", "time", "11:00"),
        ("UTC offset = 330 min\n", "time", "06:30"),
        ("Time Zone:\t(UTC-05:00) Eastern Time\n", "time", "17:00"),
        ("Lat=54.0  Timezone=-03.5  Height=0\n", "time", "15:30"),
        ("timezone: Europe/Oslo\n", "time", "10:00"),
        ("All times are in CET\n", "time", "11:00"),
        ("Exported at the time 10:15 CET\n", "time", "12:00"),
        ("", "Time (UTC+10)", "02:00"),
    ],
)
def test_a_stated_zone_is_used(summary_of, above, name, first):
    found = summary_of(above + NOON.replace("time", name), waves=False)
    assert found["files"][0]["span"][0] == f"2021-07-01 {first}"


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        ("Date,MST", ["07/13/2021,05:00", "07/13/2021,05:10"]),
        ("Year,DOY,MST", ["2021,194,500", "2021,194,510"]),
        ("time,timezone", ["2021-07-13 20:00,UTC+08:00", "2021-07-13 20:10,UTC+08:00"]),
        ("time", ["2021-07-13 07:00 EST", "2021-07-13 07:10 EST"]),
        ("time", ["20210713.120000", "20210713.121000"]),
        ("time (hours since 2021-07-13 00:00)", ["12", "12.16667"]),
    ],
)
def test_times_are_put_together_from_their_parts(summary_of, names, rows):
    found = summary_of(f"{names},wind_speed\n{rows[0]},8\n{rows[1]},9\n", waves=False)
    assert (found["files"][0]["span"], found["unused"]) == (
        ["2021-07-13 12:00", "2021-07-13 12:10"],
        [],
    )


def test_local_time_needs_its_zone_to_be_matched(summary_of, hourly):
    wind = hourly[["time", "wind_speed"]].assign(time=hourly.time - pd.Timedelta(hours=5))
    files = (
        "Dates are in LST\n" + text(wind),
        hourly[["time", "hs", "tp"]].assign(time=hourly.time.dt.tz_localize("UTC")),
    )
    assert "time_zone" in summary_of(*files)["questions"][0]
    found = summary_of(*files, time_zone="UTC-5")
    assert (found["questions"], found["table"]["hs"].tolist()) == ([], hourly.hs.tolist())


@pytest.mark.parametrize(
    "above", ["Wind speeds are in knots", "long_name,wind_speed,Mean wind,knots"]
)
def test_a_unit_in_the_preamble_counts_before_that_of_our_own_name(summary_of, above):
    found = summary_of(f"{above}\n{NOON}", waves=False)
    assert found["columns"]["wind_speed"]["mean"] == pytest.approx(8.5 * 1852 / 3600)


def test_a_scale_factor_is_asked_about(answered):
    found = answered("# Scale factor of hs: 0.1\nwind_speed,hs,tp\n9,21,8\n8,19,8\n")
    assert found["table"]["hs"].tolist() == pytest.approx([2.1, 1.9])


def test_points_of_the_compass_are_directions(summary_of):
    found = summary_of("wind_speed,wind_direction\n9,N\n8,wsw\n7,SE\n", waves=False)
    assert found["table"]["wind_direction"].tolist() == [0, 247.5, 135]


def test_of_a_row_for_each_height_those_nearest_to_the_hub_are_read(summary_of, hourly):
    low = hourly.assign(height=10, wind_speed=hourly.wind_speed / 2)
    found = summary_of(pd.concat([low, hourly.assign(height=90)]))
    assert found["table"]["wind_speed"].tolist() == hourly.wind_speed.tolist()
    assert found["files"][0]["left_out"]["of other heights"] == 400


def test_dates_that_a_spreadsheet_left_in_both_orders_follow_on(summary_of):
    days = pd.date_range("2021-01-01", "2021-04-30", freq="12h")
    stamps = [f"{t:%m/%d/%Y %H:%M}" if t.month < 3 else f"{t:%d/%m/%Y %H:%M}" for t in days]
    table = pd.DataFrame({"time": stamps, "wind_speed": 5 + np.arange(len(days)) % 7})
    assert set(np.diff(summary_of(table, waves=False)["table"]["time"])) == {43200}


def test_a_legend_gives_meanings_and_steps(summary_of):
    legend = (
        "DD = Richting (in graden) / Mean wind direction (in degrees) of ten minutes\n"
        "FF = Mean wind speed (in 0.1 m/s)\nU  = Relative humidity (in percents)\n\n"
    )
    rows = "# STN,YYYYMMDD,HH,DD,FF,U\n1,20210301,23,240,99,80\n1,20210301,24,250,120,70\n"
    found = summary_of(legend + rows, waves=False, wind_height=90)
    assert (found["questions"], found["unused"]) == ([], ["STN", "U"])
    assert found["table"]["wind_speed"].tolist() == pytest.approx([9.9, 12])
    assert found["table"]["wind_direction"].tolist() == [240, 250]
    assert found["files"][0]["span"] == ["2021-03-01 23:00", "2021-03-02 00:00"]


@pytest.mark.parametrize(
    "table",
    [
        "Hub-Height=130\nYYYYMMDD HHMM M(m/s) D(deg)\n20210301 0000 8 200\n20210301 0100 9 210\n",
        "Speed,Direction,Speed,Direction\nm/s,deg,m/s,deg\n60,60,130,130\n7,1,8,200\n8,2,9,210\n",
        "Pressure,Speed,Direction\natm,m/s,deg\n130,130,130\n1,8,200\n1,9,210\n",
        "Speed,Speed,Dir\nAvg,Max,Avg\nm/s,m/s,deg\n130 m,130 m,130 m\n8,11,200\n9,12,210\n",
    ],
)
def test_a_height_is_taken_from_the_preamble_or_from_a_row_of_heights(summary_of, table):
    found = summary_of(table, waves=False, hub_height=130)
    assert (found["questions"], found["columns"]["wind_speed"]["height"]) == ([], 130)
    assert found["table"][["wind_speed", "wind_direction"]].to_numpy().tolist() == [
        [8, 200],
        [9, 210],
    ]


@pytest.mark.parametrize(
    ("name", "good", "bad"), [("hs_qc", 1, 4), ("QC_Flag", "good", "bad"), ("qc_hs", 1, 3)]
)
def test_values_that_are_flagged_as_bad_are_left_out(summary_of, hourly, name, good, bad):
    found = summary_of(hourly.assign(**{name: [bad if i % 10 == 0 else good for i in range(400)]}))
    assert (found["questions"], found["unused"], found["columns"]["hs"]["valid"]) == ([], [], 360)


def test_flags_of_an_unknown_scale_are_asked_about(answered, hourly):
    found = answered(hourly.assign(Flag=[2 * (i % 10 == 0) for i in range(400)]))
    assert found["usable"] == 360


def test_a_sea_state_that_is_spread_over_two_rows_is_gathered(summary_of, hourly):
    later = hourly.assign(time=hourly.time + pd.Timedelta(minutes=10), tp=np.nan)
    found = summary_of(pd.concat([hourly.assign(wave_direction=np.nan), later]))
    for key in ("tp", "wave_direction"):
        assert found["table"][key].tolist() == np.repeat(hourly[key] % 360, 2).tolist()


def test_a_short_record_of_hourly_means_says_what_is_assumed(summary_of, hourly):
    warnings = " ".join(summary_of(hourly)["warnings"])
    assert "with 16.7 days of usable data" in warnings
    assert "a row every 60 minutes" in warnings
    time = pd.date_range("2020-01-01", periods=400, freq="10min")
    assert "a row every" not in " ".join(summary_of(hourly.assign(time=time))["warnings"])
