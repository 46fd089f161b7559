"""`mudline plan`, `status` and `cases`, which change nothing in a study."""

import csv
import io
import json
import sys
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from mudline.cli.common import AsJson, ConfigFiles, disk, duration, open_scenarios, open_study
from mudline.errors import InputError

if TYPE_CHECKING:
    from mudline.execution.progress import Progress
    from mudline.study.study import Study

_LISTED = 20


def plan(configfile: ConfigFiles = None, as_json: AsJson = False) -> None:
    """Say how many runs are new, and the jobs, CPU hours and disk that they need."""
    from mudline.execution.control import has_too_many_failures
    from mudline.execution.needs import needs_of
    from mudline.execution.progress import StoreScan
    from mudline.execution.requests import is_guessed

    study = open_study(configfile)
    progress = StoreScan(study, retry=has_too_many_failures(study)).look()
    needs, config, others = needs_of(study, progress), study.config, _scenarios(study, configfile)
    if as_json:
        counts = {"planned": progress.planned, "stored": progress.done}
        print(json.dumps(counts | asdict(needs) | {"scenarios": others}, indent=2))
        return
    stated, measured = config.simulator.seconds_per_run, progress.seconds_per_run
    basis = "as configured" if stated else "as measured" if measured else "as assumed"
    print(f"{study.title}: {study.main.size()}")
    stored = f"{progress.done:,} stored, {progress.planned:,} in all"
    print(f"Runs       {needs.new_runs:,} new, {stored}")
    if study.plant:
        runs = sum(progress.run_sets[each.name].planned for each in study.chosen_by("wakes"))
        print(f"Farm       {runs:,} of these are for its {len(study.plant.names)} turbines")
    for run_set in study.chosen_by("events"):
        print(f"Events     {run_set.runs:,} of these are start-ups and stops")
    for run_set in study.chosen_by("pairs"):
        paired = progress.run_sets[run_set.name]
        each = run_set.setup.settings.seconds_per_run or paired.seconds_per_run
        print(
            f"Reference  {paired.planned:,} of these are the solver's, {paired.pending:,} of them "
            f"new, at {duration(each or run_set.simulator.cost.seconds)} a run"
        )
    if study.main.cycles:
        caveat = "All figures are bounds, as the study may stop sooner"
        print(f"Cycles     {needs.cycles} at most. {caveat}")
    longest = f"{duration(60 * needs.job_minutes)} on {config.batches.cores} cores"
    print(f"Jobs       {needs.jobs:,}, of which {needs.batches:,} simulate for up to {longest}")
    usual = duration(stated or measured or study.main.simulator.cost.seconds)
    decimals = 0 if needs.cpu_hours >= 100 else 2
    print(f"CPU hours  {needs.cpu_hours:,.{decimals}f}, at {usual} a run {basis}")
    kept = "range spectra; the time series exceed store.series_budget_gb"
    kept = "range spectra" if study.main.is_listed else kept
    kept = "time series and range spectra" if study.keeps_series(study.main) else kept
    print(f"Disk       {disk(needs.kept_bytes)} more to keep ({kept})")
    print(f"           and {disk(needs.scratch_bytes)} for each block of runs in progress")
    _show_scenarios(others)
    if any(map(is_guessed, study.run_sets.values())):
        print("Set simulator.seconds_per_run: the jobs' sizes and time limits follow from it.")


def status(configfile: ConfigFiles = None, as_json: AsJson = False) -> None:
    """Show progress, failures and time left, from the files on disk."""
    from mudline.execution.control import job_errors
    from mudline.execution.needs import needs_of
    from mudline.execution.progress import StoreScan

    study = open_study(configfile)
    progress = StoreScan(study).look()
    counts = _counts(progress)
    others = _scenarios(study, configfile)
    complete = _is_complete(study, progress)
    if as_json:
        complete = complete and all(other["complete"] for other in others.values())
        state = {"running": bool(progress.running), "complete": complete, "scenarios": others}
        outlook = {"seconds_left": progress.seconds_left, "failures": progress.failures}
        print(json.dumps(counts | state | outlook, indent=2))
        return
    print(f"{study.title}: " + ", ".join(f"{count:,} {name}" for name, count in counts.items()))
    if progress.is_bound:
        print("The planned and the pending runs are bounds, as the study may stop sooner.")
    _show_scenarios(others)
    for failure in progress.failures[:_LISTED]:
        print(f"- {failure['case']}: {failure['cause']} See {failure['folder']}")
    if len(progress.failures) > _LISTED:
        print(f"- and {len(progress.failures) - _LISTED:,} more, which --json lists.")
    if progress.running:
        left = progress.seconds_left
        estimate = f", with about {duration(left)} left" if left else ""
        print(f"Running as {progress.running}{estimate}.")
    elif complete:
        print(f"Complete. The report is {study.paths.folder / 'report.html'}")
    else:
        for message in [] if progress.failures else job_errors(study)[0][:1]:
            print(f"The last start ended with: {message}")
        left_to_do = f"about {needs_of(study, progress).cpu_hours:,.2f} CPU hours left"
        print(f"Not running, with {left_to_do}. `mudline run`, with your usual options, goes on.")
    _show_sizing(study)


