"""The twin of an OpenFAST deck: the same turbine for the built-in simulator."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mudline.config.controller import ControllerSettings
from mudline.errors import InputError
from mudline.simulators.openfast.deck import USUAL_OPERATION, Deck
from mudline.simulators.openfast.importer import describe_deck
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.rosco import is_rosco, read_rosco
from mudline.simulators.openfast.scope import refuse_others
from mudline.text.documents import Document
from mudline.turbine import Turbine
from mudline.turbine.files import is_windio

__all__ = ["ControllerSettings", "Twin", "make_twin"]

_TIP_SPEEDS, _USUAL_TIP_SPEED = (60.0, 120.0), 80.0  # m/s
_UNUSED = 9999.9  # What decks hold where a number plays no part.


@dataclass(frozen=True)
class Twin:
    """A deck's reduced-order model: the `turbine` for the built-in simulator.

    `control` is a sentence on where the controller is from, which `is_tuned` if no file gave it.
    `left_out` names what the deck has and the model lacks.
    """

    turbine: Turbine
    control: str
    is_tuned: bool
    left_out: tuple[str, ...]


def make_twin(deck: str | Path, controller: ControllerSettings | None = None) -> Twin:
    """Return the twin, or reduced-order model, of the OpenFAST `.fst` file `deck`.

    The controller is ROSCO's if `controller` names its file, or if `controller` is None and the
    deck names one. Otherwise it is tuned from the rotor. A deck without a twin raises `InputError`.
    A turbine file of windIO 2 may stand in for the deck.
    """
    if is_windio(deck):
        from mudline.simulators.windio import windio_twin

        return windio_twin(Path(deck), controller)
    files = Deck(Path(deck))
    refuse_others(files)
    content, left_out = describe_deck(files)
    content |= {"name": files.main.path.stem, "operation": USUAL_OPERATION}
    settings, servo = _rosco_file(files, controller), files.modules["ServoDyn"]
    if settings and (controller is None or controller.file):
        steps = (servo, "DLL_DT"), (servo, "DT"), (files.main, "DT")
        step = next(file.number(key) for file, key in steps if file.is_number(key))
        content["controller"], ignored = read_rosco(settings, step)
        control = f"The controller is ROSCO, as in {settings.path.name}."
        turbine = Document(str(deck), content).validate(Turbine)
        return Twin(turbine, control, False, (*left_out, *ignored))

    wanted, guesses = _rating(files, settings, controller or ControllerSettings())
    turbine, control = with_tuned_controller(str(deck), content, wanted)
    control = f"The controller is not the deck's own. {control}"
    if guesses:
        control += f" That is a guess: set {' and '.join(f'controller.{key}' for key in guesses)}."
    return Twin(turbine, control, True, tuple(left_out))


def with_tuned_controller(
    source: str, content: dict[str, Any], wanted: ControllerSettings, **given: Any
) -> tuple[Turbine, str]:
    """The turbine whose `content` lacks only a controller, and a sentence on how that is tuned.
    The `given` keys of the controller are taken as they are."""
    from mudline.simulators.builtin.control.tuning import rough_controller, tune

    speed = float(wanted.rated_rpm or 0) * math.pi / 30 * content["drivetrain"]["gear_ratio"]
    rough = content | {"controller": rough_controller(round(speed, 6), wanted.min_pitch)}
    tuned = tune(Document(source, rough).validate(Turbine), wanted)
    turbine = Document(source, content | {"controller": tuned.model_dump() | given}).validate(
        Turbine
    )
    power = tuned.rated_power * turbine.drivetrain.generator_efficiency
    rating = f"{power / 1e6:.3g} MW at {wanted.rated_rpm:.3g} rpm"
    return turbine, f"It is tuned from the rotor, for {rating}."


def _rosco_file(deck: Deck, controller: ControllerSettings | None) -> InputFile | None:
    if controller and controller.file:
        if not is_rosco(file := InputFile(Path(controller.file))):
            raise InputError(f"{file.path} is no DISCON.IN of ROSCO: it has no PC_GS_angles.")
        return file
    servo = deck.modules["ServoDyn"]
    path = servo.resolve(servo.text("DLL_InFile"))
    if servo.number("VSContrl") != 5 or not path.is_file():
        return None
    try:
        return file if is_rosco(file := InputFile(path)) else None
    except InputError:  # Another controller's settings may be no text at all.
        return None


def _rating(
    deck: Deck, rosco: InputFile | None, wanted: ControllerSettings
) -> tuple[ControllerSettings, list[str]]:
    """With the rated speed and power that the deck gives, and the keys that are guessed."""
    elasto, servo = deck.modules["ElastoDyn"], deck.modules["ServoDyn"]
    gear, per_rpm = elasto.number("GBRatio"), math.pi / 30 * elasto.number("TipRad")
    rpm, torque = servo.number("VS_RtGnSp"), servo.number("VS_RtTq")
    known: dict[str, float] = {}
    if rosco:
        rpm = rosco.number("PC_RefSpd") * 30 / math.pi
        known = {"rated_rpm": rpm / gear, "rated_power": rosco.number("VS_RtPwr")}
    elif _UNUSED not in (rpm, torque) and _TIP_SPEEDS[0] <= rpm / gear * per_rpm <= _TIP_SPEEDS[1]:
        power = rpm * math.pi / 30 * torque * servo.number("GenEff") / 100
        known = {"rated_rpm": rpm / gear, "rated_power": power}
    known |= wanted.model_dump(include={"rated_rpm", "rated_power"}, exclude_none=True)
    guesses = [key for key in ("rated_power", "rated_rpm") if key not in known]
    start = elasto.number("RotSpeed")
    is_likely = _TIP_SPEEDS[0] <= start * per_rpm <= _TIP_SPEEDS[1]
    known.setdefault("rated_rpm", start if is_likely else _USUAL_TIP_SPEED / per_rpm)
    return wanted.model_copy(update=known), guesses
