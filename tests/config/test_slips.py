"""Values that are valid, and more likely a slip than meant."""

import math
import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.config import Config, load_config, physics
from mudline.config.controller import ControllerSettings
from mudline.config.slips import rpm_slip
from mudline.study.study import Study
from mudline.turbine import bundled_turbines, load_turbine, save_turbine

BASE = {"name": "a", "site": {"iec_class": "IA", "waves": False}}


def pile(text):
    return f"fatigue: {{details: {{mudline: {{{text}}}}}}}"


def study_of(settings):
    blocks = yaml.safe_load(settings) if isinstance(settings, str) else settings
    return Study.of(load_config(overrides=BASE | blocks))


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (pile("wall: 0.6"), "decimal place too high, give 0.06."),
        (pile("diameter: 6, wall: 0.00006"), "once too often, give 0.06."),
        (pile("wall: 0.006"), "decimal place too low, give 0.06."),
        (pile("wall: 2.36"), "give 0.0236."),
        (pile("diameter: 3"), "the radius, give 6."),
        (pile("diameter: 19.7"), "in feet, give 6.005."),
        (pile("stress_concentration: 0.3"), "give 1.3."),
        (pile("stress_concentration: 130"), "in percent, give 1.3."),
        (pile("curve: {slopes: [3, 5], log_a: [30.164, 45.606]}"), "Pa, give [12.164, 15.606]."),
        (pile("curve: {slopes: 3, log_a: 21.164}"), "for kPa, give [12.164]."),
        (pile("curve: {slopes: 3, log_a: 28.009}"), "natural logarithm, give [12.164"),
        (pile("curve: {slopes: 3, log_a: -12.164}"), "other sign, give [12.164]."),
        (pile("curve: {slopes: 12.164, log_a: 3}"), "seem to be swapped"),
        (pile("curve: {slopes: [3, 5], log_a: [15.606, 12.164]}"), "order of its slope"),
        (pile("curve: {slopes: 0.2, log_a: 3}"), "1/m, give 5."),
        (pile("curve: {reference_thickness: 0.25}"), "give 0.025."),
        (pile("curve: {thickness_exponent: 20}"), "in percent, give 0.2."),
        (pile("protection_years: 5, unprotected_curve: {slopes: 3, log_a: 29.7}"), "give [11.7]"),
        (pile("protection_years: 3652.5"), "in days, give 10."),
        (pile("initial_damage: 5"), "in percent, give 0.05."),
        (pile("channel: mudline_my, curve: {slopes: 3, log_a: 12.164}"), "for MPa or kN m"),
        ("fatigue: {lifetime_years: 300}", "in months, give 25."),
        ("fatigue: {lifetime_years: 219150}", "in hours, give 25."),
        ("fatigue: {lifetime_years: 788940000}", "in seconds, give 25."),
        ("operation: {downtime: 0.97}", "availability, give 0.03."),
        ("operation: {cut_out: 90}", "in km/h, give 25."),
        ("design: {yaw_range: [-0.1745, 0.1745]}", "in radians, give [-10, 10]."),
        ("reliability: {yaw: {distribution: normal, mean: 0, std: 0.0873}}", "give std: 5."),
        ("reliability: {endurance: {distribution: lognormal, mean: 1, std: 20}}", "std: 0.2."),
        ("reliability: {endurance: {distribution: lognormal, mean: 12.2, std: 0.2}}", "a factor"),
        ("reliability: {target_index: 0.0001}", "a probability"),
        ("reliability: {models: {slot: {median_factor: 0.4}}}", "give 2.512."),
        (
            "reliability: {models: {slot: {stress_factors: {load: "
            "{distribution: lognormal, mean: 1, std: 15}}}}}",
            "std: 0.15.",
        ),
    ],
)
def test_a_slip_stops_the_study_until_the_offered_line_is_pasted(text, remedy):
    with pytest.raises(InputError, match=re.escape(remedy)) as caught:
        study_of(text)
    ((line, place),) = re.findall(r"set `(.*)` in (\S+)\.$", str(caught.value), re.MULTILINE)
    blocks = block = yaml.safe_load(text)
    for key in place.split("."):
        block = block[key]
    block |= yaml.safe_load(line)
    assert study_of(blocks).details


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (pile("wall: 60, accept: [wall]"), "in millimetres, give 0.06."),
        (pile("diameter: 0.06, wall: 6"), "give diameter: 6 and wall: 0.06."),
        (pile("diameter: 6000"), "in millimetres, give 6."),
        (pile("curve: {reference_thickness: 25}"), "in millimetres, give 0.025."),
        (pile("curve: {slopes: 3, log_a: 1.46e12}"), "as in log_a: [12.164]."),
        ("operation: {downtime: 3}", "in percent, give 0.03."),
        ("failures: {tolerance: 1}", "in percent, give 0.01."),
        ("controller: {rated_power: 5000}", "in kW, give 5000000"),
    ],
)
def test_an_impossible_value_is_refused_with_its_likely_slip(text, remedy):
    with pytest.raises(InputError, match=re.escape(remedy)) as caught:
        study_of(text)
    assert "accept" not in str(caught.value)


