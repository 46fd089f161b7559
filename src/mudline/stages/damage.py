"""The rule `damage`: the damage per second of the runs of a block."""

import json
from collections import Counter
from functools import partial
from pathlib import Path

from mudline.execution.launch import Launch
from mudline.execution.runs.block import Block
from mudline.store.files import read_hdf5, write_hdf5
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
    """`output` has, for each detail, `rate` (run, stress, azimuth) with NaN for a failed run.

    For the nominal system's runs it has their range spectra too, with the cycles per second.
    """
    study, block = launch.study, Block(launch, runs)
    realisations = list(Campaign.read(study, design_file).realisations(runs))
    with read_hdf5(cropped_file) as cropped:
        rejected = json.loads(cropped["rejected"][()])
        in_threads(partial(block.count, cropped=cropped), realisations, threads)
    failed = block.explain_gaps(realisations, rejected)
    with write_hdf5(output) as file:
        file["failed"] = json.dumps(failed)
        file["notes"] = json.dumps(
            Counter(note for notes in block.notes.values() for note in notes)
        )
        for detail in study.details:
            group = file.create_group(f"details/{detail.name}")
            group.create_dataset("rate", data=block.rates[detail.name], fletcher32=True).attrs[
                "units"
            ] = "1/s"
            peaks, cycles = block.spectra[detail.name]
            group["peaks"], group["cycles"] = peaks, cycles
            group["from_spectrum"] = block.from_spectrum[detail.name]
    # Snakemake is about to touch the output, so only its size can be noted.
    own = {name: stamp[:1] for name, stamp in stamps([output], study.folder).items()}
    Receipt(own | stamps(block.sources, study.folder), failed=len(failed)).write(receipt)
