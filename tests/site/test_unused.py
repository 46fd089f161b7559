"""Every column is read or listed, and one that could supply what is assumed is asked about."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st


@pytest.fixture
def varied(hourly, rng):
    return hourly.assign(wind_std=(hourly.wind_std * rng.lognormal(0, 0.2, 400)).round(3))


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("wind_std", "90m Wind Speed Dispersion (m/s)"),
        ("wind_std", "Standard Deviation of Streamwise Wind [m/s]"),
        ("wind_std", "Mast - 90m Wind Speed Std Dev"),
        ("hs", "Significant wave height (Hm0) (m)"),
        ("hs", "significant_wave_height_0"),
        ("tp", "Dominant (peak) wave period (s)"),
        ("tp", "sea_surface_wave_peak_period"),
        ("wave_direction", "MeanDirection"),
        ("wave_direction", "THp"),
        ("time", "DataTimeStamp"),
        ("time", "observed"),
    ],
)
def test_a_name_in_words_is_read(summary_of, varied, key, name):
    found = summary_of(varied.rename(columns={key: name}))
    assert (found["questions"], found["unused"]) == ([], [])
    assert found["table"].equals(summary_of(varied)["table"])


@pytest.mark.parametrize(
    ("key", "name", "reason"),
    [
        ("wind_std", "rms_anem: top, {a}", "name"),
        ("wind_std", "Streuung [m/s]", "unit"),
        ("wind_std", "c7", "values"),
        ("wave_direction", "theta0", "name"),
        ("wave_direction", "Seegang [deg]", "unit"),
        ("wave_direction", "x #2", "values"),
        ("wind_direction", "DirV", "name"),
    ],
)
def test_a_column_that_could_supply_what_is_assumed_is_asked_about(
    answered, summary_of, varied, key, name, reason
):
    renamed = varied.rename(columns={key: name})
    found = answered(renamed)
    assert f"By its {reason}, the unused column" in found["asked"]
    assert found["table"][key].tolist() == (varied[key] % 360).tolist()
    ignored = summary_of(renamed, ignore=[name])
    assert (ignored["questions"], len(ignored["unused"])) == ([], 1)


def test_seconds_since_1970_under_an_unknown_name_are_asked_about(answered, hourly):
    seconds = (hourly.time - pd.Timestamp("1970-01-01")).dt.total_seconds().astype(int)
    found = answered(hourly.drop(columns="time").assign(t=seconds))
    assert found["files"][0]["span"] == ["2020-03-05 00:00", "2020-03-21 15:00"]


def test_other_measurements_are_listed_and_raise_no_question(summary_of, hourly, rng):
    others = {
        "Battery Voltage (V)": 12 + rng.random(400),
        "Air temp std": rng.random(400),
        "Current speed [m/s]": rng.random(400),
        "Current direction [deg]": rng.uniform(0, 360, 400),
        "Z-wind Dispersion (m/s)": 0.05 * hourly.wind_speed,
        "Gust [m/s]": 1.3 * hourly.wind_speed,
        "Mean wave height (m)": 0.63 * hourly.hs,
        "Wind direction std [deg]": rng.uniform(2, 90, 400),
        "Data Availability (%)": rng.integers(80, 100, 400),
        "record": np.arange(20_000, 20_400),
        "day of year": np.arange(400) % 365 + 1,
    } | {f"direction_{i}": rng.uniform(0, 360, 400) for i in range(40)}
    found = summary_of(hourly[["wind_speed", "wind_direction", "hs", "tp"]].assign(**others))
    assert (found["questions"], len(found["unused"])) == ([], len(others))
    assert found["columns"]["wind_direction"]["source"] == "wind_direction"


@pytest.mark.parametrize(
    ("name", "running", "stopped"), [("Turbine status", "run", "fault"), ("P [kW]", 900, 0)]
)
def test_a_sign_of_downtime_is_asked_about_unless_the_study_has_some(
    summary_of, hourly, name, running, stopped
):
    table = hourly.assign(**{name: [stopped if i % 8 == 0 else running for i in range(400)]})
    (question,) = summary_of(table)["questions"]
    assert "operation.downtime" in question
    assert summary_of(table, has_downtime=True)["questions"] == []
    assert summary_of(hourly.assign(**{name: running}))["questions"] == []


def test_a_direction_from_the_wind_is_added_to_the_wind_s(summary_of, hourly):
    table = hourly.drop(columns="wave_direction").assign(**{"Wave Direction w.r.t. wind": -30})
    found = summary_of(table)["table"]
    assert found["wave_direction"].to_numpy() == pytest.approx((hourly.wind_direction - 30) % 360)


def test_components_near_the_hub_count_before_a_speed_near_the_sea(summary_of):
    found = summary_of("si10,u100,v100\n7,-6,8\n", waves=False, hub_height=100)
    assert found["table"][["wind_speed", "wind_direction"]].iloc[0].tolist() == pytest.approx(
        [10, 143.13], abs=0.01
    )
    found = summary_of("si10,u100,v100\n7,-6,8\n", waves=False, hub_height=10)
    assert found["table"]["wind_direction"].item() == pytest.approx(143.13, abs=0.01)


def test_a_current_s_components_give_the_wind_no_direction(summary_of):
    found = summary_of("WS_80m [m/s],u,v\n9,0.3,-0.2\n8,-0.1,0.4\n", waves=False)
    assert (list(found["columns"]), found["unused"]) == (["wind_speed"], ["u", "v"])


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.text("qxz01 _.-()[]:#'é", max_size=8).map("x{}".format), min_size=1, max_size=4))
def test_any_name_that_is_listed_reads_its_own_column(summary_of, names):
    table = pd.DataFrame(
        [[9, 8, *range(1, len(names) + 1)]] * 2, columns=["wind_speed", "tp", *names]
    )
    unused = summary_of(table)["unused"]
    heights = [
        summary_of(table, columns={"hs": {"name": name, "unit": "m"}})["columns"]["hs"]["mean"]
        for name in unused
        if name != "tp"
    ]
    assert heights == list(range(1, len(names) + 1))
