"""From each run's damage rate to each condition's, with stand-ins for the runs that failed."""

from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.config.study import Config
from mudline.design.gaps import fill_gaps
from mudline.design.integration import mean_variance
from mudline.design.space import Space
from mudline.errors import MudlineError
from mudline.fatigue.spectrum import merged
from mudline.results.rates import DamageRates
from mudline.study.basis.details import Detail
from mudline.study.study import Study


@dataclass(frozen=True)
class MeanRates:
    """`means` (condition, system point, stress, azimuth) are over the seeds, downtime included.

    The rest is of the nominal system and the detail's own stress, over (condition, azimuth).
    `noise` is its mean's variance, or NaN. Failed runs may have done `less` or `more` than their
    stand-ins. `by_seed` has the part that is no downtime, with the seeds as its second axis.
    """

    means: Floats
    noise: Floats
    less: Floats
    more: Floats
    by_seed: Floats

    @property
    def nominal(self) -> Floats:
        return self.means[:, 0, 0]


def runs_of(study: Study, detail: Detail, rates: DamageRates, conditions: int) -> Floats:
    """Damage rates (condition, repetition, system point, stress and azimuth), NaN where failed."""
    config = study.config
    runs = rates.of(detail.name, "rate").data[: conditions * config.runs_per_condition]
    runs = runs.reshape(conditions, config.repetitions, config.design.points, -1)
    if (np.abs(runs) > 1e140).any():
        raise MudlineError(
            f"The damage of {detail.name} overflows. Check its curve and the channel's unit."
        )
    return runs


def seed_shares(config: Config) -> Floats:
    """Each repetition's share of its condition's time."""
    down, counts = config.operation.downtime, (config.design.seeds, config.downtime_seeds)
    return np.repeat([(1 - down) / counts[0], down / (counts[1] or 1)], counts)


def mean_rates(study: Study, detail: Detail, runs: Floats, conditions: Space) -> MeanRates:
    design, downtime = study.config.design, study.config.operation.downtime
    own = _average(runs[:, : design.seeds], conditions, 1 - downtime, detail.azimuths)
    if not downtime:
        return own
    down = _average(runs[:, design.seeds :], conditions, downtime, detail.azimuths)
    noise = own.noise + np.nan_to_num(down.noise)
    return MeanRates(
        own.means + down.means, noise, own.less + down.less, own.more + down.more, own.by_seed
    )


def _average(runs: Floats, conditions: Space, share: float, azimuths: int) -> MeanRates:
    """The failed runs may have done nothing, or each as much as the worst run seen."""
    missing = np.isnan(runs[:, :, 0, :1])
    if missing.all():
        raise MudlineError(
            "Every run of the nominal system failed, or every one of its downtime. "
            "`mudline status` lists the causes."
        )
    filled = share * (fill_gaps(runs, conditions) if np.isnan(runs).any() else runs)
    nominal = filled[:, :, 0, :azimuths]
    stand_ins = (nominal * missing).mean(axis=1)
    worst = missing.mean(axis=1) * nominal.max(axis=(0, 1))
    means = filled.mean(axis=1).reshape(len(runs), runs.shape[2], -1, azimuths)
    return MeanRates(means, mean_variance(nominal), stand_ins, worst - stand_ins, nominal)


def lifetime_spectrum(
    study: Study, detail: Detail, rates: DamageRates, shares: Floats, damage: Floats
) -> tuple[Floats, Floats]:
    """The nominal system's ranges, and their cycles (azimuth, range), which do that `damage`."""
    count, by_seed = len(shares) * study.config.repetitions, seed_shares(study.config)
    peaks, cycles = (rates.of(detail.name, name).data[:count] for name in ("peaks", "cycles"))
    time = np.outer(shares, by_seed).reshape(-1, 1, 1).astype(np.float32)
    ranges, sums = merged(peaks, cycles * time)
    summed = detail.curve().damage(ranges, sums)
    return ranges, sums * np.divide(damage, summed, out=np.zeros_like(summed), where=summed > 0)[
        :, None
    ]
