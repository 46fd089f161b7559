"""A start-up or a stop in a run's deck, as `mudline.turbine.manoeuvres` defines them.

ServoDyn's own keys feather the blades and drop the generator. A start-up, and the torque of a
normal stop, need the library of `supervisor.c` between ServoDyn and the deck's controller.
"""

import math
import shutil
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import Event
from mudline.simulators.events import checked_time
from mudline.simulators.openfast.input_file import Edits
from mudline.simulators.openfast.keys.checks import Use
from mudline.simulators.openfast.start import steady_state
from mudline.simulators.openfast.supervisor import supervisor_library
from mudline.turbine import manoeuvres

_LIBRARY, _SETTINGS = "supervisor.so", "manoeuvre.txt"
_FROM_LIBRARY = 5
_USUAL_PITCH_RATE = 8.0  # deg/s, that of NREL's 5 MW turbine
_ABOVE_RATED = 15.0  # m/s
_GUESSED_RATE = (
    f"pitched at {_USUAL_PITCH_RATE:g} deg/s, as the deck does not give its fastest pitch rate. "
    "Set PtchRate_Max in ServoDyn"
)
_GUESSED_SPEED = (
    "started up towards a guessed rated speed of {:.3g} rpm. Set GenSpd_Dem in ServoDyn, or give a "
    f"row at {_ABOVE_RATED:g} m/s or more in simulator.start"
)


def needs_supervisor(case: Case) -> bool:
    return case.event in (Event.START_UP, Event.SHUT_DOWN)


class Manoeuvres:
    """Those of one deck."""

    def __init__(self, use: Use) -> None:
        self._use = use
        self._elasto, self._servo = (use.deck.modules[name] for name in ("ElastoDyn", "ServoDyn"))
        self._rosco = next(iter(use.files["ROSCO"]), None)

    def edit(self, servo: Edits, case: Case, way: str) -> None:
        """Set ServoDyn's keys. The `way` leads from its file to the folder that `write` gets."""
        time = checked_time(case.event_time, case.pitch_rate, case.duration)
        if needs_supervisor(case):
            self._check_modes(case)
            servo.set(DLL_FileName=f'"{way}/{_LIBRARY}"', DLL_ProcName='"DISCON"')
        if case.event == Event.START_UP:
            servo.set(GenTiStr="True", TimGenOn=0.0)
            return
        rate = self._pitch_rate(case) or _USUAL_PITCH_RATE
        keys = {"TPitManS": time, "PitManRat": rate, "BlPitchF": manoeuvres.FEATHERED}
        for blade in range(1, int(self._elasto.number("NumBl")) + 1):
            servo.set(**{f"{key}({blade})": value for key, value in keys.items()})
        if case.event == Event.EMERGENCY_STOP:
            servo.set(GenTiStp="True", TimGenOf=time)

    def write(self, folder: Path, case: Case, controller: Path) -> None:
        """Put the supervisor and its settings into the `folder` in which OpenFAST runs."""
        gear, arm = self._elasto.number("GBRatio"), self._elasto.number("TipRad")
        quick, slow = manoeuvres.LOADING_TIMES
        # In the order in which the library reads them.
        numbers = {
            "starts_up": float(case.event == Event.START_UP),
            "event_time": case.event_time,
            "pitch_rate": math.radians(self._pitch_rate(case) or _USUAL_PITCH_RATE),
            "feathered": math.radians(manoeuvres.FEATHERED),
            "unloading_pitch": math.radians(manoeuvres.UNLOADING_PITCH),
            "least_pitch": self._least_pitch(case.wind_speed),
            "rated_speed": self._rated_speed() or self._guessed_rpm() * math.pi / 30 * gear,
            "wind_as_speed": case.wind_speed / (manoeuvres.REFERENCE_SPAN * arm) * gear,
            "attack": math.radians(manoeuvres.RUN_UP_ATTACK),
            "look_ahead": manoeuvres.LOOK_AHEAD,
            "speed_lag": manoeuvres.SPEED_LAG,
            "approach": manoeuvres.APPROACH,
            "quick_loading": quick,
            "slow_loading": slow,
            "loading_pitch": math.radians(manoeuvres.LOADING_PITCH),
        }
        lines = [str(controller), self._servo.text("DLL_ProcName")]
        lines += [f"{name} {value:.12g}" for name, value in numbers.items()]
        (folder / _SETTINGS).write_text("\n".join(lines) + "\n", encoding="utf-8")
        shutil.copy(supervisor_library(), folder / _LIBRARY)

    def guesses(self, case: Case) -> tuple[str, ...]:
        """Notes on what the case's event needs, and the deck does not give."""
        notes = [_GUESSED_RATE] * (not self._pitch_rate(case))
        if case.event == Event.START_UP and not self._rated_speed():
            notes.append(_GUESSED_SPEED.format(self._guessed_rpm()))
        return tuple(notes)

    def _check_modes(self, case: Case) -> None:
        for key in ("VSContrl", *["PCMode"] * (case.event == Event.START_UP)):
            if self._servo.number(key) != _FROM_LIBRARY:
                raise InputError(
                    f"{self._servo.path}: {key} is {self._servo.text(key)}, but a start-up or a "
                    "normal stop needs the pitch and the torque to come from a controller's "
                    "library. Set it to 5, or set operation.events to false."
                )

    def _pitch_rate(self, case: Case) -> float:
        """In deg/s, or zero if it is not known."""
        if self._rosco and not case.pitch_rate:
            return math.degrees(self._rosco.number("PC_MaxRat"))
        return case.pitch_rate or max(self._servo.get("PtchRate_Max"), 0.0)

    def _least_pitch(self, wind_speed: float) -> float:
        """In radians."""
        if not (rosco := self._rosco):
            return math.radians(self._servo.get("Ptch_SetPnt"))
        pitches = [rosco.number("PC_FinePit"), rosco.number("PC_MinPit")]
        if rosco.get("PS_Mode"):
            table = rosco.numbers("PS_WindSpeeds"), rosco.numbers("PS_BldPitchMin")
            pitches.append(float(np.interp(wind_speed, *table)))
        return max(pitches)

    def _rated_speed(self) -> float:
        """The generator's, in rad/s, or zero if it is not known."""
        if self._rosco:
            return self._rosco.number("PC_RefSpd")
        rpms = [rpm for wind, rpm, _ in self._use.settings.start if wind >= _ABOVE_RATED]
        rpm = max(rpms, default=0.0) * self._elasto.number("GBRatio")
        return (rpm or max(self._servo.get("GenSpd_Dem"), 0.0)) * math.pi / 30

    def _guessed_rpm(self) -> float:
        return steady_state(self._use.deck, math.inf)[0]
