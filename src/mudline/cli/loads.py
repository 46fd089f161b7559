"""`mudline damage`: damage-equivalent loads or Miner damage of outputs that exist already."""

import csv
import json
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from mudline.cli.common import AsJson, expand
from mudline.cli.weighted import USUAL_CYCLES, lifetime_rows
from mudline.errors import InputError
from mudline.text.writing import as_text
from mudline.threads import available_cores

if TYPE_CHECKING:
    from mudline.fatigue import Curve
    from mudline.outputs.measuring import Outcome, Request

_FILES_HELP = "OpenFAST, HAWC2, BHawC, Bladed, SIMA, NetCDF or CSV files, or patterns."
_CHANNEL_HELP = (
    "A name, or a HAWC2 number. A unit that the file lacks may follow in square brackets. May be "
    "repeated."
)
_SLOPE_HELP = (
    "The S-N slopes of the damage-equivalent load (DEL), which is a range, as in 4 or 3,4,5. If "
    "this is given as often as --channel, each is for its own channel. Otherwise all are for all."
)
_CYCLES_HELP = (
    "The DEL's reference cycle count, such as 1e7. So many cycles do the damage of the file "
    "itself. Unset: one for each second, which gives the 1 Hz DEL."
)
_TABLE_HELP = (
    "A load set's table of files and weights, in place of the files. The results are then those of "
    "the whole life, with DELs for 1e7 cycles unless another count is given."
)
_COVERS_HELP = "With --table: the share of the life that its weights are meant to add up to."
_MODULUS_HELP = "In GPa, to put a strain on a curve for stress. Unset: 210 for D and T."
_CURVE_HELP = (
    "For Miner damage: D or T on a stress or a strain, with :air or :free_corrosion if not "
    "cathodically protected; or SLOPE:LOG_A for ranges in SI units, with a comma before a second "
    "branch."
)


def damage(
    channel: Annotated[list[str], Option(help=_CHANNEL_HELP)],
    files: Annotated[list[str] | None, Argument(help=_FILES_HELP)] = None,
    slope: Annotated[list[str] | None, Option(help=_SLOPE_HELP)] = None,
    curve: Annotated[str | None, Option(help=_CURVE_HELP)] = None,
    skip: Annotated[
        float, Option(min=0, help="Seconds to leave out, from each file's first time.")
    ] = 0.0,
    as_json: AsJson = False,
    as_csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
    cores: Annotated[int | None, Option(min=1, help="Unset: all.")] = None,
    youngs_modulus: Annotated[float | None, Option(help=_MODULUS_HELP)] = None,
    reference_cycles: Annotated[
        float | None, Option("--reference-cycles", "--cycles", "--neq", help=_CYCLES_HELP)
    ] = None,
    table: Annotated[Path | None, Option(help=_TABLE_HELP)] = None,
    lifetime: Annotated[float, Option(help="With --table: the life in years.")] = 25.0,
    covers: Annotated[float, Option(min=0, max=1, help=_COVERS_HELP)] = 1.0,
) -> None:
    """Give the damage-equivalent load (DEL) or the Miner damage of solver outputs, in SI units."""
    from mudline.outputs.measuring import Request, assess_files

    if not (slope or curve) or (as_json and as_csv):
        raise InputError("Give --slope, --curve or both, and at most one of --json and --csv.")
    if bool(files) == bool(table):
        raise InputError("Give the files, or with --table a table that lists them.")
    if reference_cycles is not None and not (slope and 1 <= reference_cycles <= 1e15):
        raise InputError("Give --reference-cycles from 1 to 1e15, such as 1e7, and with --slope.")
    if youngs_modulus is not None and not (curve and 0.01 <= youngs_modulus <= 1000):
        raise InputError("Give --youngs-modulus in GPa, such as 210 for steel, and with --curve.")
    slopes = _slopes(slope or [], len(channel))
    for_stress = bool(curve and curve[0] in "DT")
    modulus = youngs_modulus and youngs_modulus * 1e9
    sn_curve = _curve(curve) if curve else None
    request = Request(channel, slopes, sn_curve, for_stress, skip, modulus, reference_cycles)
    failed: list[str] = []
    if table:
        totals = _of_a_life(table, lifetime, covers, request, cores or available_cores(), failed)
        if failed:
            raise InputError(f"{len(failed):,} of the table's files cannot be used. Mend those.")
        if as_json:
            print(json.dumps(totals, indent=2))
        elif as_csv:
            _print_csv(totals)
        else:
            _print_table(totals, len("lifetime_years"))
        return
    paths = [path for name in files or () for path in expand(name)]
    outcomes = _told(assess_files(paths, request, cores or available_cores()), failed)
    rows = (row for outcome in outcomes for row in outcome.rows)
    if as_json:
        _print_json(outcomes)
    elif as_csv:
        _print_csv(rows)
    else:
        _print_table(rows, max(map(len, paths)))
    if failed:
        raise Exit(1)


