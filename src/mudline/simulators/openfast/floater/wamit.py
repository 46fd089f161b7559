"""A hull's potential-flow data, from the files of WAMIT that HydroDyn reads.

Their numbers have no dimension. A length L, the water's density and gravity give them one, with a
further L for each moment and each rotation.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.decoding import read_text
from mudline.turbine.hydrodynamics import MIRROR, as_records
from mudline.waves.jonswap import HIGHEST_FREQUENCY

Block = dict[str, Any]
_MAX_BYTES = 1_000_000_000
_IS_ANGULAR = np.repeat([0, 1], 3)
_NOISE = 1e-3  # Of the largest value of its kind: what a symmetric hull's zeros come out as.
_WHOLE = "Is it cut short? Copy it again, or write it again with WAMIT."


def read_rows(path: Path, *widths: int) -> Floats:
    """Its rows of any of these `widths`, filled up with zeros. Lines of text may come first."""
    if not path.is_file():
        raise InputError(f"{path} does not exist. Check PotFile, and the switches that need it.")
    text = read_text(path, _MAX_BYTES)
    rows: list[list[float]] = []
    lines = [(n, words) for n, line in enumerate(text.splitlines(), 1) if (words := line.split())]
    for number, words in lines:
        try:
            values = [float(word.lower().replace("d", "e")) for word in words]
        except ValueError:
            if not rows:
                continue
            values = []
        if len(values) not in widths or not np.isfinite(values[1:]).all():
            wanted = " or ".join(map(str, widths))
            raise InputError(f"{path}, line {number}: a row needs {wanted} numbers. {_WHOLE}")
        rows.append(values + [0.0] * (max(widths) - len(values)))
    if len(rows) < 2:
        raise InputError(f"{path} has no rows of WAMIT's numbers. {_WHOLE}")
    before, last = (words[-1].lower() for _, words in lines[-2:])
    if not text[-1].isspace() and len(before.partition("e")[2]) > len(last.partition("e")[2]):
        raise InputError(f"{path} ends within a number. {_WHOLE}")
    return np.array(rows)


@dataclass(frozen=True)
class Wamit:
    """The files that start with `root`."""

    root: Path
    length: float
    density: float
    gravity: float

    def path(self, ending: str) -> Path:
        return Path(f"{self.root}.{ending}")

    def hydrostatics(self) -> Floats:
        rows = self._rows("hst", (3,), [0, 1])
        if not {(3, 3), (4, 4), (5, 5)} <= {(i, j) for i, j, _ in rows}:
            raise InputError(f"{self.path('hst')} lacks heave, roll or pitch. {_WHOLE}")
        matrix = np.zeros((6, 6))
        matrix[tuple(rows[:, :2].T.astype(int) - 1)] = rows[:, 2]
        return self.density * self.gravity * self._lengths(2, _IS_ANGULAR) * matrix

    def radiation(self) -> tuple[Floats, Block]:
        """The added mass at infinite frequency, and the `frequency` and `records` of the
        damping."""
        rows, path = self._rows("1", (4, 5), [1, 2]), self.path("1")
        if not (rows[:, 0] == 0).any():
            cause = f"{path} has no added mass at infinite frequency."
            raise InputError(f"{cause} Add the period 0 to WAMIT's, as HydroDyn needs it too.")
        limit, rows = rows[rows[:, 0] == 0], rows[rows[:, 0] > 0]
        scale, added = self.density * self._lengths(3, _IS_ANGULAR), np.zeros((6, 6))
        added[tuple(limit[:, 1:3].T.astype(int) - 1)] = limit[:, 3]
        omega, place = _frequencies(path, rows[:, 0])
        damping = np.zeros((6, 6, len(omega)))
        damping[(*rows[:, 1:3].T.astype(int) - 1, place)] = rows[:, 4]
        damping *= scale[:, :, None] * omega
        size = np.abs(damping).max(axis=2)
        damping[size < _NOISE * np.sqrt(np.outer(np.diag(size), np.diag(size)))] = 0
        records = as_records(np.arange(1.0, 7), damping.swapaxes(0, 1))
        return scale * added, {"frequency": _rounded(omega), "records": records}

    def excitation(self) -> Block:
        rows, path = self._rows("3", (7,), [2]), self.path("3")
        rows = rows[rows[:, 0] > 0]
        omega, place = _frequencies(path, rows[:, 0])
        self._check_periods(omega)
        headings, row = np.unique(rows[:, 1], return_inverse=True)
        loads = np.zeros((len(headings), 6, len(omega)), dtype=complex)
        loads[row, rows[:, 2].astype(int) - 1, place] = rows[:, 5] + 1j * rows[:, 6]
        count = np.searchsorted(omega, HIGHEST_FREQUENCY - 1e-4) + 1
        loads = self._without_noise(loads[:, :, :count], 2)
        mirrored = (headings[:, None] + headings) % 360 == 0
        is_mirrored = bool(mirrored.any(axis=1).all()) and np.allclose(
            MIRROR[:, None] * loads[mirrored.argmax(axis=1)],
            loads,
            rtol=0,
            atol=_NOISE * np.abs(loads).max(axis=(0, 2), keepdims=True),
        )
        kept = (headings % 360 <= 180) | (not is_mirrored)
        headings, first = np.unique(headings[kept] % 360, return_index=True)
        records = as_records(headings, loads[kept][first])
        return {
            "frequency": _rounded(omega[:count]),
            "records": records,
            "is_mirrored": is_mirrored,
        }

    def second_order(self, kind: str, number: int) -> Block | None:
        """From the file of that `number`, of which 7 to 9 have one period in a row, and 10 to 12
        two. There is none if all its loads are zero."""
        has_pairs = number >= 10
        path = self.path(f"{number}{'s' if kind == 'sum' else 'd' * has_pairs}")
        rows = read_rows(path, 8 + has_pairs)
        rows = rows if has_pairs else rows[:, [0, *range(8)]]
        # The moments about the moving body's axes have negative numbers.
        rows = rows[(rows[:, 2] == rows[:, 3]) & (rows[:, 4] > 0) & (rows[:, :2] > 0).all(axis=1)]
        _check_body(path, rows[:, 4])
        periods, places = np.unique(-rows[:, :2], return_inverse=True)
        headings, row = np.unique(rows[:, 2], return_inverse=True)
        (first, second), load = places.reshape(-1, 2).T, rows[:, 4].astype(int) - 1
        values = np.full((len(headings), 6, len(periods), len(periods)), np.nan, dtype=complex)
        values[:, np.setdiff1d(range(6), load)] = 0
        given = rows[:, 7] + 1j * rows[:, 8]
        values[row, load, second, first] = given if kind == "sum" else given.conj()
        values[row, load, first, second] = given
        if kind in ("mean", "newman"):
            values = np.diagonal(values, axis1=2, axis2=3).real
        else:
            values = values[:, :, *np.tril_indices(len(periods))]
        if len(periods) < 2 or np.isnan(values).any():
            raise InputError(f"{path} lacks some of its periods, or of their pairs. {_WHOLE}")
        if not (values := self._without_noise(values, 1)).any():
            return None
        records = as_records(headings, values)
        return {"kind": kind, "frequency": _rounded(-2 * np.pi / periods), "records": records}

    def _rows(self, ending: str, widths: tuple[int, ...], labels: list[int]) -> Floats:
        rows = read_rows(self.path(ending), *widths)
        _check_body(self.path(ending), rows[:, labels])
        return rows

    def _check_periods(self, omega: Floats) -> None:
        """A file that is cut between two periods has fewer than the other."""
        periods = read_rows(self.path("1"), 4, 5)[:, 0]
        if (count := len(np.unique(periods[periods > 0]))) != len(omega):
            short, other = ("1", "3") if count < len(omega) else ("3", "1")
            cause = f"{self.path(short)} has fewer periods than {self.path(other).name}."
            raise InputError(f"{cause} {_WHOLE}")

    def _lengths(self, power: int, columns: Floats | int) -> Floats:
        return self.length ** (power + _IS_ANGULAR[:, None] + columns)

    def _without_noise(self, loads: np.ndarray, power: int) -> np.ndarray:
        """(heading, load, value) with their dimensions."""
        loads = loads * self.density * self.gravity * self._lengths(power, 0)
        size = np.abs(loads).max(axis=2, keepdims=True)
        largest = size.reshape(-1, 2, 3).max(axis=(0, 2)).repeat(3)[:, None]
        return np.where(size > _NOISE * largest, loads, 0)


def _check_body(path: Path, labels: Floats) -> None:
    if not np.isin(labels, range(1, 7)).all():
        raise InputError(
            f"{path} has modes beyond 1 to 6, as those of a flexible hull or of several bodies "
            "are. The built-in simulator has one rigid hull, so run this deck with OpenFAST."
        )


def _frequencies(path: Path, periods: Floats) -> tuple[Floats, np.ndarray]:
    """In rising order, and which of them each row has."""
    found, place, counts = np.unique(-periods, return_inverse=True, return_counts=True)
    if len(found) < 2:
        raise InputError(f"{path} has fewer than two periods. {_WHOLE}")
    if counts[place[-1]] < counts.min(initial=len(periods), where=found != found[place[-1]]):
        raise InputError(f"{path} lacks rows at its last period, of {periods[-1]:g} s. {_WHOLE}")
    return -2 * np.pi / found, place


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]
