"""The damage of a service, against the closed form of every period."""

import numpy as np
import pandas as pd
import pytest
import rainflow

from mudline.history.damage import response
from tests.history import cases
from tests.history.cases import damage, said, scada

YEAR = scada(365.25)


def test_it_is_the_sum_over_every_period_in_its_own_state(plain):
    found, exact = plain.follow(YEAR), damage(YEAR)
    consumed, worst = found.places["mudline"].consumed, exact.sum(axis=0).argmax()
    assert consumed.value == pytest.approx(exact.sum(axis=0).max(), rel=0.02)
    assert consumed.low < exact.sum(axis=0).max() < consumed.high < 1.15 * consumed.value
    assert consumed.azimuth % 180 == cases.AZIMUTHS[worst] % 180
    in_range = YEAR[YEAR["wind_speed"].between(3, 25)]
    assert found.summary.coverage.downtime == pytest.approx((in_range["state"] != "run").mean())
    down = damage(in_range[in_range["state"] != "run"])[:, worst].sum()
    assert found.places["mudline"].parts["idling_after_fault"] == pytest.approx(down, rel=0.04)
    by_july = found.data["consumed"].sel(place="mudline").interp(years=182 / 365.25)
    assert by_july == pytest.approx(exact[: 182 * 144].sum(axis=0).max(), rel=0.02)
    assert said(found, "operation.downtime: 0.13")


def test_turning_all_directions_turns_the_governing_azimuth(plain):
    turned = YEAR.assign(
        **{key: (YEAR[key] + 60) % 360 for key in ("wind_direction", "wave_direction")}
    )
    one, other = (plain.follow(table).places["mudline"].consumed for table in (YEAR, turned))
    assert (other.value, (other.azimuth - one.azimuth) % 180) == pytest.approx(
        (one.value, 60), rel=1e-4
    )


def test_a_sample_of_a_long_record_gives_what_all_its_rows_do(plain, monkeypatch):
    whole = plain.follow(YEAR).places["mudline"].consumed.value
    monkeypatch.setattr(response, "_MOST_ROWS", 6000)
    sampled = plain.follow(YEAR).places["mudline"].consumed.value
    assert sampled != whole
    assert sampled == pytest.approx(whole, rel=0.015)


def test_a_new_month_leaves_the_earlier_ones_as_they_were(plain):
    before, after = (plain.follow(YEAR[:end]).data["consumed"][0] for end in ("2020-05", "2020-06"))
    assert after[:6].data == pytest.approx(before[:6].data, rel=1e-4)


def climate(downtime):
    """A year's damage (azimuth) in the site's record."""
    site = pd.read_csv("site.csv")
    up = site.assign(state=np.where(site["wind_speed"].between(3, 25), "run", "wait"))
    mixed = (1 - downtime) * damage(up) + downtime * damage(site.assign(state="wait"))
    return 52_596 * mixed.mean(axis=0)


def test_gaps_and_earlier_years_take_the_climate_and_widen_the_interval(plain):
    table = pd.concat([YEAR[:"2020-03"], YEAR["2020-07":]])
    found, whole = plain.follow(table, start="2017-01-01"), plain.follow(YEAR)
    coverage, consumed = found.summary.coverage, found.places["mudline"].consumed
    assert [coverage.before, coverage.gaps] == pytest.approx([0.75, 91 / 1461], abs=0.001)
    filled = (3 + 91 / 365.25) * climate(coverage.downtime)
    assert consumed.value == pytest.approx((damage(table).sum(axis=0) + filled).max(), rel=0.025)
    sure = whole.places["mudline"].consumed
    assert consumed.high / consumed.low > 1.2 * sure.high / sure.low
    assert said(found, "6.2% in gaps and 75.0% before it")


def test_a_stop_without_a_wind_speed_is_still_a_stop(plain):
    blind = YEAR.copy()
    blind.loc[is_down := YEAR["state"] == "fault", ["wind_speed", "wind_std"]] = np.nan
    exact = damage(YEAR[~is_down]).sum(axis=0) + is_down.mean() * climate(1.0)
    found = plain.follow(blind)
    assert found.places["mudline"].consumed.value == pytest.approx(exact.max(), rel=0.03)
    assert found.summary.coverage.downtime == pytest.approx(0.125, abs=0.01)
    assert said(plain.follow(YEAR[~is_down]), "logs nothing because it is down")


@pytest.mark.parametrize("availability", [1.0, 0.6])
def test_the_life_that_is_left_is_in_the_climate_at_that_availability(plain, availability):
    place = plain.follow(YEAR, availability=availability).places["mudline"]
    exact = ((1 - damage(YEAR).sum(axis=0)) / climate(1 - availability)).min()
    left = place.remaining_years
    assert left.value == pytest.approx(exact, rel=0.03)
    assert left.low < exact < left.high


def test_a_repair_starts_the_sum_again(plain):
    found = plain.follow(YEAR, repairs={"weld": "mudline", "date": "2020-07-01"}).places["mudline"]
    assert found.consumed.value == pytest.approx(
        damage(YEAR["2020-07":]).sum(axis=0).max(), rel=0.03
    )
    assert found.repaired == "2020-07-01"


