"""Stage 9: `summary.json` for programs, `tables/` for spreadsheets, `report.html` for people."""

import shutil
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from mudline import __version__
from mudline.execution.runs.sample import sample_of
from mudline.report import DetailView, render_report
from mudline.report.site_figures import site_figures
from mudline.report.tables import tables_of
from mudline.results.records import finite
from mudline.results.summary import Summary
from mudline.results.verdicts import worst_azimuth
from mudline.stages.site import RECORD
from mudline.store.files import note, read_netcdf, write_bytes, write_table
from mudline.study.analysis.surrogate import surrogate_of
from mudline.study.basis.details import Detail
from mudline.study.basis.inputs import change_warnings
from mudline.study.provenance import resolved_config, sources_of, versions
from mudline.study.runsets.campaign import CONDITION
from mudline.study.study import Study


def write_report(
    study: Study, stage_files: dict[str, Path], summary_file: Path, report_file: Path
) -> None:
    """`stage_files` are those of site, design, lifetime, surrogate, reliability and any farm."""
    stages = {name: read_netcdf(path) for name, path in stage_files.items()}
    config, lifetime = study.config, stages["lifetime"]
    failed, count = note(lifetime, "failed"), lifetime.sizes["condition"]
    estimator = note(lifetime, "integration")[study.details[0].name]["estimator"]
    content = {
        "name": config.name,
        "scenario": config.scenario,
        "mudline_version": __version__,
        "warnings": change_warnings(study.inputs)
        + [warning for dataset in stages.values() for warning in note(dataset, "warnings")],
        "runs": {
            "planned": count * config.runs_per_condition,
            "failed": len(failed),
            "failures": failed,
        },
        "site": note(stages["site"], "facts") | note(stages["design"], "facts"),
        "design": study.size(count),
        "learning": note(lifetime, "learning"),
        "turbine": study.outline.name,
        "lifetime_years": config.fatigue.lifetime_years,
        "details": {detail.name: _summarise(detail, stages) for detail in study.details},
        "farm": note(stages["farm"], "facts") if "farm" in stages else None,
        "config": resolved_config(study, stages["site"], estimator),
        "versions": versions(),
        "inputs": sources_of(study),
    }
    summary = Summary.model_validate(content)
    views = [
        DetailView(
            detail.name,
            _describe(detail),
            detail.is_section,
            own := lifetime.sel(detail=detail.name),
            table := _contributions(own),
            detail.curve(),
            sample_of(study, detail, own, table["damage"].to_numpy()),
            *surrogate_of(stages["surrogate"], detail.name),
        )
        for detail in study.details
    ]
    shutil.rmtree(study.folder / "tables", ignore_errors=True)
    for name, rows in tables_of(summary, views).items():
        write_table(study.folder / "tables" / f"{name}.csv", rows)
    site = pd.DataFrame({name: stages["site"][name].to_numpy() for name in CONDITION})
    page = render_report(summary, config, views, site, _site_figures(stages["site"]))
    write_bytes(report_file, page.encode())
    summary.write(summary_file)


def _site_figures(site: xr.Dataset) -> dict[str, str]:
    """Of the variables that the site gives. The others are assumptions, which the warnings list."""
    facts = note(site, "facts")
    given = facts["given"]
    record = None
    if "check" in facts:
        record = pd.DataFrame({key: site[RECORD + key].to_numpy() for key in given})
    table = pd.DataFrame({key: site[key].to_numpy() for key in given})
    return site_figures(table, record, facts.get("days_by_month"))


def _summarise(detail: Detail, stages: dict[str, xr.Dataset]) -> dict[str, Any]:
    nominal = stages["lifetime"].sel(detail=detail.name).isel(system_point=0)
    worst = nominal.isel(azimuth=worst_azimuth(nominal["damage"].to_numpy()))
    surrogates = stages["surrogate"]
    return {
        "damage": {
            "value": float(worst["damage"]),
            "low": float(worst["low"]),
            "high": finite(float(worst["high"])),
            "azimuth": float(worst["azimuth"]) if detail.is_section else None,
            "normal_stress": finite(float(nominal["normal_stress_damage"].max())),
            "idling": float(worst["idling_damage"]),
        },
        "integration": note(stages["lifetime"], "integration")[detail.name],
        "correction": note(stages["lifetime"], "correction").get(detail.name),
        "surrogate": {"q2": float(surrogates["q2"].sel(detail=detail.name))}
        if "q2" in surrogates
        else None,
        "reliability": note(stages["reliability"], "results")[detail.name],
        **note(stages["reliability"], "details")[detail.name],
    }


def _contributions(lifetime: xr.Dataset) -> pd.DataFrame:
    """The simulated conditions, with their shares of the `time` and of the worst `damage`."""
    nominal = lifetime.isel(system_point=0)
    worst = nominal.isel(azimuth=worst_azimuth(nominal["damage"].to_numpy()))
    time = worst["condition_weight"].to_numpy()
    damage = time * worst["condition_damage"].to_numpy()
    table = pd.DataFrame({name: worst[name].to_numpy() for name in CONDITION})
    return table.assign(time=time, damage=damage / (damage.sum() or 1.0))


def _describe(detail: Detail) -> str:
    settings, curve = detail.settings, detail.settings.curve.spelled_out()
    what = f"The channel {settings.channel}"
    if detail.is_section:
        stress = settings.stress.replace("_", " ").replace("mises", "Mises")
        what = (
            f"A tube of {settings.diameter:g} m with a {1000 * (settings.wall or 0):g} mm wall, "
            f"{stress} stress"
        )
    named = f"DNV-RP-C203 curve {curve.dnv} ({str(curve.environment).replace('_', ' ')})"
    thickness = detail.thickness_factor(curve)
    own = f"a curve with slopes {curve.slopes} and log a {curve.log_a}"
    return (
        f"{what}, on {own if curve.slopes else named}, with a stress concentration factor of "
        f"{settings.stress_concentration:g}"
        f"{f' and a thickness factor of {thickness:.3f}' if settings.wall else ''}."
    )
