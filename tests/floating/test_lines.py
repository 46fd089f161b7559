"""Mooring lines at rest against MoorPy, and in motion against closed forms."""

import moorpy
import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from moorpy.Catenary import catenary

from mudline.simd.lanes import in_lanes, load, store
from mudline.simulators.builtin.floating.afloat import InSea
from mudline.simulators.builtin.floating.model import floating_of
from mudline.simulators.builtin.kernels.lines import step_lines
from mudline.structure.floating.catenary import hang
from mudline.structure.floating.lines import Lines
from mudline.structure.floating.statics import mooring_matrices
from mudline.turbine.scaling import scaled_turbine
from mudline.waves import generate_waves
from tests.floating.floaters import CHAIN, DEPTH, ROPE, spar

GRAVITY, DENSITY = spar().environment.gravity, spar().environment.water_density
MIXED = [
    {"type": "chain", "length": 480, "elements": 50, "body": {"mass": 3000, "volume": 0.4}},
    {"type": "rope", "length": 320, "elements": 30, "body": {"mass": 500, "volume": 3}},
    {"type": "chain", "length": 70, "elements": 10},
]
LINK = {"type": "chain", "length": 1.0}


def wet_weight(kind):
    return GRAVITY * (kind["mass"] - DENSITY * np.pi / 4 * kind["diameter"] ** 2)


@settings(max_examples=40)
@given(st.floats(0.08, 0.5), st.floats(0.15, 1.01), st.floats(50, 6000), st.floats(8, 9.7))
def test_a_line_hangs_as_moorpys_catenary_does(rise, tautness, weight, log_stiffness):
    length, count, stiffness = 800.0, 400, 10**log_stiffness
    z = rise * length
    x = length - z + tautness * (np.sqrt(length**2 - z**2) - length + z)
    sizes, weights = (
        np.full((count, 1), length / count),
        np.full((count + 1, 1), weight * length / count),
    )
    weights[[0, -1]] /= 2
    nodes, tension, forces = np.empty((count + 1, 1, 3)), np.empty((count, 1)), np.empty((1, 3))
    ends = np.zeros((1, 3)), np.array([[0.6 * x, 0.8 * x, z]])
    hang(sizes, 0 * sizes + stiffness, weights, np.array([True]), *ends, nodes, tension, forces)
    across, up = catenary(x, z, length, stiffness, weight, CB=0)[2:4]
    assert forces[0] == pytest.approx([0.6 * across, 0.8 * across, up], abs=0.003 * abs(up))
    assert nodes[-1] == pytest.approx(ends[1], abs=1e-4)


def moorpy_of(turbine):
    system = moorpy.System(depth=DEPTH, rho=DENSITY, g=GRAVITY)
    system.addBody(-1, np.zeros(6))
    for name, kind in (("chain", CHAIN), ("rope", ROPE)):
        sizes = {"d_vol": kind["diameter"], "m": kind["mass"], "EA": kind["stiffness"]}
        system.lineTypes[name] = sizes | {"name": name, "w": wet_weight(kind)}
    for line in turbine.floater.moorings.lines:
        system.addPoint(1, np.array(line.anchor))
        below = 0.0
        for part in line.segments:
            below += part.length
            if part is line.segments[-1]:
                system.addPoint(1, np.array(line.fairlead))
                system.bodyList[0].attachPoint(len(system.pointList), line.fairlead)
            else:
                guess = line.anchor + below / line.length * np.subtract(line.fairlead, line.anchor)
                system.addPoint(0, guess, m=part.body.mass, v=part.body.volume)
            count = len(system.pointList)
            system.addLine(part.length, part.type, pointA=count - 1, pointB=count)
    system.initialize()
    system.solveEquilibrium(tol=1e-5)
    return system


def test_chain_and_rope_with_a_weight_and_a_buoy_hold_the_hull_as_in_moorpy():
    turbine = spar(MIXED)
    lines, theirs = Lines.of(turbine), moorpy_of(turbine)
    top = [line.fB for line in theirs.lineList[2::3]]
    assert lines.shapes(lines.fairleads)[2] == pytest.approx(np.array(top), abs=1500)
    expected = np.diag(theirs.getCoupledStiffnessA(lines_only=True))
    assert np.diag(mooring_matrices(lines, np.zeros(6))[0]) == pytest.approx(expected, rel=0.02)


def test_a_line_that_is_too_long_hangs_straight_down():
    lines = Lines.of(spar([{"type": "chain", "length": 1300, "elements": 100}]))
    forces = lines.shapes(lines.fairleads)[2]
    assert np.abs(forces[:, :2]).max() < 10
    assert forces[:, 2] == pytest.approx(-wet_weight(CHAIN) * (DEPTH - 70), rel=0.03)


