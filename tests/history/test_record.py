"""SCADA as it is exported, joined with waves, and all that is wrong in it."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mudline.errors import InputError
from mudline.history.record import read_service
from mudline.site.scada.states import FAULT, PRODUCING
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.study import Study
from tests.history import cases
from tests.history.cases import STATUS, said

TABLE = cases.scada(10)
RUNS = (TABLE["state"] == "run").to_numpy()
WAVES = ["hs", "tp", "wave_direction"]
SIGNALS = TABLE[["wind_speed", "wind_std", "wind_direction", "power"]].assign(
    rotor=np.where(RUNS, 11.0, 0.6), pitch=np.where(RUNS, 2.0, 88.0)
)


@pytest.fixture(scope="module")
def read(folder):
    site = site_of(Study.of(cases.configured()))

    def reading(table=None, **keys):
        if table is not None:
            table.to_csv("scada.csv")
        return read_service(Study.of(cases.configured(history=keys)), site)

    return reading


@pytest.mark.parametrize(
    ("names", "style"),
    [
        (
            "Date and time|Wind speed (m/s)|Wind speed, Standard deviation (m/s)|Nacelle position "
            "(°)|Power (kW)|Rotor speed (RPM)|Blade angle (pitch position) A (°)",
            {"encoding": "cp1252"},
        ),
        ("Date_time|Ws_avg|Ws_std|Ya_avg|P_avg|Rs_avg|Ba_avg", {"sep": ";", "decimal": ","}),
        (
            "Timestamp|Amb_WindSpeed_Avg|Amb_WindSpeed_Std|Nac_Direction_Avg|Grd_Prod_Pwr_Avg|"
            "Rtr_RPM_Avg|Blds_PitchAngle_Avg",
            {"date_format": "%Y-%m-%dT%H:%M:%S+00:00"},
        ),
        (
            "TimeStamp|wtc_AcWindSp_mean|wtc_AcWindSp_stddev|wtc_NacelPos_mean|wtc_ActPower_mean|"
            "wtc_MainSRpm_mean|wtc_PitcPosA_mean",
            {"sep": "\t", "encoding": "utf-16"},
        ),
    ],
)
def test_vendors_names_need_no_settings(read, names, style):
    time, *columns = names.split("|")
    SIGNALS.set_axis(columns, axis=1).rename_axis(time).to_csv("scada.csv", **style)
    data = read(status=None).data
    assert ((data["state"] == PRODUCING) == RUNS).all()
    for name in ("wind_speed", "wind_std", "wind_direction"):
        assert data[name].data == pytest.approx(TABLE[name].to_numpy() % 360)


@pytest.mark.parametrize("signal", ["power", "rotor", "pitch"])
def test_one_signal_is_enough_for_the_state(read, signal):
    table = SIGNALS[["wind_speed", "wind_std", "wind_direction", signal]]
    data = read(table.rename(columns={"rotor": "rotor_speed"}), status=None).data
    assert ((data["state"] == PRODUCING) == RUNS).all()


def test_codes_may_be_numbers_and_a_blank_status_follows_the_power(read):
    codes = TABLE["state"].map({"run": 100, "wait": 0, "fault": 7}).astype(float)
    codes.iloc[::5] = np.nan
    data = read(TABLE.assign(state=codes), status=STATUS | {"producing": 100, "faults": [7]}).data
    assert ((data["state"] == PRODUCING) == RUNS).all()
    assert ((data["state"] == FAULT) == (codes == 7).to_numpy()).all()


def test_a_garbled_status_at_full_power_is_no_stop(read):
    table = TABLE.copy()
    table.loc[table.index[RUNS][50], "state"] = "run."
    assert ((read(table).data["state"] == PRODUCING) == RUNS).all()


def test_a_turbine_that_says_run_while_it_stands_is_idle(read):
    found = read(SIGNALS.assign(state="run"))
    assert ((found.data["state"] == PRODUCING) == RUNS).all()
    assert said(found, "show a stop")


@pytest.mark.parametrize(
    "changes",
    [
        {"rotor_speed": np.where(np.arange(len(TABLE)) % 50, SIGNALS["rotor"], 6553.5)},
        {"rotor_speed": SIGNALS["rotor"].where(np.arange(len(TABLE)) < 700, 0)},
        {"power": np.nan, "pitch": SIGNALS["pitch"].replace(2.0, 359.0)},
        {"power": -TABLE["power"]},
        {"power": TABLE["power"].where(RUNS)},
    ],
    ids=["markers", "dead rotor sensor", "pitch past 360", "negative power", "blank in a stop"],
)
def test_one_odd_signal_does_not_change_the_state(read, changes):
    assert ((read(SIGNALS.assign(**changes), status=None).data["state"] == PRODUCING) == RUNS).all()


def test_each_file_has_its_own_units(read):
    table = SIGNALS.drop(columns=["rotor", "pitch"])
    table[:700].rename(columns={"power": "Power (kW)"}).to_csv("unit_a.csv")
    table[700:].assign(power=1e3 * table["power"]).rename(columns={"power": "Power (W)"}).to_csv(
        "unit_b.csv"
    )
    assert ((read(records="unit_*.csv", status=None).data["state"] == PRODUCING) == RUNS).all()


def test_means_are_told_from_other_columns_of_the_same_name(read):
    table = SIGNALS.drop(columns=["power", "rotor", "pitch"]).rename(
        columns={"wind_speed": "Ws_avg"}
    )
    table = table.assign(Ws1_avg=table["Ws_avg"] + 1, Ws2_avg=table["Ws_avg"] + 2)
    columns = {"Power (max)": 5000.0 - RUNS, "Power (min)": -1.0 * RUNS, "Power (std)": 9.0 + RUNS}
    columns |= {"Power (avg)": TABLE["power"], "Status (grid)": 1, "Status (turbine)": 1 * RUNS}
    for status in (None, {"column": "Status (turbine)", "producing": 1}):
        data = read(table.assign(**columns), status=status).data
        assert ((data["state"] == PRODUCING) == RUNS).all()
        assert data["wind_speed"].data == pytest.approx(TABLE["wind_speed"])


@pytest.mark.parametrize("kind", ["only changes", "None"])
def test_a_status_with_empty_cells_is_read_as_it_is_meant(read, kind):
    states, table = TABLE["state"], TABLE.drop(columns="power")
    if kind == "None":
        found = read(
            table.assign(state=states.replace("run", "None")), status=STATUS | {"producing": "None"}
        )
    else:
        found = read(table.assign(state=states.where(states != states.shift())))
    assert ((found.data["state"] == PRODUCING) == RUNS).all()


def test_a_status_and_a_power_that_mostly_disagree_stop_the_study(read):
    with pytest.raises(InputError, match="too many to believe both"):
        read(TABLE.assign(power=0))
    assert ((read(ignore="power").data["state"] == PRODUCING) == RUNS).all()


def test_no_wind_at_full_power_is_a_dead_anemometer(read):
    table = TABLE.copy()
    table.loc[table.index[RUNS][100:112], "wind_speed"] = 0.0
    assert read(table).data["wind_speed"].isnull().sum() == 12


def test_a_dead_or_turned_nacelle_direction_is_noticed(read):
    table = cases.scada(60)
    found = read(table.assign(nacelle_direction=0))
    assert found.data["wind_direction"].data == pytest.approx(table["wind_direction"] % 360)
    assert not said(found, "north_offset")
    turned = read(table.assign(wind_direction=(table["wind_direction"] + 70) % 360))
    assert any(
        re.search(r"add -(6[5-9]|7[0-5]) to history.north", each) for each in turned.warnings
    )


def test_a_buoy_gives_the_waves_and_the_climate_fills_in_for_it(read):
    TABLE[WAVES][:720:6].to_csv("buoy.csv")
    found = read(TABLE.drop(columns=WAVES), wave_records="buoy.csv")
    assert found.data["hs"][:720:6].data == pytest.approx(TABLE["hs"][:720:6].to_numpy())
    assert found.data["is_drawn"].mean() == pytest.approx(0.5, abs=0.01)
    assert np.corrcoef(found.data["hs"][720:], TABLE["wind_speed"][720:])[0, 1] > 0.7
    assert said(found, "of the periods have no waves")


def test_the_site_s_hindcast_gives_the_waves_of_the_same_times_and_shows_a_wrong_north(read):
    site = pd.read_csv("site.csv", index_col="time", parse_dates=True)[:200]
    table = site.resample("10min").nearest().drop(columns=WAVES).assign(state="run")
    table["wind_speed"] += np.arange(len(table)) % 5 / 100
    table["wind_direction"] = (table["wind_direction"] - 40 + np.arange(len(table)) % 3 - 1) % 360
    table["wind_std"] += np.arange(len(table)) % 5 / 100
    found = read(table)
    assert found.data["hs"][::18].data == pytest.approx(site["hs"].to_numpy())
    assert not found.data["is_drawn"].any()
    assert said(found, "add 40 to history.north_offset")
    assert not said(read(north_offset=40), "north_offset")


def test_a_vane_that_counts_from_the_nacelle_is_passed_over(read):
    vane = np.random.default_rng(0).normal(0, 6, len(TABLE)).round(1)
    table = TABLE.assign(nacelle_direction=TABLE["wind_direction"], wind_direction=vane)
    assert read(table).data["wind_direction"].data == pytest.approx(TABLE["wind_direction"] % 360)


def test_rows_of_a_minute_are_merged_with_their_variance(read):
    minutes = TABLE.loc[TABLE.index.repeat(10)]
    minutes.index += pd.to_timedelta(np.tile(np.arange(10), len(TABLE)), "min")
    minutes["wind_speed"] += np.tile([-0.4, 0.4], 5 * len(TABLE))
    minutes["wind_direction"] = (minutes["wind_direction"] + np.tile([-9, 9], 5 * len(TABLE))) % 360
    data = read(minutes).data
    assert data["wind_std"].data == pytest.approx(np.hypot(TABLE["wind_std"], 0.4), abs=0.001)
    assert (
        np.cos(np.radians(data["wind_direction"] - TABLE["wind_direction"].to_numpy())).min()
        > 0.999
    )
    assert data["step"].sum() == 10 * 86400


def test_files_in_any_order_and_with_an_overlap_are_one_record(read):
    whole = read(TABLE).data
    TABLE[700:][::-1].to_csv("part_a.csv")
    TABLE[:800].to_csv("part_b.csv")
    assert read(records="part_*.csv").data.equals(whole)


def test_one_of_several_turbines_is_chosen(read):
    other = TABLE.assign(wind_speed=TABLE["wind_speed"] + 1)
    both = pd.concat([other.assign(Turbine_ID="T01"), TABLE.assign(Turbine_ID="T02")]).sort_index()
    with pytest.raises(InputError, match=r"has 2 turbines.*history\.turbine"):
        read(both)
    assert read(turbine="T02").data["wind_speed"].data == pytest.approx(TABLE["wind_speed"])
    with pytest.raises(InputError, match="share their time"):
        read(both.drop(columns="Turbine_ID"))


MADE = {"weld": "mudline", "date": "2020-01-05"}
GAUGE = {"records": "scada.csv", "column": "hs", "direction": "fore_aft"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"status": STATUS | {"producing": "running"}}, "names 'running', which the column"),
        (
            {"status": STATUS | {"idling": "wait"}},
            "The status 'fault' in the column 'state' is not",
        ),
        ({"status": STATUS | {"producing": "wait"}}, "Under the status 'run' the turbine produces"),
        ({"status": STATUS | {"column": "status"}}, "no column 'status'.*Did you mean 'state'"),
        ({"start": "2020-02-30"}, "no date of the calendar"),
        ({"start": 2015}, "no date of the calendar"),
        ({"start": "2020-01-06"}, "but the SCADA begins on 2020-01-01"),
        ({"inspections": MADE | {"date": "2019-01-01"}}, "before the SCADA begins"),
        ({"repairs": MADE | {"date": "2009-01-01"}, "start": "2010-01-01"}, "before the start"),
        ({"inspections": MADE | {"date": "2199-01-01"}}, "is in the future"),
        ({"inspections": MADE | {"weld": "mudlin"}}, "no weld 'mudlin'. Did you mean 'mudline'"),
        ({"inspections": MADE | {"method": "sonar"}}, "'sonar' is no method"),
        ({"inspections": MADE | {"depth": 3}}, "in millimetres, give 0.003"),
        ({"inspections": MADE | {"depth": 0.07}}, "fails at 0.06 m"),
        ({"gauges": GAUGE | {"height": 10}}, "needs the loads all along the structure"),
        ({"gauges": GAUGE | {"detail": "top"}}, "no section 'top'"),
        (
            {"gauges": GAUGE | {"detail": "mudline", "column": {"name": "hs", "unit": "m"}}},
            "no unit of a gauge",
        ),
        ({"inspections": [MADE, MADE]}, "listed more than once"),
        ({"cracks": {"initial_depth": 0.005, "critical_depth": 0.1}}, "too near the initial"),
        ({"availability": 95}, "in percent, give 0.95"),
    ],
)
def test_a_mistake_in_the_config_is_named(read, keys, words):
    with pytest.raises(InputError, match=words):
        read(TABLE, **keys)


@pytest.mark.parametrize(
    ("date", "words"),
    [
        ("2020-02-31", r"scada\.csv, line 3: '2020-02-31 00:10:00' is no possible date"),
        ("2002-01-01", "a few rows dated 2002-01-01"),
        ("2090-01-01", "a few rows dated 2090-01-01"),
    ],
)
def test_an_impossible_date_in_the_scada_is_refused(read, date, words):
    Path("scada.csv").write_text(TABLE.to_csv().replace("2020-01-01 00:10", f"{date} 00:10"))
    with pytest.raises(InputError, match=words):
        read()


def test_a_record_that_shows_no_state_is_refused(read):
    with pytest.raises(InputError, match="nothing shows when the turbine ran"):
        read(TABLE.drop(columns=["power", "state"]), status=None)