def _show_sizing(study: "Study") -> None:
    """Nothing, unless one of the present settings has begun."""
    from mudline.execution.sizing import SizingFiles
    from mudline.results.sizing import Progress

    if (files := SizingFiles(study)).is_done:
        print(f"The sizing is complete. Its report is {files.page}")
    elif files.start.exists():
        print("The sizing is not complete. Unless it is running, `mudline size` goes on.")
        for steps in filter(None, map(files.steps, study.config.sizing.criteria)):
            print(f"- {Progress.read(steps[-1]).news}")


def _counts(progress: "Progress") -> dict[str, int]:
    settled = {"done": progress.done, "failed": len(progress.failures)}
    return {"planned": progress.planned, **settled, "pending": progress.pending}


def _is_complete(study: "Study", progress: "Progress") -> bool:
    from mudline.execution.markers import can_be_read

    return can_be_read(study, "report") and not progress.pending


def _scenarios(study: "Study", configfile: list[Path] | None) -> dict[str, dict[str, int]]:
    from mudline.execution.progress import StoreScan
    from mudline.study.scenarios import naming_scenario

    counts = {}
    for other in open_scenarios(configfile, study)[1:] if study.config.scenarios else ():
        with naming_scenario(other.config):
            progress = StoreScan(other).look()
        complete = _is_complete(other, progress)
        counts[str(other.config.scenario)] = _counts(progress) | {"complete": complete}
    return counts


def _show_scenarios(counts: dict[str, dict[str, int]]) -> None:
    """Scenarios that need the same run each count it."""
    for name, runs in counts.items():
        missing = f"{runs['pending']:,} of its {runs['planned']:,} runs are not stored"
        print(f"Scenario   {name}: {'complete' if runs['complete'] else missing}")


def cases(
    configfile: ConfigFiles = None,
    output: Annotated[Path | None, Option(help="The file to write, if not the screen.")] = None,
) -> None:
    """Write the study's runs as a CSV table, to make them elsewhere."""
    from mudline.execution.runs.campaigns import campaign_of
    from mudline.store.files import write_bytes

    study, table = open_study(configfile), io.StringIO()
    if study.main.is_listed:
        raise InputError("A load set's runs exist already. Its own table lists them.")
    unpaired = (run_set for run_set in study.run_sets.values() if not run_set.is_paired)
    campaigns = list(filter(None, (campaign_of(study, run_set) for run_set in unpaired)))
    # A load case may add a column, and each has runs in the first condition or is listed.
    firsts = campaigns[0].realisations(range(study.main.runs_per_condition))
    listed = (campaign.realisations() for campaign in campaigns if campaign.is_listed)
    columns = dict.fromkeys(
        key for each in chain(firsts, *listed) for key in each.nominal.as_json()
    )
    stream = table if output else sys.stdout
    writer = csv.DictWriter(stream, [*columns, "hub_height"], lineterminator="\n")
    writer.writeheader()
    seen, height = set[str](), {"hub_height": study.outline.hub_height}
    for realisation in chain(*(campaign.realisations() for campaign in campaigns)):
        for point in realisation.numbers:
            if (name := realisation.run_name(point)) not in seen:
                writer.writerow(realisation.case(point).as_json() | height)
                seen.add(name)
    if output:
        write_bytes(output, table.getvalue().encode())
        print(f"Wrote {len(seen):,} cases to {output}.")
    if not campaigns[0].is_whole:
        print("Later cycles may add more, once these have run.", file=sys.stderr)
