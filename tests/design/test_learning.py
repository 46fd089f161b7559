import numpy as np
import pytest

from mudline import InputError
from mudline.design import Design, herd, integrate, learn
from mudline.design.estimators import Selection
from mudline.design.learning import CRITERIA, next_batch
from mudline.design.positive import PositiveModel
from tests.studies import synthetic_rows

LINE = (np.arange(1000) + 0.5) * 2 * np.pi / 1000
WAVY = 1.25 * LINE + np.sin(3 * LINE)


@pytest.mark.parametrize("power", [1, 4])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_paper_s_one_dimensional_mean_is_learned_from_few_points(criterion, power):
    found = learn(
        WAVY.take,
        LINE,
        start=[100, 350, 620, 900],
        batch=1,
        target=0.002,
        criterion=criterion,
        power=power,
    )
    estimate = integrate(LINE, found.design, found.values)
    assert estimate.value == pytest.approx(3.926991, rel=0.01)
    # That criterion crowds its points into the peak, and so its model is too sure of the rest.
    assert estimate.low <= 3.926991 <= estimate.high or criterion == "uncorrelated"
    assert found.history[-1][1] <= 0.002 < found.history[-2][1]
    assert len(found.values) < 40


def test_a_batch_is_greedy_for_the_variance_that_refitting_leaves():
    points = np.random.default_rng(0).random((80, 2))
    rows = herd(points, 10)
    values = (np.sin(5 * points[:, 0]) + points[:, 1] - 1)[rows, None]
    selection = Selection(points, Design("learned", points[rows], rows), ())
    selected, (variation,) = next_batch(
        selection, [(values, np.nan * values)], 3, 1e-9, "maksur", 0.5
    )

    space, design = selection.spaces
    process = PositiveModel.fit(design, values, 0, np.zeros(10)).process
    kernel = process.kernel(space, space)

    def variance(known):
        system = np.ones((len(known) + 1,) * 2)
        system[:-1, :-1], system[-1, -1] = (
            kernel[np.ix_(known, known)] + process.noise[0] * np.eye(len(known)),
            0,
        )
        potential = np.append(kernel[known].mean(axis=1), 1)
        return kernel.mean() - potential @ np.linalg.solve(system, potential)

    mean = process.predict(space, values).mean()
    assert variation == pytest.approx(
        np.sqrt(process.variance(values[:, 0]) * variance(rows)) / abs(mean), rel=1e-2
    )
    known = list(rows)
    for pick in selected:
        known.append(min(set(range(80)) - set(known), key=lambda row: variance([*known, row])))
        assert pick == known[-1]


def test_noisy_damage_is_learned_to_its_target_and_more_seeds_need_fewer_points():
    rows, rng = synthetic_rows(1500), np.random.default_rng(0)
    damage, counts = (rows[:, 0] + 4 * rows[:, 3]) ** 4, []
    for seeds in (1, 8):

        def runs(selected, seeds=seeds):
            return damage[selected, None] * rng.lognormal(-0.045, 0.3, (len(selected), seeds))

        found = learn(runs, rows, start=30, batch=20, target=0.025, circular=(2, 5))
        estimate = integrate(rows, found.design, found.values, circular=(2, 5))
        assert estimate.value == pytest.approx(damage.mean(), rel=0.06)
        assert estimate.low < damage.mean() < estimate.high
        counts.append(len(found.values))
    assert counts[0] > 1.5 * counts[1]


def test_a_batch_serves_the_quantities_that_are_not_yet_known():
    rows = np.arange(25, 1000, 50)
    selection = Selection(LINE[:, None], Design("learned", LINE[rows, None], rows), ())
    bumps = [1 + 30 * np.exp(-4 * (LINE[rows, None] - centre) ** 2) for centre in (1, 5)]

    def picked(tables):
        quantities = [(table, np.nan * table) for table in tables]
        return LINE[next_batch(selection, quantities, 8, 1e-4, "maksur", 0.5)[0]]

    assert picked([bumps[0], 1 + 0 * bumps[0]]).tolist() == picked(bumps[:1]).tolist()
    assert (picked(bumps[:1]) < 3).sum() > 5
    assert 2 < (picked(bumps) < 3).sum() < 6


def test_the_budget_ends_learning_and_only_its_own_estimator_is_allowed():
    found = learn(WAVY.take, LINE, start=4, batch=3, budget=8, target=1e-9)
    assert [count for count, _ in found.history] == [4, 7, 8]
    with pytest.raises(InputError, match="no fair sample"):
        integrate(LINE, found.design, found.values, estimator="mean")
