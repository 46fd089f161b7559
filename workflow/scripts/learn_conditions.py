from pathlib import Path

from mudline.stages.jobs import job
from mudline.stages.learning import write_cycle

with job("learn", snakemake.log[0]) as launch:
    write_cycle(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.design),
        [Path(name) for name in snakemake.input.rates],
        Path(snakemake.output.design),
    )
