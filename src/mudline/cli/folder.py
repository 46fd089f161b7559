"""`mudline init` and `mudline clean`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, confirm

from mudline.bundle import bundle_folder
from mudline.cli.common import ConfigFiles, disk, open_scenarios
from mudline.errors import InputError, MudlineError

_TEMPLATE = {
    "config.yaml": "config/config.yaml",
    "data/synthetic_site.csv": "config/data/synthetic_site.csv",
    "slurm/config.yaml": "profiles/slurm/config.yaml",
}


def init(folder: Annotated[Path, Argument(help="Made if it does not exist.")]) -> None:
    """Make a study folder with a commented config, an example record and the SLURM profile."""
    if taken := [folder / name for name in _TEMPLATE if (folder / name).exists()]:
        remedy = "Choose another folder."
        raise InputError(f"{taken[0]} exists already, and nothing was written. {remedy}")
    for name, source in _TEMPLATE.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(bundle_folder() / source, folder / name)
    next_step = "Edit its config.yaml, or try it as it is with `mudline run` there."
    print(f"Made a study in {folder}. {next_step}")


def clean(
    configfile: ConfigFiles = None,
    yes: Annotated[bool, Option("--yes", help="Remove without asking.")] = False,
    follow_links: Annotated[
        bool, Option("--follow-links", help="Clean a linked store too, which no other study uses.")
    ] = False,
) -> None:
    """Show the stored runs that the study does not use, and remove them if you agree."""
    from mudline.execution import cleaning, control

    studies = open_scenarios(configfile)
    stores, candidates = studies[0].paths.stores, cleaning.unused_files(studies)
    unused, notes = cleaning.without_shared(candidates, stores, follow_links=follow_links)
    for text in notes:
        print(text)
    if not unused:
        print("Nothing was removed." if notes else f"The study uses all that is in {stores}.")
        return
    print(f"Not used by the present settings, in {stores}:")
    for reason, paths in unused.items():
        size = disk(sum(map(cleaning.size_of, paths)))
        print(f"  {size:>10}  {reason}: {len(paths):,}, such as {paths[0]}")
    if not (yes or (sys.stdin.isatty() and confirm("Remove them for good?"))):
        print("Nothing was removed. `mudline clean --yes` removes them.")
        return
    for scenario in studies:
        control.refuse_if_running(scenario)
    if cleaning.jobs_are_writing(studies[0]):
        raise MudlineError("Jobs of this study are still running. Clean once they have ended.")
    for path in (path for paths in unused.values() for path in paths):
        cleaning.remove(path)
    print("Removed.")
