"""`mudline init` and `mudline clean`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from mudline.bundle import bundle_folder
from mudline.cli.common import ConfigFiles, disk, open_scenarios
from mudline.errors import InputError, MudlineError

_TEMPLATE = {
    "config.yaml": "config/config.yaml",
    "data/synthetic_site.csv": "config/data/synthetic_site.csv",
    "slurm/config.yaml": "profiles/slurm/config.yaml",
}


def init(folder: Annotated[Path, typer.Argument(help="Made if it does not exist.")]) -> None:
    """Make a study folder with a commented config, an example record and the SLURM profile."""
    if taken := [folder / name for name in _TEMPLATE if (folder / name).exists()]:
        raise InputError(
            f"{taken[0]} exists already, and nothing was written. Choose another folder."
        )
    for name, source in _TEMPLATE.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(bundle_folder() / source, folder / name)
    print(
        f"Made a study in {folder}. Edit its config.yaml, or try it as it is with `mudline run` "
        "there."
    )


def clean(
    configfile: ConfigFiles = None,
    yes: Annotated[bool, typer.Option("--yes", help="Remove without asking.")] = False,
    follow_links: Annotated[
        bool,
        typer.Option("--follow-links", help="Clean a linked store too, which no other study uses."),
    ] = False,
) -> None:
    """Show the stored runs that the study does not use, and remove them if you agree."""
    from mudline.execution.cleaning import (
        jobs_are_writing,
        remove,
        size_of,
        unused_files,
        without_shared,
    )
    from mudline.execution.control import refuse_if_running

    studies = open_scenarios(configfile)
    study = studies[0]
    unused, notes = without_shared(
        unused_files(studies), study.paths.stores, follow_links=follow_links
    )
    for text in notes:
        print(text)
    if not unused:
        print(
            "Nothing was removed."
            if notes
            else f"The study uses all that is in {study.paths.stores}."
        )
        return
    print(f"Not used by the present settings, in {study.paths.stores}:")
    for reason, paths in unused.items():
        print(
            f"  {disk(sum(map(size_of, paths))):>10}  {reason}: {len(paths):,}, such as {paths[0]}"
        )
    if not (yes or (sys.stdin.isatty() and typer.confirm("Remove them for good?"))):
        print("Nothing was removed. `mudline clean --yes` removes them.")
        return
    for scenario in studies:
        refuse_if_running(scenario)
    if jobs_are_writing(study):
        raise MudlineError("Jobs of this study are still running. Clean once they have ended.")
    for path in (path for paths in unused.values() for path in paths):
        remove(path)
    print("Removed.")
