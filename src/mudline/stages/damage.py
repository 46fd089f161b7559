"""The rule `damage`: the damage per second of the runs of a block."""

import json
from functools import partial
from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.runs.block import BlockCounter
from mudline.store.files import read_hdf5
from mudline.store.receipts import Receipt, stamps
from mudline.study.runsets.campaign import Campaign
from mudline.threads import in_threads


def count_block(
    launch: Launch,
    runs: range,
    design_file: Path,
    cropped_file: Path,
    output: Path,
    receipt: Path,
    threads: int,
) -> None:
    study, counter = launch.study, BlockCounter(launch, runs)
    realisations = list(Campaign.read(study, design_file).realisations(runs))
    with read_hdf5(cropped_file) as cropped:
        rejected = json.loads(cropped["rejected"][()])
        in_threads(partial(counter.count, cropped=cropped), realisations, threads)
    counter.explain_gaps(realisations, rejected)
    counter.block.write(output)
    # Snakemake is about to touch the output, so only its size can be noted.
    sizes = {name: stamp[:1] for name, stamp in stamps([output], study.folder).items()}
    files = sizes | stamps(counter.sources, study.folder)
    Receipt(files, failed=len(counter.block.failed)).write(receipt)
