from pathlib import Path

from mudline.execution.batching import span_of
from mudline.execution.jobs import job
from mudline.stages.wind import write_fields

with job("wind", snakemake.log[0]) as launch:
    write_fields(
        launch.of_runs(snakemake.wildcards.runs),
        span_of(snakemake.wildcards.runs),
        Path(snakemake.input.design),
        Path(snakemake.output.fields),
        snakemake.threads,
    )
