from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.events import write_events

with job("events", snakemake.log[0]) as launch:
    write_events(launch.study, Path(snakemake.input.site), Path(snakemake.output.plans[0]))
