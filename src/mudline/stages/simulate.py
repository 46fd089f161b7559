"""The rule `simulate`: those runs of a batch that the store lacks."""

from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.runs.batch import Batch
from mudline.execution.runs.stored import SERIES
from mudline.store.receipts import Receipt, stamps
from mudline.store.runs import StoredFile
from mudline.study.runsets.campaign import Campaign
from mudline.threads import in_threads


def simulate_batch(
    launch: Launch,
    runs: range,
    design_file: Path,
    wind_files: list[Path],
    output: Path,
    threads: int,
) -> None:
    batch = Batch(launch, wind_files)
    study, ledger = launch.study, batch.ledger
    realisations = list(Campaign.read(study, design_file).realisations(runs))
    pending = [(realisation, ledger.pending(realisation)) for realisation in realisations]
    count = sum(len(points) for _, points in pending)
    print(f"{count} of the batch's {len(runs)} runs are new.")
    size = (
        1
        if study.simulator.capabilities.is_external
        else max(1, min(_RUNS_TO_A_TASK, count // threads))
    )
    tasks = [
        (owner, points[i : i + size])
        for owner, points in pending
        for i in range(0, len(points), size)
    ]
    in_threads(batch.do, tasks, threads)

    held: list[StoredFile] = []
    for realisation in realisations:
        batch.pack(realisation)
        held += ledger.done(realisation).values()
    scratch = [file.path for file in held if file.kind == ledger.scratch_kind]
    Receipt(
        files=stamps(
            (file.path for file in held if file.kind != ledger.scratch_kind), study.folder
        ),
        scratch=stamps(scratch, study.folder),
        counted_as=study.count_key if any(file.kind != SERIES for file in held) else None,
        failed=sum(len(own.numbers) for own in realisations) - len(held),
    ).write(output)


# Runs that are stored together, and so the most that a kill can cost a thread.
_RUNS_TO_A_TASK = 50
