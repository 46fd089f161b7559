"""Which inputs matter: Sobol's indices, and Hilbert-Schmidt independence criteria (HSIC)."""

from dataclasses import dataclass

import numpy as np
import openturns as ot
from numpy.typing import ArrayLike
from scipy import special

from mudline.arrays import Floats
from mudline.design.sampling import sobol, stratified
from mudline.design.space import as_table
from mudline.errors import InputError
from mudline.reliability.limit_state import LimitFunction, LimitState, physical

_SOBOL_POINTS, _HSIC_POINTS = 4096, 400
_WORST_SHARE = 0.1
_FEWEST_ROWS = 50


@dataclass(frozen=True)
class Sensitivity:
    """Each array has one number for each input, from 0 to 1.

    `first_order` and `total` are Sobol's indices; `total` is None unless the inputs are
    independent. `hsic` is the normalised HSIC of the output as a whole, `target` that of its being
    among the worst tenth, and `conditional` that of the output within that tenth.
    """

    first_order: Floats
    total: Floats | None
    hsic: Floats
    target: Floats
    conditional: Floats


def state_sensitivity(state: LimitState | LimitFunction) -> Sensitivity:
    """Return the margin's sensitivity to each of the `state`'s variables. Low margins are worst."""
    count = len(state.variables)
    first, second = np.hsplit(special.ndtri(sobol(_SOBOL_POINTS, 2 * count, 0)), 2)
    mixed = [np.where(np.arange(count) == i, second, first) for i in range(count)]
    u = np.vstack([first, second, *mixed])
    margins = state.margin(u)
    if np.ptp(margins) == 0:
        return Sensitivity(*np.zeros((5, count)))
    standard = (margins - margins.mean()) / margins.std()
    samples = ot.Sample(u), ot.Sample(standard[:, None])
    indices = ot.JansenSensitivityAlgorithm(*samples, _SOBOL_POINTS)
    total = np.array(indices.getTotalOrderIndices())
    first_order = np.array(indices.getFirstOrderIndices()).clip(0, total)
    inputs = physical(state.variables, first[:_HSIC_POINTS])
    return Sensitivity(first_order, total, *_hsic(inputs, -standard[:_HSIC_POINTS]))


def sample_sensitivity(inputs: ArrayLike, outputs: ArrayLike) -> Sensitivity:
    """Return the sensitivity of the `outputs` (row) to a fair sample of `inputs` (row, input).

    The highest outputs are the worst. The inputs may depend on each other, so the first-order index
    is the share of the variance that an input predicts by itself.
    """
    table, values = as_table(inputs), np.asarray(outputs, dtype=float)
    if values.shape != (len(table),) or len(table) < _FEWEST_ROWS or not np.isfinite(values).all():
        raise InputError(f"There must be {_FEWEST_ROWS} or more rows, each with a finite output.")
    standard = (values - values.mean()) / (values.std() or 1.0)
    rows = stratified(np.column_stack([standard, table]), _HSIC_POINTS)[0]
    first_order = np.array([_correlation_ratio(column, standard) for column in table.T])
    return Sensitivity(first_order, None, *_hsic(table[rows], standard[rows]))


def _correlation_ratio(column: Floats, standard: Floats) -> float:
    """By bins of equal counts, less what so many bins would explain of noise."""
    edges = np.unique(np.quantile(column, np.linspace(0, 1, round(len(column) ** 0.5 / 2) + 1)))
    bins = np.unique(np.searchsorted(edges, column), return_inverse=True)[1]
    explained = float(np.sum(np.bincount(bins, standard) ** 2 / np.bincount(bins))) / len(column)
    return max(explained - (1 - explained) * bins.max() / (len(column) - bins.max() - 1), 0.0)


def _hsic(inputs: Floats, outputs: Floats) -> Floats:
    """The Gaussian kernels are one standard deviation wide. The worst tenth has a smooth edge."""
    results, varying = np.zeros((3, inputs.shape[1])), np.ptp(inputs, axis=0) > 0
    if not (varying.any() and np.ptp(outputs) > 0):
        return results
    columns = inputs[:, varying]
    x = ot.Sample((columns - columns.mean(axis=0)) / columns.std(axis=0))
    y = (outputs - np.quantile(outputs, 1 - _WORST_SHARE)) / outputs.std()
    nearness = ot.SymbolicFunction("y", "exp(5 * min(y, 0))")
    sample, unit = ot.Sample(y[:, None]), [ot.SquaredExponential([1.0])] * columns.shape[1]
    filtered = ot.SquaredExponential([float(np.std(nearness(sample))) or 1.0])
    estimators = (
        ot.HSICEstimatorGlobalSensitivity([*unit, unit[0]], x, sample, ot.HSICVStat()),
        ot.HSICEstimatorTargetSensitivity([*unit, filtered], x, sample, ot.HSICVStat(), nearness),
        ot.HSICEstimatorConditionalSensitivity([*unit, unit[0]], x, sample, nearness),
    )
    results[:, varying] = np.nan_to_num([list(hsic.getR2HSICIndices()) for hsic in estimators])
    return results