def test_growth_adds_two_tubes_around_a_chains_bar():
    """DNV-OS-E301's weight and drag."""
    content = spar().model_dump()
    growth = {"height": [-400, 0], "thickness": [0.05] * 2, "density": 1325}
    growth |= {"drag_coefficient": 0, "added_mass_coefficient": 0}
    content["floater"]["moorings"]["marine_growth"] = growth
    clean, grown = Lines.of(spar()), Lines.of(type(spar()).model_validate(content))
    mass = np.pi / 4 * ((0.062 + 0.1) ** 2 - 0.062**2) * 1325 * 2 * 880
    added = (grown.weight - clean.weight).sum(axis=0)
    assert added == pytest.approx([mass * (1 - DENSITY / 1325) * GRAVITY] * 3)
    assert grown.drag == pytest.approx(clean.drag * 0.162 / 0.062)


@numba.njit
def shaken(moored, path, forces):
    for i in range(len(path)):
        force = step_lines(moored, (load(path, i, 0), load(path, i, 1), load(path, i, 2)), 0.05)
        for axis in range(3):
            store(forces, force[axis], i, axis)


def pull_of(turbine, motion):
    """The force (time, axis) on the first fairlead when it moves so from its design position."""
    in_sea = InSea(floating_of(turbine), generate_waves(0, 0, duration=10, seed=0), 0, [])
    path = in_lanes(np.asarray(motion)[:, :, None])
    forces = np.zeros_like(path)
    shaken(in_sea._moored(np.zeros(6)), path, forces)
    return forces[:, :, 0].astype(float)


def swing(size, period, seconds, way=(1, 0, 0)):
    time = np.arange(0, seconds, 0.05)
    ramp = np.sin(np.pi / 2 * np.minimum(2 * time / seconds, 1)) ** 2
    return np.outer(size * ramp * np.sin(2 * np.pi * time / period), way)


def test_a_line_that_is_left_alone_stays_at_rest_and_one_moved_slowly_is_static():
    turbine = spar(MIXED)
    lines = Lines.of(turbine)
    assert np.ptp(pull_of(turbine, np.zeros((400, 3))), axis=0).max() < 100
    motion = swing(8, 3000, 1500)
    expected = [lines.shapes(lines.fairleads + at)[2][0] for at in motion[::1000]]
    assert pull_of(turbine, motion)[::1000] == pytest.approx(np.array(expected), abs=2500)


def test_a_taut_rope_answers_an_axial_swing_as_an_elastic_rod():
    """Its dynamic stiffness is EA k / tan(k L), for the wave number k of its axial waves."""
    mass = DENSITY * np.pi / 4 * 0.3**2
    rope = ROPE | {"diameter": 0.3, "mass": mass, "stiffness": 6e7}
    chord = np.array([820.0, 0, 250])
    length = np.linalg.norm(chord) / 1.01
    turbine = spar([{"type": "rope", "length": length, "elements": 40}], types={"rope": rope})
    way, period = chord / np.linalg.norm(chord), 4.5
    pull = pull_of(turbine, swing(0.5, period, 180, way))[-900:] @ way
    k = 2 * np.pi / period * np.sqrt(mass / 6e7)
    assert k * length > 1.2  # So the static EA / L is more than twice as large.
    # As in MoorDyn, the tension lacks the inertia of the last half element.
    expected = 6e7 * k * (1 / np.tan(k * length) + k * length / 80)
    assert np.sqrt(2) * pull.std() == pytest.approx(0.5 * expected, rel=0.02)


def test_drag_makes_the_ranges_in_waves_far_larger_than_the_static_ones():
    turbine, motion = spar(), swing(2.5, 9, 90)
    lines = Lines.of(turbine)
    static = np.ptp(
        [np.linalg.norm(lines.shapes(lines.fairleads + x)[2][0]) for x in motion[-180::5]]
    )
    less, usual = (
        np.ptp(np.linalg.norm(pull_of(each, motion)[-180:], axis=1))
        for each in (scaled_turbine(turbine, {"drag": 0.5}), turbine)
    )
    assert usual > 1.3 * less > 1.5 * static


@pytest.mark.parametrize(
    "segments", [None, MIXED, [*MIXED[:2], LINK, MIXED[2] | {"elements": 200}, LINK]]
)
def test_a_line_that_goes_slack_and_snaps_gains_no_energy(segments):
    turbine, motion = spar(segments), swing(9, 7, 140, (0.8, 0, 0.6))
    tension = np.linalg.norm(pull_of(turbine, np.vstack([motion, 0 * motion])), axis=1)
    half = len(motion)
    assert tension[half // 2 : half].min() < 0.05 * tension[0]
    assert tension[half - 280 : half].max() < 1.25 * tension[half // 2 :][:280].max()
    assert tension[-200:] == pytest.approx(tension[0], rel=0.03)
