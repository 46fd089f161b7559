from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.design import write_design

with job("design", snakemake.log[0]) as launch:
    write_design(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.output.design),
    )
