"""Measured modes and gauges, against closed forms and a known truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mudline.errors import InputError
from mudline.history.updating.posterior import Posterior, quantiles
from mudline.reliability import Variable
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.turbine import load_turbine
from tests.history import cases
from tests.history.cases import damage, said, scada

TABLE = scada(40)
GAUGE = {"records": "gauge.csv", "column": "DEL", "detail": "mudline", "direction": "fore_aft"}
Z = np.array([0, -1.96, 1.96])


def ends(interval):
    return [interval.value, interval.low, interval.high]


def posteriors(found):
    return {update.name: update.posterior for update in found.summary.updates}


def write_gauge(loads, header="DEL (kN m)"):
    pd.DataFrame({header: loads}).to_csv("gauge.csv")


@pytest.fixture(scope="module")
def systems(folder):
    return cases.Simulated(design={"conditions": 60, "system_points": 10})


@settings(max_examples=15)
@given(st.lists(st.floats(-0.2, 0.2), min_size=1, max_size=4), st.floats(0.1, 1), st.floats(0, 0.5))
def test_normal_measurements_with_a_common_error_give_the_conjugate_posterior(values, std, common):
    posterior = Posterior({"x": Variable.normal(0.5, 1)}, seed=0)
    for value in values:
        assert posterior.update(posterior.column("x"), value, std, ("bias", common), ["x"])
    noise = std**2 / len(values) + common**2
    mean, variance = (0.5 * noise + np.mean(values)) / (1 + noise), noise / (1 + noise)
    found = quantiles(posterior.column("x"), posterior.weights)
    assert found == pytest.approx(mean + Z * np.sqrt(variance), abs=0.002)


def test_a_gauge_gives_the_lognormal_posterior_of_the_load_factor(plain):
    write_gauge(cases.fore_aft_loads(TABLE, load=1.1))
    found = plain.follow(TABLE, gauges=GAUGE | {"error": 0.05})
    measurements, prior = found.summary.measurements, np.log1p(0.15**2)
    logs, stds = np.array([(np.log(m.measured), m.std / m.measured) for m in measurements]).T
    assert np.exp(logs) == pytest.approx([1.1, 1.1], rel=0.006)  # While producing, and idling.
    precisions = 1 / (stds**2 - 0.05**2)
    noise = 0.05**2 + 1 / precisions.sum()
    mean = (np.average(logs, weights=precisions) * prior - prior / 2 * noise) / (prior + noise)
    exact = np.exp(mean + Z * np.sqrt(prior * noise / (prior + noise)))
    assert ends(posteriors(found)["load"]) == pytest.approx(exact, rel=0.001)
    nominal = plain.follow(TABLE).places["mudline"].consumed.value
    assert found.places["mudline"].consumed.value == pytest.approx(
        nominal * exact[0] ** 4, rel=0.003
    )


def test_a_frequency_gives_the_posterior_of_a_quadrature_and_leaves_the_load(systems):
    model, soils = Dynamics(load_turbine("nrel-5mw-monopile")), np.linspace(0.5, 2, 31)
    fine = np.linspace(0.5, 2, 3001)
    modes = np.interp(fine, soils, [model.modes(soil)[0].frequency for soil in soils])
    density = stats.norm.pdf(fine, 1, 0.2) * stats.norm.pdf(0.246, modes, np.hypot(0.001, 0.00246))
    exact = np.interp([0.5, 0.025, 0.975], np.cumsum(density) / density.sum(), fine)
    found = systems.follow(TABLE, frequencies={"value": 0.246, "std": 0.001})
    assert ends(posteriors(found)["soil"]) == pytest.approx(exact, abs=0.005)
    assert set(posteriors(found)) == {"soil", "consumed"}
    truth = damage(TABLE, soil=exact[0]).sum(axis=0).max()
    change = (
        found.places["mudline"].consumed.value
        / systems.follow(TABLE).places["mudline"].consumed.value
    )
    assert change == pytest.approx(truth / damage(TABLE).sum(axis=0).max(), rel=0.025)


def test_a_frequency_and_a_gauge_together_find_stiffer_soil_and_more_load(systems):
    frequency = Dynamics(load_turbine("nrel-5mw-monopile")).modes(1.3)[0].frequency
    write_gauge(cases.fore_aft_loads(TABLE, soil=1.3, load=1.1))
    modes = {"value": frequency, "std": 0.0003, "model_error": 0.001}
    found = systems.follow(TABLE, frequencies=modes, gauges=GAUGE | {"error": 0.005})
    known = posteriors(found)
    assert [known["soil"].value, known["load"].value] == pytest.approx([1.3, 1.1], rel=0.015)
    truth = damage(TABLE, soil=1.3, load=1.1).sum(axis=0).max()
    assert found.places["mudline"].consumed.value == pytest.approx(truth, rel=0.03)


def test_a_measured_damping_updates_its_variable(folder):
    variable = {"distribution": "normal", "mean": 1, "std": 0.15, "lower": 0.5, "upper": 1.6}
    design = {"conditions": 30, "system_points": 6, "variables": {"damping": {"range": [0.5, 1.6]}}}
    study = cases.Simulated(design=design, reliability={"variables": {"damping": variable}})
    usual = Dynamics(load_turbine("nrel-5mw-monopile")).modes()[1].damping
    measured = {"value": 1.2 * usual, "std": 0.05 * usual, "model_error": 0}
    found = posteriors(study.follow(TABLE, damping=measured))["damping"]
    assert found.value == pytest.approx(1 + 0.2 * 0.15**2 / (0.15**2 + 0.05**2), abs=0.02)


def test_what_the_model_cannot_explain_is_said_and_changes_nothing(systems):
    write_gauge(cases.fore_aft_loads(TABLE, load=2.5))
    found = systems.follow(TABLE, frequencies={"value": 0.31, "std": 0.002}, gauges=GAUGE)
    assert [each.used for each in found.summary.measurements] == [False] * 3
    alone, place = systems.follow(TABLE).places["mudline"], found.places["mudline"]
    assert ends(place.consumed) == pytest.approx(ends(alone.consumed), rel=1e-4)
    assert place.reliability.index == pytest.approx(alone.reliability.index, abs=1e-4)
    assert said(found, "cannot explain the fore-aft frequency 1")
    assert said(found, "cannot explain the gauge 'DEL' at mudline")


def test_loads_while_idling_that_production_does_not_bear_out_are_pointed_out(plain):
    write_gauge(cases.fore_aft_loads(TABLE) * np.where(TABLE["state"] == "run", 1, 1.2))
    found = plain.follow(TABLE, gauges=GAUGE)
    assert [each.used for each in found.summary.measurements] == [True, False]
    assert said(found, "Loads while idling follow the damping")


def test_a_gauge_on_another_clock_is_not_used(plain):
    write_gauge(cases.fore_aft_loads(TABLE).shift(36, freq="h"))
    assert said(found := plain.follow(TABLE, gauges=GAUGE), "Check its clock")
    assert not found.summary.updates


def test_a_measurement_without_a_variable_is_only_compared(plain):
    found = plain.follow(TABLE, damping={"value": 0.02, "std": 0.002})
    assert said(found, "It updates nothing")
    assert found.summary.measurements[0].prior.value == pytest.approx(0.0089, abs=0.0002)


def test_a_spike_in_a_gauge_is_left_out(plain):
    loads = cases.fore_aft_loads(TABLE)
    loads.iloc[100] *= 50
    write_gauge(loads)
    found = plain.follow(TABLE, gauges=GAUGE)
    assert found.summary.measurements[0].measured == pytest.approx(1, abs=0.01)
    assert said(found, "are far off the rest")


@pytest.mark.parametrize("clock", ["to the sample", "to the second"])
def test_a_strain_series_at_an_azimuth_is_counted_period_by_period(plain, clock):
    table, seconds = TABLE[:40], np.arange(0, 600, 0.25)
    along, across = cases.amplitudes(table, table["state"] != "run")
    turn = np.radians(200 - table["wind_direction"])
    inner = cases.MODULUS * 6 / 5.88
    sizes = 1.2 * np.hypot(along * np.cos(turn), across * np.sin(turn)) / inner / 210e9 * 1e6
    times = table.index[0] + pd.to_timedelta(np.arange(40 * 2400) / 4, "s")
    times = (times.floor("s") if clock == "to the second" else times).rename("time")
    strain = 300 + np.outer(sizes, np.sin(2 * np.pi * seconds / cases.PERIOD)).ravel()
    (series := pd.DataFrame({"SG1 [µm/m]": strain.round(3)}, times)).to_csv("gauge.csv")
    gauge = GAUGE | {"column": "SG1", "direction": None, "azimuth": 200}
    (found,) = plain.follow(TABLE, gauges=gauge).summary.measurements
    assert found.measured == pytest.approx(1.2, rel=0.02)
    series[::4].to_csv("gauge.csv")
    with pytest.raises(InputError, match="sampled at 1 Hz"):
        plain.follow(TABLE, gauges=gauge)


def test_a_gauge_among_columns_of_like_names_is_the_one_that_is_named(plain):
    loads = cases.fore_aft_loads(TABLE)
    columns = {f"DEL ({name})": 0.7 * loads for name in "abcdefghij"} | {"DEL (FA)": loads}
    pd.DataFrame(columns).to_csv("gauge.csv")
    gauge = GAUGE | {"column": {"name": "DEL (FA)", "unit": "kN-m"}}
    found = plain.follow(TABLE, gauges=gauge).summary.measurements[0]
    assert found.measured == pytest.approx(1, abs=0.01)
    with pytest.raises(InputError, match="'DEL' could be"):
        plain.follow(TABLE, gauges=GAUGE)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("DEL", "has no unit"),
        ("DEL (V)", "'V', which is no unit"),
        ("DEL [kN]", "'kN', which is no"),
    ],
)
def test_a_gauge_in_unknown_units_is_refused(plain, header, words):
    write_gauge(cases.fore_aft_loads(TABLE), header)
    with pytest.raises(InputError, match=words):
        plain.follow(TABLE, gauges=GAUGE)
