"""Conditions without a record: from a scatter table, a wind class and stated distributions."""

import math

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.config.site_models import PARTITIONS, WATER, Marginal
from mudline.design.sampling import ranks, sobol
from mudline.errors import InputError
from mudline.identity import derive_seed
from mudline.site.checks.physics import check_file
from mudline.site.checks.slips import Examined
from mudline.site.checks.unused import ask_about_unused
from mudline.site.columns.names import PER_ROW, VARIABLES
from mudline.site.columns.sheets import Findings
from mudline.site.joining import WAVES
from mudline.site.scatter import read_scatter

# IEC 61400-1, edition 4, table 1: the mean wind at the hub (m/s), and the reference intensity.
_MEAN_WINDS = {"I": 10.0, "II": 8.5, "III": 7.5}
_INTENSITIES = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
_CLASS_SHEAR = 0.2  # Of the normal wind profile on land. Offshore it is the usual 0.14.
_CLIPPED = 0.02


def class_intensity(name: str) -> float:
    return _INTENSITIES[name.lstrip("I")]


def draw_stated(
    settings: SiteSettings, hub_height: float, seed: int, findings: Findings
) -> tuple[pd.DataFrame, dict[str, str], list[str]]:
    """The conditions at the hub, where each variable comes from, and a table's unused columns."""
    left_out = [*WATER, *([] if settings.waves else WAVES)]
    stated = {key: given for key, given in settings.distributions if given and key not in left_out}
    drawn = ["scatter", *(key for key in VARIABLES if key not in (*WATER, *PARTITIONS))]
    points = sobol(settings.model.samples, len(drawn), seed)
    points = ranks(points, np.random.default_rng(0))
    shares = dict(zip(drawn, points.T, strict=True))
    table, sources = pd.DataFrame(index=range(len(points))), {}
    unused = []
    if settings.scatter:
        record, weights = read_scatter(settings, hub_height, findings)
        check_file(Examined(record, settings, findings, weights))
        ask_about_unused(record, settings, findings)
        unused = record.unused
        # In order of severity, so that rounding to whole candidates keeps the tail's weight.
        severity = record.values.get("hs", record.values.get("wind_speed", weights))
        order = np.argsort(severity, kind="stable")
        rows = np.asarray(order)[np.searchsorted(np.cumsum(weights[order]), shares["scatter"])]
        table = record.values.iloc[rows].reset_index(drop=True)
        sources = {key: source.name for key, source in record.sources.items()}
    together = "wind_speed" in table and "hs" in table
    for key in stated:
        if key in table or (key in PER_ROW and getattr(settings, key) is not None):
            other = "the scatter table" if key in table else f"site.{key}"
            raise InputError(f"site.distributions.{key} is also given by {other}. Remove one.")

    if "wind_speed" in stated:
        factor = _to_hub(settings, hub_height, findings)
        speeds = _draw("wind_speed", stated["wind_speed"], shares["wind_speed"], 0.0, findings)
        table["wind_speed"] = factor * speeds
    elif settings.iec_class and "wind_speed" not in table:
        mean = _MEAN_WINDS[settings.iec_class.rstrip("ABC+")]
        table["wind_speed"] = 2 * mean * np.sqrt(-np.log1p(-shares["wind_speed"]) / math.pi)
        sources["wind_speed"] = f"class {settings.iec_class}: Rayleigh, with the mean {mean:g} m/s"
    _check_complete(settings, {*table, *stated})
    for key, marginal in stated.items():
        sources[key] = f"a {marginal.distribution} distribution"
        if key != "wind_speed":
            table[key] = _draw(key, marginal, shares[key], table["wind_speed"].to_numpy(), findings)
    has_shear = settings.shear_exponent is not None or "shear_exponent" in table
    if settings.iec_class and not settings.waves and not has_shear:
        table["shear_exponent"] = _CLASS_SHEAR
        findings.note(
            f"The shear exponent is {_CLASS_SHEAR:g}, as IEC 61400-1 has it for a wind class."
        )
    findings.note(
        "The site is described in the config, and the results are those of no measured record."
    )
    if settings.waves and not together and not ("hs" in stated and stated["hs"].follows_wind):
        findings.note(
            "Wind and waves are independent for the whole lifetime. In nature high waves come with "
            "strong wind, so this understates the damage."
        )
    return table, sources, unused


