"""The public records of the test data, against the counts and means that come with them."""

import numpy as np
import pytest

from mudline import InputError
from mudline.config import load_config
from mudline.config.site import SiteSettings
from mudline.execution.runs.campaigns import campaign_of
from mudline.site.describing import summarise
from mudline.site.survey import survey_records
from mudline.study.study import Study

NORA3 = "NORA3_wind_wave_lon1.32_lat53.324_20000101_20001231.csv"
FERGUS, ERA5 = "USDOE_fergus_electric.csv", "era5_fino1_u100_v100.nc"
LIDAR, MAST = "brightwind_floating_lidar.csv", "brightwind_campbell_toa5.csv"
MPH = 0.44704
IN_MPH = {"wind_speed": {"name": "Average Speed", "unit": "mph"}}


@pytest.fixture(scope="module")
def summary(real_data):
    """Each record is read once for the same settings. No test changes a summary."""
    known = {}

    def summary(name, hub_height=90, **given):
        settings = SiteSettings(records=[str(real_data / "sites" / name)], **given)
        if (key := (settings.model_dump_json(), hub_height)) not in known:
            known[key] = summarise(survey_records(settings, hub_height), settings, hub_height)
        return known[key]

    return summary


@pytest.mark.parametrize(
    ("name", "rows", "speed", "hs"),
    [
        ("44014h1996", 8904, (8663, 6.030), (8084, 1.467)),
        ("44014h2000", 8783, (8548, 6.259), (8450, 1.400)),
        ("44014h2005", 8161, (8152, 6.002), (8032, 1.469)),
        ("44014h2010", 8517, (1785, 8.169), (8498, 1.506)),
        ("44014h2013", 8343, (0, None), (0, None)),
        ("44014h2014", 8698, (8380, 6.537), (8378, 1.447)),
        ("44014h2015", 8742, (8740, 6.451), (8335, 1.462)),
        ("44014h2016", 8752, (8751, 6.567), (8752, 1.520)),
        ("44014h2017", 8654, (8653, 6.215), (8654, 1.453)),
        ("44014h2018", 8709, (8709, 6.198), (8709, 1.530)),
        ("44013_realtime", 6508, (6493, 4.812), (1717, 0.847)),
    ],
)
def test_ndbc_files_of_every_era(summary, name, rows, speed, hs):
    found = summary(f"ndbc_{name}.txt")
    assert found["rows"] == rows
    for key, expected in (("wind_speed", speed), ("hs", hs)):
        column = found["columns"][key]
        assert (column["valid"], column["mean"]) == pytest.approx(expected, abs=5.1e-4)


@pytest.mark.parametrize(
    ("name", "hub_height", "rows", "means"),
    [
        (
            "wind_waves_ANEMOC_1H.csv",
            90,
            10_000,
            {"wind_speed": 10.1212, "hs": 2.3354, "tp": 10.3144},
        ),
        (NORA3, 90, 8784, {"wind_speed": 9.5911, "hs": 1.1576}),
        (NORA3, 10, 8784, {"wind_speed": 7.6300}),
        (ERA5, 90, 8760, {"wind_speed": 10.0389}),
        ("coastDat2_oneyear.csv", 90, 8760, {"wind_speed": 10.7407, "hs": 1.5316}),
        (LIDAR, 90, 1634, {"wind_speed": 7.1154, "wind_std": 0.6944}),
        (MAST, 90, 188, {"wind_speed": 9.5648, "wind_std": 1.0125}),
        (FERGUS, 90, 61_031, {"wind_speed": 16.2854 * MPH, "wind_std": 1.9604 * MPH}),
    ],
)
def test_hindcasts_and_masts(summary, name, hub_height, rows, means):
    found = summary(name, hub_height)
    assert found["rows"] == rows
    assert {key: found["columns"][key]["mean"] for key in means} == pytest.approx(means, abs=5.1e-5)
    counts = {LIDAR: ("wind_speed", 1560), FERGUS: ("wind_direction", 37_589)}
    key, valid = counts.get(name, ("wind_speed", rows))
    assert found["columns"][key]["valid"] == valid


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        *((f"ndbc_44014h{year}.txt", {"wind_height": 4}) for year in (1996, 2000, 2010)),
        ("ndbc_44013_realtime.txt", {"wind_height": 4}),
        ("coastDat2_oneyear.csv", {}),
        (NORA3, {"wave_convention": "towards"}),
        (ERA5, {"latitude": 54.01, "longitude": 6.59, "waves": False}),
        (LIDAR, {"columns": {"wind_speed": {"name": "Spd_100m", "unit": "m/s"}}, "waves": False}),
        (MAST, {"waves": False}),
        (FERGUS, {"wind_height": 20, "columns": IN_MPH, "waves": False}),
    ],
)
def test_a_study_needs_just_what_the_file_cannot_say(real_data, summary, name, needed):
    assert set(summary(name)["config"]["site"]) == {"records", *needed}
    site = {"records": [str(real_data / "sites" / name)], **needed}
    design = {"conditions": 3, "seeds": 1, "system_points": 1}
    study = Study.of(load_config(overrides={"name": "real", "site": site, "design": design}))
    cases = [each.nominal for each in campaign_of(study, study.main).realisations()]
    assert len({case.shear_exponent for case in cases}) == (
        3 if name in (NORA3, LIDAR, MAST) else 1
    )
    assert all((case.hs > 0) == needed.get("waves", True) for case in cases)


def test_no_real_record_fails_a_check_or_has_a_column_that_is_asked_about(real_data, summary):
    names = [p.name for p in (real_data / "sites").iterdir() if p.suffix in (".csv", ".nc")]
    names += [p.name for p in (real_data / "sites").glob("ndbc*")]
    asked = [
        q
        for name in names
        for waves in (True, False)
        for q in summary(name, waves=waves)["questions"]
    ]
    assert len(names) == 18
    assert [q for q in asked if any(word in q for word in ("accept", "ignore", "radians"))] == []


def test_a_year_without_a_usable_row_stops_a_study(real_data, site_of):
    with pytest.raises(InputError, match="No row of ndbc_44014h2013"):
        site_of(real_data / "sites" / "ndbc_44014h2013.txt", wind_height=4)


def test_wind_in_winter_only_is_shown_and_warned_of(summary):
    found = summary("ndbc_44014h2010.txt", wind_height=4)
    assert min(found["days_by_month"][:3]) > 10 > 0.1 > max(found["days_by_month"][3:])
    assert any("Apr, May" in warning and "biased" in warning for warning in found["warnings"])


def test_waves_that_go_towards_stop_a_study_until_that_is_stated(real_data, site_of):
    with pytest.raises(InputError, match=r"site\.wave_convention"):
        site_of(real_data / "sites" / NORA3)
    site = site_of(real_data / "sites" / NORA3, wave_convention="towards")
    strong = site.conditions.to_dataframe().query("wind_speed > 15")
    assert np.cos(np.radians(strong.wind_direction - strong.wave_direction)).mean() > 0.8
    assert any("only 25 distinct" in warning for warning in site.warnings)


def test_what_a_model_fills_in_is_named(real_data, site_of):
    warnings = " ".join(site_of(real_data / "sites" / "coastDat2_oneyear.csv").warnings)
    assert "Tp is 1.242 to 1.408 times Tz" in warnings
    assert "normal turbulence model" in warnings
