"""What a run changes in a floater's deck: where it starts, its drag and its lines' stiffness."""

from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from mudline.errors import InputError
from mudline.loadcases.case import Case
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.channels import MOTIONS
from mudline.simulators.openfast.floater.moordyn import MoorDyn
from mudline.simulators.openfast.input_file import Edits
from mudline.simulators.openfast.tables import read_table
from mudline.simulators.weather import sea_of, turn_of
from mudline.turbine import Turbine

if TYPE_CHECKING:
    from mudline.simulators.builtin.dynamics import Dynamics

_DRAG_TABLES = "simple coefficients", "depth coefficients", "member coefficients"
_EA, _DRAG = [3], [6, 8]  # Columns of MoorDyn's line types.


class FloaterStart:
    """A reference solver's run starts where its twin's does, so that their slow motions compare."""

    def __init__(self, setup: Setup) -> None:
        self._turbine, self._facing = cast(Turbine, setup.turbine), setup.settings.facing

    @cached_property
    def _dynamics(self) -> "Dynamics":
        from mudline.simulators.builtin.dynamics import Dynamics

        return Dynamics(self._turbine)

    def set(self, elasto: Edits, case: Case) -> None:
        offset, bending = self._dynamics.start_of(case, sea_of(case), turn_of(case, self._facing))
        values = np.concatenate([offset[:3], np.degrees(offset[3:]), bending]).round(2) + 0.0
        elasto.set(
            **dict(zip((*MOTIONS.values(), "TTDspFA", "TTDspSS"), values.tolist(), strict=True))
        )


def scale_floater(files: dict[str, Edits], name: str, factor: float) -> None:
    """Multiply the `drag` or the `line_stiffness`, as the built-in simulator does."""
    if "MoorDyn" not in files:
        raise InputError(f"design.variables: {name} is a floater's, and needs a deck with MoorDyn.")
    lines, hydro = files["MoorDyn"], files["HydroDyn"]
    for line in MoorDyn(lines.file).type_lines:
        lines.scale_words(line, _DRAG if name == "drag" else _EA, factor)
    if name != "drag":
        return
    first = hydro.file.filled_lines.index(hydro.file.locate("AddBQuad")[0])
    for line in hydro.file.filled_lines[first : first + 6]:
        hydro.scale_words(line, range(6), factor)
    for kind in (*_DRAG_TABLES, "axial coefficients"):
        table = read_table(hydro.file, f"HydroDyn {kind}")
        columns = [i for i, column in enumerate(table.header) if "cd" in column]
        for row in table.rows:
            hydro.scale_words(hydro.file.line_of(row), columns, factor)
