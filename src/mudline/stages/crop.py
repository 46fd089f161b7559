"""The rule `crop`: the series of a block, without their transient."""

import json
from pathlib import Path

from mudline.errors import RunError
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns, cycles_kind
from mudline.store.files import read_hdf5, write_hdf5
from mudline.store.series import read_series, write_series
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign


def crop_block(launch: Launch, runs: range, design_file: Path, output: Path) -> None:
    """Write the cropped series of those runs whose cycles are not yet stored with this curve."""
    study, ledger, glance = (
        launch.study,
        StoredRuns(launch, verifies=True),
        StoredRuns(launch, verifies=False),
    )
    rejected, kinds = {}, [cycles_kind(detail) for detail in study.details]
    with write_hdf5(output) as cropped:
        for realisation in Campaign.read(study, design_file).realisations(runs):
            cycles = [ledger.cycles(realisation, detail) for detail in study.details]
            wanted = [
                point
                for point in glance.series(realisation)
                if not all(
                    point in held and held[point].kind == kind
                    for held, kind in zip(cycles, kinds, strict=True)
                )
            ]
            series = ledger.series(realisation) if wanted else {}
            for stored in {series[point] for point in wanted if point in series}:
                with read_hdf5(stored.path) as file:
                    for point in (point for point in wanted if series.get(point) == stored):
                        name = realisation.run_name(point)
                        try:
                            write_series(cropped, name, crop_run(read_series(file[point]), study))
                        except RunError as error:
                            rejected[name] = str(error)
        cropped["rejected"] = json.dumps(rejected)
    print(f"{len(rejected)} stored runs do not suit the present settings.")
