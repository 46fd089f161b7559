"""A place in the plan for a calm and for a storm, which a small selection easily misses.

Each is the first of its kind that a longer selection would hold, so plans stay nested. It takes the
place of the last condition within the operating range, and stands for its own kind alone.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design import Design

_LONGER = 200  # Conditions
_FEWEST_PRODUCING = 2


def with_idling(
    design: Design, candidates: Floats, kinds: Indices, choose: Callable[[Floats, int], Design]
) -> tuple[Design, int]:
    """The `design`, and how many of its last points were put in. `choose` selects so many rows."""
    if (rows := design.indices) is None:
        return design, 0
    producing = np.flatnonzero(kinds[rows] == 0)
    missing = [kind for kind in (-1, 1) if kind in kinds and kind not in kinds[rows]]
    if not (missing := missing[: max(len(producing) - _FEWEST_PRODUCING, 0)]):
        return design, 0
    size = min(_LONGER, len(candidates))
    longer, added = np.asarray(choose(candidates, size).indices) if size > len(rows) else rows, []
    for kind in missing:
        if not len(found := longer[kinds[longer] == kind]):
            among = np.flatnonzero(kinds == kind)
            found = among[choose(candidates[among], 1).indices] if len(among) > 1 else among
        added.append(found[0])
    rows = np.r_[np.delete(rows, producing[-len(added) :]), added]
    return replace(design, points=candidates[rows], indices=rows), len(added)


def stratified_importance(design: Design, kinds: Indices, added: int) -> Floats:
    """That with which the `added` last points were one draw each from their own kinds."""
    rows = np.asarray(design.indices)
    importance = np.ones(len(kinds)) if design.importance is None else design.importance.copy()
    apart = kinds[rows[-added:]]
    of_a_point = importance[~np.isin(kinds, apart)].sum() / (len(rows) - added)
    for kind in apart:
        importance[kinds == kind] *= of_a_point / importance[kinds == kind].sum()
    return importance
