"""A detail's damage in all of the twin's runs, corrected to that of the reference solver."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config import Config
from mudline.design.discrepancy import Discrepancy, fit_discrepancy
from mudline.design.estimators import Selection
from mudline.design.pairing import SelectedRuns
from mudline.errors import MudlineError
from mudline.loadcases.case import Case
from mudline.results.conditions import SimulationPlan
from mudline.results.damage import Correction, FailedRun, Integration
from mudline.results.lifetime import DetailDamage
from mudline.results.rates import DamageRates
from mudline.results.records import Interval
from mudline.study.analysis.averaging import rates_of, tolerated_failures
from mudline.study.analysis.plans.pairs import FEWEST_PAIRS, nominal_runs
from mudline.study.basis.details import Detail
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study

_GOOD_CORRELATION, _WIDE_SCATTER, _FEW_PAIRS, _FAR_OFF = 0.8, 0.7, 12, 3.0


@dataclass(frozen=True)
class CorrectedRuns:
    """`runs` are the twin's, corrected, and `ratio` is what that does to each nominal total.
    `pairs` are both damage rates (twin or solver, run, column), and `cases` say what they are."""

    runs: Floats
    discrepancy: Discrepancy
    ratio: Floats
    pairs: Floats
    cases: list[dict[str, Any]]


class ReferenceRuns(NamedTuple):
    """The `plan` with the selected runs, and the reference solver's damage `rates` in those."""

    plan: SimulationPlan
    rates: DamageRates


def reference_failures(
    config: Config, reference: ReferenceRuns
) -> tuple[list[FailedRun], list[str]]:
    """The solver's failed runs, if they are tolerated, and the warnings on all of its runs."""
    runs, notes = reference.plan.data.sizes["pick"], reference.rates.notes
    failed = tolerated_failures(config, reference.rates, runs)
    warnings = [f"{n:,} of the reference solver's runs {text}." for text, n in notes]
    if failed:
        warnings.append(
            f"{len(failed):,} of the reference solver's {runs:,} runs failed, and are left out. If "
            "they failed for their large loads, the correction is too small, beyond its interval."
        )
    return failed, warnings


def correct(
    study: Study,
    detail: Detail,
    selection: Selection,
    rates: DamageRates,
    runs: Floats,
    reference: ReferenceRuns,
) -> CorrectedRuns:
    """`rates` are those of the twin, and `runs` the detail's among them, at every system point."""
    design = reference.plan.data
    time, nominal = nominal_runs(study, detail, rates, selection)
    found = rates_of(detail, reference.rates, slice(design.sizes["pick"]))
    is_done = np.isfinite(found).all(axis=(1, 2))
    rows, points = np.divmod(design["picked"].data[is_done], design.sizes["system_point"])
    if (left := (points == 0).sum()) < FEWEST_PAIRS:
        raise MudlineError(
            f"Only {left} runs of the reference solver are left for the nominal system. Mend what "
            "failed, or raise reference.runs."
        )
    realisations = list(Campaign(study.main, design).each_realisation())
    nominal_cases = [realisation.nominal for realisation in realisations]
    features = features_of(nominal_cases, detail.bearings, of_line=bool(detail.settings.line))
    twin = runs.reshape(len(time), *runs.shape[2:]).copy()
    solver = found[is_done].reshape(len(rows), -1)
    pairs = np.array([twin[rows, points], solver])
    twin[:, 0] = nominal
    selected = SelectedRuns(rows, points, design["inclusion"].data[is_done])
    fit = fit_discrepancy(time, twin, features, _places(study, design), selected, solver)
    cases = [
        realisations[row].case(list(realisations[row].systems)[at]).as_json() | {"nominal": not at}
        for row, at in zip(rows, points.tolist(), strict=True)
    ]
    ratio = time @ fit.damage[:, 0] / np.maximum(time @ nominal, 1e-200)
    return CorrectedRuns(fit.damage.reshape(runs.shape), fit, ratio, pairs, cases)


def features_of(
    cases: Sequence[Case], azimuths: Floats | None, *, of_line: bool = False
) -> Callable[[int], Floats]:
    """What two simulators may differ by, for each column. A channel has no `azimuths`."""
    keys = "wind_speed", "wind_std", "hs", "tp", "is_idling", "wind_direction", "wave_direction"
    speed, std, hs, tp, idling, *sources = np.array(list(map(attrgetter(*keys), cases))).T
    across = np.sin(np.radians(sources[0] - sources[1])) ** 2
    common = [speed.clip(0, 25), std / speed.clip(3), np.log(hs + 0.1), 1 / tp.clip(3)]
    common += [across, idling]
    if of_line:  # A mooring line is to windward or to leeward.
        common += [np.cos(np.radians(sources[0])), np.sin(np.radians(sources[0]))]

    def features(column: int) -> Floats:
        if azimuths is None:
            return np.column_stack(common)
        angles = np.radians(np.array(sources) - azimuths[column % len(azimuths)])
        return np.column_stack([*common, *np.cos(angles) ** 2])

    return features


