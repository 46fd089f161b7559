"""A model against rows that it has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site_models import ModelSettings
from mudline.design.herding import discrepancy
from mudline.design.kernel import Kernel
from mudline.design.sampling import pick_rows, ranks
from mudline.design.space import Space
from mudline.site.columns.sheets import Findings
from mudline.site.models import MODELS
from mudline.site.models.variables import ANGLES, continuous, unwrapped, with_misalignment

_BLOCKS, _EVERY = 100, 5
_DRAWN, _COMPARED, _PAIRED = 4096, 65_536, 2048
_MARGINAL_SLACK, _RANK_SLACK = 0.04, 0.12


@dataclass(frozen=True)
class Distances:
    """From the held-out rows: the maximum mean discrepancy, each marginal's Kolmogorov-Smirnov
    distance, and each pair's difference in Spearman's correlation."""

    mmd: float
    marginals: dict[str, float]
    correlations: dict[str, float]


@dataclass(frozen=True)
class Check:
    """`record` is how far the fitted rows themselves are from the held-out ones: the floor."""

    held_out: int
    model: Distances
    record: Distances


def check_model(
    table: pd.DataFrame, settings: ModelSettings, seed: int, findings: Findings
) -> Check:
    """A fifth is held out, in blocks of time, as one hour is much like the next."""
    held = np.arange(len(table)) * _BLOCKS // len(table) % _EVERY == _EVERY // 2
    fewer = settings.model_copy(update={"samples": _DRAWN})
    drawn = MODELS[settings.kind](table[~held], fewer, seed, Findings())
    rng = np.random.default_rng(seed % 2**63)
    tables = table[held], table[~held], drawn
    thinned = (rows.iloc[:: -(-len(rows) // _COMPARED)] for rows in tables)
    unseen, seen, drawn = (continuous(with_misalignment(rows), rng) for rows in thinned)
    keys = [key for key in seen if key in unseen and key in drawn]
    unseen, seen, drawn = (unwrapped(rows[keys], seen) for rows in (unseen, seen, drawn))
    check = Check(int(held.sum()), _distances(drawn, unseen, rng), _distances(seen, unseen, rng))
    model, floor = check.model, check.record
    misses = _misses("distribution", model.marginals, floor.marginals, _MARGINAL_SLACK)
    misses += _misses("rank correlation", model.correlations, floor.correlations, _RANK_SLACK)
    if misses:
        findings.note(
            f"The {settings.kind} model misses held-out rows in {'; '.join(misses)}. Compare its "
            "damage with that of site.model: record."
        )
    return check


def _misses(what: str, model: dict[str, float], floor: dict[str, float], slack: float) -> list[str]:
    return [
        f"the {what} of {name} ({value:.2f}, against {floor[name]:.2f} for the record itself)"
        for name, value in model.items()
        if abs(value) > abs(floor[name]) + slack
    ]


def _distances(rows: pd.DataFrame, unseen: pd.DataFrame, rng: np.random.Generator) -> Distances:
    if unseen.empty:
        return Distances(0.0, {}, {})
    keys, tables = list(unseen), (rows.to_numpy(), unseen.to_numpy())
    uniforms = [ranks(table, rng) for table in tables]
    gaps = np.atleast_2d(np.corrcoef(uniforms[0].T) - np.corrcoef(uniforms[1].T))
    pairs = zip(*np.triu_indices(len(keys), 1), strict=True)
    shares = (np.arange(_PAIRED) + 0.5) / _PAIRED
    picked, other = (tables[i][pick_rows(uniforms[i], shares)] for i in (0, 1))
    mmd = _mmd(picked, other, tables[1], [i for i, key in enumerate(keys) if key in ANGLES])
    marginals = {key: _kolmogorov(rows[key].to_numpy(), unseen[key].to_numpy()) for key in keys}
    correlations = {f"{keys[i]} and {keys[j]}": float(gaps[i, j]) for i, j in pairs}
    return Distances(mmd, marginals, correlations)


def _mmd(sample: Floats, other: Floats, scale: Floats, circular: list[int]) -> float:
    """With the design's kernel, on the range of `scale`."""
    both = np.vstack([sample, other, scale.min(axis=0), scale.max(axis=0)])
    space = Space.of(both.clip(both[-2], both[-1]), circular)
    one, two = (space.take(np.arange(_PAIRED) + first) for first in (0, _PAIRED))
    equal = np.full(_PAIRED, 1 / _PAIRED)
    return discrepancy(one, equal, two, Kernel(length_scale=space.length_scale))


def _kolmogorov(one: Floats, other: Floats) -> float:
    both = np.concatenate([one, other])
    below = [np.searchsorted(np.sort(side), both, "right") / len(side) for side in (one, other)]
    return float(np.abs(below[0] - below[1]).max())
