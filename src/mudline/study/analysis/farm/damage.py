"""Each turbine's lifetime damage: that of the study without wakes, times its wake factor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.space import Space
from mudline.farm.factors import Exposure, Factor, paired_factor
from mudline.store.files import read_netcdf
from mudline.study.analysis.averaging import Rates, rates_of, runs_of
from mudline.study.analysis.conditions import CIRCULAR
from mudline.study.basis.details import Detail
from mudline.study.basis.plant import NOMINAL, TURBINES
from mudline.study.runsets.campaign import CONDITION
from mudline.study.study import Study

REACH = 1.96  # Standard errors to the end of a 95% interval.


@dataclass(frozen=True)
class TurbineDamage:
    """`lifetime` is as a detail's in `lifetime.nc`. A simulated turbine has what the common design
    makes of it as a `check`."""

    lifetime: xr.Dataset
    factor: Factor
    check: Factor | None = None


def farm_damage(
    study: Study,
    detail: Detail,
    wakes: xr.Dataset,
    exposure: Exposure,
    ambient: xr.Dataset,
    blocks: Mapping[str, Sequence[Path]],
) -> list[TurbineDamage]:
    """`ambient` is the detail's lifetime without wakes, and `blocks` are each part's files."""
    ambient = ambient[["damage", "low", "high", "ranges", "cycles"]]
    rates = {
        name: found
        for name, part in study.farm_parts.items()
        if (found := _rates(part, detail, blocks[name]))
    }
    count, unit = wakes.sizes["turbine"], Factor(np.ones(1), np.zeros(1))
    inferred: list[Factor | None] = [None] * count
    if wakes.sizes["common"]:
        places, rows, own = (wakes[f"common_{n}"].to_numpy() for n in ("place", "row", "condition"))
        nominal = rates[NOMINAL]
        slack = _slack(np.ones(len(own)), nominal, own)
        inferred = [
            replace(factor, error=factor.error + slack * np.abs(np.log(factor.value)))
            for factor in exposure.inferred(places, rows, nominal.nominal[own], nominal.noise[own])
        ]

    results: dict[int, TurbineDamage] = {}
    for place in np.unique(wakes["pick_place"]):
        picks = wakes.isel(pick=wakes["pick_place"].to_numpy() == place)
        direct = _simulated(picks, rates, ambient)
        results[place - 1] = replace(direct, check=inferred[place - 1])
    simulated, free = list(results), TurbineDamage(ambient, unit)
    for turbine in set(range(count)) - set(simulated):
        # Soil and yaw act on it as on the most like turbine that was run at all system points.
        gaps = [float(wakes["mmd"][turbine]), *wakes["distance"][turbine, simulated].to_numpy()]
        like = [free, *(results[other] for other in simulated)][int(np.argmin(gaps))]
        factor = inferred[turbine] or unit
        results[turbine] = TurbineDamage(_scaled(ambient, like.lifetime, factor), factor)
    return [results[turbine] for turbine in range(count)]


def _rates(part: Study, detail: Detail, blocks: Sequence[Path]) -> Rates | None:
    design = read_netcdf(part.design_file())
    if not design.sizes["condition"]:
        return None
    conditions = Space.of(np.column_stack([design[name] for name in CONDITION]), CIRCULAR)
    return rates_of(part, detail, runs_of(part, detail, blocks, len(conditions)), conditions)


def _simulated(picks: xr.Dataset, rates: Mapping[str, Rates], ambient: xr.Dataset) -> TurbineDamage:
    weights, waked, free = (picks[f"pick_{n}"].to_numpy() for n in ("weight", "waked", "free"))
    own, alone = rates[TURBINES], rates[NOMINAL]
    factor = paired_factor(weights, own.nominal[waked], alone.nominal[free])
    slack = _slack(weights, own, waked) + _slack(weights, alone, free)
    means = np.tensordot(weights, own.means[waked, :, 0], 1)
    like = ambient.assign(
        damage=(ambient["damage"].dims, np.broadcast_to(means, ambient["damage"].shape))
    )
    factor = replace(factor, error=factor.error + slack)
    return TurbineDamage(_scaled(ambient, like, factor), factor)


def _slack(weights: Floats, rates: Rates, conditions: np.ndarray) -> Floats:
    """The standard error of log damage that allows for what failed runs may have done."""
    level, less, more = (
        weights @ own[conditions] for own in (rates.nominal, rates.less, rates.more)
    )
    return np.log1p(np.maximum(less, more) / np.maximum(level, 1e-300)) / REACH


def _scaled(ambient: xr.Dataset, like: xr.Dataset, factor: Factor) -> xr.Dataset:
    """With the trend over the system points of the turbine that it is `like`.

    The spectrum is that without wakes, with more cycles. One from the turbine's own conditions
    would have a sampling error that, unlike the factor's, does not cancel.
    """
    free, own = (each["damage"].to_numpy()[0] for each in (ambient, like))
    nominal, spread = free * factor.value, REACH * factor.error
    scale = xr.Variable("azimuth", np.divide(nominal, own, out=np.ones_like(own), where=own > 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        down, up = (np.log(ambient[end].to_numpy() / free) for end in ("low", "high"))
    return like.assign(
        damage=like["damage"] * scale,
        cycles=ambient["cycles"]
        * xr.Variable("azimuth", np.broadcast_to(factor.value, free.shape)),
        low=("azimuth", nominal * np.exp(-np.hypot(down, spread))),
        high=("azimuth", nominal * np.exp(np.hypot(up, spread))),
    )
