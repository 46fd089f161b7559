from pathlib import Path

from mudline.stages.jobs import job
from mudline.stages.trial import try_solver

with job("trial", snakemake.log[0]) as launch:
    try_solver(launch, Path(snakemake.input.design), Path(snakemake.output.receipt))
