"""A measured or simulated sea surface, from a CSV file with the columns `time,elevation`."""

from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.outputs.delimited import read_delimited
from mudline.waves import Sea

_BRIDGE = 30.0  # s


def read_sea(path: Path, duration: float) -> Sea:
    """The sea in a file that covers the times from 0 to `duration`, at an even step."""
    series = read_delimited(path).series()
    name = next((name for name in series.channels if name.lower() == "elevation"), None)
    if name is None or series.units[name] not in ("m", ""):
        raise InputError(
            f"{path} needs a column 'elevation', in metres or with its unit of length."
        )
    time, elevation = series.time, series.channels[name]
    if not np.isfinite(elevation).all():
        moment = time[np.argmin(np.isfinite(elevation))]
        raise InputError(f"{path} has no elevation at {moment:g} s. Fill the gap.")
    step = series.duration / max(1, len(time) - 1)
    if len(time) < 4 or np.abs(time - step * np.arange(len(time))).max() > 0.1 * step:
        raise InputError(f"{path} must have times that start at 0 and rise in even steps.")
    if time[-1] + 1.001 * step < duration:
        cause = f"{path} ends at {time[-1]:g} s, before the run does at {duration:g} s."
        raise InputError(f"{cause} Shorten the run.")
    if elevation[0] == elevation[-1]:
        return Sea(elevation[:-1], step)
    # The water's motion comes from a Fourier series, in which a jump from the last sample to the
    # first would ring. Each end is continued by its mirror image, which fades into the other's.
    count = min(len(time) - 1, round(_BRIDGE / step))
    fade = np.cos(np.linspace(0, np.pi / 2, count + 2)[1:-1]) ** 2
    after = 2 * elevation[-1] - elevation[-2::-1][:count]
    before = 2 * elevation[0] - elevation[count:0:-1]
    return Sea(np.concatenate([elevation, fade * after + (1 - fade) * before]), step)
