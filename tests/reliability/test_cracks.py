"""Crack growth, inspections and shared loads, against closed forms and plain Monte Carlo."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from mudline.errors import InputError
from mudline.reliability import Crack, CrackGrowth, ParisLaw, Variable
from mudline.reliability.calibration import calibrated, prior_index
from mudline.reliability.cracks import IN_AIR, weld_toe
from mudline.reliability.inspections import detection
from mudline.reliability.sharing import Loading, SharedLoads

# The base model of IMP-MARL (Morato et al.), with a stress range of 70 MPa at a level of zero.
SLOPE, LOG_C, YEARLY, CRITICAL = 3.5, -35.2, 1e6, 20.0
STRESS = Variable.normal(1, 1 / 7, lower=0)
INITIAL = Variable(stats.expon())


def finds(depth):
    return 1 - np.exp(-depth / 8)


def crack_at(levels):
    law = ParisLaw((np.exp(LOG_C),), (SLOPE,))
    return Crack(CrackGrowth.of(law, 70, YEARLY, CRITICAL, levels), INITIAL, 0.0, 0.5)


LOADING = Loading.of(np.zeros(1), [STRESS], 300)
CHANCES, CRACK = LOADING.chances(np.ones(1)), crack_at(LOADING.levels)


def failure(crack, since, years, chances=CHANCES):
    return chances @ crack.failing([since], years) / (chances @ crack.intact([since]))


class Samples:
    """Cracks that grow by the closed form of Paris's law."""

    def __init__(self, stress, seed):
        rng = np.random.default_rng(seed)
        self.start = rng.exponential(size=len(stress)) ** (1 - SLOPE / 2)
        constant = np.exp(rng.normal(LOG_C, 0.5, len(stress)))
        self.speed = (SLOPE / 2 - 1) * constant * YEARLY * (stress * np.sqrt(np.pi)) ** SLOPE
        self.life = (self.start - CRITICAL ** (1 - SLOPE / 2)) / self.speed

    def depth(self, year):
        return (self.start - self.speed * year).clip(1e-9) ** (1 / (1 - SLOPE / 2))


def sampled(weights, is_failed):
    """The weighted share that fails, within three standard errors."""
    share = weights @ is_failed / weights.sum()
    error = np.linalg.norm(weights * (is_failed - share)) / weights.sum()
    assert error < 0.04 * share
    return pytest.approx(share, abs=3 * error + 0.005 * share)


def stresses(count=4_000_000):
    return np.random.default_rng(0).normal(70, 10, count).clip(1)


def test_it_gives_the_published_probabilities_with_and_without_an_inspection():
    assert failure(CRACK, 0, [10, 20, 30]) == pytest.approx([0.00400, 0.0266, 0.0634], rel=0.01)
    inspected = CRACK.nothing_found(10, finds)
    assert failure(inspected, 10, [10, 20, 30]) == pytest.approx([0, 0.0105, 0.0368], rel=0.01)


@given(st.floats(2.2, 5.5), st.floats(0.01, 5), st.floats(-1, 1))
def test_the_life_on_one_slope_is_the_closed_form(slope, depth, level):
    ranges, cycles = np.array([20.0, 60.0]), np.array([1e6, 3e4])
    growth = CrackGrowth.of(ParisLaw((1e-14,), (slope,)), ranges, cycles, 30, [level])
    speed = 1e-14 * cycles @ (np.exp(level) * ranges * np.sqrt(np.pi)) ** slope
    exact = (depth ** (1 - slope / 2) - 30 ** (1 - slope / 2)) / (slope / 2 - 1) / speed
    assert growth.years_from(np.array([depth]))[0, 0] == pytest.approx(exact, rel=0.003)


def test_the_life_on_two_slopes_at_a_weld_toe_is_that_of_the_differential_equation():
    ranges, cycles, toe = (
        np.array([15.0, 50, 140]),
        np.array([3e6, 1e5, 2e3]),
        weld_toe(60, 38, 0.2),
    )

    def years_per_mm(depth):
        intensity = ranges * toe(np.array(depth)) * np.sqrt(np.pi * depth)
        return 1 / (cycles @ np.minimum(4.8e-18 * intensity**5.1, 5.86e-13 * intensity**2.88))

    depths = np.geomspace(0.15, 60, 2000)
    exact = integrate.trapezoid([years_per_mm(depth) for depth in depths], depths)
    growth = CrackGrowth.of(IN_AIR, ranges, cycles, 60, [0.0], toe)
    assert growth.years_from(np.array([0.15]))[0, 0] == pytest.approx(exact, rel=0.005)


