"""Long cycles on made-up records, against hand values and against whole histories counted."""

import numpy as np
import pytest

from mudline.errors import InputError
from mudline.fatigue import Curve, count_cycles, dnv_curve
from mudline.fatigue.long_cycles import (
    Cause,
    Events,
    Joining,
    Outages,
    Record,
    Runs,
    plan_joining,
)
from mudline.fatigue.tally import tally
from mudline.units import YEAR

HOUR, DAY, OPERATING = 3600.0, 86_400.0, (3.0, 25.0)
CUBES, FIFTHS = Curve((3.0,), (0.0,)), Curve((5.0,), (0.0,))


def conditions(speed, direction=0.0, std=1.0, hs=1.0):
    columns = np.broadcast_arrays(speed, std, direction, hs, 7.0, direction)
    return np.column_stack(columns).astype(float)


def record_of(table, step=HOUR):
    return Record(step * np.arange(len(table)), table)


def runs_of(table, duration=600.0):
    return Runs(table, (table[:, 0] < OPERATING[0]) | (table[:, 0] > OPERATING[1]), duration)


def place(histories):
    """The residues and the averages of `histories` (run, azimuth, sample)."""
    runs, azimuths, samples = np.shape(histories)
    counted = tally(np.reshape(histories, (-1, samples)))
    return counted.residue.reshape(runs, azimuths, -1), counted.average.reshape(runs, azimuths)


def sine(mean, amplitude):
    return [[mean, mean + amplitude, mean - amplitude, mean]]


def by_hand(slope, periods=72):
    """A day with so many periods of 10 +- 2, and then of 30 +- 3. Each period apart has a half
    cycle of twice its amplitude, and two of its amplitude. Joined, each level has one cycle fewer
    than periods, the step down leaves cycles of 3 and 2, and there is one from 8 to 33."""
    joined = (periods - 1) * (4.0**slope + 6.0**slope) + 3.0**slope + 2.0**slope + 25.0**slope
    return joined - periods * ((4.0**slope + 6.0**slope) / 2 + 2.0**slope + 3.0**slope)


TWO_LEVELS = place([sine(10, 2), sine(30, 3)])


