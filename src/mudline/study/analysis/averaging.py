"""From each run's damage rate to each condition's, with stand-ins for the runs that failed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.config import Config
from mudline.config.study import MAX_TOLERANCE
from mudline.design.gaps import fill_gaps
from mudline.design.integration import mean_variance
from mudline.design.space import Space
from mudline.errors import MudlineError
from mudline.fatigue.moments import between_directions
from mudline.fatigue.section import angles_of_azimuths
from mudline.fatigue.spectrum import COARSE, FINE, merged
from mudline.loadcases.load_case import LoadCase
from mudline.results.damage import FailedRun
from mudline.results.rates import DamageRates
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import RunSet

_LISTED = 20
_ADDED = "means", "less", "more"


@dataclass(frozen=True)
class MeanRates:
    """`means` (condition, system point, stress, azimuth) are over the seeds of all load cases.

    The rest is of the nominal system and the detail's own stress, over (condition, azimuth).
    `noise` is its mean's variance, or NaN. Failed runs may have done `less` or `more` than their
    stand-ins. `by_case` has the part of each load case, and `by_seed` that of production, with the
    seeds as its second axis.
    """

    means: Floats
    noise: Floats
    less: Floats
    more: Floats
    by_case: dict[str, Floats]
    by_seed: Floats

    @property
    def nominal(self) -> Floats:
        return self.means[:, 0, 0]


def rates_of(detail: Detail, rates: DamageRates, runs: slice | Indices) -> Floats:
    """The damage rates (run, stress, azimuth) of those `runs`, NaN where failed."""
    if not detail.is_interpolated:
        return rates.of(detail.name, "rate").data[runs]
    counted = rates.of(detail.name, "by_direction").data[runs].astype(float)
    power = 2 / float(np.mean(detail.curve().slopes))
    return between_directions(counted, _angles(detail, rates, runs), power)[:, None]


def _angles(detail: Detail, rates: DamageRates, runs: slice | Indices) -> Floats:
    """Where its azimuths lie in the turbine frame (run, azimuth)."""
    return angles_of_azimuths(np.asarray(detail.bearings), rates.wind_directions[runs, None])


def runs_of(
    run_set: RunSet, detail: Detail, rates: DamageRates, conditions: int, *, nominal: bool = False
) -> Floats:
    """Damage rates (condition, repetition, system point, stress and azimuth), NaN where failed.
    They may be those of the `nominal` system alone."""
    step = run_set.points if nominal else 1
    runs = rates_of(detail, rates, slice(0, conditions * run_set.runs_per_condition, step))
    runs = runs.reshape(conditions, run_set.repetitions, run_set.points // step, -1)
    if (np.abs(runs) > 1e140).any():
        raise MudlineError(
            f"The damage of {detail.name} overflows. Check its curve and the channel's unit."
        )
    return runs


def seed_shares(load_cases: Sequence[LoadCase]) -> Floats:
    """Each repetition's share of its condition's time."""
    seeds = [load_case.seeds for load_case in load_cases]
    return np.repeat([load_case.share / load_case.seeds for load_case in load_cases], seeds)


def mean_rates(run_set: RunSet, azimuths: int, runs: Floats, conditions: Space) -> MeanRates:
    ends = np.cumsum([load_case.seeds for load_case in run_set.load_cases])
    parts = zip(np.split(runs, ends[:-1], axis=1), run_set.load_cases, strict=True)
    total, *others = (_average(part, conditions, case, azimuths) for part, case in parts)
    for other in others:
        sums = {name: vars(total)[name] + vars(other)[name] for name in _ADDED}
        sums["by_case"] = total.by_case | other.by_case
        total = replace(total, noise=total.noise + np.nan_to_num(other.noise), **sums)
    return total


def _average(runs: Floats, conditions: Space, load_case: LoadCase, azimuths: int) -> MeanRates:
    """The failed runs may have done nothing, or each as much as the worst run seen."""
    missing = np.isnan(runs[:, :, 0, :1])
    if missing.all():
        raise MudlineError(
            f"Every run of the nominal system failed in the load case {load_case.name}. "
            "`mudline status` lists the causes."
        )
    filled = load_case.share * (fill_gaps(runs, conditions) if np.isnan(runs).any() else runs)
    nominal = filled[:, :, 0, :azimuths]
    stand_ins = (nominal * missing).mean(axis=1)
    worst = missing.mean(axis=1) * nominal.max(axis=(0, 1))
    means = filled.mean(axis=1).reshape(len(runs), runs.shape[2], -1, azimuths)
    noise, by_case = mean_variance(nominal), {load_case.name: nominal.mean(axis=1)}
    return MeanRates(means, noise, stand_ins, worst - stand_ins, by_case, nominal)


class RunSpectra:
    """The spectra of a detail's ranges in the nominal system's runs."""

    def __init__(self, run_set: RunSet, detail: Detail, rates: DamageRates) -> None:
        if detail.is_interpolated:
            angles = _angles(detail, rates, slice(None, None, run_set.points))
            peaks, self._cycles = rates.moments.around(detail.height, angles)
            self._peaks, self._nodes = peaks * detail.stress_per_moment, COARSE
        else:
            self._peaks, self._cycles = (rates.of(detail.name, n).data for n in ("peaks", "cycles"))
            self._nodes = FINE

    def summed(self, seconds: Floats, most: int | None = None) -> tuple[Floats, Floats]:
        """The ranges and their cycles (azimuth, range), with each run lasting so many `seconds`.
        Of more than the `most` runs, an even sample stands for all."""
        runs = np.flatnonzero(seconds) if seconds.any() else np.arange(1)
        step = -(-len(runs) // (most or len(runs)))
        runs = runs[::step]
        time = (step * seconds[runs, None, None]).astype(np.float32)
        return merged(self._peaks[runs], self._cycles[runs] * time, self._nodes, self._peaks.max())


def tolerated_failures(config: Config, rates: DamageRates, runs: int) -> list[FailedRun]:
    """The failed runs among so many `runs`, or an error that lists them."""
    failed = rates.failed
    if len(failed) <= config.failures.tolerance * runs:
        return failed
    lines = [f"{len(failed):,} of {runs:,} runs failed:"]
    for run in failed[:_LISTED]:
        lines.append(f"- {run.case}: {run.cause}" + f" See {run.folder}" * bool(run.folder))
    if len(failed) > _LISTED:
        lines.append(f"- and {len(failed) - _LISTED:,} more.")
    if any(run.folder for run in failed):
        lines.append(
            "All other runs are stored. Mend the cause and start again, which retries only these."
        )
    elif rates.is_stored:
        lines.append(
            "These runs are stored, but do not suit the present details or crop. Change those. "
            "If the solver must write more, a new simulator.version repeats all runs."
        )
    if (share := len(failed) / runs) < MAX_TOLERANCE:
        lines.append(f"To go on without them, set failures.tolerance above {share:.3g}.")
    raise MudlineError("\n".join(lines))
