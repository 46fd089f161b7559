"""From the blocks' files to each condition's damage per second, with failed runs made up for."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.config.study import MAX_TOLERANCE, Config
from mudline.design.gaps import fill_gaps
from mudline.design.integration import mean_variance
from mudline.design.space import Space
from mudline.errors import MudlineError
from mudline.execution.runs.block import LostRunsError
from mudline.fatigue.spectrum import merged
from mudline.store.files import DamagedFileError, read_hdf5
from mudline.study.basis.details import Detail
from mudline.study.study import Study

_LISTED = 20


@dataclass(frozen=True)
class Rates:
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


def runs_of(study: Study, detail: Detail, blocks: Sequence[Path], conditions: int) -> Floats:
    """Damage rates (condition, repetition, system point, stress and azimuth), NaN where failed."""
    config = study.config
    rates = np.concatenate(collect(blocks, f"details/{detail.name}/rate"))
    runs = rates[: conditions * config.runs_per_condition].reshape(
        conditions, config.repetitions, config.design.points, -1
    )
    if (np.abs(runs) > 1e140).any():
        raise MudlineError(
            f"The damage of {detail.name} overflows. Check its curve and the channel's unit."
        )
    return runs


def seed_shares(config: Config) -> Floats:
    """Each repetition's share of its condition's time."""
    down, counts = config.operation.downtime, (config.design.seeds, config.downtime_seeds)
    return np.repeat([(1 - down) / counts[0], down / (counts[1] or 1)], counts)


def rates_of(study: Study, detail: Detail, runs: Floats, conditions: Space) -> Rates:
    design, downtime = study.config.design, study.config.operation.downtime
    own = _average(runs[:, : design.seeds], conditions, 1 - downtime, detail.azimuths)
    if not downtime:
        return own
    down = _average(runs[:, design.seeds :], conditions, downtime, detail.azimuths)
    noise = own.noise + np.nan_to_num(down.noise)
    return Rates(
        own.means + down.means, noise, own.less + down.less, own.more + down.more, own.by_seed
    )


def _average(runs: Floats, conditions: Space, share: float, azimuths: int) -> Rates:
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
    return Rates(means, mean_variance(nominal), stand_ins, worst - stand_ins, nominal)


def lifetime_spectrum(
    study: Study, detail: Detail, blocks: Sequence[Path], shares: Floats, damage: Floats
) -> tuple[Floats, Floats]:
    """The nominal system's ranges, and their cycles (azimuth, range), which do that `damage`."""
    count, by_seed = len(shares) * study.config.repetitions, seed_shares(study.config)
    peaks, cycles = (
        np.concatenate(collect(blocks, f"details/{detail.name}/{name}"))[:count]
        for name in ("peaks", "cycles")
    )
    ranges, sums = merged(
        peaks, cycles * np.outer(shares, by_seed).reshape(-1, 1, 1).astype(np.float32)
    )
    own = detail.curve().damage(ranges, sums)
    return ranges, sums * np.divide(damage, own, out=np.zeros_like(own), where=own > 0)[:, None]


def tolerated_failures(study: Study, blocks: Sequence[Path], runs: int) -> list[dict[str, Any]]:
    failed = [entry for text in collect(blocks, "failed") for entry in json.loads(text)]
    _check_failures(study, failed, runs)
    return failed


def notes_of(blocks: Sequence[Path]) -> list[tuple[str, int]]:
    """What was doubtful in the runs, and in how many."""
    counts = (Counter(json.loads(text)) for text in collect(blocks, "notes"))
    return sorted(sum(counts, Counter[str]()).items())


def collect(blocks: Sequence[Path], name: str) -> list[Any]:
    parts = []
    for path in blocks:
        try:
            with read_hdf5(path) as file:
                parts.append(file[name][()])
        except (DamagedFileError, OSError, KeyError):
            path.unlink(missing_ok=True)
            raise LostRunsError(f"{path} was damaged. Start again to renew it.") from None
    return parts


def _check_failures(study: Study, failed: list[dict[str, Any]], runs: int) -> None:
    if len(failed) <= study.config.failures.tolerance * runs:
        return
    lines = [f"{len(failed):,} of {runs:,} runs failed:"]
    for entry in failed[:_LISTED]:
        lines.append(
            f"- {entry['case']}: {entry['cause']}"
            + (f" See {entry['folder']}" if entry["folder"] else "")
        )
    if len(failed) > _LISTED:
        lines.append(f"- and {len(failed) - _LISTED:,} more.")
    if any(entry["folder"] for entry in failed):
        lines.append(
            "All other runs are stored. Mend the cause and start again, which retries only these."
        )
    else:
        lines.append(
            "These runs are stored, but do not suit the present details or crop. Change those. "
            "If the solver must write more, a new simulator.version repeats all runs."
        )
    if (share := len(failed) / runs) < MAX_TOLERANCE:
        lines.append(f"To go on without them, set failures.tolerance above {share:.3g}.")
    raise MudlineError("\n".join(lines))
