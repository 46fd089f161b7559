from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.refine import write_refinement

with job("refine", snakemake.log[0]) as launch:
    write_refinement(
        launch.study,
        launch.study.labelled(snakemake.wildcards.run_set),
        [Path(name) for name in snakemake.input.basis],
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.rates],
        Path(snakemake.output.plan),
    )
