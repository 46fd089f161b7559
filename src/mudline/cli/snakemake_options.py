"""The options that `mudline run` hands to Snakemake, and the usual mistakes in them."""

import os
import re
import sys
from difflib import get_close_matches
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from mudline.bundle import bundle_folder
from mudline.errors import InputError

_RAW = {
    *("-n", "--dry-run", "--dryrun", "-np", "-nq", "-p", "--printshellcmds", "--verbose"),
    *("-q", "--quiet", "--dag", "--rulegraph", "--filegraph", "--lint", "--unlock"),
    *("-S", "--summary", "--detailed-summary", "-l", "--list", "--list-rules", "--report"),
    *("--touch", "--delete-all-output", "--delete-temp-output"),
}
_SETS_CORES = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor", "-e")
_NO_CORES = re.compile(r"(?:^|\s)(--cores|--local-cores|--jobs|-c|-j)[ =]?(0+|-\d+)(?:\s|$)")
_OURS = ("--configfile", "--directory", "--retry-failed")


def wants_raw_output(options: list[str]) -> bool:
    """Whether the user asks for Snakemake's own words, and not for progress."""
    return bool(_RAW.intersection(option.split("=")[0] for option in options))


def check(options: list[str]) -> None:
    """Refuse what Snakemake would wait on for ever, ignore, or take for a file to make."""
    if found := _NO_CORES.search(" ".join(options)):
        raise InputError(f"{found[1]} must be 1 or more, not {found[2]}.")
    for before, option in pairwise(["", *options]):
        if before.startswith("-") and "=" not in before and before not in _RAW:
            continue  # It is that option's value.
        if option.endswith((".yaml", ".yml")) and "=" not in option:
            raise InputError(f"A config needs its option: --configfile {option}")
        if Path(option, "config.yaml").is_file():
            raise InputError(f"A study's folder needs its option: --directory {option}")


def command(options: list[str]) -> list[str]:
    # The study has a lock of its own, which does not outlive a killed process as Snakemake's does.
    ours = ["--snakefile", str(bundle_folder() / "Snakefile"), "--rerun-incomplete", "--nolock"]
    # The rules' priorities are enough. The default solves an integer program for each job.
    ours += ["--scheduler", "greedy"]
    sets_cores = any(option.startswith(_SETS_CORES) for option in options)
    if not sets_cores and "SNAKEMAKE_PROFILE" not in os.environ:
        ours = ["--cores", "all", *ours]
    if not Path("slurm").is_dir():
        bundled = str(bundle_folder() / "profiles" / "slurm")
        options = [
            bundled if (before, option) == ("--profile", "slurm") else option
            for before, option in pairwise(["", *options])
        ]
    return [sys.executable, "-m", "snakemake", *ours, *options]


def overrides(options: list[str]) -> dict[str, Any]:
    """What Snakemake will make of `--config key=value ...`."""
    if "--config" not in options:
        return {}
    from snakemake.cli import parse_config

    settings = takewhile(lambda word: word[:1] != "-", options[options.index("--config") + 1 :])
    try:
        return dict(parse_config(list(settings)))
    except ValueError as error:
        raise InputError(f"--config: {error}") from None


def explain_stop(last_lines: str) -> str:
    """Why Snakemake stopped, where no job has said so."""
    if found := re.search(r"error: unrecognized arguments: ([^\s=]+)", last_lines):
        close = get_close_matches(found[1], [*_OURS, *_SETS_CORES, "--config", *sorted(_RAW)], 1)
        hint = f"Did you mean {close[0]}?" if close else "`snakemake --help` lists its options."
        return f"Neither mudline nor Snakemake has the option {found[1]}. {hint}"
    if found := re.search(r"(?m)^(?:\S+: error: |Error: (?=Error parsing))(.+)", last_lines):
        return f"Snakemake refuses its options: {found[1]}"
    if found := re.search(r"profile directory given \((.*?)\), but no", last_lines):
        return f"There is no profile {found[1]!r}. Give `slurm`, or the folder of a profile."
    if found := re.search(r"No rule to produce (.+?)(?: \(if you use|$)", last_lines, re.MULTILINE):
        return f"The study has no step or result {found[1]!r}. `mudline run` alone does them all."
    return f"Snakemake stopped. Its last lines:\n{last_lines}"
