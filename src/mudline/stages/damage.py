"""The rule `damage`: the damage per second of a block's runs, and a receipt for their cycles."""

import json
from functools import partial
from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.runs.block import BlockCounter
from mudline.store.files import read_hdf5
from mudline.store.receipts import Receipt, stamps
from mudline.study.counting import interpolate
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet
from mudline.threads import in_threads


def count_block(
    launch: Launch,
    run_set: RunSet,
    runs: range,
    plan: Path,
    series: Path,
    output: Path,
    threads: int,
) -> None:
    counter, folder = BlockCounter(launch, run_set, runs), launch.study.paths.folder
    realisations = list(Campaign.read(run_set, plan).realisations(runs))
    with read_hdf5(series) as cropped:
        rejected = json.loads(cropped["rejected"][()])
        names = set(cropped)
        uncounted = [r for r in realisations if names.intersection(map(r.run_name, r.numbers))]
        in_threads(partial(counter.count, cropped=cropped), uncounted, threads)
    for realisation in realisations:
        counter.gather(realisation)
    counter.explain_gaps(realisations, rejected)
    interpolate(counter.block, run_set)
    counter.block.write(output)
    # Snakemake is about to touch the output, so only its size can be noted.
    sizes = {name: stamp[:1] for name, stamp in stamps([output], folder).items()}
    receipt = Receipt(sizes | stamps(counter.sources, folder), failed=len(counter.block.failed))
    receipt.write(output.with_suffix(".json"))
