"""The damping that was asked for, and the warnings on the first modes."""

import numpy as np
import pytest
from scipy import optimize

from mudline.simulators.builtin.dynamics import Dynamics
from mudline.turbine import load_turbine
from mudline.waves import Sea
from mudline.wind import WindGrid, generate_wind


def free_decay(turbine, heading):
    """The frequency and the damping of the mudline's moment after a few waves have passed."""
    time = np.arange(4000) * 0.1
    sea = Sea(np.sin(2 * np.pi * 0.2 * time) * np.exp(-(((time - 30) / 8) ** 2)), 0.1)
    grid = WindGrid.around_rotor(turbine.hub_height, turbine.rotor.tip_radius)
    wind = generate_wind(0.5, 0, hub_height=turbine.hub_height, grid=grid, duration=400, seed=1)
    run = Dynamics(turbine).run(wind, sea, duration=300, wave_heading=heading, idling=True)
    moment = run.after(100).channels["mudline_mx" if heading else "mudline_my"].astype(float)
    time, moment = np.arange(len(moment)) * 0.05, (moment - moment.mean()) / moment.std()
    guess = np.fft.rfftfreq(2**16, 0.05)[np.abs(np.fft.rfft(moment, 2**16)).argmax()]

    def wave(t, frequency, damping, a, b, offset):
        angle = 2 * np.pi * frequency * t
        return offset + np.exp(-damping * angle) * (a * np.cos(angle) + b * np.sin(angle))

    return optimize.curve_fit(wave, time, moment, [guess, 0.01, 1, 1, 0])[0][:2]


@pytest.mark.parametrize(
    ("config", "asked", "heading"),
    [
        ({"damping": 0.01}, 0.01, 0),
        ({"damping": {"steel": 0.002, "soil": 0.005, "water": 0.001, "damper": 0.012}}, 0.02, 90),
        ({"turbine": "iea-15mw-monopile", "cans": None, "soil": None, "damping": 0.012}, 0.012, 90),
    ],
)
def test_a_free_decay_shows_the_damping_that_was_asked_for(folder, config, asked, heading):
    shown = folder.show("--output", "own.yaml", **config)
    assert shown["damping"] == pytest.approx(asked, rel=0.03)
    frequency, damping = free_decay(load_turbine(folder.path / "own.yaml"), heading)
    assert damping == pytest.approx(asked, rel=0.1)
    first = shown["frequencies"]["side_to_side" if heading else "fore_aft"][0]
    assert frequency == pytest.approx(first, rel=0.005)


def test_the_bundled_15_mw_turbine_is_warned_of_its_damping(folder):
    plain = {"turbine": "iea-15mw-monopile", "cans": None, "soil": None}
    assert "too little damping" in " ".join(folder.show(**plain)["warnings"])
    assert not folder.show(**plain, damping=0.01)["warnings"]


@pytest.mark.parametrize(
    ("diameter", "wall", "expected"),
    [(6, 0.06, []), (4.5, 0.05, ["within the rotor's 1P"]), (12, 0.12, ["rotor's 3P"])],
)
def test_a_frequency_near_1p_or_3p_draws_a_warning(folder, diameter, wall, expected):
    cans = [{"top": 10, "bottom": -56, "diameter": diameter, "wall": wall}]
    warnings = [text for text in folder.show(cans=cans)["warnings"] if "frequency" in text]
    assert len(warnings) == len(expected)
    assert all(part in text for part, text in zip(expected, warnings, strict=True))
