from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.damage import count_block

with job("damage", snakemake.log[0]) as launch:
    count_block(
        launch,
        *launch.runs_of(snakemake.wildcards),
        Path(snakemake.input.plan),
        Path(snakemake.input.series),
        Path(snakemake.output.rates),
        snakemake.threads,
    )
