from pathlib import Path

from mudline.stages.damage import count_block
from mudline.stages.jobs import job
from mudline.stages.layout import span_of

with job("damage", snakemake.log[0]) as launch:
    count_block(
        launch.of_runs(snakemake.wildcards.runs),
        span_of(snakemake.wildcards.runs),
        Path(snakemake.input.design),
        Path(snakemake.input.series),
        Path(snakemake.output.rates),
        Path(snakemake.output.receipt),
        snakemake.threads,
    )
