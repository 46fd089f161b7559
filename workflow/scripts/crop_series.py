from pathlib import Path

from mudline.stages.crop import crop_block
from mudline.stages.jobs import job
from mudline.stages.layout import span_of

with job("crop", snakemake.log[0]) as launch:
    crop_block(
        launch.of_runs(snakemake.wildcards.runs),
        span_of(snakemake.wildcards.runs),
        Path(snakemake.input.design),
        Path(snakemake.output.series),
    )
