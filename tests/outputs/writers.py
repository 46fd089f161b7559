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


def out(time, values, style="10.3E", name="Load", unit="kN"):
    """The lines of a text output of OpenFAST's, with one channel."""
    rows = [f"{t:10.4f}\t{value:{style}}" for t, value in zip(time, values, strict=True)]
    return ["", "Synthetic predictions.", "", f"Time\t{name}", f"(s)\t({unit})", *rows]


def sel(path, time, values, duration=None):
    """A text output of HAWC2's, with one force in kN."""
    duration = duration or len(time) * (time[1] - time[0])
    channels = [f"{1:6}{'':6}{'Time':31}{'s':11}Time", f"{2:6}{'':6}{'Fx':31}{'kN':11}Synthetic"]
    sizes = f"   Scans    Channels    Time [sec]      Format\n{len(time):8} 2 {duration:.3f} ASCII"
    path.write_text("\n".join([sizes, "", "  Channel   Variable Description", "", *channels, ""]))
    np.savetxt(path.with_suffix(".dat"), np.c_[time, values], "%14.6E")
    return path


def bladed(path, names, table, title="Loads", stations="", step=0.1, axis="Time", text=False):
    """A group of moments. `table` is (time, variable), or (time, station, variable).

    `names` and `stations` are as in the header, with any line ends.
    """
    lines = [f"ACCESS\t{'S' if text else 'D'}", "FORMAT\tR*4", f"NDIMENS\t{table.ndim}"]
    lines += ["DIMENS\t" + " ".join(map(str, table.shape[::-1])), f"GENLAB\t'{title}'"]
    lines += [f"VARIAB\t{names}", "VARUNIT\t" + "\n".join(["FL"] * table.shape[-1])]
    lines += ["AXISLAB\t'Height'", "AXIUNIT\tL", "AXIMETH\t3", stations] * bool(stations)
    lines += [f"AXISLAB\t'{axis}'", f"AXIUNIT\t{'T' if axis == 'Time' else 'N'}", "AXIMETH\t2"]
    path.write_text("\n".join([*lines, "MIN \t0", f"STEP\t{step}", "NVARS\t0", ""]))
    data = path.with_suffix(path.suffix.replace("%", "$"))
    if text:
        np.savetxt(data, table.reshape(-1, table.shape[-1]), "%15.7E")
    else:
        data.write_bytes(table.astype("<f4").tobytes())
    return path
