"""Power and thrust curves, from a table."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.farm.plant import Curves
from mudline.farm.remarks import Remarks
from mudline.text.columns import Columns
from mudline.text.documents import refuse
from mudline.turbine import Operation

_SPELLINGS = {
    "wind speed": "windspeed ws wind speed velocity u v",
    "thrust coefficient": "thrustcoefficient ct thrustcoeff",
    "thrust": "thrust rotorthrust",
    "power": "power electricalpower p",
    "air density": "airdensity density rho",
}
_PEAK_COEFFICIENTS = 0.3, 2.0
_PEAK_POWER_COEFFICIENTS = 0.05, 0.7
_THRUSTS = "thrust coefficient", "thrust"
_BETZ, _AGREEMENT = 16 / 27, 1.35  # A listed thrust may hold some of the rotor's weight.
_STORM = 45.0  # m/s
_SLACK = 0.51  # m/s by which the table may fall short of the operating range.


def read_curves(
    path: Path, diameter: float, density: float, operation: Operation, accept: Iterable[str] = ()
) -> Curves:
    """For a rotor of that `diameter` (m) in air of that `density`. `accept` is `farm.accept`."""
    columns, remarks = Columns(path, _SPELLINGS), Remarks(accept)
    if "wind speed" not in columns or not ("thrust coefficient" in columns or "thrust" in columns):
        raise InputError(
            f"{path} needs the columns wind_speed and thrust_coefficient. It has "
            f"{', '.join(columns.names[:12])}."
        )
    speed = columns.numbers("wind speed", "m/s")
    if len(speed) < 2 or np.diff(speed).min() <= 0:
        line = columns.lines[int(np.argmax(np.diff(speed) <= 0)) + 1 if len(speed) > 1 else 0]
        raise InputError(
            f"{path} needs two or more wind speeds, in rising order, and line {line} breaks that. "
            "Keep one curve, for one air density and mode."
        )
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
        if not (factor := next((scale for scale in factors if least < scale * peak < most), None)):
            raise InputError(f"{path}: that power does not suit a rotor of {diameter:g} m.")
        power = (factor * given).tolist()
    _check_thrust(columns, speed, thrust, force, remarks)
    if "air density" in columns and abs(columns.values("air density")[0] / density - 1) > 0.02:
        remarks.tell(
            f"{path.name} is for an air density of {columns.cells('air density')[0]}, and is used "
            f"as it is for the turbine's {density:g} kg/m^3."
        )
    columns.account(["wind speed", *filter(columns.__contains__, _THRUSTS)], "point", remarks)
    refuse(remarks.questions)
    curves = Curves(wind_speed=speed.tolist(), thrust_coefficient=thrust.tolist(), power=power)
    return curves.model_copy(update={"warnings": tuple(remarks.warnings)})


def _check_thrust(
    columns: Columns, speed: Floats, thrust: Floats, force: Floats, remarks: Remarks
) -> None:
    """`force` (N) is the thrust at a coefficient of 1."""
    name = columns.path.name
    if thrust.max() <= _BETZ:
        remarks.tell(
            f"The thrust coefficient of {name} peaks at {thrust.max():.2f}, and a rotor's near "
            "0.8. Check that it is not the power coefficient, and is for this rotor."
        )
    if speed[thrust > 0].max() > _STORM and np.interp(25, speed, thrust) > thrust.max() / 2:
        remarks.tell(
            f"The thrust coefficient of {name} is still high at 25 m/s, where a turbine has long "
            "pitched. If the speeds are not in m/s, give their unit, as in 'wind_speed [km/h]'."
        )
    if all(key in columns for key in _THRUSTS) and columns.unit("thrust"):
        given = columns.values("thrust") * columns.factor("thrust")
        if (both := (given > 0) & (thrust > 0)).any():
            ratio = float(np.median(given[both] / (thrust * force)[both]))
            if not 1 / _AGREEMENT < ratio < _AGREEMENT:
                remarks.tell(
                    f"The thrust in {name} is {ratio:.2f} times what its thrust coefficient gives "
                    "on the study's rotor. Check that the table is of this turbine."
                )
