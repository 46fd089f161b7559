"""A controller from the `DISCON.IN` of ROSCO 2.5 to 2.10."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from mudline.errors import InputError
from mudline.simulators.openfast.input_file import InputFile
from mudline.simulators.openfast.scope import left_out_of_rosco
from mudline.text.documents import Document
from mudline.turbine.controllers import RoscoController

_LAWS = {1: "square", 2: "wind", 3: "power", 4: "torque"}


def is_rosco(file: InputFile) -> bool:
    return file.has("PC_GS_angles") and file.has("VS_ControlMode")


def read_rosco(file: InputFile, time_step: float) -> tuple[RoscoController, list[str]]:
    """The controller, which OpenFAST calls every `time_step`, and what of it is left out."""
    number = file.number

    def mode(key: str) -> int:
        return int(file.get(key))

    law, constant_power = mode("VS_ControlMode"), mode("VS_ConstPower")
    if not file.has("VS_ConstPower"):  # Up to 2.8, one switch held both.
        law, constant_power = 1 + law // 2, law % 2
    if law not in _LAWS or mode("PC_ControlMode") != 1 or mode("VS_FBP"):
        raise InputError(
            f"{file.path}: a twin needs both torque and pitch control. Use simulator.kind: "
            "openfast, or tune a controller with the config's `controller` block."
        )
    order = {1: None, 2: number("F_LPFDamping")}.get(mode("F_LPFType"))
    wind_corner = number("F_WECornerFreq") if file.has("F_WECornerFreq") else 0.20944
    reference = "F_VSRefSpdCornerFreq", *["VS_PwrFiltF"] * (law == 3)
    # In 2.9, law 3 follows the electrical power. In 2.10, which added that key, the mechanical.
    efficiency = number("VS_GenEff") / 100 if law == 3 and not file.has(reference[0]) else 1.0
    content: dict[str, Any] = {
        "speed_filter": {"corner": number("F_LPFCornerFreq"), "damping": order},
        "notches": _notches(file, "GenSpd", (1, 3)),
        "torque_law": _LAWS[law],
        "constant_power": bool(constant_power),
        "min_speed": number("VS_MinOMSpd"),
        "rated_speed": number("VS_RefSpd"),
        "optimal_gain": float(f"{number('VS_Rgn2K') / efficiency:.8g}"),
        "tip_speed_ratio": number("VS_TSRopt"),
        "reference_corner": number(*reference) if any(map(file.has, reference)) else wind_corner,
        "torque_proportional": -number("VS_KP"),
        "torque_integral": -number("VS_KI"),
        "rated_power": round(number("VS_RtPwr") / number("VS_GenEff") * 100),
        "rated_torque": number("VS_RtTq"),
        "min_torque": number("VS_MinTq"),
        "max_torque": number("VS_MaxTq"),
        "max_torque_rate": number("VS_MaxRat"),
        "set_speed": number("PC_RefSpd"),
        "schedule": {
            "pitch": _degrees(file, "PC_GS_angles"),
            "proportional": [-gain for gain in file.numbers("PC_GS_KP")],
            "integral": [-gain for gain in file.numbers("PC_GS_KI")],
        },
        "min_pitch": max(_degrees(file, "PC_FinePit") + _degrees(file, "PC_MinPit")),
        "max_pitch": min(*_degrees(file, "PC_MaxPit"), 90.0),
        "max_pitch_rate": _degrees(file, "PC_MaxRat")[0],
        "wind_corner": wind_corner,
        "estimator_step": time_step if mode("WE_Mode") else None,
        "starts_settled": False,
    }
    # Up to 2.5 the damper had no switch, and a positive gain turned it on.
    if mode("TD_Mode") if file.has("TD_Mode") else file.get("FA_KI") > 0:
        content["tower_damper"] = {
            "gain": number("FA_KI"),
            "corner": number("FA_HPFCornerFreq", "FA_HPF_CornerFreq"),
            "limit": _degrees(file, "FA_IntSat")[0],
        }
    if mode("Fl_Mode"):
        content["floating_feedback"] = _floating_feedback(file)
    if mode("PS_Mode"):
        speeds, pitches = file.numbers("PS_WindSpeeds"), _degrees(file, "PS_BldPitchMin")
        content["least_pitch"] = {"wind_speed": speeds, "pitch": pitches}
    if mode("SS_Mode"):
        keys = {"pitch_gain": "SS_VSGain", "power_gain": "SS_PCGain", "corner": "F_SSCornerFreq"}
        content["smoother"] = {name: number(key) for name, key in keys.items()}
    if mode("PA_Mode"):
        damping = number("PA_Damping") if mode("PA_Mode") == 2 else None
        content["actuator"] = {"corner": number("PA_CornerFreq"), "damping": damping}
    left_out = left_out_of_rosco(file)
    if mode("WE_Mode") and (table := file.resolve(file.text("PerfFileName"))).is_file():
        content["estimator_rotor"] = _rotor_model(file, table)
    elif mode("WE_Mode"):
        left_out.append(
            f"ROSCO's power coefficients, as {table.name} is missing: its wind estimator knows the "
            "twin's own rotor (PerfFileName)"
        )
    return Document(str(file.path), content).validate(RoscoController), left_out


def _floating_feedback(file: InputFile) -> dict[str, Any]:
    """Older releases have one gain, and no Fl_n."""
    count, (corner, damping, *_) = int(file.get("Fl_n")) or 1, file.numbers("F_FlCornerFreq")
    return {
        "signal": "translation" if file.number("Fl_Mode") == 1 else "rotation",
        "wind_speed": file.numbers("Fl_U")[:count] if count > 1 else [0.0],
        "gain": [-gain for gain in file.numbers("Fl_Kp")[:count]],
        "low_pass": {"corner": corner, "damping": damping},
        "high_pass": file.get("F_FlHighPassFreq"),
        "notches": _notches(file, "TwrTop", (2, 3)),
    }


def _rotor_model(file: InputFile, table: Path) -> dict[str, Any]:
    """The table's lines of numbers hold the pitches, the tip-speed ratios, the wind speeds, and
    then the power coefficients."""
    columns, count = (int(size) for size in file.numbers("PerfTableSize")[:2])
    text = InputFile(table)
    lines = [line.replace(",", " ").split() for line in text.raw if line.strip()[:1] not in "#!"]
    if len(lines) < 3 + count:
        raise InputError(f"{table} has fewer than the {count} rows that PerfTableSize gives.")
    numbers = [text.to_numbers(line, "the table").tolist() for line in lines[: 3 + count]]
    pitch, ratio, _, *rows = numbers
    return {
        "radius": file.number("WE_BladeRadius"),
        "inertia": file.number("WE_Jtot"),
        "air_density": file.number("WE_RhoAir"),
        "pitch": pitch[:columns],
        "tip_speed_ratio": ratio[:count],
        "power_coefficient": [row[:columns] for row in rows],
    }


def _degrees(file: InputFile, key: str) -> list[float]:
    return [round(math.degrees(angle), 4) for angle in file.numbers(key)]


def _notches(file: InputFile, signal: str, types: tuple[int, int]) -> list[dict[str, float]]:
    """Those on that `signal`. Up to 2.8 there is one, which it has with those `types`."""
    rows = []
    if count := int(file.get(f"F_{signal}Notch_N")):
        keys = "F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen"
        try:
            chosen = np.array(file.numbers(f"F_{signal}Notch_Ind")[:count], dtype=int) - 1
            rows = np.transpose([np.take(file.numbers(key), chosen) for key in keys]).tolist()
        except IndexError:
            raise InputError(f"{file.path}: F_{signal}Notch_Ind names a missing notch.") from None
    elif file.get("F_NotchType") in types:
        rows = [[file.number("F_NotchCornerFreq"), *file.numbers("F_NotchBetaNumDen")[:2]]]
    names = "frequency", "numerator_damping", "denominator_damping"
    return [dict(zip(names, row, strict=False)) for row in rows]
