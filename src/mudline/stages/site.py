"""Stage 1: the record's usable rows, at the hub."""

from pathlib import Path

from mudline.site import Site, read_site
from mudline.stages.study import Study
from mudline.store.files import write_netcdf


def site_of(study: Study) -> Site:
    config = study.config
    waves = config.site.waves and study.outline.has_sea
    settings = config.site.model_copy(update={"waves": waves})
    return read_site(settings, hub_height=study.outline.hub_height, seed=config.design.seed)


def write_site(study: Study, output: Path) -> None:
    site = site_of(study)
    warnings = list(site.warnings)
    for path in map(Path, study.config.site.records):
        with path.open("rb") as record:
            if b"synthetic" in record.readline(500).lower():
                warnings.insert(
                    0, f"{path.name} says that it is synthetic. The results describe no real site."
                )
    facts = {
        "rows": site.rows,
        "usable": site.conditions.sizes["row"],
        "dropped": site.dropped,
        "columns": site.sources,
    }
    write_netcdf(
        output, site.conditions, facts=facts, warnings=warnings, settings=study.settings["site"]
    )
    print(f"{facts['usable']:,} of {site.rows:,} rows are usable.")
