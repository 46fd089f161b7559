"""The lightest choice of one option for each can, where each weld depends on two neighbours.

At a given frequency that is a shortest path through the cans, which dynamic programming finds
exactly. The frequency is a sum over all cans, and changes every weld's loads. So paths are found
for many frequencies, each held by a Lagrange multiplier, and the best is then improved by trying
every nearby choice for four cans at a time.

A broken constraint adds to the cost, so that a problem without a solution gives the nearest choice.
The penalties rank the constraints: the cans' own limits, then the welds, then the frequency.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import numpy as np

from mudline.arrays import Floats, Indices

#: For a broken constraint, and for each unit of the logarithm by which it is broken. A design's
#: mass is about 1.
OF_SIZES, OF_WELD, OF_FREQUENCY = (1e5, 1e5), (100.0, 2.0), (10.0, 100.0)
_ROUNDING = 1e-9
_FREQUENCIES, _ZOOMS = 7, 3
_MULTIPLIERS, _HALVINGS = (0.03, 300.0), 7
_BLOCK, _NEARBY = 4, 5  # Cans, and options of each.


def is_broken(excess: Floats | float) -> np.ndarray:
    return np.greater(excess, _ROUNDING)


def penalty(excess: Floats, weights: tuple[float, Floats | float]) -> Floats:
    return is_broken(excess) * (weights[0] + weights[1] * np.clip(excess, 0.0, 10.0))


@dataclass(frozen=True)
class Allowance:
    """The logarithm of each weld's allowed stress, which is linear in that of the frequency and in
    the walls' tilt. It is raised by the `doubt` times the distance from the `known` frequency."""

    value: Floats
    slope: Floats
    tilt_slope: Floats | float = 0.0
    known: float = 0.0
    doubt: float = 0.0

    def at(self, frequency: Floats, tilt: Floats | float = 0.0) -> Floats:
        """(..., weld)."""
        change = np.asarray(frequency)[..., None]
        line = self.value + self.slope * change + self.tilt_slope * np.asarray(tilt)[..., None]
        return line + self.doubt * np.abs(change - self.known)


