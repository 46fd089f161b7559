"""Start-ups and stops in the built-in simulator, and the notes on one that did not happen."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.loadcases.load_case import Event
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.events import event_notes
from mudline.turbine import load_turbine
from mudline.turbine.controllers import LeastPitch
from mudline.turbine.manoeuvres import rated_wind_speed
from mudline.waves import Sea
from mudline.wind import WindField, WindGrid

BASELINE, ROSCO, LARGEST = "nrel-5mw-monopile", "iea-15mw-monopile", "iea-22mw-monopile"
BEGIN, AT = 100.0, 2000  # The events' time, and its sample.


@cache
def dynamics_of(name):
    return Dynamics(load_turbine(name))


def run(name, speed, event=None, duration=300, dynamics=None, **options):
    """In a steady wind and a flat sea."""
    dynamics = dynamics or dynamics_of(name)
    grid = WindGrid.around_rotor(dynamics.turbine.hub_height, dynamics.turbine.rotor.tip_radius, 3)
    velocity = np.zeros((2 * duration, 3, 3, 3), dtype=np.float32)
    velocity[..., 0] = speed
    wind, calm = WindField(velocity, grid, 0.5, float(speed)), Sea(np.zeros(100), 0.1)
    options = {"event_time": BEGIN, "pitch_rate": 2.0} | options
    return dynamics.run(wind, calm, duration=duration, event=event, **options)


@pytest.mark.parametrize("name", [BASELINE, ROSCO])
@pytest.mark.parametrize("speed", [5, 11, 25])
def test_a_start_up_ends_in_the_steady_state_of_production(name, speed):
    started, steady = run(name, speed, Event.START_UP, 400), run(name, speed, duration=400)
    for channel in ("rotor_speed", "power", "mudline_my"):
        one, other = (series.after(340).channels[channel].mean() for series in (started, steady))
        assert one == pytest.approx(other, rel=0.03), channel
    assert started.notes == ()


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from([BASELINE, ROSCO]), st.floats(4, 25), st.floats(1, 2))
def test_a_start_up_has_no_jump_and_little_overspeed(name, speed, rate):
    turbine = dynamics_of(name).turbine
    channels = run(name, speed, Event.START_UP, pitch_rate=rate).channels
    assert channels["power"][-1] > 0
    pitch, power = channels["pitch"], channels["power"]
    assert (pitch[:AT].min(), power[:AT].max()) == (90, 0)
    assert pitch[AT + 100] == pytest.approx(90 - 5 * rate, abs=0.1)
    assert np.abs(np.diff(pitch)).max() < 1.02 * 0.05 * turbine.controller.max_pitch_rate
    assert np.abs(np.diff(power)).max() < 0.03 * turbine.controller.rated_power
    rated = turbine.controller.set_speed / turbine.drivetrain.gear_ratio
    assert channels["rotor_speed"].max() < 1.15 * rated


def test_a_high_minimum_pitch_does_not_hold_a_resting_rotor_in_feather():
    turbine, least = load_turbine(ROSCO), LeastPitch(wind_speed=[3, 25], pitch=[0, 20])
    controller = turbine.controller.model_copy(update={"least_pitch": least})
    dynamics = Dynamics(turbine.model_copy(update={"controller": controller}))
    channels = run(ROSCO, 25, Event.START_UP, dynamics=dynamics).channels
    assert channels["pitch"][AT + 100] == pytest.approx(80, abs=0.1)
    assert channels["power"][-1] == pytest.approx(15e6, rel=0.05)


@pytest.mark.parametrize("name", [BASELINE, ROSCO])
def test_a_normal_stop_follows_production_and_ends_as_idling_does(name):
    stopped, steady = run(name, 18, Event.SHUT_DOWN), run(name, 18)
    for channel, values in steady.channels.items():
        assert np.array_equal(stopped.channels[channel][:AT], values[:AT])
    pitch, speed, power = (stopped.channels[key][AT:] for key in ("pitch", "rotor_speed", "power"))
    assert pitch == pytest.approx(np.minimum(pitch[0] + 0.1 * np.arange(len(pitch)), 90), abs=1e-3)
    assert power[100] == pytest.approx(power[0] / 2 * (speed[100] / speed[0]) ** 2, rel=0.03)
    assert (power[201:].max(), stopped.notes) == (0, ())
    assert speed.max() < 1.02 * speed[0]
    end, idling = (each.after(200).channels for each in (stopped, run(name, 18, idling=True)))
    assert end["mudline_fx"].mean() == pytest.approx(idling["mudline_fx"].mean(), abs=1e4)


def test_a_rotor_that_loses_its_generator_speeds_up_by_its_torque_over_its_inertia():
    channels = run(BASELINE, 18, Event.EMERGENCY_STOP, pitch_rate=1e-3).channels
    assert channels["power"][AT - 1] == pytest.approx(5e6, rel=0.02)
    assert not channels["power"][AT + 1 :].any()
    # The torque and the two inertias are from Jonkman et al. (2009). The air's torque falls a
    # little as the speed rises, within these two periods of the shaft's vibration.
    gain = np.polyfit(0.05 * np.arange(25), channels["rotor_speed"][AT : AT + 25], 1)[0]
    assert gain == pytest.approx(97 * 43093.55 / (38.76e6 + 97**2 * 534.116), rel=0.2)


def test_an_emergency_stop_feathers_as_fast_as_it_may_and_swings_the_tower_most():
    sudden = run(BASELINE, 11, Event.EMERGENCY_STOP, pitch_rate=None)
    assert sudden.channels["pitch"][AT + 100] == pytest.approx(8 * 5, abs=0.5)
    gentle = run(BASELINE, 11, Event.SHUT_DOWN)
    ranges = [np.ptp(series.after(90).channels["mudline_my"]) for series in (sudden, gentle)]
    assert ranges[0] > 1.5 * ranges[1] > 1.5 * gentle.channels["mudline_my"][AT]


def test_a_rotor_with_a_wide_range_of_speeds_is_at_work_before_a_stop_at_cut_in():
    stopped = run(LARGEST, 3.5, Event.SHUT_DOWN)
    ratio = stopped.channels["rotor_speed"][AT] * 142 / 3.5
    assert (ratio, stopped.notes) == (pytest.approx(9.15, rel=0.15), ())


@pytest.mark.parametrize("event", Event)
def test_a_run_that_ends_within_its_event_says_so(event):
    (note,) = run(BASELINE, 8, event, duration=120).notes
    assert "may be understated" in note


def test_an_event_that_the_channels_do_not_show_gets_a_note():
    producing, idling = run(BASELINE, 12), run(BASELINE, 12, idling=True)
    assert "not feathered before" in event_notes(Event.START_UP, BEGIN, producing)[0]
    assert "not reached production" in event_notes(Event.START_UP, BEGIN, idling)[0]
    assert "not feathered" in event_notes(Event.SHUT_DOWN, BEGIN, producing)[0]
    assert "not at work" in event_notes(Event.SHUT_DOWN, BEGIN, idling)[0]
    assert "lack" in event_notes(Event.SHUT_DOWN, BEGIN, idling.select(["pitch"]))[0]
    stopped = run(BASELINE, 12, Event.SHUT_DOWN)
    held = stopped.channels | {"rotor_speed": producing.channels["rotor_speed"]}
    (note,) = event_notes(Event.SHUT_DOWN, BEGIN, replace(stopped, channels=held))
    assert "half its speed" in note


@pytest.mark.parametrize(
    "options",
    [{"event_time": time} for time in (None, -1, 300, np.nan)]
    + [{"pitch_rate": rate} for rate in (0, -2, np.inf, np.nan)],
)
def test_an_event_needs_a_time_within_the_run_and_a_positive_rate(options):
    with pytest.raises(InputError, match="An event"):
        run(BASELINE, 8, Event.SHUT_DOWN, **options)


@pytest.mark.parametrize(("name", "published"), [(BASELINE, 11.4), (ROSCO, 10.59), (LARGEST, 11)])
def test_the_rated_wind_speed_is_the_published_one(name, published):
    assert rated_wind_speed(load_turbine(name)) == pytest.approx(published, abs=0.25)
