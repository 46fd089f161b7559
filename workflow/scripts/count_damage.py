from pathlib import Path

from mudline.execution.batching import span_of
from mudline.execution.jobs import job
from mudline.stages.damage import count_block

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
