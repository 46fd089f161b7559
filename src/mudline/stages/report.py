"""The rule `report`: the summary for programs, tables for spreadsheets, and a page for people."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from mudline.execution.runs.sample import sample_of
from mudline.report import DetailView, render_report
from mudline.report.load_tables import frames_of, workbook_of
from mudline.report.tables import tables_of
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.lifetime import LifetimeDamage
from mudline.results.loads import LoadTables
from mudline.results.reliability import Assessments, FarmDamage, SystemSurrogates
from mudline.results.service import ServiceHistory
from mudline.store.files import write_bytes, write_frame, write_table
from mudline.study.analysis.summary import Results, summarise
from mudline.study.analysis.surrogate import system_names
from mudline.study.study import Study


def write_report(study: Study, inputs: Mapping[str, Path], summary_file: Path, page: Path) -> None:
    """`inputs` are the files of the earlier stages, by their names."""
    results = Results(
        SiteConditions.read(inputs["site"]),
        SimulationPlan.read(inputs["design"]),
        LifetimeDamage.read(inputs["lifetime"]),
        SystemSurrogates.read(inputs["surrogate"]),
        Assessments.read(inputs["reliability"]),
        FarmDamage.read(inputs["farm"]) if "farm" in inputs else None,
        loads := LoadTables.read(inputs["loads"]),
        history := ServiceHistory.read(inputs["history"]) if "history" in inputs else None,
    )
    summary, views = summarise(study, results), []
    for detail in study.assessed(results.lifetime.names):
        damage, surrogate = results.lifetime.of(detail.name), results.surrogates.of(detail.name)
        sample, variables = sample_of(study, detail, damage), system_names(study) * bool(surrogate)
        views.append(DetailView(detail, damage, sample, surrogate, variables))
    tables = summary_file.with_name("tables")
    shutil.rmtree(tables, ignore_errors=True)
    for name, rows in tables_of(summary, views, history).items():
        write_table(tables / f"{name}.csv", rows)
    frames = frames_of(loads, summary)
    for name, frame in frames.items():
        write_frame(tables / f"{name}.csv", frame)
    write_bytes(tables / "loads.xlsx", workbook_of(loads, frames))
    shown = results.site, study.described, loads, history
    text = render_report(summary, study.config, views, *shown)
    write_bytes(page, text.encode())
    summary.write(summary_file)
