import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mudline.config.site import SiteSettings
from mudline.results.conditions import SiteConditions
from mudline.site import read_site

HOUR = 3600


def test_the_timeline_has_each_usable_row_once_in_order_with_the_gaps(site_of, hourly):
    hourly.loc[5, "hs"] = np.nan
    record = pd.concat([hourly.drop(index=range(100, 110)), hourly[:3]]).sample(
        frac=1, random_state=0
    )
    site = site_of(record)
    hours = [hour for hour in range(400) if hour != 5 and not 100 <= hour < 110]
    assert site.timeline["time"].data.tolist() == [HOUR * hour for hour in hours]
    assert site.timeline["time"].attrs["start"] == "2020-03-05T00:00:00"
    assert set(site.timeline["step"].data) == {HOUR}
    assert site.timeline["hs"].data == pytest.approx(hourly["hs"][hours], abs=1e-4)
    assert set(site.timeline) == {*site.conditions, "time", "step"}


@pytest.mark.parametrize(
    "settings", [{"reweight_seasons": True}, {"model": {"kind": "bernstein", "samples": 1024}}]
)
def test_neither_reweighting_nor_a_model_changes_the_timeline(site_of, hourly, settings):
    record = hourly.drop(columns="wind_std", errors="ignore")
    record["time"] += pd.Timedelta(days=22)
    plain, changed = site_of(record), site_of(record, **settings)
    assert changed.conditions.sizes["row"] != 400
    xr.testing.assert_identical(changed.timeline, plain.timeline)
    assert plain.timeline["wind_std"].data == pytest.approx(plain.conditions["wind_std"].data)


def test_rows_out_of_bounds_or_without_a_time_of_their_own_are_gaps(site_of, hourly):
    hourly.loc[:39, "time"] = hourly["time"][40:80].to_numpy()
    site = site_of(hourly, bounds={"wind_speed": [5, 15]})
    inside = hourly[hourly["wind_speed"].between(5, 15)]
    expected = (inside["time"] - inside["time"].min()).dt.total_seconds()
    assert site.timeline["time"].data.tolist() == sorted(set(expected))


def test_a_site_without_times_has_no_timeline(site_of, hourly):
    stated = read_site(SiteSettings(iec_class="IB", waves=False), hub_height=90)
    for site in (stated, site_of(hourly.drop(columns="time"))):
        assert site.timeline is None
        assert SiteConditions.of(site).timeline is None


def test_the_timeline_is_stored_with_the_conditions(site_of, hourly, tmp_path):
    site = site_of(hourly)
    SiteConditions.of(site).write(tmp_path / "site.nc")
    xr.testing.assert_identical(SiteConditions.read(tmp_path / "site.nc").timeline, site.timeline)
