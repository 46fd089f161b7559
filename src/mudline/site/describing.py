"""What was understood of a record, as plain data and in words."""

import calendar
import re
import textwrap
from typing import Any

import numpy as np
import yaml

from mudline.config.site import SiteSettings
from mudline.site.columns.names import DIRECTIONS, SYSTEM_DIRECTIONS, VARIABLES
from mudline.site.survey import Survey

_WIDTH = 100
_BAR = 40
_DIRECTIONS = (*DIRECTIONS, *SYSTEM_DIRECTIONS)


def summarise(survey: Survey, settings: SiteSettings, hub_height: float) -> dict[str, Any]:
    """`config` is the `site` block, with the likeliest answer to each open question."""
    block = settings.model_dump(mode="json", exclude_defaults=True)
    for question in survey.findings.questions:
        for key, value in question.settings.items():
            if isinstance(value, list):
                value = list(dict.fromkeys(block.get(key, []) + value))
            block[key] = block.get(key, {}) | value if isinstance(value, dict) else value
    questions = [question.text for question in survey.findings.questions]
    keys = [key for key in VARIABLES if key in survey.table and key not in _DIRECTIONS]
    return {
        "rows": survey.rows,
        "usable": len(survey.table),
        "columns": survey.columns,
        "unused": survey.unused,
        "warnings": questions + survey.findings.notes,
        "questions": questions,
        "dropped": survey.dropped,
        "files": survey.files,
        "days_by_month": survey.days,
        "hub_height": hub_height,
        "statistics": {
            key: {
                "mean": float(values.mean()),
                "std": float(np.std(values)),
                "min": float(values.min()),
                "median": float(values.median()),
                "p99": float(values.quantile(0.99)),
                "max": float(values.max()),
            }
            for key in keys
            if len(values := survey.table[key].dropna())
        },
        "config": {"site": block},
    }


def in_words(summary: dict[str, Any]) -> str:
    files = []
    for file in summary["files"]:
        lines = f" in {file['lines']:,} lines" if "lines" in file else ""
        span = " to ".join(file["span"] or ["no times"])
        files.append([file["name"], file["format"], f"{file['rows']:,} rows{lines}", span])
    columns = [_column_row(key, column) for key, column in summary["columns"].items()]
    dropped = [[f"{count:,}", reason] for reason, count in summary["dropped"].items()]
    statistics = [
        [f"{key} ({VARIABLES[key].unit})", *(f"{value:.3f}" for value in figures.values())]
        for key, figures in summary["statistics"].items()
    ]
    days = summary["days_by_month"] or []
    months = [
        [calendar.month_abbr[i], f"{count:,.1f}", "#" * round(_BAR * count / (max(days) or 1))]
        for i, count in enumerate(days, 1)
    ]
    notes = summary["warnings"][len(summary["questions"]) :]
    block = yaml.safe_dump(summary["config"], sort_keys=False, allow_unicode=True)
    usable = f"{summary['usable']:,} of {summary['rows']:,} rows are usable"
    block = block.replace("wind_height: null", "wind_height: FILL IN  # metres").rstrip()
    answers = ", with the likeliest answers. Check them" * bool(summary["questions"])
    column_titles = ["", "column", "unit", "height", "valid", "mean"]
    statistics_titles = ["", "mean", "std", "min", "median", "99%", "max"]
    at_hub = f"Usable rows, with the wind at {summary['hub_height']:g} m"
    indented = textwrap.TextWrapper(_WIDTH, initial_indent="  ", subsequent_indent="  ")
    sections = {
        "Files": _aligned(files),
        "Columns, as the files have them": _aligned(columns, column_titles),
        "Columns that are not used": indented.fill(", ".join(summary["unused"])),
        usable + ". Dropped" * bool(dropped): _aligned(dropped) or "  None is dropped.",
        "Days of usable data by month": _aligned(months),
        at_hub: _aligned(statistics, statistics_titles),
        "Notes": _listed(notes),
        "Open questions, for which a study stops": _listed(summary["questions"]),
        f"For the config{answers}": block,
    }
    return "\n\n".join(f"{title}:\n{text}" for title, text in sections.items() if text)


def _column_row(key: str, column: dict[str, Any]) -> list[str]:
    """A direction is shown without its plain mean, which says nothing."""
    has_mean = column["mean"] is not None and key not in _DIRECTIONS
    mean = f"{column['mean']:.4f} {column['unit']}".removesuffix(" 1") if has_mean else ""
    height = f"{column['height']:g} m" if column["height"] else ""
    return [key, column["source"], column["file_unit"], height, f"{column['valid']:,}", mean]


def _aligned(rows: list[list[str]], header: list[str] | None = None) -> str:
    rows = [header, *rows] if header and rows else rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _listed(texts: list[str]) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH, initial_indent="- ", subsequent_indent="  ")
    wrapper.break_long_words = wrapper.break_on_hyphens = False
    # A line for the config stays whole, so that it can be pasted.
    glued = (re.sub("`[^`]*`", lambda typed: typed[0].replace(" ", "\0"), text) for text in texts)
    return "\n".join(map(wrapper.fill, glued)).replace("\0", " ")
