"""The `mudline` command. Each subcommand imports what it needs, so that all start quickly."""

import sys
from typing import Annotated

from typer import Exit, Option, Typer

from mudline import __version__
from mudline.cli import (
    folder,
    inspect,
    loads,
    running,
    single,
    site,
    sizing,
    structure,
    transfer,
    twin,
)
from mudline.cli.spelling import respell
from mudline.errors import MudlineError

app = Typer(
    help="Lifetime fatigue damage and failure probability of a wind turbine at a site.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
# In the order of --help.
_BEFORE = folder.init, site.site, structure.structure, inspect.plan
_ROUTINE = *_BEFORE, running.run, sizing.size, inspect.status, folder.clean
_FURTHER = inspect.cases, twin.twin, single.simulate, loads.damage, transfer.train, transfer.apply
_PASS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}  # To Snakemake.
for command in (*_ROUTINE, *_FURTHER):
    app.command(context_settings=_PASS_ON if command in (running.run, sizing.size) else None)(
        command
    )


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mudline {__version__}")
        raise Exit


_VERSION = Option("--version", callback=_show_version, help="Show the version.")


@app.callback()
def _options(version: Annotated[bool, _VERSION] = False) -> None:
    """Typer calls this before any subcommand."""


def main() -> None:
    try:
        app(respell(sys.argv[1:]))
    except MudlineError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {f'{error.filename}: {error.strerror}.' if error.filename else error}")
