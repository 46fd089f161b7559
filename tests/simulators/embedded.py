"""A copy of the 5 MW deck whose pile goes on into the ground, on springs a metre apart."""

import csv
import re

from tests.simulators.decks import copy_deck, edit, file_of, replace_text

SEABED = -20
# The heights at which the deck itself lists gauges, as M1N1 to M4N1.
GAUGES = (-36, -26, -20, -6)


def oc3_springs(real_data):
    """The stiffness (N/m) by depth."""
    with (real_data / "reference" / "soil" / "oc3_springs.csv").open() as file:
        return {float(depth): float(value) for depth, value in list(csv.reader(file))[1:]}


def embedded_deck(real_data, folder, *, modes=0, downwards=False):
    """SubDyn keeps so many `modes` of its own. Its members may point `downwards`."""
    main, springs = copy_deck(real_data, "oc3", folder), oc3_springs(real_data)
    heights = [*sorted(SEABED - depth for depth in springs), *range(SEABED + 2, 11, 2)]
    reactions = []
    for joint, depth in enumerate(sorted(springs, reverse=True), 1):
        name, locked = f"spring_{joint}.dat", int(joint == 1)
        lines = [f"{springs[depth]:e} {key}" for key in ("Kxx", "Kyy")]
        lines += [f"0.0 {key}" for key in ("Kzz", "Ktxtx", "Ktyty", "Ktztz")]
        main.with_name(name).write_text("\n".join(["! One spring", *lines, ""]))
        reactions.append(f'{joint} 0 0 {locked} 0 0 {locked} "{name}"')
    ends = [(i + downwards, i + 1 - downwards) for i in range(1, len(heights))]
    tables = {
        "NJoints": [f"{i} 0 0 {z} 1 0 0 0 0" for i, z in enumerate(heights, 1)],
        "NReact": reactions,
        "NInterf": [f"{len(heights)} 1 1 1 1 1 1 1"],
        "NMembers": [f"{i} {a} {b} 1 1 1c 0" for i, (a, b) in enumerate(ends, 1)],
        "NMOutputs": [f"{heights.index(z) + 1} 1 {1 + downwards}" for z in GAUGES],
    }
    for key, rows in tables.items():
        set_rows(main, "SubDyn.dat", key, rows)
    edit(main, "SubDyn.dat", {"NDiv": 1, "Nmodes": modes})
    channels = "".join(f'"M{i}N1MK{axis}e"\n' for i in (2, 3, 4) for axis in "xy")
    replace_text(main, "SubDyn.dat", r'^"ReactFXss"', f'{channels}"ReactFXss"')
    return main


def add_growth(main, thickness, bottom, top):
    """With a density of 1,400 kg/m^3, and a drag coefficient of 1.2 where it grows."""
    rows = [f"{height} {thickness} 1400" for height in (top, bottom)]
    set_rows(main, "HydroDyn.dat", "NMGDepths", rows)
    replace_text(main, "HydroDyn.dat", r"(SimplCd .*\n.*\n\s*1.0\s+)1.0", r"\g<1>1.2")


def set_rows(main, part, key, rows):
    """Replace the table whose number of rows is `key`, which has two lines of headings."""
    path = file_of(main, part)
    lines = path.read_text("utf-8").split("\n")
    at = next(i for i, line in enumerate(lines) if re.match(rf"\s*\d+\s+{key}\s", line))
    lines[at + 3 : at + 3 + int(lines[at].split()[0])] = rows
    lines[at] = re.sub(r"\d+", str(len(rows)), lines[at], count=1)
    path.write_text("\n".join(lines), "utf-8")
