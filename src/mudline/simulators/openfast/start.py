"""The rotor speed and the pitch at which a producing run starts."""

import math
from collections.abc import Sequence

import numpy as np

from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import InputFile
from mudline.turbine.controllers import first_guess


def start_of(
    deck: Deck, table: Sequence[tuple[float, float, float]], wind_speed: float, stops: bool = False
) -> tuple[float, float]:
    """In rpm and degrees, from a `table` of wind speed, rpm and pitch, or else estimated."""
    if not table:
        return steady_state(deck, wind_speed, stops)
    speeds, rpms, pitches = np.transpose(sorted(table))
    return float(np.interp(wind_speed, speeds, rpms)), float(np.interp(wind_speed, speeds, pitches))


def steady_state(deck: Deck, wind_speed: float, stops: bool = False) -> tuple[float, float]:
    """A rotor speed (rpm) and a pitch (degrees) near enough for the controller to settle soon.

    ROSCO's settings give the rated speed and the best tip-speed ratio. Without them, the deck's own
    initial speed is taken to be the rated one, if it could be. A run that `stops` also heeds
    ROSCO's lowest speed.
    """
    elasto, servo = deck.modules["ElastoDyn"], deck.modules["ServoDyn"]
    radius = elasto.number("TipRad")
    tip_speed, ratio = elasto.number("RotSpeed") * math.pi / 30 * radius, 7.0
    lowest = 1.0
    settings = servo.resolve(servo.text("DLL_InFile"))
    rosco = InputFile(settings) if settings.is_file() else None
    if rosco and rosco.has("PC_RefSpd") and rosco.has("VS_TSRopt"):
        tip_speed = rosco.number("PC_RefSpd") / elasto.number("GBRatio") * radius
        ratio = rosco.number("VS_TSRopt") or ratio
        if stops and tip_speed:
            lowest = rosco.get("VS_MinOMSpd") / rosco.number("PC_RefSpd")
    tip_speed = tip_speed if 65 <= tip_speed <= 120 else 80.0
    share, pitch = first_guess(wind_speed, tip_speed, ratio, lowest)
    return share * tip_speed / radius * 30 / math.pi, pitch
