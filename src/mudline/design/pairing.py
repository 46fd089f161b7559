"""Which of a twin's runs the more expensive reference solver repeats."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats, Indices

# The last share bounds a run's weight, should the solver find damage where the twin finds none.
_BY_GOVERNING, _BY_ALL_AZIMUTHS, _BY_TIME = 0.65, 0.2, 0.15


@dataclass(frozen=True)
class SelectedRuns:
    """For each of the solver's runs: its realisation, its system point, and the probability that
    this realisation had of being selected."""

    realisation: Indices
    point: Indices
    inclusion: Floats


def chances_of(time: Floats, damages: Sequence[Floats]) -> Floats:
    """From each realisation's share of the `time`, and each detail's damage rates by azimuth."""
    chances = _BY_TIME * time / time.sum()
    for rates in damages:
        governing = rates[:, (time @ rates).argmax()]
        for share, rate in (_BY_GOVERNING, governing), (_BY_ALL_AZIMUTHS, rates.sum(axis=1)):
            chances = chances + share / len(damages) * time * rate / ((time @ rate) or 1.0)
    return chances


def select_runs(chances: Floats, lots: Floats, budget: int, points: int) -> SelectedRuns:
    """Priority sampling (Duffield et al. 2007). `lots` are uniform, and each realisation's own.

    So a larger budget starts with the same runs, and a small change in the chances keeps most.
    Every third run at first, and later every fifth, repeats the last but one at the next system
    point. The others are nominal.
    """
    ranks = np.divide(lots, chances, out=np.full(len(lots), np.inf), where=chances > 0)
    order = np.argsort(ranks, kind="stable")[: np.isfinite(ranks).sum()]
    runs: list[tuple[int, int]] = []
    for place, realisation in enumerate(order[:budget]):
        runs.append((realisation, 0))
        if points > 1 and _is_followed_by_a_system(place):
            runs.append((order[place - 1], 1 + (len(runs) - place - 1) % (points - 1)))
    realisations, system_points = np.array(runs[:budget]).T
    count = int((system_points == 0).sum())
    threshold = ranks[order[count]] if count < len(order) else np.inf
    inclusion = np.minimum(chances[realisations] * threshold, 1.0)
    return SelectedRuns(realisations, system_points, inclusion)


def runs_in_turn(order: Indices, others: Mapping[int, int], budget: int) -> tuple[Indices, Indices]:
    """The realisations and the system points of runs that take the realisations in this `order`.

    As often as in `select_runs`, one of them is repeated at the system point that it has among the
    `others`. It is one whose point has had the fewest runs.
    """
    runs: list[tuple[int, int]] = []
    waiting, used = list[int](), Counter[int]()
    for place, realisation in enumerate(order[:budget].tolist()):
        runs.append((realisation, 0))
        waiting += [realisation] * (realisation in others)
        if waiting and _is_followed_by_a_system(place):
            waiting.remove(chosen := min(waiting, key=lambda each: used[others[each]]))
            runs.append((chosen, others[chosen]))
            used[others[chosen]] += 1
    realisations, system_points = np.array(runs[:budget]).T
    return realisations, system_points


def _is_followed_by_a_system(place: int) -> bool:
    return (place + 1) % (2 if place < 8 else 4) == 0
