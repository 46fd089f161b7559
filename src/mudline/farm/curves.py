"""Power and thrust curves, from a table."""

from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.farm.columns import Columns
from mudline.farm.plant import Curves
from mudline.turbine import Operation

_SPELLINGS = {
    "wind speed": "windspeed ws wind speed velocity u v",
    "thrust coefficient": "thrustcoefficient ct thrustcoeff",
    "thrust": "thrust rotorthrust",
    "power": "power electricalpower p",
}
_PEAK_COEFFICIENTS = 0.3, 2.0
_PEAK_POWER_COEFFICIENTS = 0.05, 0.7
_SLACK = 0.51  # m/s by which the table may fall short of the operating range.


def read_curves(path: Path, diameter: float, density: float, operation: Operation) -> Curves:
    columns = Columns(path, _SPELLINGS)
    if "wind speed" not in columns or not ("thrust coefficient" in columns or "thrust" in columns):
        raise InputError(
            f"{path} needs the columns wind_speed and thrust_coefficient. It has "
            f"{', '.join(columns.names[:12])}."
        )
    speed = columns.numbers("wind speed", "m/s")
    if len(speed) < 2 or np.diff(speed).min() <= 0:
        raise InputError(f"{path} needs two or more wind speeds, in rising order.")
    if speed[0] > operation.cut_in + _SLACK or speed[-1] < operation.cut_out - _SLACK:
        raise InputError(
            f"{path} covers {speed[0]:g} to {speed[-1]:g} m/s, but the turbine produces from "
            f"{operation.cut_in:g} to {operation.cut_out:g}. Extend it, or set `operation`."
        )
    force = density * np.pi * diameter**2 / 8 * np.maximum(speed, 1.0) ** 2
    if "thrust coefficient" in columns:
        thrust = columns.numbers("thrust coefficient", "1")
    else:
        thrust = columns.numbers("thrust", "N") / force
    if thrust.min() < 0 or not _PEAK_COEFFICIENTS[0] <= thrust.max() <= _PEAK_COEFFICIENTS[1]:
        raise InputError(
            f"{path}: the thrust coefficient spans {thrust.min():.3g} to {thrust.max():.3g}, and a "
            "rotor's peaks near 0.8. Give the column's unit, as in 'thrust [kN]' or 'ct [%]'."
        )
    power = None
    if "power" in columns:
        # Only one of W, kW and MW gives a share of the wind's power that a rotor can have.
        given, (least, most) = columns.numbers("power", "W"), _PEAK_POWER_COEFFICIENTS
        peak = (given / force / np.maximum(speed, 1.0)).max()
        factors = (1.0,) if columns.unit("power") else (1.0, 1e3, 1e6)
        if not (factor := next((own for own in factors if least < own * peak < most), None)):
            raise InputError(f"{path}: that power does not suit a rotor of {diameter:g} m.")
        power = (factor * given).tolist()
    return Curves(wind_speed=speed.tolist(), thrust_coefficient=thrust.tolist(), power=power)
