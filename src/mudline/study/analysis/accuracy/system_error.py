"""Whether the surrogate is good enough for the probability, and the runs that would better it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.design.sampling import distinct_rows
from mudline.results.lifetime import DetailDamage
from mudline.study.analysis.accuracy.governing import Standing
from mudline.study.analysis.limit_states import growth_of, state_of
from mudline.study.analysis.plans.drawn import on_lattice
from mudline.study.analysis.probability import failing_systems
from mudline.study.analysis.surrogate import fit_system, system_names
from mudline.study.study import Study
from mudline.surrogate import Surrogate

# The surrogate may err by so many times the accuracy. In the recommended model, 4% more damage
# lowers the reliability index by about 0.04.
_OF_THE_VERDICT, _OF_OTHERS = 2.0, 5.0
_NEAR = 1.3  # Times the error that no number of runs would remove.
_NEW_POINT = 0.85  # Of its gain, so that few points have many runs each.


@dataclass(frozen=True)
class _Failing:
    """The `systems` of a detail that fail in one model. One more condition at any point has the
    variance `noise`."""

    systems: Floats
    is_verdict: bool
    surrogate: Surrogate
    noise: float

    @property
    def allowance(self) -> float:
        return _OF_THE_VERDICT if self.is_verdict else _OF_OTHERS


class SystemError:
    """Of the surrogate's log damage, averaged over the systems that fail, for each of the `leaders`
    and each model. `simulated` (point, variable) are the plan's system points."""

    def __init__(self, study: Study, leaders: Sequence[Standing], simulated: Floats) -> None:
        design = study.config.design
        self._all = [each for leader in leaders for each in _by_model(study, leader, simulated)]
        varies = np.isin([*design.nominal], system_names(study))
        ranges = np.array(list(design.ranges.values()))[varies]
        failing = np.vstack([simulated[:0, varies], *(each.systems[::4] for each in self._all)])
        options = np.tile(simulated[0], (len(failing), 1))
        shares = ((failing - ranges[:, 0]) / np.ptp(ranges, axis=1)).clip(0, 1)
        options[:, varies] = on_lattice(shares, ranges)
        options = np.vstack([simulated, options])
        #: The simulated points, and then those that may be added.
        self.options = distinct_rows(options)
        self._known, self._most = len(simulated), design.points
        self._covariances = [_covariance(each, self.options[:, varies]) for each in self._all]
        reaches = zip(self._all, self._reaches(self._covariances), strict=True)
        #: The accuracy that the present runs would do for.
        self.accuracy = self._accuracy(self._covariances)
        #: Half the width of the 95% interval, in the model that gives the verdict.
        self.reach = max((reach for each, reach in reaches if each.is_verdict), default=0.0)
        allowed = self._known if self._known >= self._most else len(self.options)
        #: It is no use to ask for a finer accuracy than this of the points that may be simulated.
        self.finest = _NEAR * self._accuracy([_left(each, allowed) for each in self._covariances])

    def best_runs(self, count: int) -> Iterator[tuple[int, float]]:
        """Without end: the option at which `count` more conditions lessen the errors the most, and
        the accuracy that would then be served."""
        covariances, used = list(self._covariances), np.arange(len(self.options)) < self._known
        while self._all:
            gains = np.zeros(len(used))
            for each, matrix in zip(self._all, covariances, strict=True):
                # The largest errors count the most, as the study stops on those.
                urgency = matrix[0, 0] * (each.surrogate.reach / each.allowance) ** 4
                gains += urgency * matrix[0, 1:] ** 2 / (np.diag(matrix)[1:] + each.noise / count)
            gains *= np.where(used, 1.0, _NEW_POINT * (used.sum() < self._most))
            used[best := 1 + int(gains[1:].argmax())] = True
            for i, (each, matrix) in enumerate(zip(self._all, covariances, strict=True)):
                column, noise = matrix[1 + best], each.noise / count
                covariances[i] = matrix - np.outer(column, column) / (column[1 + best] + noise)
            yield best, self._accuracy(covariances)

    def _reaches(self, covariances: Sequence[Floats]) -> list[float]:
        pairs = zip(self._all, covariances, strict=True)
        return [
            each.surrogate.reach * max(float(matrix[0, 0]), 0.0) ** 0.5 for each, matrix in pairs
        ]

    def _accuracy(self, covariances: Sequence[Floats]) -> float:
        pairs = zip(self._all, self._reaches(covariances), strict=True)
        return max((reach / each.allowance for each, reach in pairs), default=0.0)


def _by_model(study: Study, leader: Standing, simulated: Floats) -> Iterator[_Failing]:
    config, ratios = study.config, leader.found.ratios
    places = {
        name: ("system_point", at)
        for name, at in zip(config.design.nominal, simulated.T, strict=True)
    }
    damage = DetailDamage(leader.damage.data.assign_coords(places))
    if ratios is None or (surrogate := fit_system(study, damage)) is None:
        return
    growth, nominal = growth_of(study, leader.detail, damage), damage.nominal[damage.governing]
    noise = float(ratios.noise @ ratios.counts**2 / ratios.counts.sum()) + 1e-10
    for name, model in config.reliability.models.items():
        failing = failing_systems(state_of(study, model, nominal, surrogate, growth))
        systems = failing if len(failing) else surrogate.inputs
        yield _Failing(systems, name == config.reliability.verdict_model, surrogate, noise)


def _covariance(failing: _Failing, options: Floats) -> Floats:
    """Between the mean over the failing systems, which comes first, and each of the `options`."""
    count = len(failing.systems)
    mean = np.zeros((1 + len(options), count + len(options)))
    mean[0, :count], mean[1:, count:] = 1 / count, np.eye(len(options))
    return mean @ failing.surrogate.covariance(np.vstack([failing.systems, options])) @ mean.T


def _left(covariance: Floats, count: int) -> Floats:
    """The variance (1, 1) of that mean, if the first `count` options were known exactly."""
    known, cross = covariance[1 : 1 + count, 1 : 1 + count], covariance[1 : 1 + count, :1]
    return covariance[:1, :1] - cross.T @ np.linalg.solve(known + 1e-7 * np.eye(count), cross)
