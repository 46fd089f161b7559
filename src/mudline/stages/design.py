"""The rule `design`: the conditions and the system points to simulate."""

from pathlib import Path

from mudline.store.files import read_netcdf, write_netcdf
from mudline.study.analysis.conditions import design_of
from mudline.study.study import Study


def write_design(study: Study, site_file: Path, output: Path) -> None:
    site, operation = read_netcdf(site_file), study.outline.operation
    design = design_of(study, site)
    below = float((site["wind_speed"] < operation.cut_in).mean())
    above = float((site["wind_speed"] > operation.cut_out).mean())
    warnings = list(study.outline.warnings)
    if below or above:
        fate = "The turbine is simulated as idling then."
        if not study.config.simulator.idling:
            fate = (
                "That time is not simulated and adds no damage here, though waves do damage an "
                "idling turbine."
            )
        warnings.append(
            f"For {below + above:.1%} of the time the wind is below cut-in ({operation.cut_in:g} "
            f"m/s, {below:.1%}) or above cut-out ({operation.cut_out:g} m/s, {above:.2%}). {fate}"
        )
    if downtime := study.config.operation.downtime:
        warnings.append(
            f"For {downtime:.1%} of the time in its range the turbine is down, and idles."
        )
    if study.config.turbine is None and study.simulator.external:
        warnings.append(
            f"No turbine is named, so the hub height ({study.outline.hub_height:g} m), cut-in and "
            f"cut-out are those of {study.outline.name}."
        )
    if not study.outline.has_soil:
        warnings.append(
            f"{study.outline.name} has no soil springs, so soil stiffness is no variable."
        )
    facts = {"below_cut_in": below, "above_cut_out": above}
    write_netcdf(output, design, facts=facts, warnings=warnings, settings=study.settings["design"])