@pytest.mark.parametrize(
    ("diameter", "wall"),
    [(11.5, 0.15), (10, 0.024), (3.87, 0.019), (1.2, 0.07), (0.4, 0.01), (0.7, 0.35), (0.1, 0.001)],
)
def test_piles_towers_braces_shafts_and_models_are_tubes(diameter, wall):
    assert physics.wall_slip(diameter, wall) is None


@pytest.mark.parametrize("name", bundled_turbines())
def test_no_section_of_a_bundled_turbine_is_a_slip(name):
    turbine = load_turbine(name)
    heights = [*turbine.tower.height, *(turbine.monopile.height if turbine.monopile else ())]
    if turbine.floater:  # The published tower is only 9 mm thick at 130 m, where it is 10 m wide.
        heights = [height for height in heights if not 125 < height < 135]
    sizes = [size for size in map(turbine.size_at, heights) if size[1]]
    assert sizes
    assert not any(physics.wall_slip(*size) for size in sizes)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(30, 200), st.sampled_from([3, 3.5, 4]), st.sampled_from([5, 5.7, 9, 22]))
def test_a_steel_curve_passes_in_its_own_unit_and_in_no_other(strength, first, second):
    knee = strength * (2e6 / 1e7) ** (1 / first)
    for unit, size in (("MPa", 1), ("Pa", 1e6)):
        log_a = [7 + m * math.log10(knee * size) for m in (first, second)]
        for other in ("MPa", "Pa"):
            slip = physics.log_a_slip([first, second], log_a, other)
            assert slip is None if other == unit else "If log_a is" in slip


def test_a_curve_on_a_load_may_have_any_strength():
    assert physics.log_a_slip([3], [25], "N") is None
    assert physics.log_a_slip([3], [2], None) is None


def test_the_wall_of_a_turbine_file_is_checked_where_it_is_used(tmp_path):
    turbine = load_turbine("nrel-5mw-monopile")
    thick = turbine.monopile.model_copy(update={"wall": [0.6] * len(turbine.monopile.wall)})
    save_turbine(turbine.model_copy(update={"monopile": thick}), tmp_path / "own.yaml")
    with pytest.raises(InputError, match="mudline: it takes the turbine's wall, and a wall of 0"):
        study_of({"turbine": str(tmp_path / "own.yaml")})


def test_a_rated_speed_is_checked_against_the_rotor():
    assert not rpm_slip(ControllerSettings(rated_rpm=12.1), 63)
    assert "in rad/s, give 12.1." in str(*rpm_slip(ControllerSettings(rated_rpm=1.267), 63))


def test_a_config_made_in_python_is_checked_by_its_study():
    config = Config(**BASE, **yaml.safe_load(pile("stress_concentration: 0.9")))
    with pytest.raises(InputError, match="lowers every range"):
        Study.of(config)


def test_accepting_changes_no_run_and_no_stored_damage():
    plain, accepted = study_of(pile("")), study_of(pile("accept: wall"))
    assert plain.keys["lifetime"] == accepted.keys["lifetime"]
    assert "accept" not in str(plain.config.model_dump(exclude={"site"}))
    assert accepted.config.model_dump()["fatigue"]["details"]["mudline"]["accept"] == ["wall"]
