"""`mudline structure`."""

import json
import math
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from mudline.cli.common import AsJson, ConfigFiles, config_files
from mudline.errors import InputError

if TYPE_CHECKING:
    from mudline.results.structure import StructureSummary
    from mudline.study.basis.basis import Basis

_LOAD_HELP = "Show the deflection and rotation at the mudline under this load there, in N and N m."
_OUTPUT_HELP = "Write the turbine on this structure as a turbine file, for `mudline simulate`."
_PLOT_HELP = "The .png, .svg or .pdf file to draw to. Unset: structure.png among the results."
_HIGHEST_SHOWN = 4.0  # Hz


def structure(
    configfile: ConfigFiles = None,
    as_json: AsJson = False,
    load: Annotated[
        tuple[float, float] | None, Option(metavar="SHEAR MOMENT", help=_LOAD_HELP)
    ] = None,
    output: Annotated[Path | None, Option(help=_OUTPUT_HELP)] = None,
    plot: Annotated[Path | None, Option(help=_PLOT_HELP)] = None,
) -> None:
    """Show the study's structure with no run: its frequencies, damping and mass, and a drawing."""
    from mudline.config.loading import load_without_site
    from mudline.simulators.builtin.support.kinds import support_of
    from mudline.study.analysis.structure import describe_structure
    from mudline.study.basis.basis import read_basis
    from mudline.study.basis.config_errors import ConfigErrors
    from mudline.study.paths import results_of
    from mudline.turbine import save_turbine

    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot takes a name that ends in .png, .svg or .pdf, not {plot}.")
    if load and not all(map(math.isfinite, load)):
        raise InputError("--load takes two finite numbers: the shear in N and the moment in N m.")
    files = config_files(configfile)
    config = load_without_site(*files)
    basis = read_basis(config, [], found := ConfigErrors(config))
    with found.noting():
        of_welds = [*basis.all_welds[1], *basis.lines.warnings]
    found.stop_if_any()
    config, turbine = basis.config, basis.modelled_turbine
    if load and turbine.floater:
        raise InputError(f"{turbine.name} floats, so there is no mudline for --load.")
    inputs = [*files, *(config.structure.files if config.structure else ()), config.turbine or ""]
    if output and output.resolve() in (Path(name).resolve() for name in inputs):
        raise InputError(f"--output would replace the input {output}. Choose another name.")
    summary, warnings = describe_structure(basis, turbine)
    warnings += [*basis.outline.warnings, *of_welds]
    moved = support_of(turbine).yielding(*load).tolist() if load else []
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        save_turbine(turbine.model_copy(update={"operation": basis.outline.operation}), output)
    if plot := plot or (None if as_json else results_of(config) / "structure.png"):
        from mudline.report.structure import overview

        plot.parent.mkdir(parents=True, exist_ok=True)
        overview(turbine, summary, config).savefig(plot, dpi=110)
    if as_json:
        response = dict(zip(("deflection", "rotation"), moved, strict=False))
        print(json.dumps(summary.as_json() | response | {"warnings": warnings}, indent=2))
        return
    _show(basis, summary, moved)
    print(f"\nThe drawing and the Campbell diagram are in {plot}.")
    print(f"Wrote the turbine to {output}.\n" * bool(output), end="")
    for warning in warnings:
        print(f"Warning: {warning}")


def _show(basis: "Basis", summary: "StructureSummary", moved: list[float]) -> None:
    low, high = summary.rotor_frequencies
    lines = summary.basis | {
        "Mass": summary.mass_in_words,
        "Rotor": f"1P is {low:.3f} to {high:.3f} Hz, and 3P {3 * low:.3f} to {3 * high:.3f} Hz.",
    }
    if welds := basis.all_welds[0]:
        lines["Welds"] = f"{len(welds)}, from {welds[0].height:g} to {welds[-1].height:g} m."
    if moved:
        deflection, rotation = (1e3 * value for value in moved)
        lines["Under load"] = f"The foot moves {deflection:.4g} mm, and turns {rotation:.4g} mrad."
    for name, text in lines.items():
        print(textwrap.fill(text, 100, initial_indent=f"{name:<14}", subsequent_indent=" " * 14))
    print("\nNatural modes of the feathered turbine at rest, without the air's damping:")
    print(f"  {'Mode':<16}{'Frequency (Hz)':>14}{'Period (s)':>14}{'Damping (%)':>14}")
    for mode in (mode for mode in summary.modes if mode.frequency < _HIGHEST_SHOWN):
        period, damping = 1 / mode.frequency, 100 * mode.damping
        print(f"  {mode.name:<16}{mode.frequency:14.4f}{period:14.2f}{damping:z14.2f}")
