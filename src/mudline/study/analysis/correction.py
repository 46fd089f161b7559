"""A detail's damage in all of the twin's runs, corrected to that of the reference solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.discrepancy import Discrepancy, fit_discrepancy
from mudline.design.estimators import Selection
from mudline.design.pairing import Picks
from mudline.errors import MudlineError
from mudline.simulators.interface import Case
from mudline.study.analysis.averaging import collect, notes_of, tolerated_failures
from mudline.study.analysis.pairs import FEWEST_PAIRS, nominal_runs
from mudline.study.basis.details import Detail
from mudline.study.counting import bearings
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


def solver_faults(
    study: Study, blocks: Sequence[Path], runs: int
) -> tuple[list[dict[str, Any]], list[str]]:
    """The solver's failed runs, if they are tolerated, and the warnings on all of its runs."""
    failed = tolerated_failures(study, blocks, runs)
    warnings = [f"{n:,} of the reference solver's runs {text}." for text, n in notes_of(blocks)]
    if failed:
        warnings.append(
            f"{len(failed):,} of the reference solver's {runs:,} runs failed, and are left out. If "
            "they failed for their large loads, the correction is too small, beyond its interval."
        )
    return failed, warnings


def correct(
    study: Study,
    detail: Detail,
    runs: Floats,
    blocks: tuple[Sequence[Path], Sequence[Path]],
    selection: Selection,
    design: xr.Dataset,
) -> CorrectedRuns:
    """`blocks` are the twin's damage files and the solver's, and `design` has the picks."""
    time, nominal = nominal_runs(study, detail, blocks[0], selection)
    found = np.concatenate(collect(blocks[1], f"details/{detail.name}/rate"))[
        : design.sizes["pick"]
    ]
    is_done = np.isfinite(found).all(axis=(1, 2))
    rows, points = np.divmod(design["picked"].data[is_done], study.config.design.points)
    if (left := (points == 0).sum()) < FEWEST_PAIRS:
        raise MudlineError(
            f"Only {left} runs of the reference solver are left for the nominal system. Mend what "
            "failed, or raise reference.runs."
        )
    realisations = list(Campaign(study, design).realisations())
    features = features_of(
        [own.nominal for own in realisations],
        bearings(detail.azimuths) if detail.is_section else None,
    )
    twin, solver = (
        runs.reshape(len(time), *runs.shape[2:]).copy(),
        found[is_done].reshape(len(rows), -1),
    )
    pairs = np.array([twin[rows, points], solver])
    twin[:, 0] = nominal
    picks = Picks(rows, points, design["inclusion"].data[is_done])
    fit = fit_discrepancy(time, twin, features, _places(study, design), picks, solver)
    cases = [
        realisations[own].case(list(realisations[own].systems)[at]).as_json() | {"nominal": not at}
        for own, at in zip(rows, points.tolist(), strict=True)
    ]
    ratio = time @ fit.damage[:, 0] / np.maximum(time @ nominal, 1e-200)
    return CorrectedRuns(fit.damage.reshape(runs.shape), fit, ratio, pairs, cases)


def features_of(cases: Sequence[Case], places: Floats | None) -> Callable[[int], Floats]:
    """What two simulators may differ by, for each column. A channel has no bearings, `places`."""
    keys = "wind_speed", "wind_std", "hs", "tp", "idling", "wind_direction", "wave_direction"
    speed, std, hs, tp, idling, *sources = np.array([attrgetter(*keys)(own) for own in cases]).T
    across = np.sin(np.radians(sources[0] - sources[1])) ** 2
    common = [
        speed.clip(0, 25),
        std / speed.clip(3),
        np.log(hs + 0.1),
        1 / tp.clip(3),
        across,
        idling,
    ]

    def features(column: int) -> Floats:
        if places is None:
            return np.column_stack(common)
        angles = np.radians(np.array(sources) - places[column % len(places)])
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
    return result.assign(
        low=("azimuth", low),
        high=("azimuth", high),
        twin_damage=("azimuth", value / np.resize(correction.ratio[: detail.azimuths], len(value))),
        system_error=("system_point", correction.discrepancy.system_reach),
    )


def facts_of(
    study: Study,
    correction: CorrectedRuns,
    result: xr.Dataset,
    worst: int,
    integration: dict[str, Any],
) -> dict[str, Any]:
    """At the `worst` azimuth. `integration` has the errors of the design alone."""
    fit, (twin, solver) = correction.discrepancy, correction.pairs[:, :, worst]
    is_nominal = np.array([case["nominal"] for case in correction.cases])
    logs = np.log(np.array([twin, solver])[:, is_nominal & np.isfinite(twin)] + 1e-200)
    correlation = float(np.corrcoef(logs)[0, 1]) if np.ptp(logs, axis=1).all() else 0.0
    ratio, reach = float(correction.ratio[worst]), min(float(fit.reach[worst]), 50.0)
    # The solver alone would do best with one seed for each condition. Its variance falls as 1 / n.
    value, design = float(result["damage"][0, worst]) or 1.0, study.config.design
    whole, seeds = (
        ((integration[key] or 0.0) / value) ** 2 for key in ("standard_error", "seed_error")
    )
    own = float(fit.error[worst]) ** 2
    single = (
        result.sizes["condition"] * (whole + seeds * (design.seeds - 1)) + is_nominal.sum() * own
    )
    plain = math.ceil(single / ((whole + own) or 1.0))
    keys = "run", "nominal", "wind_speed", "hs", "tp", "idling", *design.nominal
    return {
        "runs": len(twin),
        "nominal_runs": int(is_nominal.sum()),
        "twin_damage": float(result["twin_damage"][worst]),
        "factor": {
            "value": ratio,
            "low": ratio * math.exp(-reach),
            "high": ratio * math.exp(reach),
        },
        "correlation": correlation,
        "scatter": float(fit.scatter[worst]),
        "system_error": float(correction.discrepancy.system_reach.max()),
        "plain_nominal_runs": plain,
        "plain_runs": plain * design.points,
        "pairs": [
            {key: case[key] for key in keys} | {"twin": ours, "solver": theirs}
            for case, ours, theirs in zip(
                correction.cases, twin.tolist(), solver.tolist(), strict=True
            )
            if math.isfinite(ours)
        ],
    }


def doubts_of(name: str, facts: dict[str, Any]) -> list[str]:
    doubts, factor = [], facts["factor"]
    if facts["correlation"] < _GOOD_CORRELATION or facts["scatter"] > _WIDE_SCATTER:
        doubts.append(
            f"the twin follows the reference solver poorly: their log damages correlate by "
            f"{facts['correlation']:.2f}, and single runs differ by a factor of "
            f"{math.exp(facts['scatter']):.2g} from the usual ratio. The interval is the wider. "
            "Check that both are the same turbine and that the solver reads the wind and the "
            "waves, or raise reference.runs."
        )
    if facts["nominal_runs"] < _FEW_PAIRS:
        doubts.append(
            f"the correction rests on only {facts['nominal_runs']} runs of the nominal system, so "
            "its own interval is unsure. Raise reference.runs."
        )
    if not 1 / _FAR_OFF < factor["value"] < _FAR_OFF:
        doubts.append(
            f"the reference solver does {factor['value']:.3g} times the twin's damage. Check its "
            "units. The spectrum of stress ranges is the twin's, with its cycles scaled by that."
        )
    return [f"{name}: {doubt}" for doubt in doubts]
