from pathlib import Path

from mudline.execution.batching import span_of
from mudline.execution.jobs import job
from mudline.stages.simulate import simulate_batch

with job("simulate", snakemake.log[0]) as launch:
    simulate_batch(
        launch.of_runs(snakemake.wildcards.runs),
        span_of(snakemake.wildcards.runs),
        Path(snakemake.input.design),
        [Path(name) for name in snakemake.input.fields],
        Path(snakemake.output.receipt),
        snakemake.threads,
    )
