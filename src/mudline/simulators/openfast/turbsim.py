"""TurbSim's input, and its binary full-field files (`.bts`)."""

import math
import struct
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.loadcases.case import Case
from mudline.wind import WindField, WindGrid

_HEADER = struct.Struct("<h4i12fi")
_PERIODIC, _NOT_PERIODIC = 8, 7


def read_bts(path: str | Path) -> WindField:
    """Return the wind field (m/s) in the TurbSim `.bts` file at `path`. Points on the tower below
    the grid are left out."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    wrong = InputError(f"{path} is not a whole TurbSim .bts file. Write or copy it again.")
    if len(data) < _HEADER.size:
        raise wrong
    header = _HEADER.unpack_from(data)
    kind, nz, ny, tower, steps, dz, dy, dt, speed, _, bottom, *scales, text = header
    start, count = _HEADER.size + text, 3 * (nz * ny + tower) * steps
    if kind not in (_PERIODIC, _NOT_PERIODIC) or min(nz, ny, steps) < 2 or min(tower, text) < 0:
        raise wrong
    positive = np.array([dz, dy, dt, speed, *scales[::2]])
    if len(data) < start + 2 * count or not (np.isfinite(scales).all() and (positive > 0).all()):
        raise wrong
    packed = np.frombuffer(data, "<i2", count, start).reshape(steps, -1, 3)[:, : nz * ny]
    slope, offset = np.array(scales, dtype=np.float32).reshape(3, 2).T
    velocity = ((packed - offset) / slope).reshape(steps, nz, ny, 3)
    grid = WindGrid(rows=nz, columns=ny, row_step=dz, column_step=dy, bottom=bottom)
    return WindField(velocity, grid, dt, speed, periodic=kind == _PERIODIC, has_tower=tower > 0)


def write_bts(path: Path, field: WindField, hub_height: float) -> None:
    """One tower point, at the foot of the grid, lets InflowWind go on down to the ground."""
    grid, steps = field.grid, len(field.velocity)
    foot = field.velocity[:, 0, grid.columns // 2, None]
    velocity = np.concatenate([field.velocity.reshape(steps, -1, 3), foot], axis=1)
    low, high = velocity.min(axis=(0, 1)), velocity.max(axis=(0, 1))
    slope = (65000 / np.maximum(high - low, 1.0)).astype(np.float32)
    offset = (-32500 - slope * low).astype(np.float32)
    text = b"Kaimal turbulence from mudline."
    kind = _PERIODIC if field.periodic else _NOT_PERIODIC
    counts = grid.rows, grid.columns, 1, steps
    spacing = grid.row_step, grid.column_step, field.time_step
    heights, scales = (hub_height, grid.bottom), np.column_stack([slope, offset]).ravel()
    header = _HEADER.pack(kind, *counts, *spacing, field.mean_speed, *heights, *scales, len(text))
    path.write_bytes(header + text + np.rint(velocity * slope + offset).astype("<i2").tobytes())


def turbsim_input(case: Case, grid: WindGrid, time_step: float, *, scale: bool) -> str:
    """For a repeating IEC Kaimal field on a square `grid` around the hub, with tower points.

    TurbSim reads its input line by line, so the order and the headings are fixed.
    """
    size, hub = 2 * float(grid.y[-1]), float(grid.z.mean())
    default = '"default"'
    sections: dict[str, dict[str, object]] = {
        "Runtime options": {
            "Echo": False,
            "RandSeed1": case.seed,
            "RandSeed2": '"RanLux"',  # Fortran's own generator differs between compilers.
            **dict.fromkeys(("WrBHHTP", "WrFHHTP", "WrADHH"), False),
            **{"WrADFF": True, "WrBLFF": False, "WrADTWR": True},
            **dict.fromkeys(("WrHAWCFF", "WrFMTFF", "WrACT"), False),
            "ScaleIEC": int(scale),
        },
        "Grid": {
            **{"NumGrid_Z": grid.rows, "NumGrid_Y": grid.columns, "TimeStep": time_step},
            **{"AnalysisTime": math.ceil(case.duration), "UsableTime": '"ALL"'},
            **{"HubHt": hub, "GridHeight": size, "GridWidth": size},
            **{"VFlowAng": case.inflow_angle, "HFlowAng": 0},
        },
        "Wind": {
            **{"TurbModel": '"IECKAI"', "UserFile": '"unused"', "IECstandard": '"1-ED3"'},
            "IECturbc": 100 * case.wind_std / case.wind_speed,
            **{"IEC_WindType": '"NTM"', "ETMc": default},
            **{"WindProfileType": '"PL"', "ProfileFile": '"unused"'},
            **{"RefHt": hub, "URef": case.wind_speed, "ZJetMax": default},
            **{"PLExp": case.shear_exponent, "Z0": default},
        },
        "Not used by IEC models": {
            **{"Latitude": default, "RICH_NO": 0.05},
            **dict.fromkeys(("UStar", "ZI", "PC_UW", "PC_UV", "PC_VW"), default),
        },
        "Coherence": dict.fromkeys(
            ("SCMod1", "SCMod2", "SCMod3", "InCDec1", "InCDec2", "InCDec3", "CohExp"), default
        ),
        "Coherent events, not used": {
            **{"CTEventPath": '"unused"', "CTEventFile": '"random"', "Randomize": True},
            **{"DistScl": 1, "CTLy": 0.5, "CTLz": 0.5, "CTStartTime": 10},
        },
    }
    lines = ["--- TurbSim input, written by mudline"]
    for title, values in sections.items():
        lines += ["" if lines[1:] else str(case), f"--- {title}"]
        for key, value in values.items():
            lines.append(f"{f'{value:.8g}' if isinstance(value, float) else str(value):<14} {key}")
    return "\n".join(lines) + "\n"
