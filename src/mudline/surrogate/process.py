"""A Gaussian process in the caller's units, fitted by maximum likelihood (D4.3, 6.2.3)."""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
import openturns as ot
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.design.process import Process
from mudline.design.space import Space
from mudline.errors import InputError

# For inputs that span 0 to 1 and values of unit variance.
_SCALES = (0.1, 20.0)
_NUGGETS = (1e-10, 1.0)
_AMPLITUDES = (0.01, 100.0)
# A weak prior on the logarithms of the scales. A few points alone are best fitted by spikes.
_SCALE_SPREAD = 1.5
_STARTS = (0.3, 1.0, 4.0)


@dataclass(frozen=True)
class Surrogate:
    """A Gaussian process models the `values` (point) at `inputs` (point, variable), in any units.

    Its trend is constant, and its covariance is `amplitude`^2 times a product of Matérn 5/2 kernels
    with the length `scales` (variable). `noise` is the variance of each value's error.
    """

    inputs: Floats
    values: Floats
    scales: Floats
    amplitude: float
    noise: Floats

    def predict(self, inputs: ArrayLike) -> Floats:
        """Return the posterior mean at each row of `inputs` (row, variable)."""
        space, mean = self._space(inputs), self.values.mean()
        if self.amplitude == 0:
            return np.full(len(space), self.values[0])
        return mean + self._process.predict(space, self.values - mean)

    def covariance(self, inputs: ArrayLike) -> Floats:
        """Return the posterior covariance (row, row) between the `inputs` (row, variable)."""
        space = self._space(inputs)
        if self.amplitude == 0:
            return np.zeros((len(space), len(space)))
        prior, cross = self._process.kernel(space, space), self._process.cross(space)
        return self.amplitude**2 * self._process.covariance(prior, cross)

    @cached_property
    def leave_one_out(self) -> Floats:
        """Each value is predicted from the others, with the same kernel (Dubrule 1983)."""
        if self.amplitude == 0:
            return self.values
        # Without the trend's row, which would change how the product rounds.
        solution = self._process.inverse[:-1, :-1] @ (self.values - self.values.mean())
        return self.values - self._process.residuals_from(solution)

    @property
    def reach(self) -> float:
        """A 95% interval reaches this many posterior standard deviations each way: Student's for so
        few points, and more if the leave-one-out errors exceed what the process expects."""
        from scipy import special

        if self.amplitude == 0:
            return 0.0
        errors = (self.values - self.leave_one_out) ** 2 * self._process.precisions
        freedom = max(2, len(self.values) - len(self.scales) - 1)
        excess = max(1.0, np.sqrt(errors.mean()) / self.amplitude)
        return float(special.stdtrit(freedom, 0.975) * excess)

    @property
    def q2(self) -> float:
        """Leave-one-out predictions explain this share of the values' variance."""
        if self.amplitude == 0:
            return 1.0
        return float(1 - np.mean((self.values - self.leave_one_out) ** 2) / np.var(self.values))

    def _space(self, inputs: ArrayLike) -> Space:
        points = np.asarray(inputs, dtype=float).reshape(-1, self.inputs.shape[1])
        return Space(np.ascontiguousarray(points.T), len(self.scales))

    @cached_property
    def _process(self) -> Process:
        """OpenTURNS fits the kernel, but takes ten times as long for the millions of samples. The
        noise is on the diagonal alone: as a nugget it would put a spike at each simulated point."""
        noise = self.noise / self.amplitude**2 + 1e-12
        return Process(self._space(self.inputs), self.scales, noise, jitter=0.0)


