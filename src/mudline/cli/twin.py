"""`mudline twin`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mudline.errors import InputError


def twin(
    deck: Annotated[Path, Argument(help="The OpenFAST .fst file, or a windIO 2 turbine.")],
    output: Annotated[
        Path | None, Option(help="The turbine file to write. Unset: the deck's name, here.")
    ] = None,
    rosco: Annotated[Path | None, Option(help="A ROSCO DISCON.IN in place of the deck's.")] = None,
    rated_power: Annotated[
        float | None, Option(help="Tune the controller, for this electrical power in watts.")
    ] = None,
    rated_rpm: Annotated[
        float | None, Option(help="Tune the controller, for this speed of the rotor.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write a deck's twin as a turbine file, and show its frequencies and its power curve."""
    import numpy as np

    from mudline.config.controller import ControllerSettings
    from mudline.simulators.builtin.control.steady import steady_state
    from mudline.simulators.builtin.dynamics import Dynamics
    from mudline.simulators.twin import make_twin
    from mudline.text.documents import Document
    from mudline.turbine import save_turbine
    from mudline.turbine.files import is_deck

    output = output or Path(f"{deck.stem}.yaml")
    if output.resolve() == deck.resolve():
        raise InputError(f"The twin would replace {deck}. Name another --output.")
    if output.exists() and not force:
        raise InputError(f"{output} exists. Name another --output, or add --force to replace it.")
    given = {"file": rosco and str(rosco), "rated_power": rated_power, "rated_rpm": rated_rpm}
    given = {key: value for key, value in given.items() if value is not None}
    controller = Document("The options", given).validate(ControllerSettings) if given else None
    made = make_twin(deck, controller)
    dynamics, operation = Dynamics(made.turbine), made.turbine.operation
    speeds = np.arange(operation.cut_in, operation.cut_out + 0.5)
    curves = steady_state(dynamics, speeds)
    save_turbine(made.turbine, output)

    print(f"Wrote {output}. Name it as `turbine` in a config.\n\n{made.control}")
    guess = ", which no deck gives" * is_deck(deck)
    print(f"It runs from {operation.cut_in:g} to {operation.cut_out:g} m/s{guess}.")
    print("\nNatural frequencies, feathered and at rest (Hz), lowest first:")
    print(" ", *(f"{value:.3f}" for value in dynamics.frequencies()))
    print("\nWind (m/s)  Power (MW)  Rotor (rpm)  Pitch (deg)  Thrust coefficient")
    megawatts, rpm = curves["power"] / 1e6, curves["rotor_speed"] * 30 / np.pi
    columns = speeds, megawatts, rpm, curves["pitch"], curves["thrust_coefficient"]
    for row in zip(*columns, strict=True):
        print("{:10g}  {:10.2f}  {:11.2f}  {:11.1f}  {:18.3f}".format(*row))
    print("\nThe twin ignores:", *(f"- {item}" for item in made.left_out), sep="\n")
