"""What a twin takes from its deck beyond the plain model, against closed forms and limits."""

from inspect import unwrap

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import optimize

from mudline.simulators.builtin.control.rosco import rosco_of
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.builtin.kernels import rosco
from mudline.simulators.builtin.kernels.controller import Command
from mudline.simulators.builtin.rotor.aerodynamics import tabulate_rotor
from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.support.beam import assemble_beam
from mudline.turbine import Turbine, load_turbine, save_turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

ONSHORE, OFFSHORE = load_turbine("nrel-5mw-onshore"), load_turbine("nrel-5mw-monopile")
RIGID_TOWER = {"elements": 20, "fore_aft": [], "side_to_side": []}
RIGID_BLADE = {"elements": 50, "flap": [], "edge": []}


def changed(turbine, **blocks):
    content = turbine.model_dump()
    return Turbine.model_validate(content | {k: content[k] | v for k, v in blocks.items()})


def loads(turbine, refinement=1):
    grid = WindGrid.around_rotor(90, 63)
    wind = generate_wind(14, 2, hub_height=90, grid=grid, duration=150, seed=1)
    run = Dynamics(turbine, refinement=refinement).run(
        wind, generate_waves(0, 0, duration=150, seed=0), duration=150
    )
    return run.after(50).channels


def test_a_turbine_without_the_added_keys_keeps_its_fingerprint_and_its_file(tmp_path):
    assert OFFSHORE.fingerprint() == "83ce584bfb6f72c1"  # As released.
    assert changed(OFFSHORE, aerodynamics={"axial_drag": True}).fingerprint() != "83ce584bfb6f72c1"
    save_turbine(OFFSHORE, tmp_path / "plain.yaml")
    assert "aerodynamics" not in (tmp_path / "plain.yaml").read_text()


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0.5, 2), st.floats(0, 3), st.floats(1e11, 1e12))
def test_a_parabolic_shape_has_the_stiffness_mass_and_damping_of_its_integrals(
    tuner, damping, rigidity
):
    count, length = len(ONSHORE.tower.height), ONSHORE.tower.height[-1]
    mode = {"shape": [1], "stiffness_factor": tuner, "damping_factor": damping}
    tower = {"mass": [4000] * count, "stiffness": [rigidity] * count, "fore_aft_factor": 1}
    turbine = changed(ONSHORE, tower=tower | {"modes": RIGID_TOWER | {"fore_aft": [mode]}})
    beam, elastic = assemble_beam(turbine, 1, 3e6, sideways=False), 4 * tuner * rigidity / length**3
    softening = 4 / 3 * 3e6 / length + 4000 * turbine.environment.gravity / 3
    assert beam.stiffness.item() == pytest.approx(elastic - softening, rel=1e-4)
    assert beam.mass.item() == pytest.approx(4000 * length / 5, rel=1e-3)
    assert beam.damping.item() == pytest.approx(elastic * damping * turbine.tower.damping_time)


def test_shapes_that_do_not_differ_are_refused():
    with pytest.raises(ValidationError, match="fore_aft must bend, and differ"):
        changed(ONSHORE, tower={"modes": RIGID_TOWER | {"fore_aft": [{"shape": [1]}] * 2}})


def test_a_uniform_blade_in_its_exact_shape_has_the_frequency_of_a_cantilever():
    x, root = np.linspace(0, 1, 50), 1.875104
    exact = np.cosh(root * x) - np.cos(root * x) - 0.734096 * (np.sinh(root * x) - np.sin(root * x))
    shape = np.linalg.lstsq(x[:, None] ** np.arange(2, 7), exact / 2)[0].tolist()
    count = len(ONSHORE.blade_structure.span)
    uniform = {"mass": [300] * count, "flap_stiffness": [4e9] * count, "twist": [0] * count}
    modes = RIGID_BLADE | {"flap": [{"shape": shape, "damping_factor": 2}]}
    turbine = changed(ONSHORE, blade_structure=uniform | {"modes": modes})
    blade, frequency = blade_modes(turbine).integrals, root**2 * np.sqrt(4e9 / 300 / 61.5**4)
    assert np.sqrt(blade.stiffness[:3]) == pytest.approx([frequency, 0, 0], rel=1e-3)
    ratio = 2 * turbine.blade_structure.damping_ratio
    assert blade.damping[0] == pytest.approx(2 * ratio * frequency, rel=1e-3)


def test_the_static_shapes_of_a_pile_give_its_top_the_stiffness_of_the_whole_pile():
    def deflection(static):
        turbine = changed(
            OFFSHORE, monopile={"static_shapes": static}, environment={"gravity": 1e-6}
        )
        beam = assemble_beam(turbine, 0.7, 0, sideways=False)
        return beam.freedoms[-2] @ np.linalg.solve(beam.stiffness, beam.freedoms[-2])

    assert deflection(True) == pytest.approx(deflection(False), rel=1e-6)


