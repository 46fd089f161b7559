"""`mudline train` and `mudline apply`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from mudline.cli.common import AsJson, ConfigFiles, NetcdfOutput, open_study
from mudline.errors import InputError

if TYPE_CHECKING:
    from mudline.results.lifetime import LifetimeDamage
    from mudline.study.study import Study


def train(
    output: NetcdfOutput,
    kind: Annotated[str, Option(help="kriging or chaos.")] = "kriging",
    configfile: ConfigFiles = None,
) -> None:
    """Save load surrogates of a finished study, to apply them to other sites."""
    from mudline.study import transfer

    study = open_study(configfile)
    inputs = [*map(Path, study.config.site.files), *study.paths.folder.glob("*.nc")]
    if output.suffix != ".nc" or output.resolve() in [path.resolve() for path in inputs]:
        raise InputError(f"--output takes a new name that ends in .nc, not {output}.")
    if not (lifetime := _lifetime(study)):
        raise InputError(f"The study {study.config.name} is not finished. `mudline run` it first.")
    for name, error in transfer.train(study, lifetime, kind, output).items():
        print(
            f"{name}: a condition's load, as the others predict it, has a bias of {error.bias:.3f} "
            f"and a scatter of {error.scatter:.1%}, seed noise included."
        )
    print(f"Wrote {output}.")


def apply(
    surrogate: Annotated[Path, Argument(help="A file of `mudline train`.")],
    configfile: ConfigFiles = None,
    as_json: AsJson = False,
) -> None:
    """Give the lifetime damage at a study's site from saved load surrogates, without a run."""
    from mudline.study import transfer

    study = open_study(configfile)
    result = transfer.apply(study, surrogate, _lifetime(study))
    if as_json:
        print(json.dumps(result, indent=2))
        return
    for warning in result["warnings"]:
        print(f"Warning: {warning}")
    for name, detail in result["details"].items():
        where = "" if detail["azimuth"] is None else f" at the azimuth {detail['azimuth']:.0f} deg"
        print(f"\n{name}: lifetime damage {detail['damage']:.3g}{where}, by the surrogate")
        if direct := detail["direct"]:
            print(
                f"  {direct['damage']:.3g} by the study's own runs: a bias in load of "
                f"{direct['bias']:.3f}, which is {direct['accuracy']} accuracy"
            )
        else:
            print("  Its error is unknown until the study itself is run.")


def _lifetime(study: "Study") -> "LifetimeDamage | None":
    from mudline.execution.markers import can_be_read
    from mudline.results.lifetime import LifetimeDamage

    is_there = can_be_read(study, "lifetime")
    return LifetimeDamage.read(study.paths.result("lifetime")) if is_there else None
