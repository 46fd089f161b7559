from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.reliability import write_reliability

with job("reliability", snakemake.log[0]) as launch:
    write_reliability(
        launch.study,
        Path(snakemake.input.lifetime),
        Path(snakemake.input.surrogate),
        Path(snakemake.output.reliability),
    )
