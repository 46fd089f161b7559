"""The rule `wakes`: the wind at each turbine of a farm, and the designs to simulate."""

from pathlib import Path

from mudline.store.files import note, read_netcdf, write_netcdf
from mudline.study.analysis.farm.wakes import plant_in, wakes_of
from mudline.study.study import Study


def write_wakes(study: Study, site_file: Path, output: Path) -> None:
    site = read_netcdf(site_file)
    wakes, designs = wakes_of(study, site)
    for name, part in study.farm_parts.items():
        write_netcdf(part.design_file(), designs[name])
    plant = plant_in(study)
    warnings = [*plant.warnings, *(plant.curves.warnings if plant.curves else ())]
    if "wind_direction" not in note(site, "facts")["given"]:
        warnings.append(
            "The site has no wind direction, so the wakes follow the waves, or else a wind from "
            "the north. The farm's figures hold only for that."
        )
    write_netcdf(output, wakes, warnings=warnings, settings=study.settings["wakes"])
