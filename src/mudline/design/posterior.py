"""What a positive model knows of its mean, and how a further run would change that.

The mean is linearised in the process: a candidate weighs by the damage's slope there.
"""

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.kernel import Kernel
from mudline.design.positive import PositiveModel
from mudline.design.sampling import stratified
from mudline.design.space import Space

_POOL = 3000


def weighty_pool(
    space: Space, mass: Floats, roots: list[Floats], more: int
) -> tuple[Indices, Floats]:
    """A sample of `space` and its masses. It favours the large among each quantity's `roots`."""
    slopes = sum(cubes / (cubes @ mass or 1.0) for cubes in (np.abs(each) ** 3 for each in roots))
    some, shares = stratified(space.points.T, _POOL + more, mass * (slopes + len(roots) / 2))
    return some, mass[some] * shares / (mass[some] @ shares)


class Posterior:
    """Over a pool, for one `column`. Covariances are in units of the process's variance, `scale`.

    `sums` are each candidate's covariance with the mean, over that mean, and `variation` is the
    mean's coefficient of variation.
    """

    def __init__(self, model: PositiveModel, column: int, pool: Space, mass: Floats) -> None:
        process = model.process
        self._model, self._pool, self._mass, self._cross = model, pool, mass, process.cross(pool)
        self._solved, self._updates = process.inverse @ self._cross, list[Floats]()
        self.scale = process.variance(model.roots[:, column])
        self.variances = np.maximum(1 - np.einsum("ij,ij->j", self._cross, self._solved), 1e-12)
        self._roots = self._cross.T @ process.solve(model.roots)
        roots = self._roots[:, column]
        self.noise, self.values = model.noise_at(self._roots[:, model.lead]), model.raised(roots)
        self.mean = abs(mass @ self.values) or 1.0
        # An unsure root may be larger than predicted, so the slope is that of its mean square.
        squares = roots**2 + self.scale * self.variances
        self.slopes = model.power * squares ** ((model.power - 1) / 2)
        weights, scaled = mass * self.slopes / self.mean, pool.divided(process.scales)
        explained = self._solved.T @ (self._cross @ weights)
        self.sums = Kernel().sums(scaled, scaled, weights) - explained
        self.variation = float(np.sqrt(max(self.scale * (weights @ self.sums), 0.0)))

    def excess(self) -> Floats:
        """For each column, the mean of the root's power less the power of its mean."""
        model = self._model
        scales = np.array([model.process.variance(roots) for roots in model.roots.T])
        spread = np.sqrt(np.outer(self.variances + self.noise, scales))
        nodes, weights = np.polynomial.hermite_e.hermegauss(5)
        rule = zip(nodes, weights, strict=True)
        raised = sum(w * model.raised(self._roots + x * spread) for x, w in rule)
        return self._mass @ (raised / weights.sum() - model.raised(self._roots))

    def correlations(self, point: int) -> Floats:
        return self._covariances(point) / np.sqrt(self.variances * self.variances[point])

    def observe(self, point: int) -> None:
        """What a run there will leave of the covariance, whatever its result."""
        spread = np.sqrt(self.variances[point] + self.noise[point] + 1e-9)
        update = self._covariances(point) / spread
        self.sums = self.sums - update * self.sums[point] / spread
        self.variances = np.maximum(self.variances - update**2, 1e-12)
        self._updates.append(update)

    def _covariances(self, point: int) -> Floats:
        prior = self._model.process.kernel(self._pool.take([point]), self._pool)[0]
        earlier = sum(update * update[point] for update in self._updates)
        return prior - self._cross[:, point] @ self._solved - earlier
