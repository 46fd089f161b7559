from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.learn import write_cycle

with job("learn", snakemake.log[0]) as launch:
    write_cycle(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.rates],
        Path(snakemake.output.plan),
    )