def _places(study: Study, design: xr.Dataset) -> Floats:
    """The system points, from the nominal one and in halves of their ranges."""
    columns = []
    for name in study.config.design.nominal:
        values = np.log(design[name].data) if name == "soil" else design[name].data
        columns.append(2 * (values - values[0]) / (np.ptp(values) or 1.0))
    return np.column_stack(columns)


def widened(result: xr.Dataset, correction: CorrectedRuns, detail: Detail) -> xr.Dataset:
    """A detail's lifetime, with the correction's error in its interval."""
    reach = np.resize(correction.discrepancy.reach[: detail.azimuths], result.sizes["azimuth"])
    value = np.maximum(result["damage"].data[0], 1e-300)
    with np.errstate(divide="ignore", over="ignore"):
        down, up = (np.log(result[end].data / value) for end in ("low", "high"))
        low, high = value * np.exp(-np.hypot(down, reach)), value * np.exp(np.hypot(up, reach))
    twin = value / np.resize(correction.ratio[: detail.azimuths], len(value))
    result = result.assign(low=("azimuth", low), high=("azimuth", high))
    result["twin_damage"] = "azimuth", twin
    result["system_error"] = "system_point", correction.discrepancy.system_reach
    return result


def correction_summary(
    study: Study, corrected: CorrectedRuns, damage: DetailDamage, integration: Integration
) -> Correction:
    """At the governing azimuth. `integration` has the errors of the simulation plan alone."""
    fit, worst, design = corrected.discrepancy, damage.governing, study.config.design
    twin, solver = corrected.pairs[:, :, worst]
    is_nominal = np.array([case["nominal"] for case in corrected.cases])
    logs = np.log(np.array([twin, solver])[:, is_nominal & np.isfinite(twin)] + 1e-200)
    ratio, reach = float(corrected.ratio[worst]), min(float(fit.reach[worst]), 50.0)
    # The solver alone would do best with one seed for each condition. Its variance falls as 1 / n.
    value = damage.nominal[worst] or 1.0
    errors = integration.standard_error, integration.seed_error
    of_plan, of_seeds = (((error or 0.0) / value) ** 2 for error in errors)
    of_pairs, conditions = float(fit.error[worst]) ** 2, damage.data.sizes["condition"]
    single = conditions * (of_plan + of_seeds * (design.seeds - 1)) + is_nominal.sum() * of_pairs
    plain = math.ceil(single / ((of_plan + of_pairs) or 1.0))
    per_nominal = design.points if not design.accuracy else len(twin) / is_nominal.sum()
    keys = "run", "nominal", "wind_speed", "hs", "tp", "idling", *design.nominal
    pairs = zip(corrected.cases, twin.tolist(), solver.tolist(), strict=True)
    return Correction(
        runs=len(twin),
        nominal_runs=int(is_nominal.sum()),
        twin_damage=damage.data["twin_damage"].data[worst],
        factor=Interval(value=ratio, low=ratio * math.exp(-reach), high=ratio * math.exp(reach)),
        correlation=np.corrcoef(logs)[0, 1] if np.ptp(logs, axis=1).all() else 0.0,
        scatter=fit.scatter[worst],
        system_error=fit.system_reach.max(),
        plain_nominal_runs=plain,
        plain_runs=math.ceil(plain * per_nominal),
        pairs=[
            {key: case[key] for key in keys} | {"twin": ours, "solver": theirs}
            for case, ours, theirs in pairs
            if math.isfinite(ours)
        ],
    )


def correction_warnings(detail: str, correction: Correction) -> Iterator[str]:
    if correction.correlation < _GOOD_CORRELATION or correction.scatter > _WIDE_SCATTER:
        yield (
            f"{detail}: the twin follows the reference solver poorly: their log damages correlate "
            f"by {correction.correlation:.2f}, and single runs differ by a factor of "
            f"{math.exp(correction.scatter):.2g} from the usual ratio. The interval is the wider. "
            "Check that both are the same turbine and that the solver reads the wind and the "
            "waves, or raise reference.runs."
        )
    if correction.nominal_runs < _FEW_PAIRS:
        yield (
            f"{detail}: the correction rests on only {correction.nominal_runs} runs of the nominal "
            "system, so its own interval is unsure. Raise reference.runs."
        )
    if not 1 / _FAR_OFF < (factor := correction.factor.value) < _FAR_OFF:
        yield (
            f"{detail}: the reference solver does {factor:.3g} times the twin's damage. Check its "
            "units. The spectrum of stress ranges is the twin's, with its cycles scaled by that."
        )
