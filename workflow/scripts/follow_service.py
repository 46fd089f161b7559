from pathlib import Path

from mudline.execution.jobs import job
from mudline.stages.history import write_history

with job("history", snakemake.log[0]) as launch:
    names = "site", "scada", "plan", "lifetime", "surrogate"
    write_history(
        launch.study,
        {name: Path(snakemake.input[name]) for name in names},
        [Path(name) for name in snakemake.input.rates],
        [Path(name) for name in snakemake.input.events],
        Path(snakemake.output.history),
    )
