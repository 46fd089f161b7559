"""Stage 1: the site's candidate conditions, at the hub."""

from pathlib import Path

from mudline.store.files import write_netcdf
from mudline.study.analysis.conditions import site_of
from mudline.study.study import Study

RECORD = "record_"


def write_site(study: Study, output: Path) -> None:
    site = site_of(study)
    facts = {
        "rows": site.rows,
        "usable": 0,
        "dropped": site.dropped,
        "columns": site.sources,
    } | site.facts
    stored = site.conditions
    if site.record is not None:
        stored = stored.merge(
            site.record.rename({name: f"{RECORD}{name}" for name in (*site.record, "row")})
        )
    write_netcdf(
        output, stored, facts=facts, warnings=site.warnings, settings=study.settings["site"]
    )
    if site.rows:
        print(f"{facts['usable']:,} of {site.rows:,} rows are usable.")
