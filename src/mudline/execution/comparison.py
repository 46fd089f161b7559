"""The page that compares a config's scenarios."""

from collections.abc import Sequence
from pathlib import Path

from mudline.execution.control import COMPARISON
from mudline.execution.markers import is_done
from mudline.store.files import write_bytes, write_table
from mudline.study.study import Study


def compare(studies: Sequence[Study]) -> str:
    """Write the page if all have their present results. Returns what to tell the user."""
    page, table = (studies[0].paths.root / name for name in COMPARISON)
    missing = [study for study in studies if not is_done(study, "report")]
    if len(studies) == 1 or missing:
        for path in filter(Path.exists, (page, table)):
            path.unlink(missing_ok=True)
        names = "; ".join(study.title for study in missing)
        return (
            f"The comparison still lacks {names}. `mudline run` does all scenarios, and "
            "--config scenario=NAME one."
        ) * (len(studies) > 1)

    from mudline.report import render_scenarios
    from mudline.report.scenarios import rows_of
    from mudline.results.summary import Summary

    summaries = [Summary.read(study.paths.folder / "summary.json") for study in studies]
    write_table(table, rows_of(summaries))
    write_bytes(page, render_scenarios(summaries, studies[0].config).encode())
    return f"The scenarios side by side: {page}"
