"""`mudline size`."""

import textwrap
from typing import TYPE_CHECKING

from typer import Context

from mudline.cli import running
from mudline.cli.common import ConfigFiles
from mudline.errors import MudlineError

if TYPE_CHECKING:
    from mudline.results.sizing import Sizing


def size(
    context: Context,
    configfile: ConfigFiles = None,
    directory: running.Directory = None,
    retry_failed: running.RetryFailed = False,
) -> None:
    """Find the lightest cans that meet the code, and those that meet the reliability target.

    It runs the study first, and goes on where it was stopped. Other options go to Snakemake, as
    those of `mudline run` do.
    """
    start = running.prepare(context, configfile, directory, retry_failed, targets=["size"])
    from mudline.cli.watching import SizingWatcher
    from mudline.execution.sizing import SizingFiles
    from mudline.results.sizing import Sizing
    from mudline.results.summary import Summary
    from mudline.sizing.brief import Brief

    (files := SizingFiles(study := start.study)).check_inputs()
    Brief(study)
    start.hand_over_if_raw()
    start.make_way(study)
    files.withdraw()
    start.follow(study, SizingWatcher)
    if not files.is_done:  # The user asked Snakemake for a part of the workflow.
        return
    _show(sizing := Sizing.read(files.result))
    leading = sizing.leading
    table = files.table(None, is_met=leading.is_met)
    count = len(Summary.read(study.paths.folder / "summary.json").warnings)
    print(f"Warning: The {count} warnings in {study.paths.folder / 'report.html'} hold here too.")
    print(f"\nReport: {files.page}")
    if not leading.is_met:
        raise MudlineError(f"{leading.verdict} That design is in {table}.")
    print(f"Cans for the criterion {leading.criterion}: {table}")


def _show(sizing: "Sizing") -> None:
    from mudline.report.sizing import cans_table, comparison_table, warnings_of

    for table in (cans_table(sizing), comparison_table(sizing)):
        print()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for row in table:
            print(
                "  ".join(
                    cell.ljust(width) for cell, width in zip(row, widths, strict=True)
                ).rstrip()
            )
    print(f"\n{textwrap.fill(sizing.comparison, 100)}\n" if sizing.comparison else "")
    for warning in warnings_of(sizing):
        print(f"Warning: {warning}")
