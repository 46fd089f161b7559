"""The `mudline` command. Each subcommand imports what it needs, so that all start quickly."""

import sys
from typing import Annotated

import typer

from mudline import __version__
from mudline.cli import folder, inspect, loads, running, single, site, transfer, twin
from mudline.cli.spelling import respell
from mudline.errors import MudlineError

app = typer.Typer(
    help="Lifetime fatigue damage and failure probability of a wind turbine at a site.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(folder.init)
app.command()(site.site)
app.command()(inspect.plan)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(
    running.run
)
app.command()(inspect.status)
app.command()(folder.clean)
app.command()(inspect.cases)
app.command()(twin.twin)
app.command()(single.simulate)
app.command()(loads.damage)
app.command()(transfer.train)
app.command()(transfer.apply)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mudline {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Typer calls this before any subcommand."""


def main() -> None:
    try:
        app(respell(sys.argv[1:]))
    except MudlineError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {f'{error.filename}: {error.strerror}.' if error.filename else error}")
