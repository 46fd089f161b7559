"""Active learning of a mean (Cousin, Delépine, Guiton, Munoz Zuniga and Perdrizet 2024).

The paper's process is that of the damage itself, without noise. Here it is that of a root, with
the seeds' noise.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.design.choosing import Design
from mudline.design.estimators import Selection
from mudline.design.herding import herd
from mudline.design.integration import MODELLED_SIZES, as_design, seed_means
from mudline.design.kernel import Kernel
from mudline.design.positive import POWER, PositiveModel
from mudline.design.posterior import Posterior, weighty_pool
from mudline.design.space import as_table
from mudline.errors import InputError, suggest

# Each is relative to the mean, so that several quantities' scores can be added.
CRITERIA: dict[str, Callable[[Posterior], Floats]] = {
    "maksur": lambda own: own.scale * own.sums**2 / (own.variances + own.noise + 1e-9),
    "ak_da": lambda own: own.scale * np.abs(own.sums) * own.slopes / own.mean,
    "uncorrelated": lambda own: (
        np.abs(own.values) * own.slopes * np.sqrt(own.scale * own.variances) / own.mean**2
    ),
}
_FEWEST_POINTS = 4


@dataclass(frozen=True)
class Learned:
    """The `design` that was simulated and its `values`. `history` has, after each cycle, the
    number of points and the estimate's coefficient of variation."""

    design: Design
    values: Floats
    history: list[tuple[int, float]]


def learn(
    function: Callable[[Indices], ArrayLike],
    candidates: ArrayLike,
    *,
    start: int | ArrayLike | Design = 60,
    batch: int = 10,
    budget: int = 500,
    target: float = 0.01,
    criterion: str = "maksur",
    circular: Sequence[int] = (),
    correlation: float = 0.5,
    power: int = POWER,
) -> Learned:
    """Add batches of rows until the coefficient of variation is below `target`, or `budget` is met.

    `function` gives the values, or rows of repeats, at an array of row indices. `start` is the
    first design, or its size. `criterion` is `maksur`, `ak_da` or `uncorrelated`; the last two keep
    a batch's points below `correlation`. With `power` 1 the process is the paper's.
    Pass the result's design and values to `integrate`.
    """
    table = as_table(candidates, circular)
    first = as_design(
        table, herd(table, start, circular=circular) if isinstance(start, int) else start
    )
    if criterion not in CRITERIA:
        raise InputError(f"There is no criterion '{criterion}'. {suggest(criterion, CRITERIA)}")
    if first.indices is None or not (
        _FEWEST_POINTS <= len(first.points) <= budget < MODELLED_SIZES.stop and batch > 0
    ):
        raise InputError(
            f"Learning needs a start of {_FEWEST_POINTS} or more rows, a batch of 1 or more, and a "
            f"budget from the start's size to {MODELLED_SIZES[-1]:,}."
        )
    rows, values, history = first.indices, np.asarray(function(first.indices), dtype=float), []
    while True:
        design = Design("learned", table[rows], rows, first.importance)
        size = min(batch, budget - len(rows), len(table) - len(np.unique(rows)))
        quantities = [seed_means(values, len(rows))]
        picks, variations = next_batch(
            Selection(table, design, circular),
            quantities,
            size,
            target,
            criterion,
            correlation,
            power,
        )
        history.append((len(rows), variations[0]))
        if not len(picks):
            return Learned(design, values, history)
        rows, values = (
            np.r_[rows, picks],
            np.concatenate([values, np.asarray(function(picks), float)]),
        )


def next_batch(
    selection: Selection,
    quantities: Sequence[tuple[Floats, Floats]],
    size: int,
    target: float,
    criterion: str,
    correlation: float,
    power: int = POWER,
) -> tuple[Indices, list[float]]:
    """The rows to simulate next, if any, and each quantity's coefficient of variation so far.

    A quantity is a table (point, column) and its noise, of which the largest mean counts.
    """
    (space, design), (rows, mass) = selection.spaces, selection.sample
    models = [
        PositiveModel.fit(design, table, lead, np.nan_to_num(noise[:, lead]), power)
        for table, noise in quantities
        for lead in [int(np.abs(table.mean(axis=0)).argmax())]
    ]
    roots = [model.process.predict(space, model.roots) for model in models]
    worst = [
        int(np.abs(mass @ m.raised(own)).argmax()) for m, own in zip(models, roots, strict=True)
    ]
    some, own = weighty_pool(
        space, mass, [r[:, i] for r, i in zip(roots, worst, strict=True)], len(design) + size
    )
    pool = space.take(some)
    states = [Posterior(model, i, pool, own) for model, i in zip(models, worst, strict=True)]
    variations = [state.variation for state in states]
    states = [state for state in states if state.variation > target]
    free, picks = ~np.isin(rows[some], np.asarray(selection.design.indices)), list[int]()
    density = (
        Kernel(length_scale=pool.length_scale / 2).sums(pool, pool, own)
        if criterion == "uncorrelated"
        else 1.0
    )
    apart = free.copy()
    while states and len(picks) < size:
        apart = apart if apart.any() else free.copy()
        scores = sum(CRITERIA[criterion](state) * density for state in states)
        picks.append(best := int(np.where(apart, scores, -1.0).argmax()))
        free[best] = apart[best] = False
        for state in states:
            if criterion == "maksur":
                state.observe(best)
            else:
                apart &= np.abs(state.correlations(best)) <= correlation
    return rows[some[picks]], variations
