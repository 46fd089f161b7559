from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.lifetime import write_lifetime

with job("lifetime", snakemake.log[0]) as launch:
    write_lifetime(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.rates],
        Path(snakemake.output.lifetime),
        [Path(name) for name in snakemake.input.repeats],
        [Path(name) for name in snakemake.input.events],
    )
