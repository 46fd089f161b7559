"""A place's residues, made ready to be lent to the periods of a record."""

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.long_cycles.kernels import Shapes
from mudline.fatigue.long_cycles.response import Fit, Response, basis_of, harmonics


class Residues:
    """The `residue` (run, azimuth, reversal) of the stationary runs and then of the `events`, at
    the nearest of so many `azimuths`."""

    def __init__(self, response: Response, residue: Floats, events: Floats, azimuths: int) -> None:
        given, values = residue.shape[1], np.concatenate([residue, events], dtype=np.float32)
        sides = np.rint(np.arange(azimuths) * given / azimuths).astype(int) % given
        moves = values != values[..., -1:]
        lengths = (moves * np.arange(2, moves.shape[2] + 2, dtype=np.int16)).max(axis=2).clip(1)
        rises = np.where(values.argmax(axis=2) > values.argmin(axis=2), 1, -1).astype(np.float32)
        ranges = np.ptp(values, axis=2)
        centres = values.min(axis=2) + ranges / 2
        values = values[..., : lengths.max()] - centres[..., None]
        values /= np.where(ranges, ranges, 1)[..., None]
        self._response, self._basis = response, basis_of(given)[:, sides]
        self._values, self._lengths, self._centres, self._ranges, self._rises = (
            each.take(sides, axis=1) for each in (values, lengths, centres, ranges, rises)
        )

    def shapes(self, fit: Fit) -> Shapes:
        response, runs = self._response, len(self._response.runs)
        terms = harmonics(response.runs, np.arange(runs), response.states, fit)
        centre, size = np.zeros_like(self._centres), np.ones_like(self._centres)
        centre[:runs] = terms[:, :3] @ self._basis[:3]
        size[:runs] = np.sqrt(np.abs(terms[:, 3:] @ self._basis[3:]))
        facts = 1 / size, self._centres - centre, self._ranges - size, self._rises
        return Shapes(self._values, self._lengths, *(np.tile(each, 2) for each in facts))
