"""One variable's distribution, as its quantile function."""

from collections.abc import Callable

import numpy as np

from mudline.arrays import Floats
from mudline.site.models.variables import ANGLES, limits

Quantiles = Callable[[Floats], Floats]
_BINS = 4096
_FITTED_VALUES = 2000


def fit_marginal(key: str, values: Floats, *, parametric: bool) -> tuple[Quantiles, str]:
    """The quantile function and its name. A share of exact zeros stays just that."""
    low, high = limits(key)
    zeros = float(np.mean(values == 0)) if low == 0 else 0.0
    rest = values[values > 0] if zeros else values
    if parametric and key not in ANGLES and np.ptp(rest) > 0:
        inner, name = _best_family(rest, positive=low == 0)
    else:
        inner, name = _kernel(rest, low, circular=key in ANGLES), "kernel"

    def quantiles(shares: Floats) -> Floats:
        above = np.maximum((shares - zeros) / (1 - zeros), 1e-12)
        return np.where(shares < zeros, 0.0, inner(above)).clip(low, high)

    return quantiles, name


def _kernel(values: Floats, low: float, *, circular: bool) -> Quantiles:
    """Gaussian kernels of Silverman's width, reflected at the lower limit or wrapped around."""
    from scipy import ndimage

    spread = np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34
    width = 0.9 * min(values.std(), spread or np.inf) * len(values) ** -0.2 or 1e-6
    start = values.min() if circular else max(low, values.min() - 5 * width)
    edges = np.linspace(start, start + 360 if circular else values.max() + 5 * width, _BINS + 1)
    mass = np.histogram(values, edges)[0] / len(values)
    mode = "wrap" if circular else "reflect"
    mass = ndimage.gaussian_filter1d(mass, width / (edges[1] - edges[0]), mode=mode)
    cumulative = np.r_[0, np.cumsum(mass)] / mass.sum()
    return lambda shares: np.interp(shares, cumulative, edges)


def _best_family(values: Floats, *, positive: bool) -> tuple[Quantiles, str]:
    """By likelihood. Each family has two parameters, so that is Akaike's choice too."""
    from scipy import stats

    if not positive:
        return stats.norm(values.mean(), values.std()).ppf, "normal"
    sample = np.quantile(values, (np.arange(_FITTED_VALUES) + 0.5) / _FITTED_VALUES)
    families = {"Weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}
    fits = {name: family(*family.fit(sample, floc=0)) for name, family in families.items()}
    best = max(fits, key=lambda name: fits[name].logpdf(sample).sum())
    return fits[best].ppf, best
