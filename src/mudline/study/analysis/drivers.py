"""Which of the site's variables drive a detail's damage."""

from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.design.estimators import Selection
from mudline.design.positive import PositiveModel
from mudline.design.sampling import stratified
from mudline.results.records import SensitivityIndices

_FEWEST_CONDITIONS, _FEWEST_ROWS, _ROWS = 30, 100, 16_384
_MOST_CONDITIONS = 1000  # The model's cost grows with their cube.


def site_sensitivity(
    selection: Selection, damage: Floats, noise: Floats, names: list[str]
) -> dict[str, SensitivityIndices] | None:
    """The design is no fair sample, so this is of a model of its `damage` (condition, 1)."""
    is_small = len(damage) < _FEWEST_CONDITIONS or len(selection.candidates) < _FEWEST_ROWS
    if is_small or not np.ptp(damage):
        return None
    from mudline.reliability import sample_sensitivity
    from mudline.site.models.variables import unwrapped, with_misalignment

    (space, design), (rows, mass) = selection.spaces, selection.sample
    fair = stratified(space.points.T, _ROWS, mass)[0]
    last = np.arange(len(damage))[-_MOST_CONDITIONS:]
    model = PositiveModel.fit(design.take(last), damage[last], 0, np.nan_to_num(noise[last]))
    inputs = with_misalignment(pd.DataFrame(selection.candidates[rows[fair]], columns=names))
    inputs = unwrapped(inputs, inputs).loc[:, inputs.max() > inputs.min()]
    found = sample_sensitivity(inputs, model.predict(space.take(fair))[:, 0])
    return by_input(found, list(inputs))


def by_input(sensitivity: Any, names: list[str]) -> dict[str, SensitivityIndices]:
    kinds = vars(sensitivity).items()
    return {
        name: SensitivityIndices(**{kind: by if by is None else by[i] for kind, by in kinds})
        for i, name in enumerate(names)
    }
