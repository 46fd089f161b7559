"""`mudline site`: what a record's files are understood to say."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from mudline.cli.common import AsJson, ConfigFiles, expand, open_study
from mudline.errors import InputError

_HUB_HEIGHT = 90.0


def site(
    files: Annotated[
        list[str] | None, Argument(help="The record's files, or patterns. Unset: the study's.")
    ] = None,
    wind_height: Annotated[
        float | None, Option(help="Of the wind speed in metres, where no file gives it.")
    ] = None,
    hub_height: Annotated[
        float | None, Option(min=1, max=1000, help="In metres. Unset: the study's, or 90.")
    ] = None,
    latitude: Annotated[float | None, Option(help="Degrees north, for a grid.")] = None,
    longitude: Annotated[float | None, Option(help="Degrees east.")] = None,
    plot: Annotated[
        Path | None, Option(help="Draw the record to a .png, .svg or .pdf file.")
    ] = None,
    as_json: AsJson = False,
    configfile: ConfigFiles = None,
) -> None:
    """Show what is understood of a site's record, and the config block for it."""
    from mudline.config.site import SiteSettings
    from mudline.site.describing import in_words, summarise
    from mudline.site.survey import survey_records
    from mudline.text.documents import Document

    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot takes a name that ends in .png, .svg or .pdf, not {plot}.")
    if folder := next((name for name in files or [] if Path(name).is_dir()), None):
        raise InputError(f"{folder} is a folder. Name its files, such as {Path(folder, '*')}.")
    block: dict[str, Any] = {}
    has_downtime = False
    if configfile or not files:
        study = open_study(configfile)
        if study.main.is_listed and not files:
            raise InputError("The study is of a load set, and has no site. Name a record's files.")
        block = study.site.model_dump(exclude_defaults=True)
        has_downtime = study.config.has_downtime
        hub_height = hub_height or study.outline.hub_height
    options = {"wind_height": wind_height, "latitude": latitude, "longitude": longitude}
    block |= {key: value for key, value in options.items() if value is not None}
    if files:
        block["records"] = list(dict.fromkeys(path for name in files for path in expand(name)))
    settings = Document("The options", block, {}).validate(SiteSettings)
    if not settings.records:
        raise InputError("The study has no record. Name a record's files.")
    survey = survey_records(settings, hub_height or _HUB_HEIGHT, has_downtime=has_downtime)
    if "wind_speed" not in survey.columns:
        raise InputError(" ".join(question.text for question in survey.findings.questions))
    summary = summarise(survey, settings, hub_height or _HUB_HEIGHT)
    print(json.dumps(summary, indent=2) if as_json else in_words(summary))
    if plot:
        from mudline.report.site_figures import record_figure

        if survey.table.empty:
            raise InputError("No row is usable, so there is nothing to draw.")
        plot.parent.mkdir(parents=True, exist_ok=True)
        record_figure(survey.table, survey.days).savefig(plot, dpi=110)
