"""The rule `crop`: the series of a block that are still to be counted, without their transient."""

import json
from pathlib import Path

from mudline.errors import RunError
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns
from mudline.store.files import write_hdf5
from mudline.store.series import write_series
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet


def crop_block(launch: Launch, run_set: RunSet, runs: range, plan: Path, output: Path) -> None:
    stored, rejected = StoredRuns(launch, run_set, verifies=True), {}
    with write_hdf5(output) as cropped:
        for realisation in Campaign.read(run_set, plan).realisations(runs):
            for point, series in stored.uncounted(realisation):
                name, load_case = realisation.run_name(point), realisation.load_case
                try:
                    write_series(cropped, name, crop_run(series, run_set, load_case))
                except RunError as error:
                    rejected[name] = str(error)
        cropped["rejected"] = json.dumps(rejected)
    print(f"{len(rejected)} stored runs do not suit the present settings.")
