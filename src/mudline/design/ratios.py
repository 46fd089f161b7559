"""The damage at another system point over the nominal system's, from runs in the same weather."""

import math

import numpy as np

from mudline.arrays import Floats

# A variance from few runs leans on that of all points, as if on so many more runs.
_BORROWED = 12


def paired_ratio(other: Floats, nominal: Floats, whole: Floats) -> tuple[Floats, float]:
    """The ratio (column), and the variance of the logarithm of the largest damage that it gives.

    `other` and `nominal` (condition, column) are each condition's weighted damage, and `whole` is
    the nominal system's from all conditions, for the first columns, among which the largest counts.
    A ratio of few runs is biased, and so is the largest of noisy values. The jackknife removes both
    (Efron and Stein 1981), and gives the variance, which is NaN for one condition.
    """
    count, columns = len(other), slice(len(whole))
    sums = other.sum(axis=0), nominal.sum(axis=0)
    ratio = np.divide(*sums, out=np.ones(len(sums[0])), where=sums[1] > 0)
    if count < 2:
        return ratio, math.nan
    rest = (np.maximum(sums[0] - other, 0.0), sums[1] - nominal)
    without = np.divide(*rest, out=np.tile(ratio, (count, 1)), where=rest[1] > 1e-12 * sums[1])
    largest = (np.vstack([ratio, without])[:, columns] * whole).max(axis=1)
    found, *others = np.log(np.maximum(largest, 1e-6 * largest[0] + 1e-300))
    variance = (count - 1) * float(np.var(others))
    bias = np.clip((count - 1) * (np.mean(others) - found), -(variance**0.5), variance**0.5)
    return ratio * math.exp(-bias), variance


def steadied(variances: Floats, counts: Floats) -> Floats:
    """Those of ratios from so many conditions. Few mostly lack the rare large values, and would
    look too sure by themselves."""
    is_known = np.isfinite(variances)
    of_one = np.where(is_known, variances * counts, 0.0)
    usual = counts @ of_one / (counts @ is_known) if is_known.any() else 1.0
    shrunk = (counts * of_one + _BORROWED * usual) / (counts * is_known + _BORROWED)
    return shrunk / np.maximum(counts, 1)
