from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.farm import write_farm

with job("farm", snakemake.log[0]) as launch:
    write_farm(
        launch.study,
        Path(snakemake.input.wakes),
        Path(snakemake.input.lifetime),
        {part: [Path(name) for name in snakemake.input[part]] for part in launch.study.farm_parts},
        Path(snakemake.output.farm),
    )
