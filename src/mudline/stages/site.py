"""The rule `site`: the site's candidate conditions, at the hub."""

from pathlib import Path

from mudline.study.analysis.plans.conditions import site_of
from mudline.study.study import Study


def write_site(study: Study, output: Path) -> None:
    site = site_of(study)
    site.write(output, settings=study.settings["site"])
    if site.facts.rows:
        print(f"{site.facts.usable:,} of {site.facts.rows:,} rows are usable.")
