"""The runs that the reference solver repeats, chosen once the twin has done all."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.estimators import Selection
from mudline.design.gaps import fill_gaps
from mudline.design.integration import integrate_columns
from mudline.design.pairing import chances_of, pick
from mudline.design.space import Space
from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.study.analysis.averaging import rates_of, runs_of, seed_shares, tolerated_failures
from mudline.study.analysis.conditions import CIRCULAR, selection_of
from mudline.study.basis.details import Detail
from mudline.study.basis.reference import REFERENCE
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study

FEWEST_PAIRS = 4


def pairs_of(
    study: Study, site: xr.Dataset, design: xr.Dataset, blocks: Sequence[Path]
) -> xr.Dataset:
    """The design, with the numbers of the `picked` runs and the chances of their `inclusion`."""
    config, selection = study.config, selection_of(study, site, design)[1]
    tolerated_failures(study, blocks, design.sizes["condition"] * config.runs_per_condition)
    times, damages = [], []
    for detail in study.details:
        time, nominal = nominal_runs(study, detail, blocks, selection)
        times.append(time)
        damages.append(nominal[:, : detail.azimuths])
    if len(time) < FEWEST_PAIRS:
        raise InputError(f"reference: the design needs {FEWEST_PAIRS} or more conditions or seeds.")
    # A lot follows from the seeds, so a realisation keeps it when the design grows.
    cases = (own.nominal for own in Campaign(study, design).realisations())
    lots = np.array([int(fingerprint("lot", case.seed)[:12], 16) + 0.5 for case in cases]) / 16**12
    chances = chances_of(np.mean(times, axis=0), damages)
    picks = pick(chances, lots, study.parts[REFERENCE].runs, config.design.points)
    return design.assign(
        picked=("pick", picks.realisation * config.design.points + picks.point, {"units": "1"}),
        inclusion=("pick", picks.inclusion, {"units": "1"}),
    )


def nominal_runs(
    study: Study, detail: Detail, blocks: Sequence[Path], selection: Selection
) -> tuple[Floats, Floats]:
    """Each realisation's share of the time, and its damage rate by stress and azimuth."""
    conditions = Space.of(selection.design.points, CIRCULAR, selection.candidates)
    runs = runs_of(study, detail, blocks, len(conditions))
    rates = rates_of(study, detail, runs, conditions)
    fit = integrate_columns(selection, rates.nominal, rates.noise, study.config.design.estimator)[1]
    nominal = (fill_gaps(runs, conditions) if np.isnan(runs).any() else runs)[:, :, 0]
    time = np.outer(fit.shares.clip(0), seed_shares(study.config)).ravel()
    return time, nominal.reshape(len(time), -1)
