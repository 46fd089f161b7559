from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.scada import write_scada

with job("scada", snakemake.log[0]) as launch:
    write_scada(launch.study, Path(snakemake.input.site), Path(snakemake.output.scada))