def draw_water(
    table: pd.DataFrame, settings: SiteSettings, seed: int, findings: Findings
) -> dict[str, Floats]:
    """For each of these conditions, the water level and the current that have a distribution."""
    drawn, speed = {}, table["wind_speed"].to_numpy()
    for key, marginal in settings.distributions:
        if marginal and key in WATER:
            if key in table:
                cause = f"site.distributions.{key} is also given by the record."
                raise InputError(f"{cause} Remove it, or put that column in site.ignore.")
            order = np.random.default_rng(derive_seed(key, seed)).permutation(len(table))
            drawn[key] = _draw(key, marginal, (order + 0.5) / len(table), speed, findings)
    return drawn


def _check_complete(settings: SiteSettings, given: set[str]) -> None:
    if "wind_speed" not in given:
        raise InputError(
            "The site has no wind speed. Give site.distributions.wind_speed or site.iec_class, or "
            "a column for it in the scatter table."
        )
    for key in ("hs", "tp"):
        if settings.waves and key not in given:
            raise InputError(
                f"The site has no {key}. Give site.distributions.{key} or a scatter table with it, "
                "or set site.waves: false to run on wind alone."
            )


def _to_hub(settings: SiteSettings, hub_height: float, findings: Findings) -> float:
    if not settings.wind_height:
        findings.note("site.wind_height is not set, so the stated wind speed is that at the hub.")
    if not settings.wind_height or settings.wind_height == hub_height:
        return 1.0
    exponent = DEFAULT_SHEAR if settings.shear_exponent is None else settings.shear_exponent
    factor = (hub_height / settings.wind_height) ** exponent
    findings.note(
        f"Wind is scaled from {settings.wind_height:g} m to the hub at {hub_height:g} m by a power "
        f"law with the exponent {exponent:g}, a factor of {factor:.3f}."
    )
    return factor


def _draw(
    key: str, marginal: Marginal, shares: Floats, speed: Floats | float, findings: Findings
) -> Floats:
    values = _quantiles(key, marginal, shares, speed)
    if key.endswith("direction"):
        return values % 360
    low, high = VARIABLES[key].limits
    low = 1.0 if key == "tp" else low
    outside = float(np.mean((values < low) | (values > high)))
    span = f"{low:g} to {high:g} {VARIABLES[key].unit}"
    text = f"{outside:.2%} of site.distributions.{key} is outside {span}"
    if outside > _CLIPPED:
        raise InputError(f"{text}. Check its parameters and their units.")
    if outside:
        findings.note(f"{text}, and is moved to that limit.")
    return values.clip(low, high)


def _quantiles(key: str, marginal: Marginal, shares: Floats, speed: Floats | float) -> Floats:
    from scipy import special, stats

    mean = (marginal.mean or 0.0) + (marginal.mean_per_wind or 0.0) * speed + 0 * shares
    std = (marginal.std or 0.0) + (marginal.std_per_wind or 0.0) * speed + 0 * shares
    if (std < 0).any() or (marginal.distribution == "lognormal" and (mean <= 0).any()):
        raise InputError(
            f"site.distributions.{key}: its mean or std is not positive at every wind speed."
        )
    match marginal.distribution:
        case "weibull" | "gamma":
            family = stats.gamma if marginal.distribution == "gamma" else stats.weibull_min
            return family.ppf(shares, marginal.shape, marginal.location or 0.0, marginal.scale)
        case "lognormal":
            variance = np.log1p((std / mean) ** 2)
            return mean * np.exp(np.sqrt(variance) * special.ndtri(shares) - variance / 2)
        case "uniform":
            lower = (marginal.lower or 0.0) + (marginal.lower_per_wind or 0.0) * speed
            upper = (marginal.upper or 0.0) + (marginal.upper_per_wind or 0.0) * speed
            return lower + shares * (upper - lower)
        case "von_mises":
            angles = np.linspace(-np.pi, np.pi, 7201)
            cumulative = stats.vonmises.cdf(angles, marginal.concentration)
            return mean + np.degrees(np.interp(shares, cumulative, angles))
    return mean + std * special.ndtri(shares)
