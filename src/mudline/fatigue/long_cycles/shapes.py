"""A place's residues, made ready to be lent to the periods of a record."""

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.long_cycles.kernels import Shapes
from mudline.fatigue.long_cycles.response import Fit, Response, basis_of, harmonics

#: A run that the model fails to explain is taken to have at most so many times the modelled range.
_LARGEST = 2.0


class Residues:
    """The `residue` (run, azimuth, reversal) of the stationary runs and then of the `events`, at
    the nearest of so many `azimuths`."""

    def __init__(self, response: Response, residue: Floats, events: Floats, azimuths: int) -> None:
        given, values = residue.shape[1], np.concatenate([residue, events], dtype=np.float32)
        sides = np.rint(np.arange(azimuths) * given / azimuths).astype(int) % given
        moves = values != values[..., -1:]
        lengths = (moves * np.arange(2, moves.shape[2] + 2, dtype=np.int16)).max(axis=2).clip(1)
        rises = np.where(values.argmax(axis=2) > values.argmin(axis=2), 1, -1).astype(np.float32)
        self._response, self._basis = response, basis_of(given)[:, sides]
        self._values = values[..., : lengths.max()].take(sides, axis=1)
        self._lengths = lengths.take(sides, axis=1).astype(np.int64)
        self._extremes = np.array([values.max(axis=2), values.min(axis=2)]).take(sides, axis=2)
        self._rises = np.tile(rises.take(sides, axis=1), 2)

    def shapes(self, fit: Fit, *, is_whole: bool) -> Shapes:
        """The residues about their modelled centres, in units of their modelled ranges. Unless they
        are wanted whole, only their extremes are given."""
        response, (highest, lowest) = self._response, self._extremes
        runs = len(response.runs)
        terms = harmonics(response.runs, np.arange(runs), response.states, fit)
        centre, size = np.zeros_like(highest), np.ones_like(highest)
        centre[:runs] = terms[:, :3] @ self._basis[:3]
        modelled = np.sqrt(np.abs(terms[:, 3:] @ self._basis[3:]))
        size[:runs] = np.maximum(modelled, (highest - lowest)[:runs] / _LARGEST)
        values = self._values if is_whole else self._values[..., :0]
        residues = (values - centre[..., None]) / size[..., None]
        highest, lowest = np.tile((self._extremes - centre) / size, 2)
        return Shapes(residues, self._lengths, highest, lowest, self._rises)
