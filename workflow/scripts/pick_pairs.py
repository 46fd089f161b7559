from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.pairs import write_pairs

with job("pairs", snakemake.log[0]) as launch:
    write_pairs(
        launch.study,
        Path(snakemake.input.site),
        Path(snakemake.input.plan),
        [Path(name) for name in snakemake.input.rates],
        Path(snakemake.output.plans[0]),
    )
