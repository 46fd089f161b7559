"""A detail's damage rate at any site, from load surrogates in the turbine's own frame."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.design.positive import POWER
from mudline.operating import OperatingRange
from mudline.surrogate.loads import FEWEST_POINTS, LoadSurrogate, fit_loads

Conditions = Mapping[str, Floats]
_CONDITIONS = "wind_speed", "wind_std", "hs", "tp", "shear_exponent", "air_density", "inflow_angle"
INPUTS = ("misalignment", *_CONDITIONS)


@dataclass(frozen=True)
class DamageSurrogate:
    """One surrogate for each state, `producing` and `idling`, since damage jumps between them.

    Their loads are the fourth root of the damage rate, at even angles from the wind's direction.
    """

    states: dict[str, LoadSurrogate]
    operating: tuple[float, float]

    @classmethod
    def fit(
        cls, conditions: Conditions, rates: Floats, operating: tuple[float, float], kind: str
    ) -> Self:
        """`conditions` are a site's nine variables, with damage `rates` (condition, azimuth)."""
        inputs = _inputs(conditions)
        loads = _turned(rates ** (1 / POWER), conditions["wind_direction"])
        masks = _states(conditions, operating)
        # The larger state is fitted in any case, and so says if there are too few points.
        most = max(rows.sum() for rows in masks.values())
        states = {
            state: fit_loads(inputs[rows], loads[rows], kind, circular=[0])
            for state, rows in masks.items()
            if rows.sum() >= min(FEWEST_POINTS, most)
        }
        return cls(states, operating)

    def predict(self, conditions: Conditions) -> tuple[Floats, np.ndarray]:
        """The damage rates (condition, azimuth), and whether each condition is outside the domain.

        A state that was not trained is outside, and takes the other's rates.
        """
        inputs, other = _inputs(conditions), next(iter(self.states.values()))
        rates, outside = np.empty((len(inputs), other.loads.shape[1])), np.empty(len(inputs), bool)
        for state, rows in _states(conditions, self.operating).items():
            if rows.any():
                model = self.states.get(state, other)
                loads = _turned(model.predict(inputs[rows]), -conditions["wind_direction"][rows])
                # The mean of a scattered load's power exceeds the power of its mean.
                scatter = np.mean(model.residuals**2) / (np.mean(model.loads**2) or 1.0)
                rates[rows] = loads**POWER * (1 + POWER * (POWER - 1) / 2 * scatter)
                outside[rows] = model.outside(inputs[rows]) | (state not in self.states)
        return rates, outside


def _inputs(conditions: Conditions) -> Floats:
    misalignment = (conditions["wave_direction"] - conditions["wind_direction"]).round(4) % 360
    return np.column_stack([misalignment, *(conditions[name] for name in _CONDITIONS)])


def _states(conditions: Conditions, operating: tuple[float, float]) -> dict[str, np.ndarray]:
    producing = OperatingRange(*operating).covers(conditions["wind_speed"])
    return {"producing": producing, "idling": ~producing}


def _turned(values: Floats, degrees: Floats) -> Floats:
    """Each row's values around the circle, as seen from its own angle on."""
    count = values.shape[1]
    phases = np.exp(1j * np.radians(degrees)[:, None] * np.arange(count // 2 + 1))
    return np.maximum(np.fft.irfft(np.fft.rfft(values) * phases, count), 0.0)