def test_the_geometry_factor_is_continuous_and_a_shallow_crack_s_is_that_of_an_ellipse():
    depths = np.geomspace(1e-3, 59, 4000)
    assert np.abs(np.diff(np.log(weld_toe(60, 38, 0.2)(depths)))).max() < 0.01
    # Far from the toe's reach, a half-penny crack has 1.04 times the 2/π of a buried one.
    assert weld_toe(60, 1, 1.0)(np.array(6.0)) == pytest.approx(1.04 * 2 / np.pi, rel=0.01)


def test_a_measured_depth_gives_what_sampling_does():
    cracks = Samples(stresses(), 1)
    depth = cracks.depth(10)
    weights = (cracks.life > 10) * finds(depth) * stats.norm.pdf(5, depth, 0.3)
    expected = [sampled(weights, cracks.life < year) for year in (15, 20, 30)]
    measured = CRACK.measured(10, 5, 0.3, finds)
    assert failure(measured, 10, [15, 20, 30]).tolist() == expected


def test_a_repaired_weld_is_new_but_keeps_the_stress_that_its_crack_showed():
    stress = stresses()
    old, new = Samples(stress, 1), Samples(stress, 2)
    weights = (old.life > 11) * finds(old.depth(10)) * stats.norm.pdf(8, old.depth(10), 0.5)
    (found,) = failure(CRACK.measured(10, 8, 0.5, finds).repaired(11), 11, [31])
    assert found == sampled(weights, new.life < 20)
    assert found > 1.4 * 0.0266


def test_a_finding_at_one_weld_tells_of_another_under_the_same_load():
    standard = np.linspace(-5, 5, 2001)
    loading = Loading.of(np.log(STRESS.from_standard(standard)), [], 200)
    loads, crack = SharedLoads(stats.norm.pdf(standard), [loading] * 2), crack_at(loading.levels)
    stress = stresses()
    first, second = Samples(stress, 1), Samples(stress, 2)
    depth = first.depth(15)
    clean = crack.nothing_found(15, finds), 1 - finds(depth)
    cracked = crack.measured(15, 9, 1, finds), finds(depth) * stats.norm.pdf(9, depth, 1)
    found = []
    for inspected, likelihood in (clean, cracked):
        loads.learn(0, inspected.until(15))
        found.append(failure(crack, 0, [30], loads.chances(1))[0])
        weights = likelihood * (first.life > 15)
        assert found[-1] == sampled(weights, second.life < 30)
    assert found[0] < 0.98 * 0.0634 < 1.3 * 0.0634 < found[1]


@settings(max_examples=12)
@given(st.floats(1, 25), st.floats(0.3, 10), st.floats(0.5, 3))
def test_finding_nothing_never_raises_the_probability_and_a_blind_method_leaves_it(year, x0, b):
    ends = year + np.array([1, 10])
    alone = failure(CRACK, year, ends)
    assert (failure(CRACK.nothing_found(year, detection(x0, b)), year, ends) < alone).all()
    blind = CRACK.nothing_found(year, np.zeros_like)
    assert failure(blind, year, ends) == pytest.approx(alone, rel=1e-5)


def test_calibration_finds_the_speed_of_a_known_crack():
    spans = np.arange(6.0, 25), np.arange(7.0, 26)
    known = Crack(CRACK.growth, INITIAL, -0.8, 0.35)
    found = calibrated(CRACK, CHANCES, spans, prior_index(known, CHANCES, *spans))
    assert [found.log_speed, found.spread] == pytest.approx([-0.8, 0.35], abs=0.01)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ParisLaw((1e-13,), (3.0, 5.0)),
        lambda: CrackGrowth.of(IN_AIR, 50, 0, 20, [0]),
        lambda: Crack(CRACK.growth, INITIAL, 0.0, 0.0),
    ],
)
def test_a_model_that_cannot_be_is_refused(make):
    with pytest.raises(InputError):
        make()
