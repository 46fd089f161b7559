"""From the values at a design's points to their mean over the candidates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.chaos import Chaos, fit_chaos
from mudline.design.choosing import Design
from mudline.design.importance import with_importance
from mudline.design.positive import PositiveModel
from mudline.design.posterior import Posterior, weighty_pool
from mudline.design.process import Process
from mudline.design.sampling import chances, stratified
from mudline.design.space import Space, model_space

_MOST_ROWS = 65_536
_MANY_INPUTS, _MANY_POINTS = 4, 30
_MARGIN = 1.05  # Without it, an interval at which a study stops holds in 94% of repeats.


@dataclass(frozen=True)
class Selection:
    """A design among its candidates, of which a model sums over the `sample`."""

    candidates: Floats
    design: Design
    circular: Sequence[int]

    @cached_property
    def chances(self) -> Floats:
        """Each candidate's, to be in the design."""
        importance = self.design.importance
        importance = np.ones(len(self.candidates)) if importance is None else importance
        return chances(importance, len(self.design.points))

    @cached_property
    def design_chances(self) -> Floats:
        rows, count = self.design.indices, len(self.design.points)
        if self.design.draws:
            return np.zeros(count)  # A row may be drawn again, so the site is never used up.
        return np.full(count, self.chances[0]) if rows is None else self.chances[rows]

    @cached_property
    def weights(self) -> Floats:
        if self.design.shares is not None:
            return self.design.shares
        if self.design.draws:
            return self.design.draws.weights
        return 1 / self.design_chances / np.sum(1 / self.design_chances)

    @cached_property
    def sample(self) -> tuple[Indices, Floats]:
        return stratified(self.candidates, _MOST_ROWS, self.design.importance)

    @cached_property
    def spaces(self) -> tuple[Space, Space]:
        """The sample and the design, as a model sees them."""
        rows, design = self.sample[0], self.design
        table = np.vstack([self.candidates[rows], design.points])
        if design.importance is not None:
            importance = np.r_[design.importance[rows], design.importance[design.indices]]
            table = with_importance(table, importance)
        both = model_space(table, self.circular)
        if both.linear >= _MANY_INPUTS and len(design.points) >= _MANY_POINTS:
            # With many inputs, herding keeps a little too near the middle. A kernel cannot learn
            # from so few points what that does to the mean, but one term of a trend can.
            lines = both.points[: both.linear]
            sample = lines[:, : len(rows)]
            away = np.abs(lines.T - sample.mean(axis=1)) / np.maximum(sample.std(axis=1), 1e-9)
            both = both.with_term(away.mean(axis=1))
        return both.take(np.arange(len(rows))), both.take(np.arange(len(rows), len(table)))


@dataclass(frozen=True)
class Fit:
    """The `means` of a table's columns, and the `shares` of the candidates that each point has.

    `residuals` (point, column) are what no model predicts, and `other` is a second opinion. If
    that `is_better`, the interval spans both. A model's own coefficient of `variation` takes the
    residuals' place.
    """

    means: Floats
    shares: Floats
    residuals: Floats
    other: Floats
    facts: dict[str, Any] = field(default_factory=dict)
    is_better: bool = False
    variation: float | None = None


def plain(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """The design's own weights, as if its points were a random sample."""
    means = selection.weights @ table
    return Fit(means, selection.weights, table - means, means)


def weighted_mean(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """The design's own weights, as in D4.3. Quadrature shows how far off they are."""
    model = quadrature(selection, table, lead, noise)
    return Fit(model.other, selection.weights, model.residuals, model.means, is_better=True)


def quadrature(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """Bayesian quadrature, with the length scales and the noise fitted to the `lead` column.

    The process is that of each value over its chance, with a trend that keeps constants exact.
    """
    (space, design), (rows, mass) = selection.spaces, selection.sample
    usual = selection.chances.mean()
    level, odds = selection.chances[rows] / usual, selection.design_chances / usual
    if np.ptp(odds) > 1e-6:
        space, design = space.with_term(1 / level), design.with_term(1 / odds)
    ratios = table / odds[:, None]
    process = Process.fit(design, ratios[:, lead], known=float(np.mean(noise / odds**2)))
    weights = process.weights(space, mass * level) / odds
    residuals = process.residuals(ratios) * odds[:, None]
    return Fit(weights @ table, selection.weights, residuals, selection.weights @ table)


def positive_process(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """The mean of a process that stays positive.

    It is scaled to agree with a fair sample. Learned points are none, and the process stands alone.
    """
    (space, design), mass = selection.spaces, selection.sample[1]
    model = PositiveModel.fit(design, table, lead, noise)
    roots, fitted = model.process.predict(space, model.roots), model.predict(design)
    means = mass @ model.raised(roots)
    if selection.design.method == "learned":
        worst = int(np.abs(means).argmax())
        some, pool_mass = weighty_pool(space, mass, [roots[:, worst]], len(design))
        posterior = Posterior(model, worst, space.take(some), pool_mass)
        shares = model.cell_weights(space, mass * model.raised(roots[:, worst]), fitted[:, worst])
        unbiased = means + posterior.excess()
        return Fit(unbiased, shares, model.residuals, means, variation=posterior.variation)
    seen, expected = selection.weights @ table, selection.weights @ fitted
    # A scale suits a positive quantity, and an offset a signed one.
    scaled = means * seen / np.where(expected > 0, expected, 1.0)
    corrected = scaled if model.power > 1 else means + seen - expected
    return Fit(corrected, selection.weights, model.residuals, seen)


def chaos(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """A sparse expansion on the inputs' marginals, averaged over the candidates."""
    rows = selection.candidates[stratified(selection.candidates, _MOST_ROWS)[0]]
    best = fit_chaos(rows, selection.design.points, table[:, lead], circular=selection.circular)
    # With unequal weights the residuals do not cancel, and their weighted mean is added.
    at_rows, at_points = (best.basis.matrix(part, best.terms) for part in (rows, best.points))
    gap = at_rows.mean(axis=0) - selection.weights @ at_points
    weights = selection.weights + gap @ best.projection
    facts = {
        "terms": len(best.terms),
        "leave_one_out_error": best.leave_one_out_error,
        "first_order": best.first_order.tolist(),
        "total": best.total.tolist(),
    }
    residuals = Chaos(best.basis, best.terms, best.points, table).residuals * np.sqrt(best.optimism)
    return Fit(weights @ table, selection.weights, residuals, selection.weights @ table, facts)


def controlled(selection: Selection, table: Floats, lead: int, noise: Floats) -> Fit:
    """The draws' own weights, with cheap predictions as control variates.

    A study is likeliest to stop while it has yet to meet a rare large error. So the variance allows
    for one more as large as the largest so far, and a margin makes up for the rest.
    """
    means, errors = selection.design.drawn.regress(table)
    squares = errors**2
    errors *= _MARGIN * np.sqrt(1 + squares.max(axis=0) / np.maximum(squares.sum(axis=0), 1e-300))
    return Fit(means, selection.weights, errors / selection.weights[:, None], means)


ESTIMATORS: dict[str, Callable[[Selection, Floats, int, Floats], Fit]] = {
    "mean": weighted_mean,
    "bootstrap": plain,
    "quadrature": quadrature,
    "process": positive_process,
    "chaos": chaos,
    "control": controlled,
}
