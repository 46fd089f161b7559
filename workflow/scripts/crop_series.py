from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.crop import crop_block

with job("crop", snakemake.log[0]) as launch:
    crop_block(
        launch,
        *launch.runs_of(snakemake.wildcards),
        Path(snakemake.input.plan),
        Path(snakemake.output.series),
    )
