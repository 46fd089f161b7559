from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.trial import try_solver

with job("trial", snakemake.log[0]) as launch:
    try_solver(
        launch,
        Path(snakemake.input.plan),
        Path(snakemake.output.receipt),
    )
