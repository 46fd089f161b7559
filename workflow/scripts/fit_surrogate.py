from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.surrogate import write_surrogate

with job("surrogate", snakemake.log[0]) as launch:
    write_surrogate(
        launch.study,
        Path(snakemake.input.lifetime),
        Path(snakemake.output.surrogate),
    )
