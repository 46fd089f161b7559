"""The runs that the reference solver repeats, chosen once the twin has done all."""

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.estimators import Selection
from mudline.design.gaps import fill_gaps
from mudline.design.integration import integrate_columns
from mudline.design.pairing import SelectedRuns, chances_of, runs_in_turn, select_runs
from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.study.analysis.averaging import mean_rates, runs_of, seed_shares, tolerated_failures
from mudline.study.analysis.plans.conditions import selection_of, space_of
from mudline.study.analysis.plans.drawn import RunList
from mudline.study.basis.details import Detail
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.reference import REFERENCE
from mudline.study.study import Study

FEWEST_PAIRS = 4


def paired_plan(
    study: Study, site: SiteConditions, plan: SimulationPlan, rates: DamageRates
) -> SimulationPlan:
    """The `plan`, with the numbers of the `picked` runs and the chances of their `inclusion`."""
    config, selection = study.config, selection_of(study, site, plan)[1]
    tolerated_failures(config, rates, study.main.runs_in(plan.data))
    if config.design.accuracy:
        return SimulationPlan(data=drawn_pairs(study, plan.data, study.run_sets[REFERENCE].room(0)))
    times, damages = [], []
    for detail in study.details:
        time, nominal = nominal_runs(study, detail, rates, selection)
        times.append(time)
        damages.append(nominal[:, : detail.azimuths])
    if len(time) < FEWEST_PAIRS:
        raise InputError(f"reference: the design needs {FEWEST_PAIRS} or more conditions or seeds.")
    # A lot follows from the seeds, so a realisation keeps it when the design grows.
    seeds = (each.nominal.seed for each in Campaign(study.main, plan.data).realisations())
    lots = np.array([int(fingerprint("lot", seed)[:12], 16) + 0.5 for seed in seeds]) / 16**12
    chances = chances_of(np.mean(times, axis=0), damages)
    selected = select_runs(chances, lots, study.run_sets[REFERENCE].runs, config.design.points)
    return plan.model_copy(update={"data": _with_pairs(plan.data, selected)})


def drawn_pairs(study: Study, plan: xr.Dataset, runs: int) -> xr.Dataset:
    """The twin's `plan` for an accuracy, with so many `runs` of the solver, or all that there are.

    Its conditions are a sample by damage already, so the solver takes them in turn. Those of the
    first cycle, which knew no damage, come last.
    """
    listed, credit = RunList.of(study.main, plan), plan["credit"].data
    conditions = np.argsort(credit == credit[0], kind="stable")
    order = (conditions[:, None] * listed.repetitions + np.arange(listed.repetitions)).ravel()
    others = dict(listed.runs[listed.runs[:, 1] > 0].tolist())
    realisations, system_points = runs_in_turn(order, others, runs)
    # Among the selected runs alone, each draw has the same say.
    drawn, shares = realisations // listed.repetitions, seed_shares(study.load_cases)
    alone = shares[realisations % listed.repetitions] / plan["density"].data[drawn]
    say = credit[drawn] * alone[system_points == 0].sum() / (credit / plan["density"].data).sum()
    return _with_pairs(plan, SelectedRuns(realisations, system_points, say))


def _with_pairs(plan: xr.Dataset, selected: SelectedRuns) -> xr.Dataset:
    numbers = selected.realisation * plan.sizes["system_point"] + selected.point
    columns = {"picked": numbers, "inclusion": selected.inclusion}
    variables = {name: ("pick", values, {"units": "1"}) for name, values in columns.items()}
    return plan.drop_dims("pick", errors="ignore").assign(variables)


def nominal_runs(
    study: Study, detail: Detail, rates: DamageRates, selection: Selection
) -> tuple[Floats, Floats]:
    """Each realisation's share of the time, and its damage rate by stress and azimuth."""
    conditions, estimator = space_of(selection), study.config.design.estimator
    runs = runs_of(study.main, detail, rates, len(conditions))
    mean = mean_rates(study.main, detail.azimuths, runs, conditions)
    fit = integrate_columns(selection, mean.nominal, mean.noise, estimator)[1]
    nominal = (fill_gaps(runs, conditions) if np.isnan(runs).any() else runs)[:, :, 0]
    time = np.outer(fit.shares.clip(0), seed_shares(study.load_cases)).ravel()
    return time, nominal.reshape(len(time), -1)
