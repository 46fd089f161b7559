"""The wave headings that a floater's potential-flow data hold, and second-order data for others.

HydroDyn stops at a heading outside those of its files. Second-order data are expensive, and often
hold head seas only. Leaving those loads out would take away the slow drift that works a mooring
line, so a run gets the data of the nearest heading, turned with the waves. That is exact for a
hull of revolution, and an approximation for any other.

The files are WAMIT's. A row of second order has one or two periods, two headings, the load's
number (1 to 6), and its modulus, phase, real part and imaginary part.
"""

from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.loadcases.case import wrapped
from mudline.simulators.openfast.deck import Deck
from mudline.text.decoding import read_text

_MAX_BYTES = 1_000_000_000
_SAME_HEADING = 0.0009  # degrees, just within HydroDyn's tolerance
_SWITCHES = "MnDrift", "NewmanApp", "DiffQTF", "SumQTF"
_FIRST_QTF = 10  # Files 7 to 9 hold mean drift alone.
_HEADINGS, _LOAD = slice(-7, -5), -5


class WaveData:
    """A file is read when it is first needed. Headings are in degrees, in the deck's axes."""

    def __init__(self, deck: Deck) -> None:
        self._sea, self._hydro = deck.sea, deck.modules.get("HydroDyn")
        self._tables: dict[Path, Floats] = {}

    @cached_property
    def second_order(self) -> dict[str, list[Path]]:
        """The files of each switch that is on, one for each body or for all."""
        found = {}
        for switch in _SWITCHES if self._roots else ():
            if number := int(self._number(switch)):
                letter = "" if number < _FIRST_QTF else "s" if switch == "SumQTF" else "d"
                paths = [Path(f"{root}.{number}{letter}") for root in self._roots]
                found[switch] = [path for path in paths if path.is_file()]
        return found

    @cached_property
    def lacks_first_order(self) -> bool:
        paths = [Path(f"{root}.3") for root in self._roots if self._number("ExctnMod") == 1]
        # Rows of infinite and zero period are shorter, and play no part.
        return any(np.ptp(_read(path, 7)[:, 1]) < 360 for path in paths if path.is_file())

    @property
    def can_turn(self) -> bool:
        """One body on the tower's axis, in long-crested waves."""
        is_off_axis = self._number("PtfmRefxt") or self._number("PtfmRefyt")
        return self._number("NBody") <= 1 and not is_off_axis and not self._spread

    def is_partial(self, switch: str) -> bool:
        """Whether that switch is on, and its data lack some headings."""
        paths = self.second_order.get(switch, [])
        return any(np.ptp(self._table(path)[:, _HEADINGS]) < 360 for path in paths)

    def lacking(self, heading: float) -> dict[str, list[Path]]:
        """The switches whose data do not reach a sea of this heading, with their files."""
        return {
            switch: paths
            for switch, paths in self.second_order.items()
            if not all(self._reaches(path, body, heading) for body, path in enumerate(paths))
        }

    def turned(self, path: Path, heading: float) -> str:
        """The text of a file that holds this heading alone."""
        return turn_loads(self._table(path), wrapped(heading - self._offset(0)))

    def _reaches(self, path: Path, body: int, heading: float) -> bool:
        held = self._table(path)[:, _HEADINGS]
        first = (heading - self._spread / 2 - self._offset(body) - held.min() + _SAME_HEADING) % 360
        return bool(np.ptp(held) >= 360 or first + self._spread <= np.ptp(held) + 2 * _SAME_HEADING)

    def _offset(self, body: int) -> float:
        """The heading of the axes in which a body's data are given."""
        is_turned = self._hydro is not None and self._number("NBodyMod") == 2
        angles = self._hydro.numbers("PtfmRefztRot") if self._hydro and is_turned else [0.0]
        return self._number("PtfmRefY") + angles[min(body, len(angles) - 1)]

    @property
    def _spread(self) -> float:
        sea = self._sea
        is_spread = sea and sea.number("WaveDirMod") and sea.number("WaveNDir") > 1
        return abs(sea.number("WaveDirRange")) if sea and is_spread else 0.0

    @cached_property
    def _roots(self) -> list[Path]:
        if self._hydro is None or self._number("PotMod") != 1:
            return []
        count = 1 if self._number("NBodyMod") <= 1 else int(self._number("NBody"))
        names = self._hydro.rows(1, "NBodyMod")[0] if count > 1 else [self._hydro.text("PotFile")]
        return [self._hydro.resolve(name) for name in names[:count]]

    def _number(self, key: str) -> float:
        return self._hydro.get(key) if self._hydro else 0.0

    def _table(self, path: Path) -> Floats:
        if path not in self._tables:
            self._tables[path] = _read(path, 9 if path.suffix[-1] in "ds" else 8)
        return self._tables[path]


def _read(path: Path, columns: int) -> Floats:
    rows = (line.split() for line in read_text(path, _MAX_BYTES).splitlines())
    kept = [row for row in rows if len(row) == columns and row[0].lstrip("+-.")[:1].isdigit()]
    try:
        table = np.array(kept, dtype=float)
    except ValueError:
        table = np.empty(0)
    if not table.size:
        raise InputError(
            f"{path} is not a file of WAMIT with {columns} numbers in a row. Check PotFile."
        )
    return table


def turn_loads(table: Floats, heading: float) -> str:
    """The rows of the heading nearest to `heading`, with waves and loads turned on to that."""
    # HydroDyn does not use the moments in body axes, which have negative numbers.
    table = table[(np.ptp(table[:, _HEADINGS], axis=1) == 0) & (table[:, _LOAD] > 0)]
    gaps = (heading - table[:, _HEADINGS.start] + 180) % 360 - 180
    nearest = np.abs(gaps).argmin()
    table = table[table[:, _HEADINGS.start] == table[nearest, _HEADINGS.start]]
    periods, place = np.unique(table[:, : _HEADINGS.start], axis=0, return_inverse=True)
    numbers = table[:, _LOAD].astype(int)
    loads = np.zeros((len(periods), 6), dtype=complex)
    loads[place.ravel(), numbers - 1] = table[:, -2] + 1j * table[:, -1]
    cos, sin = np.cos(np.radians(gaps[nearest])), np.sin(np.radians(gaps[nearest]))
    held = set(numbers.tolist())
    for x, y in ((0, 1), (3, 4)):
        loads[:, [x, y]] = loads[:, [x, y]] @ np.array([[cos, sin], [-sin, cos]])
        held |= {x + 1, y + 1} if held & {x + 1, y + 1} else set()
    return "".join(
        f"{' '.join(f'{period:.8E}' for period in row_periods)} {heading:.4f} {heading:.4f} "
        f"{number} {abs(load):.6E} {np.angle(load, deg=True):.6E} {load.real:.6E} {load.imag:.6E}\n"
        # The longest period comes first, as in WAMIT's own files.
        for row_periods, row in zip(periods[::-1], loads[::-1], strict=True)
        for number, load in enumerate(row, 1)
        if number in held
    )
