"""What the subcommands share: finding the config, and writing quantities for people."""

import glob
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from mudline.errors import InputError

if TYPE_CHECKING:
    from mudline.study.study import Study

AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
_CONFIG_HELP = "The study's config, if it is not config.yaml. Later ones override earlier ones."
ConfigFiles = Annotated[list[Path] | None, Option("--configfile", help=_CONFIG_HELP)]
NetcdfOutput = Annotated[Path, Option(help="The NetCDF file to write.")]


def config_files(given: list[Path] | None) -> list[Path]:
    usual = [path for path in (Path("config.yaml"), Path("config/config.yaml")) if path.is_file()]
    if not (found := given or usual[:1]):
        raise InputError(
            "There is no config.yaml in this folder. Go to a study's folder, name a config with "
            "--configfile, or make a study with `mudline init DIR`."
        )
    return found


def open_study(given: list[Path] | None) -> "Study":
    from mudline.config import load_config
    from mudline.study.study import Study

    return Study.of(load_config(*config_files(given)))


def open_scenarios(given: list[Path] | None, known: "Study | None" = None) -> list["Study"]:
    """The study without any scenario, and then that of each."""
    from mudline.study.scenarios import studies_of

    return studies_of(config_files(given), {}, known)


def expand(name: str) -> list[str]:
    """A quoted pattern can match more files than a command line holds."""
    return [name] if Path(name).exists() else sorted(glob.glob(name, recursive=True)) or [name]  # noqa: PTH207


def duration(seconds: float) -> str:
    for size, unit in ((86400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 2 else f"{seconds:.2g} s"


def disk(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.1f} MB"
