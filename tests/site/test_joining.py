import numpy as np
import pandas as pd
import pytest

from mudline import InputError

WIND, WAVES = (
    ["time", "wind_speed", "wind_std", "wind_direction"],
    ["time", "hs", "tp", "wave_direction"],
)


def test_overlapping_files_count_each_time_once(hourly, site_of):
    site = site_of(hourly[150:], hourly[:200])
    assert site.conditions["hs"].values.tolist() == hourly["hs"].tolist()
    assert site.dropped == {"repeated": 50}


def test_two_sources_for_the_same_times_stop_a_study(hourly, site_of):
    with pytest.raises(InputError, match=r"site\.wave_records"):
        site_of(hourly, hourly.assign(hs=hourly.hs + 1))


def test_wind_takes_the_nearest_waves_across_time_zones(hourly, site_of):
    waves = hourly[WAVES][:300:3]
    waves = waves.assign(time=waves.time.dt.tz_localize("UTC").dt.tz_convert("Etc/GMT-5"))
    site = site_of(hourly[WIND], waves)
    assert site.conditions["hs"].values.tolist() == np.repeat(waves["hs"], 3)[1:].tolist()
    assert site.dropped == {"without waves at that time": 101}


def test_wave_records_replace_the_record_s_own_waves(hourly, site_of):
    site = site_of(hourly, wave_records=hourly.assign(hs=hourly.hs + 1, wind_speed=1))
    assert site.conditions["hs"].values == pytest.approx(hourly["hs"] + 1)
    assert site.conditions["wind_speed"].values == pytest.approx(hourly["wind_speed"])


def test_wind_and_waves_of_different_years_stop_a_study(hourly, site_of):
    with pytest.raises(InputError, match="share no time"):
        site_of(hourly[WIND], hourly[WAVES].assign(time=hourly.time + pd.Timedelta(days=400)))


def test_a_stuck_sensor_is_dropped_and_a_short_calm_is_not(hourly, site_of):
    hourly.loc[100:129, "wind_speed"], hourly.loc[200:211, "wind_speed"] = 7.77, 0.0
    assert site_of(hourly).dropped == {"with a stuck sensor": 30}
    assert site_of(hourly, drop_stuck=False).dropped == {}


def test_reweighted_seasons_undo_a_surplus_of_winters(site_of, rng):
    time = pd.date_range("2021-01-01", "2022-03-31 21:00", freq="3h")
    table = pd.DataFrame(
        {"time": time, "wind_speed": 6 + 8 * (time.month <= 3) + rng.uniform(-1, 1, len(time))}
    )
    plain, even = (site_of(table, waves=False, reweight_seasons=way) for way in (False, True))
    assert plain.conditions["wind_speed"].mean() == pytest.approx(6 + 8 * 180 / 455, abs=0.03)
    assert even.conditions["wind_speed"].mean() == pytest.approx(6 + 8 * 90 / 365, abs=0.03)
    assert any("reweight_seasons: true" in warning for warning in plain.warnings)


def test_a_file_with_a_shorter_step_does_not_outweigh_the_others(site_of, rng):
    def month(start, step, speed):
        time = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=30), freq=step)[:-1]
        return pd.DataFrame({"time": time, "wind_speed": speed + rng.uniform(-1, 1, len(time))})

    site = site_of(month("2020-04-01", "h", 5), month("2021-04-01", "10min", 15), waves=False)
    assert site.conditions["wind_speed"].mean() == pytest.approx(10, abs=0.05)
