from mudline.execution.jobs import job
from mudline.stages.size import write_sizing

with job("size", snakemake.log[0]) as launch:
    write_sizing(launch.study)
