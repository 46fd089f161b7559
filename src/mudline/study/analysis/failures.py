"""Stops a study of which more runs have failed than its config tolerates."""

from mudline.config import Config
from mudline.config.study import MAX_TOLERANCE
from mudline.errors import MudlineError
from mudline.results.damage import FailedRun
from mudline.results.rates import DamageRates

_LISTED = 20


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