@dataclass(frozen=True)
class Problem:
    """Each can has so many options as `counts` says, in the order of their walls.

    `mass` (can, option) has any penalty on the option, and `steps` (can, option, next can's option)
    any on the pair. The logarithm of the frequency is the sum of the `stiffness` (can, option), and
    must be within the `window`. The `tilt` is such a sum too. A weld's `stress` (weld, option, next
    can's option) is a logarithm, and is of the can that `places` gives. No wall changes that of a
    weld which is not `free`.
    """

    counts: Indices
    mass: Floats
    steps: Floats
    stiffness: Floats
    tilt: Floats
    window: tuple[float, float]
    places: Indices
    stress: Floats
    free: np.ndarray
    allowance: Allowance

    def frequency(self, choices: Indices) -> Floats:
        """`choices` are (..., can), here and below."""
        return self.stiffness[self._cans, choices].sum(axis=-1)

    def weld_excess(self, choices: Indices) -> Floats:
        pairs = choices[..., self.places], choices[..., self.places + 1]
        stress = self.stress[np.arange(len(self.places)), *pairs]
        tilt = self.tilt[self._cans, choices].sum(axis=-1)
        return stress - self.allowance.at(self.frequency(choices), tilt)

    def frequency_excess(self, choices: Indices) -> Floats:
        """(..., below or above the window)."""
        return (self.frequency(choices)[..., None] - self.window) * [-1, 1]

    def cost(self, choices: Indices) -> Floats:
        steps = self.steps[self._cans[:-1], choices[..., :-1], choices[..., 1:]]
        welds = penalty(self.weld_excess(choices), (OF_WELD[0], OF_WELD[1] * self.free))
        window = penalty(self.frequency_excess(choices), OF_FREQUENCY)
        parts = self.mass[self._cans, choices], steps, welds, window
        return np.sum([part.sum(axis=-1) for part in parts], axis=0)

    def lightest(self, start: Indices) -> Indices:
        """It costs no more than the `start`."""
        stiffness = np.where(self._is_option, self.stiffness, np.nan)
        reach = np.nanmin(stiffness, axis=1).sum(), np.nanmax(stiffness, axis=1).sum()
        low, high = np.clip(self.window, *reach)
        # The fully stressed design at the present loads shows where to look.
        natural = self.frequency(self._path(self._edges(self.frequency(start)), 0.0))
        span, best = max(float(abs(natural - self.frequency(start))), 0.1), start
        for zoom in range(_ZOOMS):
            centre = np.clip(self.frequency(best) if zoom else natural, low, high)
            wanted = np.linspace(centre - span, centre + span, _FREQUENCIES).clip(low, high)
            found = np.array([best, *(p for at in np.unique(wanted) for p in self._paths(at))])
            best, span = found[self.cost(found).argmin()], span / (_FREQUENCIES - 2)
        return self.improved(best)

    def improved(self, choice: Indices) -> Indices:
        """No nearby choice for a block of cans is better than it, nor one option more or less for
        any two cans."""
        cost, before = float(self.cost(choice)), np.inf
        while cost < before:
            before = cost
            for first in range(max(len(self._movable) - _BLOCK, 0) + 2):
                nearby = self._in_block(choice, first - 1) if first else self._in_pairs(choice)
                costs = self.cost(nearby)
                if costs.min() < cost - 1e-10:
                    choice, cost = nearby[costs.argmin()], costs.min()
        return choice

    @cached_property
    def _cans(self) -> Indices:
        return np.arange(len(self.counts))

    @cached_property
    def _movable(self) -> Indices:
        return np.flatnonzero(self.counts > 1)

    @cached_property
    def _is_option(self) -> np.ndarray:
        return np.arange(self.mass.shape[1]) < self.counts[:, None]

    def _edges(self, frequency: Floats) -> list[Floats]:
        """The penalties (next can's option, option) between neighbours, under those loads."""
        sizes = zip(self.steps, self.counts, self.counts[1:], strict=False)
        edges = [steps[:lower, :upper].copy() for steps, lower, upper in sizes]
        allowed = self.allowance.at(frequency)
        for weld in np.flatnonzero(self.free):
            edge = edges[self.places[weld]]
            edge += penalty(
                self.stress[weld, : len(edge), : edge.shape[1]] - allowed[weld], OF_WELD
            )
        return [np.ascontiguousarray(edge.T) for edge in edges]

    def _path(self, edges: list[Floats], multiplier: float) -> Indices:
        costs = self.mass - multiplier * self.stiffness
        total, before = costs[0, : self.counts[0]], []
        for edge, own in zip(edges, costs[1:], strict=True):
            ways = edge + total
            before.append(best := ways.argmin(axis=1))
            total = ways[np.arange(len(edge)), best] + own[: len(edge)]
        path = [int(total.argmin())]
        for best in reversed(before):
            path.append(int(best[path[-1]]))
        return np.array(path[::-1])

    def _paths(self, frequency: Floats) -> Iterator[Indices]:
        """Under the loads at that frequency, and with ever better multipliers to reach it."""
        yield (plain := self._path(edges := self._edges(frequency), 0.0))
        sign, (small, large) = np.sign(frequency - self.frequency(plain)), _MULTIPLIERS
        for _ in range(_HALVINGS):
            yield (path := self._path(edges, sign * (size := (small * large) ** 0.5)))
            is_enough = sign * (self.frequency(path) - frequency) >= 0
            small, large = (small, size) if is_enough else (size, large)

    def _in_block(self, choice: Indices, first: int) -> Indices:
        cans = self._movable[first : first + _BLOCK]
        lows = np.minimum(choice[cans] - _NEARBY // 2, self.counts[cans] - _NEARBY).clip(0)
        moves = np.indices((_NEARBY,) * len(cans)).reshape(len(cans), _NEARBY ** len(cans)).T
        nearby = np.tile(choice, (len(moves), 1))
        nearby[:, cans] = np.minimum(lows + moves, self.counts[cans] - 1)
        return nearby

    def _in_pairs(self, choice: Indices) -> Indices:
        return np.clip(choice + self._pair_moves, 0, self.counts - 1)

    @cached_property
    def _pair_moves(self) -> Indices:
        pairs = list(product(combinations(self._movable, 2), [(-1, 1), (1, -1), (-1, -1)]))
        moves = np.zeros((len(pairs) + 1, len(self.counts)), np.int64)
        for move, (cans, steps) in zip(moves, pairs, strict=False):
            move[list(cans)] = steps
        return moves
