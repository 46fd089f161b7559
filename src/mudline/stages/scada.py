"""The rule `scada`: a turbine's own record, read, joined with waves and made whole."""

from pathlib import Path

from mudline.history.record import read_service
from mudline.results.conditions import SiteConditions
from mudline.study.study import Study


def write_scada(study: Study, site: Path, output: Path) -> None:
    read_service(study, SiteConditions.read(site)).write(output, settings=study.settings["scada"])
