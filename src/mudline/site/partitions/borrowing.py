"""Wind sea and swell for the total seas that a site model draws."""

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site_models import SYSTEMS
from mudline.site.columns.names import DIRECTIONS


def borrow_partitions(drawn: pd.DataFrame, record: pd.DataFrame) -> pd.DataFrame:
    """Each drawn row takes those of the most like row of the `record`, scaled to its own height
    and period and turned to its own direction.

    A copula of all twelve variables would break what ties them: that the energies add up, and that
    the total's period and direction are those of its parts.
    """
    from scipy.spatial import KDTree

    record = record[record["hs"] > 0]
    known, wanted = _features(record), _features(drawn)
    scale = np.maximum(known.std(axis=0), 1e-9)
    scale[3:] = 1.0  # For directions, a radian counts as much as a standard deviation.
    like = record.iloc[KDTree(known / scale).query(wanted / scale)[1]].set_index(drawn.index)
    borrowed = {}
    for hs, tp, direction in SYSTEMS.values():
        borrowed[hs] = like[hs] * drawn["hs"] / like["hs"]
        borrowed[tp] = like[tp] * drawn["tp"] / like["tp"]
        if direction in like:
            turn = drawn["wave_direction"] - like["wave_direction"]
            borrowed[direction] = (like[direction] + turn) % 360
    return drawn.assign(**borrowed)


def _features(table: pd.DataFrame) -> Floats:
    angles = np.radians(table[[key for key in DIRECTIONS if key in table]].to_numpy())
    sizes = table["wind_speed"], np.sqrt(table["hs"]), np.sqrt(table["tp"])
    return np.column_stack([*sizes, np.cos(angles), np.sin(angles)])
