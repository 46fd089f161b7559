"""TurbSim's binary full-field files (`.bts`)."""

import struct
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.wind import WindField, WindGrid

_HEADER = struct.Struct("<h4i12fi")
_PERIODIC, _NOT_PERIODIC = 8, 7


def read_bts(path: str | Path) -> WindField:
    """Read the grid of a wind field. Points on the tower below the grid are left out."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    wrong = InputError(f"{path} is not a whole TurbSim .bts file. Write or copy it again.")
    if len(data) < _HEADER.size:
        raise wrong
    kind, nz, ny, tower, steps, dz, dy, dt, speed, _, bottom, *scales, text = _HEADER.unpack_from(
        data
    )
    start, count = _HEADER.size + text, 3 * (nz * ny + tower) * steps
    if kind not in (_PERIODIC, _NOT_PERIODIC) or min(nz, ny, steps) < 2 or min(tower, text) < 0:
        raise wrong
    positive = np.array([dz, dy, dt, speed, *scales[::2]])
    if len(data) < start + 2 * count or not (np.isfinite(scales).all() and (positive > 0).all()):
        raise wrong
    packed = np.frombuffer(data, "<i2", count, start).reshape(steps, -1, 3)[:, : nz * ny]
    slope, offset = np.array(scales, dtype=np.float32).reshape(3, 2).T
    return WindField(
        velocity=((packed - offset) / slope).reshape(steps, nz, ny, 3),
        grid=WindGrid(rows=nz, columns=ny, row_step=dz, column_step=dy, bottom=bottom),
        time_step=dt,
        mean_speed=speed,
        periodic=kind == _PERIODIC,
    )