def _of_a_life(
    table: Path, years: float, covers: float, request: "Request", cores: int, failed: list[str]
) -> list[dict[str, Any]]:
    from mudline.loadcases.load_set import read_load_set
    from mudline.outputs.measuring import assess_files

    try:
        load_set = read_load_set(table, years, covers=covers)
    except InputError as error:
        raise InputError(_as_options(str(error))) from None
    for warning in load_set.warnings:
        print(f"Note: {_as_options(warning)}", file=sys.stderr)
    runs = [run for run in load_set.rows if run.seconds or run.events]
    spans = {str(run.file): (run.start, run.end) for run in runs}
    request = replace(request, cycles=request.cycles or USUAL_CYCLES, spans=spans)
    return lifetime_rows(runs, _told(assess_files(list(spans), request, cores), failed), years)


def _as_options(text: str) -> str:
    """The table's reader names a study's keys."""
    text = re.sub(r"simulator\.covers:?", "--covers", text)
    return re.sub(r"fatigue\.lifetime_years:?", "--lifetime", text)


def _slopes(texts: list[str], channels: int) -> list[list[float]]:
    """Those of each channel."""
    groups = []
    for text in texts:
        try:
            slopes = [float(word) for word in text.replace(",", " ").split()]
        except ValueError:
            slopes = []
        if not slopes or not all(0 < slope <= 50 for slope in slopes):
            raise InputError(
                f"--slope takes numbers above 0 and at most 50, as in 4 or 3,4,5; got '{text}'."
            )
        groups.append(slopes)
    if len(groups) != channels:
        groups = [[slope for group in groups for slope in group]] * channels
    return [list(dict.fromkeys(group)) for group in groups]


def _curve(text: str) -> "Curve":
    from mudline.fatigue import Curve, dnv_curve

    if named := re.fullmatch(r"([DT])(?::(\w+))?", text):
        return dnv_curve(named[1], named[2] or "cathodic_protection").scaled(1e-6)  # From Pa.
    try:
        branches = (map(float, branch.split(":")) for branch in text.split(","))
        slopes, log_a = zip(*branches, strict=True)
        return Curve(slopes, log_a)
    except ValueError:
        raise InputError(f"--curve '{text}' is not understood. {_CURVE_HELP}") from None


def _told(outcomes: Iterable["Outcome"], failed: list[str]) -> Iterator["Outcome"]:
    """Print each note once, and each error. One bad file does not stop the others."""
    noted: set[str] = set()
    for outcome in outcomes:
        for note in outcome.notes:
            if note not in noted:
                print(f"Note: {note}", file=sys.stderr)
            noted.add(note)
        if outcome.error:
            failed.append(outcome.error)
            print(f"Error: {outcome.error}", file=sys.stderr)
        yield outcome


def _print_json(outcomes: Iterable["Outcome"]) -> None:
    opening = "["
    for outcome in outcomes:
        for row in outcome.rows:
            entry = row | {"notes": outcome.notes, "lines": outcome.lines}
            print(opening, json.dumps(entry), sep="\n  ", end="")
            opening = ","
    print("\n]" if opening == "," else "[]")


def _print_csv(rows: Iterable[dict[str, Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for i, row in enumerate(rows):
        if i == 0:
            writer.writerow(row)
        writer.writerow(map(as_text, row.values()))


def _print_table(rows: Iterable[dict[str, Any]], file_width: int) -> None:
    widths: list[int] = []
    for row in rows:
        cells = [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row.values()]
        lines = [cells] if widths else [list(row), cells]
        sizes = (max(len(name), len(cell), 11) for name, cell in zip(row, cells, strict=True))
        widths = widths or [file_width, *list(sizes)[1:]]
        for line in lines:
            padded = (cell.ljust(width) for cell, width in zip(line, widths, strict=True))
            print("  ".join(padded).rstrip())
