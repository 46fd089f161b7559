from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.wind import write_fields

with job("wind", snakemake.log[0]) as launch:
    write_fields(
        launch,
        *launch.runs_of(snakemake.wildcards),
        Path(snakemake.input.plan),
        Path(snakemake.output.fields),
        snakemake.threads,
    )
