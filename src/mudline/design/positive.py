"""A model of damage that stays positive: a Gaussian process of its fourth root."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.design.process import Process, chunks
from mudline.design.space import Space

# The root is like a damage-equivalent load (DEL), which is far smoother than the damage.
POWER = 4


@dataclass(frozen=True)
class PositiveModel:
    """`roots` (point, column) are the values to the power 1 / `power`, which is 1 if any is signed.

    Seeds scatter a load in proportion to its size, which in the `lead` column has the mean square
    `size`.
    """

    process: Process
    roots: Floats
    power: int
    lead: int
    size: float
    nugget: float

    @classmethod
    def fit(
        cls, design: Space, table: Floats, lead: int, noise: Floats, power: int = POWER
    ) -> Self:
        """`noise` is the variance of each value in the `lead` column, as far as it is known."""
        power = power if table.min() >= 0 else 1
        roots = table ** (1 / power)
        leading = roots[:, lead]
        size, slopes = float(np.mean(leading**2)) or 1.0, power * leading ** (power - 1)
        known = np.divide(noise, slopes**2, out=np.zeros(len(leading)), where=slopes > 0)
        shape = _shape(leading, size, power)
        process = Process.fit(design, leading, shape=shape, known=float(known.mean()))
        nugget = float(process.noise[0] / shape[0])
        # A value that sets its own noise counts for less whenever it is high, which biases the
        # mean. So the noise follows what the other points predict.
        shape = _shape(leading - process.residuals(leading), size, power)
        process = Process(design, process.scales, nugget * shape)
        return cls(process, roots, power, lead, size, nugget)

    def predict(self, space: Space) -> Floats:
        return self.raised(self.process.predict(space, self.roots))

    def raised(self, roots: Floats) -> Floats:
        return np.maximum(roots, 0) ** self.power if self.power > 1 else roots

    def noise_at(self, roots: Floats) -> Floats:
        """In units of the process's variance."""
        return self.nugget * _shape(roots, self.size, self.power)

    @property
    def residuals(self) -> Floats:
        left_out = self.roots - self.process.residuals(self.roots)
        return self.raised(self.roots) - self.raised(left_out)

    def cell_weights(self, space: Space, amounts: Floats, fitted: Floats) -> Floats:
        """Each point stands for the candidates most like it, and so for their `amounts`."""
        kernel, design = self.process.kernel, self.process.design
        parts = (kernel(design, space.take(rows)) for rows in chunks(len(space)))
        nearest = np.concatenate([part.argmax(axis=0) for part in parts])
        counts = np.bincount(nearest, minlength=len(fitted)) / len(space)
        if self.power == 1:
            return counts
        # A point that does next to no damage cannot stand for much.
        sums = np.bincount(nearest, amounts, len(fitted))
        return np.minimum(np.divide(sums, fitted, out=counts.copy(), where=fitted > 0), 3 * counts)


def _shape(roots: Floats, size: float, power: int) -> Floats:
    return np.maximum(roots**2 / size, 0.1) if power > 1 else np.ones(len(roots))
