from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.size import write_step

with job("resize", snakemake.log[0]) as launch:
    write_step(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.plan),
        snakemake.wildcards.criterion,
        int(snakemake.wildcards.step),
        snakemake.threads,
    )
