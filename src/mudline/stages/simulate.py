"""The rule `simulate`: those runs of a batch that the store lacks, and a receipt for all."""

from collections.abc import Sequence
from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.runs.batch import Batch
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet


def simulate_batch(
    launch: Launch,
    run_set: RunSet,
    runs: range,
    plan: Path,
    wind_files: Sequence[Path],
    output: Path,
    threads: int,
) -> None:
    batch = Batch(launch, run_set, wind_files)
    realisations = list(Campaign.read(run_set, plan).realisations(runs))
    batch.simulate(realisations, threads)
    batch.receipt(realisations).write(output)