def fit_surrogate(
    inputs: ArrayLike, values: ArrayLike, noise: ArrayLike | None = None
) -> Surrogate:
    """Fit `values` (point) at `inputs` (point, variable) by maximum likelihood (D4.3, 6.2.3).

    Units do not matter. `noise` is each value's known variance. Unset, one for all is fitted.
    """
    y = np.asarray(values, dtype=float)
    x = np.asarray(inputs, dtype=float)
    x = x[:, None] if x.ndim == 1 else x
    known = np.zeros_like(y) if noise is None else np.asarray(noise, dtype=float)
    if not (x.ndim == 2 and y.shape == known.shape == x.shape[:1] and len(y) >= 2):
        raise InputError("A surrogate needs two or more rows of inputs, and one value for each.")
    if not (all(np.isfinite(array).all() for array in (x, y, known)) and (known >= 0).all()):
        raise InputError(
            "A surrogate's inputs and values must be finite, and its noise not negative."
        )
    span = np.where(np.ptp(x, axis=0) > 0, np.ptp(x, axis=0), 1.0)
    if np.ptp(y) <= 1e-12 * np.abs(y).max():
        return Surrogate(x, y, span, 0.0, known)

    # Rounding makes the optimiser's path, and so its result, the same in any units.
    unit, standard = ((x - x.min(axis=0)) / span).round(10), ((y - y.mean()) / y.std()).round(10)
    relative = None if noise is None else known / y.var()
    scales, amplitude, nugget = _maximise(unit, standard, relative)
    amplitude *= y.std()
    return Surrogate(x, y, scales * span, amplitude, known + nugget * amplitude**2)


def _maximise(inputs: Floats, values: Floats, noise: Floats | None) -> tuple[Floats, float, float]:
    """The length scales, amplitude and nugget factor of the greatest likelihood."""
    from scipy import optimize

    dimension = inputs.shape[1]
    # OpenTURNS's own Matérn model in several dimensions is radial.
    kernel = ot.ProductCovarianceModel([ot.MaternModel([1.0], 2.5) for _ in range(dimension)])
    kernel.setNuggetFactor(_NUGGETS[0])
    kernel.activateNuggetFactor(noise is None)
    fitter = _fitter(inputs, values, kernel, noise)
    likelihood = fitter.getReducedLogLikelihoodFunction()

    # OpenTURNS's optimisers work on the parameters themselves, and a nugget spans ten decades.
    bounds = np.log([*[_SCALES] * dimension, _NUGGETS if noise is None else _AMPLITUDES])
    last = (1e-6, 1e-3, 0.1) if noise is None else (0.5, 2.0)
    starts = [np.log([*[scale] * dimension, other]) for scale, other in product(_STARTS, last)]

    def cost(logs: Floats) -> float:
        return np.sum((logs[:-1] / _SCALE_SPREAD) ** 2) / 2 - likelihood(np.exp(logs))[0]

    search = partial(optimize.minimize, cost, bounds=bounds, method="L-BFGS-B")
    results = (search(start, options={"eps": 1e-4}) for start in starts)
    best = np.exp(min(results, key=lambda result: result.fun).x)
    if noise is not None:
        return best[:-1], float(best[-1]), _NUGGETS[0]
    kernel.setScale(best[:-1])
    kernel.setNuggetFactor(best[-1])
    correlation = np.asarray(kernel.discretize(ot.Sample(inputs)))
    solved = np.linalg.solve(correlation, np.column_stack([values, np.ones_like(values)]))
    variance = (values @ solved[:, 0] - solved[:, 0].sum() ** 2 / solved[:, 1].sum()) / len(values)
    return best[:-1], float(np.sqrt(variance)), float(best[-1])


def _fitter(
    inputs: Floats, values: Floats, kernel: ot.CovarianceModel, noise: Floats | None
) -> ot.GaussianProcessFitter:
    trend = ot.ConstantBasisFactory(inputs.shape[1]).build()
    # The closed form for the amplitude does not hold with known noise, but is on by default.
    key = "GaussianProcessFitter-UseAnalyticalAmplitudeEstimate"
    before = ot.ResourceMap.GetAsBool(key)
    ot.ResourceMap.SetAsBool(key, noise is None)
    try:
        samples = ot.Sample(inputs), ot.Sample(values[:, None])
        fitter = ot.GaussianProcessFitter(*samples, kernel, trend)
    finally:
        ot.ResourceMap.SetAsBool(key, before)
    if noise is not None:
        fitter.setNoise(ot.Point(noise))
    return fitter
