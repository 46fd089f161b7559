from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.site import write_site

with job("site", snakemake.log[0]) as launch:
    write_site(
        launch.study,
        Path(snakemake.output.site),
    )
