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
    "maksur": lambda gp: gp.scale * gp.sums**2 / (gp.variances + gp.noise + 1e-9),
    "ak_da": lambda gp: gp.scale * np.abs(gp.sums) * gp.slopes / gp.mean,
    "uncorrelated": lambda gp: (
        np.abs(gp.values) * gp.slopes * np.sqrt(gp.scale * gp.variances) / gp.mean**2
    ),
}
_FEWEST_POINTS = 4


@dataclass(frozen=True)
class Learned:
    """Learning ends with a `design` and its `values` (point) or (point, seed). `history` has, after
    each cycle, the number of points and the estimate's coefficient of variation."""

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
    """Add batches of rows until the mean's coefficient of variation is below `target`.

    `function` gives the values (row) or (row, seed) at row indices of the `candidates` (row,
    input). `start` is the first design or its size, and a `batch` is added up to a `budget` of rows
    in all. `criterion` is `maksur`, `ak_da` or `uncorrelated`; the last two keep a batch's points
    below `correlation`. The process models the values to the power 1 / `power`, so 1 gives that of
    Cousin et al. (2024). Pass the result's design and values to `integrate`.
    """
    table = as_table(candidates, circular)
    start = herd(table, start, circular=circular) if isinstance(start, int) else start
    first = as_design(table, start)
    if criterion not in CRITERIA:
        raise InputError(f"There is no criterion '{criterion}'. {suggest(criterion, CRITERIA)}")
    is_in_range = _FEWEST_POINTS <= len(first.points) <= budget < MODELLED_SIZES.stop
    if first.indices is None or not (is_in_range and batch > 0):
        raise InputError(
            f"Learning needs a start of {_FEWEST_POINTS} or more rows, a batch of 1 or more, and a "
            f"budget from the start's size to {MODELLED_SIZES[-1]:,}."
        )
    rows, values, history = first.indices, np.asarray(function(first.indices), dtype=float), []
    while True:
        design = Design("learned", table[rows], rows, first.importance)
        size = min(batch, budget - len(rows), len(table) - len(np.unique(rows)))
        selection, quantities = Selection(table, design, circular), [seed_means(values, len(rows))]
        added, variations = next_batch(
            selection, quantities, size, target, criterion, correlation, power
        )
        history.append((len(rows), variations[0]))
        if not len(added):
            return Learned(design, values, history)
        rows = np.r_[rows, added]
        values = np.concatenate([values, np.asarray(function(added), float)])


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
    models, roots = [], []
    for table, noise in quantities:
        lead = int(np.abs(table.mean(axis=0)).argmax())
        model = PositiveModel.fit(design, table, lead, np.nan_to_num(noise[:, lead]), power)
        predicted = model.process.predict(space, model.roots)
        worst = int(np.abs(mass @ model.raised(predicted)).argmax())
        models.append((model, worst))
        roots.append(predicted[:, worst])
    some, pool_mass = weighty_pool(space, mass, roots, len(design) + size)
    pool = space.take(some)
    states = [Posterior(model, worst, pool, pool_mass) for model, worst in models]
    variations = [state.variation for state in states]
    states = [state for state in states if state.variation > target]
    free, selected = ~np.isin(rows[some], np.asarray(selection.design.indices)), list[int]()
    narrow = Kernel(length_scale=pool.length_scale / 2)
    density = narrow.sums(pool, pool, pool_mass) if criterion == "uncorrelated" else 1.0
    apart = free.copy()
    while states and len(selected) < size:
        apart = apart if apart.any() else free.copy()
        scores = sum(CRITERIA[criterion](state) * density for state in states)
        selected.append(best := int(np.where(apart, scores, -1.0).argmax()))
        free[best] = apart[best] = False
        for state in states:
            if criterion == "maksur":
                state.observe(best)
            else:
                apart &= np.abs(state.correlations(best)) <= correlation
    return rows[some[selected]], variations
