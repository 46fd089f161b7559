"""Small solver files, written from each format's description."""

import struct

import numpy as np


def outb(variant, time, channels, units, length=10):
    """`channels` are (name, values) pairs."""
    names, table = [name for name, _ in channels], np.transpose([values for _, values in channels])
    slopes = (60000 / np.maximum(np.ptp(table, axis=0), 1e-3)).astype("<f4")
    offsets = (-30000 - slopes * table.min(axis=0)).astype("<f4")
    parts = [struct.pack("<h", variant), struct.pack("<h", length) * (variant == 4)]
    parts += [struct.pack("<ii", len(names), len(time))]
    parts += [struct.pack("<dd", *((1e3, -5e3) if variant == 1 else (time[0], time[1] - time[0])))]
    parts += [(slopes.tobytes() + offsets.tobytes()) * (variant != 3), struct.pack("<i", 2), b"hi"]
    words = ["Time", *names, "(s)", *(f"({unit})" for unit in units)]
    parts += [word[:length].ljust(length).encode("latin-1") for word in words]
    parts += [np.rint(1e3 * time - 5e3).astype("<i4").tobytes() * (variant == 1)]
    packed = (
        table.astype("<f8") if variant == 3 else np.rint(table * slopes + offsets).astype("<i2")
    )
    return b"".join([*parts, packed.tobytes()])
