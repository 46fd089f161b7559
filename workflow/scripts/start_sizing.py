from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.size import write_start

with job("size_start", snakemake.log[0]) as launch:
    write_start(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.rates],
        [Path(name) for name in snakemake.input.repeats],
        [Path(name) for name in snakemake.input.events],
    )
