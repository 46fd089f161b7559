"""Log total damage at the governing azimuth, as a smooth function of the system variables."""

from dataclasses import replace

import numpy as np
import xarray as xr

from mudline.errors import MudlineError
from mudline.results.lifetime import DetailDamage, LifetimeDamage
from mudline.results.reliability import SystemSurrogates
from mudline.study.study import Study
from mudline.surrogate import Surrogate, fit_surrogate

_GOOD_FIT = 0.9
# A few noisy points are best fitted by a constant, which would claim to have no error. So their
# process keeps this standard deviation of log damage, and length scales of at most so many ranges.
_LEAST_AMPLITUDE, _LONGEST = 0.6, 1.5


def system_surrogates(study: Study, lifetime: LifetimeDamage) -> SystemSurrogates:
    simulated = lifetime.data["damage"].max("azimuth").dropna("system_point").sizes["system_point"]
    warnings, fits = [], {}
    if missing := lifetime.data.sizes["system_point"] - simulated:
        warnings.append(f"{missing} system points have no run, and are left out.")
    for detail in study.assessed(lifetime.names):
        if (fit := fit_system(study, lifetime.of(detail.name))) is None:
            warnings.append(
                "The probabilities hold for the soil and the yaw errors of the load set's runs."
                if study.main.is_listed
                else "With one system point, the probabilities hold for the nominal soil and no "
                "yaw error."
            )
            return SystemSurrogates(data=xr.Dataset(), warnings=warnings)
        fits[detail.name] = fit
        # For an accuracy, the error where the systems fail decides, and has its own warning.
        if fit.q2 < _GOOD_FIT and not study.config.design.accuracy:
            warnings.append(
                f"{detail.name}: the surrogate's leave-one-out Q² is only {fit.q2:.2f}, so the "
                "probabilities are unsure. Add system points."
            )
    return SystemSurrogates.of_fits(fits, system_names(study), warnings)


def fit_system(study: Study, damage: DetailDamage) -> Surrogate | None:
    """There is none with only one system point."""
    worst = damage.whole.data["damage"].max("azimuth").dropna("system_point")
    if len(worst) == 1:
        return None
    if not (worst > 0).all():
        remedy = "Check the curve against the unit of the ranges."
        raise MudlineError(f"A lifetime damage is zero. {remedy}")
    inputs = np.column_stack([worst[name] for name in system_names(study)])
    if "system_noise" not in damage.data:
        return fit_surrogate(inputs, np.log(worst.data))
    noise = damage.data["system_noise"].data[np.isfinite(damage.data["damage"].data[:, 0])]
    fit, spans = fit_surrogate(inputs, np.log(worst.data), noise), np.ptp(inputs, axis=0)
    scales = np.where(spans > 0, np.minimum(fit.scales, _LONGEST * spans), fit.scales)
    return replace(fit, scales=scales, amplitude=max(fit.amplitude, _LEAST_AMPLITUDE))


def system_names(study: Study) -> list[str]:
    """The surrogate's variables."""
    names = study.config.design.nominal
    return [name for name in names if name != "soil" or study.outline.has_soil]
