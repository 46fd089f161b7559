"""Every way to choose the conditions, behind one function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, Indices
from mudline.design.baselines import random_rows, sequence_rows
from mudline.design.binning import lumped_bins
from mudline.design.drawing import Draws
from mudline.design.herding import herd
from mudline.design.importance import herd_by_importance, severity
from mudline.design.space import as_table, check_count
from mudline.errors import InputError, suggest


@dataclass(frozen=True)
class Design:
    """A simulation plan holds `points` (point, input), and their `indices` among the candidates.

    `method` says how they were chosen. `importance` is that of each candidate, if some were
    favoured. Bins have no indices, but the `shares` of the candidates that they stand for. Points
    that were drawn in cycles have the record of their `draws`.
    """

    method: str
    points: Floats
    indices: Indices | None
    importance: Floats | None = None
    shares: Floats | None = None
    draws: Draws | None = None

    @property
    def drawn(self) -> Draws:
        """The `draws`, of a design that must have them."""
        if self.draws is None:
            raise InputError("The estimator control needs points that were drawn in cycles.")
        return self.draws

    def first(self, n: int) -> Self:
        """Return the smaller design of `n` points that this one starts with."""
        if self.indices is None:
            raise InputError("Bins are not nested. Choose the smaller design anew.")
        draws = self.draws and self.draws.first(n)
        return replace(self, points=self.points[:n], indices=self.indices[:n], draws=draws)


@dataclass(frozen=True)
class _Request:
    method: str
    table: Floats
    n: int
    circular: Sequence[int]
    importance: ArrayLike | None
    operating: tuple[float, float]
    kernel: str
    seed: int

    def of_rows(self, rows: Indices, importance: Floats | None = None) -> Design:
        return Design(self.method, self.table[rows], rows, importance)


def choose(
    candidates: ArrayLike,
    n: int,
    method: str = "herding",
    *,
    circular: Sequence[int] = (),
    importance: ArrayLike | None = None,
    operating: tuple[float, float] = (3.0, 25.0),
    kernel: str = "matern",
    seed: int = 0,
) -> Design:
    """Return a design of `n` points for the mean over the rows of `candidates` (row, input).

    `method` is `herding`, `importance`, `monte_carlo`, `sobol`, `halton` or `binning`. `importance`
    is a positive guess at each row's value. Without it that method, like `binning`, needs a site's
    first six columns in `read_site`'s order, and the `operating` wind speeds (m/s). `circular` and
    `kernel` are as in `herd`, and the `seed` is for Monte Carlo and the sequences.
    """
    table = as_table(candidates, circular)
    check_count(n, len(table))
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. {suggest(method, METHODS)}")
    if importance is not None and method != "importance":
        raise InputError(f"The method {method} takes no importance. Use the method importance.")
    request = _Request(method, table, n, circular, importance, operating, kernel, seed)
    return METHODS[method](request)


def _by_importance(request: _Request) -> Design:
    table, given = request.table, request.importance
    guess = severity(table, request.operating) if given is None else np.asarray(given, dtype=float)
    if guess.shape != (len(table),) or not (np.isfinite(guess).all() and guess.min() > 0):
        raise InputError(f"There must be a positive importance for each of the {len(table)} rows.")
    rows = herd_by_importance(table, request.n, request.circular, guess, request.kernel)
    return request.of_rows(rows, guess)


def _by_herding(request: _Request) -> Design:
    rows = herd(request.table, request.n, circular=request.circular, kernel=request.kernel)
    return request.of_rows(rows)


def _at_random(request: _Request) -> Design:
    return request.of_rows(random_rows(request.table, request.n, request.seed))


def _by_sequence(request: _Request, *, halton: bool) -> Design:
    return request.of_rows(sequence_rows(request.table, request.n, request.seed, halton=halton))


def _by_bins(request: _Request) -> Design:
    points, shares = lumped_bins(request.table, request.n, request.operating, request.circular)
    return Design(request.method, points, None, shares=shares)


METHODS: dict[str, Callable[[_Request], Design]] = {
    "importance": _by_importance,
    "herding": _by_herding,
    "monte_carlo": _at_random,
    "sobol": partial(_by_sequence, halton=False),
    "halton": partial(_by_sequence, halton=True),
    "binning": _by_bins,
}
