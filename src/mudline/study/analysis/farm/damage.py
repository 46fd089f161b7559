"""Each turbine's lifetime damage: that of the study without wakes, times its wake factor."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.space import Space
from mudline.farm.factors import Factor, paired_factor
from mudline.loadcases.case import CONDITION
from mudline.results.conditions import SimulationPlan
from mudline.results.lifetime import DetailDamage
from mudline.results.rates import DamageRates
from mudline.results.records import REACH
from mudline.study.analysis.averaging import MeanRates, mean_rates, runs_of
from mudline.study.analysis.farm.plans import exposure_of
from mudline.study.analysis.plans.conditions import circular_of
from mudline.study.basis.details import Detail
from mudline.study.basis.plant import NOMINAL, TURBINES
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

_SCALED = "cycles", "part_cycles", "total"
# The plan and the damage rates of each of the farm's run sets.
FarmRuns = Mapping[str, tuple[SimulationPlan, DamageRates]]


@dataclass(frozen=True)
class TurbineDamage:
    """A simulated turbine has what the common design makes of its `factor` as a `check`."""

    lifetime: DetailDamage
    factor: Factor
    check: Factor | None = None


def farm_damage(
    study: Study, detail: Detail, wakes: xr.Dataset, free: DetailDamage, runs: FarmRuns
) -> list[TurbineDamage]:
    """`free` is the detail's damage without wakes."""
    kept = "damage", "low", "high", "ranges", *_SCALED, "total_low", "total_high"
    ambient = free.data[[*kept, *(name for name in ["system_noise"] if name in free.data)]]
    rates = {
        name: _rates(study.run_sets[name], detail, plan, found)
        for name, (plan, found) in runs.items()
        if plan.conditions
    }
    count, unit = wakes.sizes["turbine"], Factor(np.ones(1), np.zeros(1))
    inferred: list[Factor | None] = [None] * count
    if wakes.sizes["common"]:
        places, rows, at = (wakes[f"common_{n}"].to_numpy() for n in ("place", "row", "condition"))
        nominal, exposure = rates[NOMINAL], exposure_of(study, wakes)
        slack = _slack(np.ones(len(at)), nominal, at)
        inferred = [
            replace(factor, error=factor.error + slack * np.abs(np.log(factor.value)))
            for factor in exposure.inferred(places, rows, nominal.nominal[at], nominal.noise[at])
        ]

    results: dict[int, TurbineDamage] = {}
    for place in np.unique(wakes["pick_place"]):
        selected = wakes.isel(pick=wakes["pick_place"].to_numpy() == place)
        direct = _simulated(selected, rates, ambient)
        results[place - 1] = replace(direct, check=inferred[place - 1])
    simulated = list(results)
    for turbine in set(range(count)) - set(simulated):
        # Soil and yaw act on it as on the most like turbine that was run at all system points.
        gaps = [float(wakes["mmd"][turbine]), *wakes["distance"][turbine, simulated].to_numpy()]
        candidates = [ambient, *(results[other].lifetime.data for other in simulated)]
        like, factor = candidates[int(np.argmin(gaps))], inferred[turbine] or unit
        results[turbine] = TurbineDamage(_scaled(ambient, like, factor), factor)
    return [results[turbine] for turbine in range(count)]


def _rates(run_set: RunSet, detail: Detail, plan: SimulationPlan, rates: DamageRates) -> MeanRates:
    table = np.column_stack([plan.data[name] for name in CONDITION])
    conditions, rates = Space.of(table, circular_of(CONDITION)), rates.nominal_in(plan.data)
    return mean_rates(
        run_set, detail.azimuths, runs_of(run_set, detail, rates, len(conditions)), conditions
    )


def _simulated(
    selected: xr.Dataset, rates: Mapping[str, MeanRates], ambient: xr.Dataset
) -> TurbineDamage:
    weights, waked, free = (selected[f"pick_{n}"].to_numpy() for n in ("weight", "waked", "free"))
    in_wake, alone = rates.get(TURBINES, rates[NOMINAL]), rates[NOMINAL]
    factor = paired_factor(weights, in_wake.nominal[waked], alone.nominal[free])
    slack = _slack(weights, in_wake, waked) + _slack(weights, alone, free)
    means = np.tensordot(weights, in_wake.means[waked, :, 0], 1)
    damage = ambient["damage"]
    # Without runs of its own at the system points, soil and yaw act on it as they do without wakes.
    trend = np.broadcast_to(means, damage.shape) if TURBINES in rates else damage.data
    like = ambient.assign(damage=(damage.dims, trend))
    factor = replace(factor, error=factor.error + slack)
    return TurbineDamage(_scaled(ambient, like, factor), factor)


def _slack(weights: Floats, rates: MeanRates, conditions: np.ndarray) -> Floats:
    """The standard error of log damage that allows for what failed runs may have done."""
    parts = rates.nominal, rates.less, rates.more
    level, less, more = (weights @ part[conditions] for part in parts)
    return np.log1p(np.maximum(less, more) / np.maximum(level, 1e-300)) / REACH


def _scaled(ambient: xr.Dataset, like: xr.Dataset, factor: Factor) -> DetailDamage:
    """With the trend over the system points of the turbine that it is `like`.

    The spectrum is that without wakes, with more cycles. One from the turbine's own conditions
    would have a sampling error that, unlike the factor's, does not cancel.
    """
    free, trend = (each["damage"].to_numpy()[0] for each in (ambient, like))
    nominal, spread = free * factor.value, REACH * factor.error
    scale = np.divide(nominal, trend, out=np.ones_like(trend), where=trend > 0)
    by_azimuth = np.broadcast_to(factor.value, free.shape)
    scaled = like.assign({n: ambient[n] * xr.Variable("azimuth", by_azimuth) for n in _SCALED})
    scaled["damage"] = like["damage"] * xr.Variable("azimuth", scale)
    for prefix, value in (("", free), ("total_", ambient["total"].to_numpy())):
        for end, sign in ((f"{prefix}low", -1), (f"{prefix}high", 1)):
            with np.errstate(divide="ignore", invalid="ignore"):
                reach = np.hypot(np.log(ambient[end].to_numpy() / value), spread)
            scaled[end] = "azimuth", value * factor.value * np.exp(sign * reach)
    return DetailDamage(scaled)
