"""A record that nature cannot give stops a study, and the line that is offered mends it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.config.site import SiteSettings
from mudline.site import read_site

SLIPS = {
    "swapped": lambda t: t.assign(hs=t.tp, tp=t.hs),
    "unit: Hz": lambda t: t.assign(tp=1 / t.tp),
    "unit: rad/s": lambda t: t.assign(tp=2 * np.pi / t.tp),
    "unit: ft": lambda t: t.assign(hs=t.hs / 0.3048),
    "unit: cm": lambda t: t.assign(hs=100 * t.hs),
    "unit: knots": lambda t: t.assign(wind_speed=t.wind_speed * 3600 / 1852).drop(
        columns="wind_std"
    ),
    "unit: km/h": lambda t: t.assign(wind_speed=3.6 * t.wind_speed).drop(columns="wind_std"),
    "unit: 0.1 m/s": lambda t: t.assign(wind_speed=10 * t.wind_speed).drop(columns="wind_std"),
    "unit: 0.1 deg": lambda t: t.assign(wind_direction=10 * t.wind_direction),
    "tens of degrees": lambda t: t.assign(wind_direction=t.wind_direction / 10),
    "radians": lambda t: t.assign(wave_direction=np.radians(t.wave_direction)),
    "a turbulence intensity.": lambda t: t.assign(wind_std=t.wind_std / t.wind_speed),
    "intensity in percent": lambda t: t.assign(wind_std=100 * t.wind_std / t.wind_speed),
    "a standard deviation": lambda t: t.rename(columns={"wind_std": "TI [-]"}),
    "probably a fraction": lambda t: t.assign(**{"TI [%]": t.wind_std / t.wind_speed}).drop(
        columns="wind_std"
    ),
}


def natural(seed=0, mean=9.0, intensity=0.12, rows=400):
    rng = np.random.default_rng(seed)
    speed, direction = mean / 0.886 * rng.weibull(2, rows) + 0.1, rng.uniform(0, 359, rows)
    hs = (0.4 + 0.012 * speed**2) * rng.lognormal(0, 0.15, rows)
    table = {
        "wind_speed": speed,
        "wind_std": intensity * speed * rng.lognormal(0, 0.15, rows),
        "wind_direction": direction,
        "hs": hs,
        "tp": np.sqrt(hs) * rng.uniform(3.6, 5, rows) + 0.5,
        "wave_direction": (direction + rng.normal(0, 25, rows)) % 359,
    }
    time = pd.date_range("2020-03-01", periods=rows, freq="h") + pd.Timedelta(days=30 * seed)
    return pd.DataFrame(table).round(3).assign(time=time)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_named_and_its_line_gives_the_right_record_back(answered, slip):
    right = natural()
    found = answered(spoilt := SLIPS[slip](right))
    assert slip in found["asked"]
    keys = [key for key in right if key != "time" and (key in spoilt or key in found["table"])]
    assert found["table"][keys].to_numpy() == pytest.approx(right[keys].to_numpy())


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 99), st.floats(4, 12.5), st.floats(0.04, 0.25), st.integers(3, 500))
def test_a_natural_record_raises_no_question(summary_of, seed, mean, intensity, rows):
    assert summary_of(natural(seed, mean, intensity, rows))["questions"] == []


def test_a_slip_in_one_file_of_several_is_not_mended_for_all(summary_of):
    found = summary_of(natural().drop(columns="wind_std"), SLIPS["unit: knots"](natural(1)))
    (question,) = found["questions"]
    assert "in knots. If so, correct this file's header" in question
    assert "columns" not in found["config"]["site"]


@pytest.mark.parametrize(("key", "marker"), [("hs", 9.99), ("wind_speed", 60.0), ("tp", 35.5)])
def test_an_unknown_marker_is_asked_about(answered, key, marker):
    table = natural()
    table.loc[::5, key] = marker
    assert answered(table)["usable"] == 320


def test_a_fault_in_a_part_of_a_file_is_found(summary_of):
    table, part = natural(), slice(100, 249)
    noise = np.resize([0.3, 0.32, 0.31], 150)
    seized, still, turned = table.copy(), table.copy(), table.drop(columns="wave_direction")
    seized.loc[part, "wind_speed"], still.loc[part, "wind_std"] = noise, 0.0
    turned.loc[part, "wind_direction"] = np.radians(table.wind_direction)
    assert summary_of(seized)["dropped"] == {"with a stuck sensor": 150}
    missing = summary_of(still)["table"]["wind_std"].isna().sum()
    assert missing == (table.loc[part, "wind_speed"] > 4).sum()
    assert "probably in radians" in summary_of(turned)["questions"][0]


def test_daily_files_are_judged_together(answered):
    table = SLIPS["unit: knots"](natural(rows=240))
    assert "unit: knots" in answered(*(table[i : i + 24] for i in range(0, 240, 24)))["asked"]


def test_a_coarse_reading_may_stay_the_same_for_a_day(summary_of):
    table = natural(rows=240).assign(hs=np.repeat([0.5, 0.6] * 20, 6))
    table.loc[:23, "hs"] = 0.5
    found = summary_of(*(table[i : i + 24] for i in range(0, 240, 24)))
    assert (found["questions"], found["usable"]) == ([], 240)


def test_a_day_of_storm_is_no_impossible_mean(summary_of):
    assert (
        summary_of(natural(rows=24).assign(wind_speed=np.linspace(16, 30, 24)))["questions"] == []
    )


def test_no_turbulence_at_all_is_modelled_only_once_that_is_asked_for(answered, site_of):
    still = natural().assign(wind_std=0)
    assert "wind_std" not in answered(still)["columns"]
    accepted = site_of(still, accept="turbulence")
    assert not accepted.conditions["wind_std"].any()
    assert any("site.accept lets that pass" in warning for warning in accepted.warnings)


def test_an_intensity_that_may_be_in_percent_is_asked_about(answered):
    table = natural().drop(columns="wind_std").assign(TI=np.linspace(0.6, 3, 400))
    expected = table.TI / 100 * table.wind_speed
    assert answered(table)["table"]["wind_std"].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("key", ["hs", "wind_speed", "wind_direction"])
def test_a_sensor_that_is_dead_for_a_whole_file_loses_that_file(answered, key):
    found = answered(natural(), natural(1).assign(**{key: 1.25}))
    assert (found["usable"], found["dropped"]) == (400, {"with a stuck sensor": 400})
    assert "record1.csv is stuck" in found["asked"]


def test_a_sea_state_that_is_typed_as_a_constant_is_no_dead_sensor(summary_of):
    found = summary_of(natural().assign(hs=2, tp=8, wind_direction=270, wave_direction=300))
    assert (found["questions"], found["usable"]) == ([], 400)


@pytest.mark.parametrize("change", [lambda t: t, lambda t: t.assign(time=natural(1).time)])
def test_a_file_that_is_given_twice_stops_a_study(site_of, change):
    with pytest.raises(InputError, match=r"record1\.csv has the same values as record0\.csv"):
        site_of(natural(), change(natural()))


def test_monthly_means_stop_a_study(site_of):
    months = pd.date_range("2000-01-01", periods=48, freq="MS")
    table = pd.DataFrame({"Jaar": months.year, "Maand": months.month})
    with pytest.raises(InputError, match="a row every 31 days"):
        site_of(table.assign(**{"WS_90m [m/s]": 8 + np.sin(months.month)}), waves=False)


def test_a_scatter_table_is_checked_by_its_probabilities(tmp_path):
    def read(text):
        (tmp_path / "table.csv").write_text(f"hs,tp,probability\n{text}")
        settings = SiteSettings(scatter=str(tmp_path / "table.csv"), iec_class="IB")
        return read_site(settings, hub_height=90)

    assert read("1,6,0.6\n2,7,0.39\n5,4,0.01\n").conditions["hs"].median() == 1
    with pytest.raises(InputError, match="swapped"):
        read("6,1,0.6\n7,2,0.4\n")
