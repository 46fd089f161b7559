from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.wakes import write_wakes

with job("wakes", snakemake.log[0]) as launch:
    write_wakes(launch.study, Path(snakemake.input.site), Path(snakemake.output.wakes))