def test_initial_damage_and_the_end_of_protection_count_from_the_start(folder):
    bare = {"slopes": [4], "log_a": [cases.LOG_A - 1]}
    detail = {"stress": "normal", "curve": cases.CURVE, "unprotected_curve": bare}
    detail |= {"initial_damage": 0.05, "protection_years": 0.5}
    found = cases.Simulated(fatigue={"details": {"mudline": detail}}).follow(YEAR)
    first, second = (each.sum(axis=0) for each in np.split(damage(YEAR), 2))
    gained = found.places["mudline"].consumed.value - 0.05
    assert gained == pytest.approx((first + 10 * second).max(), rel=0.03)


def test_starts_and_stops_are_counted_and_each_adds_its_step_of_the_thrust(folder):
    table = YEAR[:"2020-02"].assign(wind_speed=lambda t: 11.4 + 0.01 * (np.arange(len(t)) % 7))
    table["state"] = np.where(np.arange(len(table)) % 100 < 90, "run", "stop")
    table = table.drop(columns="power").drop(table.index[185:195])  # One stop is within a gap.
    found = cases.Simulated(operation={"events": {"seeds": 2}}).follow(table)
    coverage, place = found.summary.coverage, found.places["mudline"]
    assert (coverage.starts, coverage.stops, coverage.emergency_stops) == (86, 85, 0)
    winds = table["wind_direction"][(table["state"] == "run") & (table["state"].shift() == "stop")]
    sizes = cases.thrust(11.4, False) * np.cos(np.radians(place.consumed.azimuth - winds))
    exact = np.sum(0.5 * (sizes / cases.MODULUS / 1e6) ** 4) / 10**cases.LOG_A
    assert place.parts["start_up"] == pytest.approx(exact, rel=0.03)


def test_long_cycles_follow_the_order_of_the_stops(folder):
    study, table = (
        cases.Simulated(fatigue={"long_cycles": True}),
        YEAR[:"2020-02"].drop(columns="power"),
    )
    is_in, number = table["wind_speed"].between(3, 25), np.arange(len(table))
    found = []
    for is_down in (number < len(table) / 8, number // 3 % 8 == 0):
        table["state"] = np.where(is_in & ~is_down, "run", "stop")
        place, is_idling = study.follow(table).places["mudline"], table["state"] != "run"
        turn = np.radians(place.consumed.azimuth - table["wind_direction"])
        along, across = cases.amplitudes(table, is_idling)
        size = np.hypot(along * np.cos(turn), across * np.sin(turn))
        mean = cases.thrust(table["wind_speed"], is_idling) * np.cos(turn)
        ends = np.column_stack([mean + size, mean - size]).ravel() / cases.MODULUS / 1e6
        joined = sum(n * span**4 for span, n in rainflow.count_cycles(ends))
        exact = (joined - np.sum((2 * size / cases.MODULUS / 1e6) ** 4)) / 10**cases.LOG_A
        found.append(place.parts["long_cycles"])
        assert found[-1] == pytest.approx(exact, rel=0.12)
    assert found[1] > 2 * found[0]


def test_each_weld_has_its_own_history(folder):
    welds = {"curve": cases.CURVE, "design_fatigue_factor": 2}
    study = cases.Simulated(fatigue={"welds": welds})
    found, exact = study.follow(table := YEAR[:"2020-03"]), damage(table).sum(axis=0).max()
    assert len(study.life.study.welds) > 20
    for weld in (weld for weld in study.life.study.welds if weld.height < 70):
        factor = weld.stress_on_curve * 1e6 * cases.MODULUS * (cases.TOP - weld.height) / 110
        assert found.places[weld.name].consumed.value == pytest.approx(exact * factor**4, rel=0.03)
        assert found.places[weld.name].allowed == 0.5
    worst = max(
        found.places, key=lambda n: found.places[n].consumed.value / found.places[n].allowed
    )
    assert found.summary.governing == worst


def test_a_site_without_directions_or_times_takes_the_record_s_for_the_future(folder):
    pd.read_csv("site.csv").filter(["wind_speed", "wind_std"]).to_csv("bare.csv", index=False)
    site = {"records": ["bare.csv"], "waves": False}
    study = cases.Simulated(site=site, fatigue={"long_cycles": True}, design={"conditions": 40})
    ends = []
    for turn in (0, 90):
        table = YEAR[:"2020-02"].assign(wind_direction=lambda t: (t["wind_direction"] + turn) % 360)  # noqa: B023
        place = study.follow(table, years=0.4).places["mudline"]
        ends.append(place.at_end.value)
        assert place.parts["long_cycles"] > 0
    assert ends[0] == pytest.approx(ends[1], rel=0.01)


def test_a_record_that_is_unlike_the_climate_is_pointed_out(plain):
    assert not said(plain.follow(YEAR), "times the damage that the site's climate does")
    rough = YEAR.assign(hs=1.4 * YEAR["hs"], tp=1.1 * YEAR["tp"])
    assert said(plain.follow(rough), "times the damage that the site's climate does")


def test_a_few_days_of_record_leave_the_years_before_them_unsure(plain):
    short, long = (
        plain.follow(YEAR[: 144 * days], start="2010-01-01").places["mudline"].consumed
        for days in (4, 360)
    )
    assert short.low < long.value < short.high
    assert short.high / short.low > 1.3 * long.high / long.low