def days_of(low, high, days=20, rows=24):
    return conditions(np.tile(np.repeat([low, high], rows // 2), days))


@pytest.mark.parametrize(
    ("step", "duration"), [(600, 600), (HOUR, 600), (3 * HOUR, 600), (600, 3600), (HOUR, 1200)]
)
def test_two_levels_give_the_hand_value_at_any_step(step, duration):
    record = record_of(days_of(6, 10, rows=int(DAY / step)), step)
    added = plan_joining(record, runs_of(conditions([6, 10]), duration), OPERATING).added(
        *TWO_LEVELS
    )
    for slope, curve in ((3, CUBES), (5, FIFTHS)):
        expected = by_hand(slope, DAY / 2 / duration)
        assert added.damage_rate(curve) * DAY == pytest.approx([expected], rel=1e-4)


def test_the_matrix_has_the_daily_swing_at_its_range_and_its_mean():
    joining = plan_joining(record_of(days_of(6, 10)), runs_of(conditions([6, 10])), OPERATING)
    added = joining.added(*TWO_LEVELS)
    swing = added.matrix[0, added.ranges > 20] * DAY
    assert swing.sum() == pytest.approx(1, rel=0.01)
    assert swing.sum(axis=0) @ added.means / swing.sum() == pytest.approx(20.5, abs=1)


def test_a_gap_is_joined_across_and_takes_no_time():
    table = days_of(6, 10)
    times = HOUR * np.arange(len(table)) + 100 * DAY * (np.arange(len(table)) > 200)
    kept = np.arange(len(table)) % 12 != 5  # A row holds over a missing one.
    record = Record(times[kept], table[kept])
    joining = plan_joining(record, runs_of(conditions([6, 10])), OPERATING)
    assert joining.seconds == 20 * DAY
    rate = joining.added(*TWO_LEVELS).damage_rate(FIFTHS)
    assert rate * DAY == pytest.approx([by_hand(5)], rel=1e-4)


def moment(along, directions, azimuths):
    """(run, azimuth, sample), of histories (run, sample) that act along the wind."""
    turn = np.radians(np.arange(azimuths) * 360 / azimuths - np.asarray(directions)[:, None])
    half = np.cos(turn[:, : azimuths // 2, None]) * np.asarray(along)[:, None]
    return np.concatenate([half, -half], axis=1)


@pytest.mark.parametrize("count", [1, 6, 36, 120])
def test_a_wind_that_veers_swings_a_steady_moment(count):
    table = conditions(8.0, np.tile(np.repeat([20.0, 110.0], 12), 20))
    joining = plan_joining(record_of(table), runs_of(conditions([8.0], 77.0)), OPERATING)
    added = joining.added(*place(moment([[5.0, 5.0]], [77.0], 12)), azimuths=count)
    azimuths = np.radians(np.arange(count) * 360 / count)
    swing = 5 * np.abs(np.cos(azimuths - np.radians(20)) - np.cos(azimuths - np.radians(110)))
    assert added.damage_rate(CUBES) * DAY == pytest.approx(swing**3, rel=1e-4)


STILL = place([[[0.0, 0.0]], [[10.0, 10.0]]])


def test_each_outage_is_one_swing():
    record, runs = record_of(conditions(np.full(8766, 8.0))), runs_of(conditions([1, 8]))
    joining = plan_joining(record, runs, OPERATING, outages=Outages(0.05, 20))
    assert joining.added(*STILL).damage_rate(CUBES) * YEAR == pytest.approx([20e3], rel=0.01)


@pytest.mark.parametrize("per_day", [0.5, 1, 3])
def test_a_stop_that_is_an_event_is_not_counted_again(per_day):
    """The wind falls below cut-in once a day. A stop goes from 10 to -2 and settles at 0, and a
    start goes from 0 to 10. With an event the joined cycles are 12 and no other, and apart they
    are halves of 12, 2 and 10."""
    counts = np.full(2, per_day * 365.25)
    events = Events(np.full(2, 3.5), np.zeros(2), np.array([False, True]), counts)
    record, runs = record_of(days_of(1, 4, days=40)), runs_of(conditions([1, 4]))
    joining = plan_joining(record, runs, OPERATING, events=events)
    residues = place([[[10, -2, 0]], [[0, 5, 10]]])[0]
    rate = joining.added(*STILL, residues).damage_rate(CUBES)
    expected = per_day * (12**3 - 2**3 - 10**3) / 2 + max(1 - per_day, 0) * 10**3
    assert rate * DAY == pytest.approx([expected], rel=0.1 if per_day < 1 else 0.01)


def weather(rng, rows, memory=0.98):
    """Synthetic conditions that wander like a site's."""
    from scipy.signal import lfilter

    east, north = lfilter([(1 - memory**2) ** 0.5], [1, -memory], rng.normal(size=(2, rows)))
    speed = 7 * np.hypot(east + 0.5, north)
    std = (0.09 * speed + 0.5) * rng.lognormal(0, 0.1, rows)
    return conditions(speed, np.degrees(np.arctan2(east + 0.5, north)) % 360, std, 0.5 + speed / 8)


def simulate(rng, table, azimuths=4):
    """A synthetic moment (run, azimuth, sample): a thrust with a peak, and noise in both planes."""
    speed, std, direction, hs = table.T[:4, :, None]
    gusts, along, across = rng.normal(size=(3, len(table), 40))
    thrust = np.interp(speed + std * gusts, [0, 11, 16, 25], [0, 60, 35, 28])
    thrust *= ~runs_of(table).is_idling[:, None]
    fore_aft = moment(thrust + hs * along, direction[:, 0], azimuths)
    return fore_aft + moment(hs * across, direction[:, 0] + 90, azimuths)


@pytest.mark.parametrize("seed", range(3))
def test_a_synthetic_turbine_matches_every_period_simulated_and_counted(seed):
    rng = np.random.default_rng(seed)
    table = weather(rng, 1500)
    chosen = table[rng.choice(len(table), 300, p=table[:, 0] / table[:, 0].sum())]
    joining = plan_joining(record_of(table), runs_of(chosen), OPERATING, seed=seed)
    added = joining.added(*place(simulate(rng, chosen, 12)), azimuths=4)
    periods, curve = simulate(rng, np.repeat(table, 6, axis=0)), dnv_curve("D")
    for azimuth in range(2):
        history, apart = periods[:, azimuth].ravel(), tally(periods[:, azimuth])
        whole = count_cycles(np.r_[history[history.argmax() :], history[: history.argmax() + 1]])
        total = curve.damage(whole.ranges, whole.counts)
        short = curve.damage(apart.ranges, apart.counts)
        assert total > 2 * short  # A hard case, as most of the damage is in long cycles.
        estimate = short + added.damage_rate(curve)[azimuth] * joining.seconds
        assert estimate == pytest.approx(total, rel=0.06)


def test_a_sample_of_a_long_record_gives_the_hand_value():
    record = record_of(days_of(6, 10, days=3000))
    added = plan_joining(record, runs_of(conditions([6, 10])), OPERATING).added(*TWO_LEVELS)
    assert added.damage_rate(CUBES) * DAY == pytest.approx([by_hand(3)], rel=0.01)


def test_the_standard_error_is_that_of_independent_records_and_runs():
    rng, rates, errors = np.random.default_rng(0), [], []
    for seed in range(12):
        table = weather(rng, 2000, memory=0.9)
        chosen = table[rng.choice(len(table), 100)]
        joining = plan_joining(record_of(table), runs_of(chosen), OPERATING, seed=seed)
        added = joining.added(*place(simulate(rng, chosen)))
        rates.append(added.damage_rate(FIFTHS)[0])
        errors.append(added.standard_error(FIFTHS)[0])
    assert 0.5 < np.median(errors) / np.std(rates, ddof=1) < 2


def test_a_seed_fixes_the_result_and_opposite_sides_mirror():
    rng = np.random.default_rng(0)
    table = weather(rng, 1000)
    residue, average = place(simulate(rng, table[::10]))
    first, again, other = (
        plan_joining(record_of(table), runs_of(table[::10]), OPERATING, seed=seed)
        for seed in (1, 1, 2)
    )
    added = first.added(residue, average)
    assert np.array_equal(added.replicates, again.added(residue, average).replicates)
    assert not np.array_equal(added.cycles, other.added(residue, average).cycles)
    # With an offset, every azimuth is counted.
    offset = first.added(residue + 100, average + 100)
    assert offset.damage_rate(FIFTHS) == pytest.approx(added.damage_rate(FIFTHS), rel=1e-3)
    assert offset.means == pytest.approx(added.means + 100)


@pytest.mark.parametrize(
    ("table", "step", "speeds", "cause"),
    [
        (days_of(6, 10, days=5), HOUR, [6, 10], Cause.SHORT_RECORD),
        (conditions([6.0]), HOUR, [6], Cause.SHORT_RECORD),
        (days_of(6, 10), DAY, [6, 10], Cause.COARSE_STEP),
        (days_of(6, 10), HOUR, [6, 14], Cause.FEW_RUNS),
        (days_of(6, 10), HOUR, [1], Cause.FEW_RUNS),
        (days_of(1, 10), HOUR, [10], Cause.NO_IDLING_RUN),
    ],
)
def test_what_cannot_be_done_is_named(table, step, speeds, cause):
    assert (
        plan_joining(record_of(table, step), runs_of(conditions(speeds)), OPERATING).cause is cause
    )


def test_a_few_calms_without_an_idling_run_are_reported():
    table = days_of(6, 10)
    table[:12, 0] = 1.0
    joining = plan_joining(record_of(table), runs_of(conditions([6, 10])), OPERATING)
    assert isinstance(joining, Joining)
    assert joining.coverage.without_idling_run == pytest.approx(1 / 40)
    rate = joining.added(*TWO_LEVELS).damage_rate(FIFTHS)
    assert rate * DAY == pytest.approx([by_hand(5) * 19 / 20], rel=0.01)


def test_bad_input_is_refused():
    table = days_of(6, 10)
    joining = plan_joining(record_of(table), runs_of(conditions([6, 10])), OPERATING)
    residue, average = TWO_LEVELS
    for message, attempt in {
        "must rise": lambda: Record(np.zeros(len(table)), table),
        "must be finite": lambda: record_of(table * np.nan),
        "outages a year": lambda: Outages(0.1, 0),
        "of 2 runs": lambda: joining.added(residue[:1], average[:1]),
        "not finite": lambda: joining.added(residue * np.nan, average),
        "events' residues": lambda: joining.added(residue, average, residue),
    }.items():
        with pytest.raises(InputError, match=message):
            attempt()
