from pathlib import Path

from mudline.stages.design import write_design
from mudline.stages.jobs import job

with job("design", snakemake.log[0]) as launch:
    write_design(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.output.design),
    )
