"""The hull's matrices and the waves' loads on it, against closed forms and plain sums."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from mudline.structure.floating.hull import Hull, turning
from mudline.structure.floating.strips import strips_of, waterplane
from mudline.structure.floating.wave_loads import Waves, hull_loads
from mudline.turbine import load_turbine
from mudline.turbine.hydrodynamics import PotentialFlow, SecondOrder, as_records
from mudline.waves import Spreading, WaveSystem, generate_sea, generate_waves
from mudline.waves.kinematics import wave_number
from tests.floating.floaters import DEPTH, DIAMETER, DRAUGHT, spar
from tests.simulators.decks import DECKS

AREA, SPAR = np.pi / 4 * DIAMETER**2, spar()
WATER = SPAR.environment
WEIGHT = WATER.water_density * WATER.gravity


def test_a_spar_has_the_metacentre_and_the_added_mass_of_a_cylinder():
    hull, volume, mass = Hull.of(SPAR), AREA * DRAUGHT, SPAR.floater.mass
    tilt = WEIGHT * (np.pi / 64 * DIAMETER**4 - volume * DRAUGHT / 2) + mass * WATER.gravity * 92
    assert np.diag(hull.stiffness) == pytest.approx([0, 0, WEIGHT * AREA, tilt, tilt, 0])
    assert hull.load[2] == pytest.approx(WEIGHT * volume - mass * WATER.gravity)
    added = WATER.water_density * volume
    assert hull.mass[0, 0] == pytest.approx(mass + added)
    assert hull.mass[0, 4] == -hull.mass[1, 3] == pytest.approx(-92 * mass - added * DRAUGHT / 2)
    assert hull.mass[4, 4] == pytest.approx(4.2e9 + mass * 92**2 + added * DRAUGHT**2 / 3)


def test_a_leaning_member_cuts_an_ellipse_out_of_the_surface():
    start, end = np.array([5.0, -3, -10]), np.array([25.0, 7, 10])
    member = {
        "start": start.tolist(),
        "end": end.tolist(),
        "diameter": [4, 4],
        "drag_coefficient": 1,
    }
    x, y = np.meshgrid(np.arange(5, 25, 0.02), np.arange(-6, 10, 0.02))
    points, axis = np.stack([x, y, 0 * x], -1) - start, (end - start) / 30
    is_inside = np.linalg.norm(np.cross(points, axis), axis=-1) < 2
    rises = np.array([np.ones_like(x), y, -x])[:, is_inside]
    assert waterplane(spar(members=[member]).floater) == pytest.approx(
        rises @ rises.T * 0.02**2, rel=2e-3
    )


@pytest.mark.parametrize("period", [5, 12, 25])
def test_a_wave_loads_a_spar_with_morisons_inertia_and_its_pressure_from_below(period):
    omega = 2 * np.pi / period
    waves = Waves(np.array([omega]), np.array([1.0 + 0j]), 30.0, np.zeros(1))
    loads = turning(-30) @ hull_loads(SPAR.floater, strips_of(SPAR.floater), waves, WATER)[:, 1]
    k = float(wave_number(np.array(omega), DEPTH, WATER.gravity))

    def pressure(z):
        return WEIGHT * np.cosh(k * (z + DEPTH)) / np.cosh(k * DEPTH)

    force, moment = (
        2j * k * AREA * integrate.quad(lambda z, n=n: z**n * pressure(z), -DRAUGHT, 0)[0]
        for n in (0, 1)
    )
    assert loads == pytest.approx(
        [force, 0, AREA * pressure(-DRAUGHT), 0, moment, 0], rel=1e-3, abs=1
    )


@pytest.fixture(scope="module")
def volturnus():
    return load_turbine("iea-15mw-volturnus")


def wamit(real_data, ending):
    deck = real_data / "reference" / DECKS["floater"]
    lines = (deck.parent / "HydroData" / f"{deck.stem}.{ending}").read_text().splitlines()
    return [[float(word) for word in line.split()] for line in lines]


@pytest.mark.parametrize("omega", [0.2, 0.3, 0.6, 0.9])
def test_the_memory_gives_back_wamits_added_mass_which_it_was_not_told(real_data, volturnus, omega):
    """The two are a Kramers-Kronig pair."""
    flow = volturnus.floater.potential_flow
    added, damping = Hull.of(volturnus).radiation_at(omega)
    rows = [row for row in wamit(real_data, "1") if abs(row[0] * omega - 2 * np.pi) < 1e-3]
    for _, i, j, mass, resistance in (row for row in rows if row[1] == row[2]):
        at = int(i) - 1, int(j) - 1
        whole = np.array(flow.added_mass)[at] + added[at]
        assert whole == pytest.approx(1025 * mass, rel=0.02)
        assert damping[at] == pytest.approx(1025 * omega * resistance, abs=0.02 * omega * whole)
    assert len(rows) > 6


@pytest.mark.parametrize("heading", [-130, 0, 40, 180])
def test_the_mirrored_excitation_is_wamits_at_any_heading(real_data, volturnus, heading):
    waves = Waves(np.array([0.7]), np.array([1.0 + 0j]), heading, np.zeros(1))
    floater = volturnus.floater
    ours = hull_loads(floater, strips_of(floater), waves, volturnus.environment)[:, 1]
    rows = [r for r in wamit(real_data, "3") if abs(r[0] - 8.97598) < 1e-3 and r[1] == heading]
    theirs = 1025 * 9.81 * np.array([row[5] + 1j * row[6] for row in rows])
    assert ours[:3] == pytest.approx(theirs[:3], abs=2e3)
    assert ours[3:] == pytest.approx(theirs[3:], abs=1e5)


def drift_of(kind, values, frequency, sea, heading=0.0):
    """The series (load, time) of a hull that has only that second-order surge force."""
    records = as_records(np.zeros(1), np.pad(values[None, None], ((0, 0), (0, 5), (0, 0))))
    data = SecondOrder(kind=kind, frequency=frequency, records=records)
    zeros = np.zeros((6, 6)).tolist()
    flow = PotentialFlow(volume=0, hydrostatics=zeros, added_mass=zeros, second_order=[data])
    floater = SPAR.floater.model_copy(update={"members": [], "plates": [], "potential_flow": flow})
    waves = Waves.of(sea, heading)
    loads = hull_loads(floater, strips_of(floater), waves, WATER)
    return waves, (
        loads @ np.exp(1j * waves.omega[0] * np.outer(range(loads.shape[1]), TIMES))
    ).real


TIMES, GRID = np.linspace(0, 60, 25), [0.3, 0.7, 1.2, 3.2]


@settings(max_examples=10)
@given(st.integers(0, 1000), st.sampled_from(["difference", "sum"]))
def test_the_second_order_load_is_the_sum_over_all_pairs_of_waves(seed, kind):
    given = np.random.default_rng(seed).integers(-999, 999, (4, 4, 2)) @ [1, 1j]
    given += given.T if kind == "sum" else given.T.conj()
    sea = generate_waves(3, 7, duration=60, seed=seed)
    waves, ours = drift_of(kind, given[np.tril_indices(4)], GRID, sea)
    rows = np.array([np.interp(waves.omega, GRID, row) for row in given])
    pairs = np.array([np.interp(waves.omega, GRID, column) for column in rows.T]).T
    each = waves.amplitude[:, None] * np.exp(1j * np.outer(waves.omega, TIMES))
    expected = np.einsum("mt,mn,nt->t", each, pairs, each if kind == "sum" else each.conj()).real
    assert ours[0] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def test_a_constant_drift_follows_the_squared_envelope_and_turns_with_the_waves():
    sea = generate_waves(3, 7, duration=60, seed=1)
    waves, ours = drift_of("newman", np.full(4, -500.0), GRID, sea, 120)
    envelope = np.abs(waves.amplitude @ np.exp(1j * np.outer(waves.omega, TIMES)))
    assert ours[:2] == pytest.approx(np.outer([-0.5, np.sqrt(0.75)], -500 * envelope**2), abs=0.1)


@pytest.mark.parametrize("kind", ["mean", "newman"])
def test_the_mean_drift_of_a_spread_sea_is_the_sum_of_its_waves(kind):
    systems = [WaveSystem(2, 6, 0, Spreading("cos_2s", 4)), WaveSystem(3, 11, 70)]
    sea = generate_sea(systems, duration=200, seed=2)
    records = as_records(np.zeros(1), np.pad(np.full((1, 1, 4), 800.0), ((0, 0), (0, 5), (0, 0))))
    flow = load_turbine("iea-15mw-volturnus").floater.potential_flow
    data = [SecondOrder(kind=kind, frequency=GRID, records=records)]
    flow = flow.model_copy(update={"second_order": data, "excitation": None})
    floater = SPAR.floater.model_copy(update={"potential_flow": flow})
    waves = Waves.of(sea, 25)
    mean = hull_loads(floater, strips_of(floater), waves, WATER)[:, 0].real
    expected = 800 * np.abs(waves.amplitude) ** 2 @ np.exp(1j * np.radians(25 + waves.offsets))
    assert mean[:2] == pytest.approx([expected.real, expected.imag], rel=1e-4)
