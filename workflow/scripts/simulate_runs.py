from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.simulate import simulate_batch

with job("simulate", snakemake.log[0]) as launch:
    simulate_batch(
        launch,
        *launch.runs_of(snakemake.wildcards),
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.fields],
        Path(snakemake.output.receipt),
        snakemake.threads,
    )
