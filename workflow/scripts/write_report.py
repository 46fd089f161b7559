from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.report import write_report

with job("report", snakemake.log[0]) as launch:
    write_report(
        launch.study,
        {stage: Path(name) for stage, name in snakemake.input.items() if name},
        Path(snakemake.output.summary),
        Path(snakemake.output.report),
    )
