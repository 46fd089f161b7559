"""The next cycle's conditions, from the damage at those before."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.choosing import Design
from mudline.design.drawing import Draws, draw_rows
from mudline.design.importance import severity
from mudline.design.prediction import Predictor
from mudline.design.sampling import stratified
from mudline.operating import OperatingRange

METHOD = "drawn"
_MOST_ROWS = 131_072
# Damage at these azimuths spans that at any other, as far as it is the square of a variance.
_AZIMUTHS = np.arange(0.0, 180, 36)
# The chances follow the governing azimuth, all azimuths, the guess that knows no structure, and the
# time. The last two bound every weight, and serve the details that have no prediction.
_SHARES = 0.73, 0.12, 0.05, 0.1
# The least share of a calm and of a storm in the first cycle, and in later ones.
_IDLING = 0.12, 0.01
# Without the rotor's damping, seeds scatter the damage about so many times as much.
_UNDAMPED = 1.5

#: A detail's damage (point, azimuth), and those azimuths in degrees, which a channel lacks.
Damage = tuple[Floats, Floats | None]


@dataclass(frozen=True)
class Steering:
    """Draws among a site's `candidates`, with predictions for so many `details`."""

    candidates: Floats
    circular: Sequence[int]
    operating: tuple[float, float]
    seed: int
    details: int = 1
    is_round: bool = True

    def first(self, count: int) -> Design:
        guess = self._guess / (self._mass @ self._guess)
        predictions = np.repeat(guess[:, None], self.details * len(_AZIMUTHS), axis=1)
        rows, draws = self._draw(guess, predictions, count, 0, 0)
        return Design(METHOD, self.candidates[rows], rows, self._severity, draws=draws)

    def longer(self, design: Design, damages: Sequence[Damage], count: int, cycle: int) -> Design:
        """The `design` with `count` more points, from the `damages` of the details to steer by. Of
        too few, the last counts again."""
        earlier, before = np.asarray(design.indices), design.drawn
        known, predictions = np.searchsorted(self._rows, earlier), []
        density = _SHARES[2] * self._guess / (self._mass @ self._guess) + _SHARES[3]
        for damage, azimuths in damages:
            worst = 0.0 if azimuths is None else azimuths[(before.weights @ damage).argmax()]
            found = self._predictor.predict(known, damage, azimuths, np.r_[worst, _AZIMUTHS])
            for share, values in zip(_SHARES, (found[:, 0], found[:, 1:].sum(1)), strict=False):
                density = density + share / len(damages) * values / (self._mass @ values)
            predictions.append(found[:, 1:] / (self._mass @ found[:, 1:]))
        predictions += predictions[-1:] * (self.details - len(predictions))
        rows, draws = self._draw(density, np.hstack(predictions), count, len(earlier), cycle)
        rows = np.r_[earlier, rows]
        return Design(METHOD, self.candidates[rows], rows, self._severity, draws=before.then(draws))

    def _draw(
        self, density: Floats, predictions: Floats, count: int, earlier: int, cycle: int
    ) -> tuple[Indices, Draws]:
        kinds = OperatingRange(*self.operating).kinds(self.candidates[self._rows, 0])
        # Rounding keeps the last digits of a machine's arithmetic out of the draws.
        density = np.exp(np.log(density * np.where(kinds, _UNDAMPED, 1.0)).round(3))
        density /= self._mass @ density
        for kind in np.unique(kinds[kinds != 0]):
            share = self._mass @ (density * (kinds == kind))
            density[kinds == kind] *= max(1.0, _IDLING[bool(cycle)] / share)
        density /= self._mass @ density
        rows = draw_rows(density * self._mass, kinds, count, (self.seed, cycle))
        guess = self._guess[rows] / (self._mass @ self._guess)
        relative = np.column_stack([np.ones(count), predictions[rows], guess])
        return self._rows[rows], Draws.of(density[rows], relative, earlier)

    @cached_property
    def _severity(self) -> Floats:
        return severity(self.candidates, self.operating)

    @cached_property
    def _pool(self) -> tuple[Indices, Floats]:
        return stratified(self.candidates, _MOST_ROWS, self._severity)

    @property
    def _rows(self) -> Indices:
        return self._pool[0]

    @property
    def _mass(self) -> Floats:
        return self._pool[1]

    @property
    def _guess(self) -> Floats:
        return self._severity[self._rows]

    @cached_property
    def _predictor(self) -> Predictor:
        return Predictor(self.candidates[self._rows], self.circular, self.operating, self.is_round)
