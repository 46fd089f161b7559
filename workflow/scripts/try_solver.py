from dataclasses import replace
from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.trial import try_solver

with job("trial", snakemake.log[0]) as launch:
    try_solver(
        replace(launch, study=launch.study.external),
        Path(snakemake.input.design),
        Path(snakemake.output.receipt),
    )