def test_a_rigid_turbine_yaws_at_the_frequency_of_its_spring():
    turbine = changed(
        ONSHORE,
        rotor={"tilt": 0, "cone": 0},
        tower={"modes": RIGID_TOWER},
        blade_structure={"modes": RIGID_BLADE},
        drivetrain={"stiffness": None},
        nacelle={"yaw_spring": {"stiffness": 1e9, "inertia": 1e6}},
    )
    blade, rotor = turbine.blade_structure, turbine.rotor
    span = np.linspace(0, blade.span[-1], 5000)
    mass = 3 * np.interp(span, blade.span, blade.mass)
    inertia = np.trapezoid(mass * ((rotor.hub_radius + span) ** 2 / 2 + rotor.overhang**2), span)
    inertia += turbine.nacelle.yaw_inertia + rotor.hub_mass * rotor.overhang**2 + 1e6
    (frequency,) = Dynamics(turbine).frequencies()
    assert frequency == pytest.approx(np.sqrt(1e9 / inertia) / (2 * np.pi), rel=0.003)


def test_blades_without_modes_are_the_limit_of_stiff_ones():
    blade, keys = ONSHORE.blade_structure, ("flap_stiffness", "edge_stiffness")
    stiffer = {key: [1500 * value for value in getattr(blade, key)] for key in keys}
    stiff = loads(changed(ONSHORE, blade_structure=stiffer))["yaw_bearing_my"]
    rigid, soft = (
        loads(changed(ONSHORE, blade_structure=blade), refinement=8)["yaw_bearing_my"]
        for blade in ({"modes": RIGID_BLADE | {"elements": 200}}, {})
    )
    assert np.std(rigid - stiff) < 0.05 * np.std(stiff) < 0.1 * np.std(soft - stiff)


def test_a_gearbox_on_a_rigid_shaft_passes_the_torque_that_a_stiff_one_does():
    rigid, stiff = (
        loads(
            changed(
                ONSHORE, drivetrain={"stiffness": shaft}, blade_structure={"modes": RIGID_BLADE}
            )
        )["yaw_bearing_mx"]
        for shaft in (None, 3e10)
    )
    assert np.std(rigid - stiff) < 0.1 * np.std(stiff)


@pytest.mark.parametrize("has_drag", [False, True])
@pytest.mark.parametrize("has_tip_loss", [False, True])
def test_the_induction_solves_the_momentum_balance(has_drag, has_tip_loss):
    model = {"axial_drag": has_drag, "tangential_drag": has_drag, "tip_loss": has_tip_loss}
    turbine = changed(ONSHORE, aerodynamics=model | {"hub_loss": False})
    rotor, shape = tabulate_rotor(turbine, blade_modes(turbine), idling=False), turbine.blade_shape
    element, cell = 13, 40  # In stall, where the drag matters.
    radius, vx = float(rotor.radius[element]), cell / 128
    station = int(np.abs(np.array(shape.span) + 1.5 - radius).argmin())
    polar, solidity = (
        turbine.airfoils[shape.airfoil[station]],
        3 * shape.chord[station] / (2 * np.pi * radius),
    )

    def residual(induced):
        axial, tangential = induced
        angle = np.arctan2(vx - axial, 1 - vx + tangential)
        attack = np.degrees(angle) - shape.twist[station]
        lift, drag = (np.interp(attack, polar.angle, column) for column in (polar.lift, polar.drag))
        loss = 2 / np.pi * np.arccos(np.exp(-1.5 * (63 / radius - 1) / np.sin(angle)))
        force = solidity * (vx - axial) / np.sin(angle) ** 2 / (4 * loss**has_tip_loss)
        return [
            axial - force * (lift * np.cos(angle) + has_drag * drag * np.sin(angle)),
            tangential - force * (lift * np.sin(angle) - has_drag * drag * np.cos(angle)),
        ]

    expected = optimize.fsolve(residual, [0.01, 0.0])
    assert rotor.induction[element, 0, cell, :2] == pytest.approx(expected, rel=0.005)


def test_the_tower_damper_pitches_with_the_filtered_velocity_of_the_top(monkeypatch):
    filters = "_lag", "_resonate", "_smooth", "_notched", "_floating"
    for name in (*filters, "_look_up", "_torque", "_best_speed", "clip"):
        monkeypatch.setattr(rosco, name, unwrap(getattr(rosco, name)))
    damper = {"gain": 0.02, "corner": 0.3, "limit": 5}
    turbine = changed(
        load_turbine("iea-15mw-monopile"),
        controller={"tower_damper": damper, "actuator": None, "smoother": None},
    )
    gains, memory = rosco_of(turbine, 1.0), np.zeros(72)
    command = unwrap(rosco._hold)(gains, memory, gains.set_speed, 0.3, gains.rated_torque, 18.0)
    time, pitch = np.arange(6000) * 0.01, []
    for top in np.cos(time):
        command = unwrap(rosco.regulate)(
            gains, memory, Command(*command), gains.set_speed, (top, 0.0), 0.01
        )
        pitch.append(command.pitch - 0.3)
    expected = (0.02 / (1j + 0.3) * np.exp(1j * time)).real
    assert pitch[3000:] == pytest.approx(expected[3000:], abs=3e-4)
