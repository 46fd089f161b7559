"""Stage 1: the site's candidate conditions, at the hub."""

from pathlib import Path

from mudline.site import Site, read_site
from mudline.store.files import write_netcdf
from mudline.study.basis.inputs import reading_records, record_sums
from mudline.study.study import Study

RECORD = "record_"


def site_of(study: Study) -> Site:
    config = study.config
    waves = config.site.waves and study.outline.has_sea
    settings = config.site.model_copy(update={"waves": waves})
    with reading_records(record_sums(config, study.inputs)):
        return read_site(
            settings,
            hub_height=study.outline.hub_height,
            seed=config.design.seed,
            has_downtime=config.operation.downtime > 0,
        )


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
