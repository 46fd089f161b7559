from pathlib import Path

from mudline.execution.batching import span_of
from mudline.execution.jobs import job
from mudline.stages.crop import crop_block

with job("crop", snakemake.log[0]) as launch:
    crop_block(
        launch.of_runs(snakemake.wildcards.runs),
        span_of(snakemake.wildcards.runs),
        Path(snakemake.input.design),
        Path(snakemake.output.series),
    )
