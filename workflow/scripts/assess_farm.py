from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.farm import write_farm

with job("farm", snakemake.log[0]) as launch:
    names = [run_set.name for run_set in launch.study.chosen_by("wakes")]
    write_farm(
        launch.study,
        Path(snakemake.input.wakes),
        Path(snakemake.input.lifetime),
        {name: list(map(Path, snakemake.input[name])) for name in names},
        Path(snakemake.output.farm),
    )
