"""Stage 6, concluded: each detail's damage over the site and the lifetime."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.design.estimators import Selection
from mudline.design.integration import estimator_for, integrate_columns
from mudline.design.space import Space
from mudline.results.records import finite
from mudline.results.verdicts import worst_azimuth
from mudline.store.files import note, read_netcdf, write_netcdf
from mudline.study.analysis import correction
from mudline.study.analysis.averaging import (
    Rates,
    collect,
    lifetime_spectrum,
    notes_of,
    rates_of,
    runs_of,
    tolerated_failures,
)
from mudline.study.analysis.conditions import CIRCULAR, selection_of, variables_of
from mudline.study.analysis.dominance import dominance_warnings
from mudline.study.analysis.drivers import site_sensitivity
from mudline.study.basis.details import Detail
from mudline.study.counting import bearings
from mudline.study.study import Study
from mudline.units import YEAR

_STRESS_AGREEMENT = 0.10
_FEW_CONDITIONS = 30
_ABSURD = 1e5  # A damage. Ranges in a unit that is 1,000 times smaller do 1e9 times as much.
_SETTLED = 120.0  # s
_PARTS = (0.125, 0.25, 0.375, 0.5, 0.75)


def write_lifetime(
    study: Study,
    site_file: Path,
    design_file: Path,
    blocks: Sequence[Path],
    output: Path,
    repeats: Sequence[Path] = (),
) -> None:
    """`repeats` are the damage files of any reference solver."""
    site, design = read_netcdf(site_file), read_netcdf(design_file)
    rows, selection = selection_of(study, site, design)
    seconds = study.config.fatigue.lifetime_years * YEAR * len(rows) / site.sizes["row"]
    count, conditions = (
        design.sizes["condition"],
        Space.of(selection.design.points, CIRCULAR, selection.candidates),
    )
    runs = count * study.config.runs_per_condition

    failed = tolerated_failures(study, blocks, runs)
    warnings, results, facts = _general_warnings(study, len(failed), count), [], {}
    warnings += [f"{n:,} of the runs ({n / runs:.1%}) {text}." for text, n in notes_of(blocks)]
    learning = note(design, "learning") if study.config.design.learns else None
    if (
        learning
        and (left := max(learning[-1]["variation"].values())) > study.config.design.learning.target
    ):
        warnings.append(
            f"Learning used all {count:,} conditions, and stopped at a coefficient of variation of "
            f"{left:.1%}, above its target. Raise design.conditions or design.seeds to go on."
        )
    smaller, corrections = _smaller_selections(study, selection), {}
    if study.reference:
        design = read_netcdf(study.external.design_file())
        lost, more = correction.solver_faults(study, repeats, design.sizes["pick"])
        failed, warnings = failed + lost, warnings + more
    for detail in study.details:
        own, fit = runs_of(study, detail, blocks, count), None
        if study.reference:
            fit = correction.correct(study, detail, own, (blocks, repeats), selection, design)
        rates = rates_of(study, detail, fit.runs if fit else own, conditions)
        result, facts[detail.name] = _integrate(
            study, detail, rates, seconds, selection, smaller, variables_of(site)
        )
        if fit:
            result, worst = (
                correction.widened(result, fit, detail),
                worst_azimuth(result["damage"].data[0]),
            )
            corrections[detail.name] = correction.facts_of(
                study, fit, result, worst, facts[detail.name]
            )
            warnings += correction.doubts_of(detail.name, corrections[detail.name])
        ranges, cycles = lifetime_spectrum(
            study,
            detail,
            blocks,
            result["condition_weight"].to_numpy(),
            result["damage"].to_numpy()[0, : detail.azimuths],
        )
        result["ranges"] = "range", ranges
        result["cycles"] = (
            ("azimuth", "range"),
            np.resize(cycles, (result.sizes["azimuth"], len(ranges))),
        )
        from_spectrum = np.concatenate(collect(blocks, f"details/{detail.name}/from_spectrum"))
        warnings += _detail_warnings(detail, result, from_spectrum.mean())
        results.append(result)
    lifetime = xr.concat(results, "detail")
    for variable in lifetime.data_vars.values():
        variable.attrs["units"] = "1"
    lifetime["ranges"].attrs["units"] = "MPa at a section, and else the channel's SI unit"
    lifetime = lifetime.assign_coords(
        detail=[detail.name for detail in study.details],
        azimuth=("azimuth", bearings(study.config.fatigue.azimuths), {"units": "deg"}),
    ).assign_coords(
        {name: design[name] for name in (*study.config.design.nominal, *variables_of(site))}
    )
    warnings += dominance_warnings(lifetime, is_whole_site=_is_whole_site(selection))
    write_netcdf(
        output,
        lifetime,
        failed=failed,
        warnings=warnings,
        integration=facts,
        correction=corrections,
        learning=learning,
        seconds=seconds,
        settings=study.settings["lifetime"],
    )


def _is_whole_site(selection: Selection) -> bool:
    """Whether each different condition of the site is simulated, as of a small scatter table."""
    return len(np.unique(selection.candidates, axis=0)) <= len(
        np.unique(selection.design.points, axis=0)
    )


def _smaller_selections(study: Study, selection: Selection) -> list[Selection]:
    """The designs that this one starts with."""
    design, count = selection.design, len(selection.design.points)
    least = len(study.config.design.cycles[0]) if study.config.design.learns else 4
    sizes = sorted(
        {max(least, round(part * count)) for part in _PARTS} if design.indices is not None else ()
    )
    return [replace(selection, design=design.first(size)) for size in sizes if size < count]


def _integrate(
    study: Study,
    detail: Detail,
    rates: Rates,
    seconds: float,
    selection: Selection,
    smaller: list[Selection],
    names: list[str],
) -> tuple[xr.Dataset, dict[str, Any]]:
    """The detail's damage, and how its estimate at the worst azimuth came about."""
    estimator, operation = study.config.design.estimator, study.outline.operation
    nominal, noise = rates.nominal * seconds, rates.noise * seconds**2
    estimates, fit = integrate_columns(selection, nominal, noise, estimator)
    low, high = np.array([(estimate.low, estimate.high) for estimate in estimates]).T
    low = np.maximum(low - seconds * fit.shares @ rates.less, 0.0)
    high = high + seconds * fit.shares @ rates.more
    # The estimator's correction of the nominal system holds for all: they meet the same weather.
    plain = fit.shares @ nominal
    factor = seconds * np.divide(fit.means, plain, out=np.ones_like(plain), where=plain > 0)
    means = factor * np.tensordot(fit.shares, rates.means, 1)
    speed = selection.design.points[:, 0]
    in_range = operation.range.covers(speed)
    producing = factor * ((fit.shares * in_range) @ rates.by_seed.mean(axis=1))

    worst = worst_azimuth(fit.means)
    by_conditions = [
        (
            size,
            integrate_columns(part, nominal[:size, [worst]], noise[:size, [worst]], estimator)[0][
                0
            ],
        )
        for part, size in ((part, len(part.design.points)) for part in smaller)
    ]
    by_seed, final = factor[worst] * fit.shares @ rates.by_seed[:, :, worst], estimates[worst]
    running = np.cumsum(by_seed) / np.arange(1, len(by_seed) + 1) + final.value - by_seed.mean()
    facts = {
        "method": study.config.design.method,
        "estimator": estimator_for(selection.design, estimator),
        "standard_error": finite(final.error),
        "seed_error": finite(final.seed_error),
        "by_conditions": [
            {"conditions": size, "value": own.value, "low": own.low, "high": finite(own.high)}
            for size, own in [
                *by_conditions,
                (len(nominal), replace(final, low=low[worst], high=high[worst])),
            ]
        ],
        "by_seeds": running.tolist(),
        "sensitivity": site_sensitivity(selection, nominal[:, [worst]], noise[:, worst], names),
        "chaos": fit.facts | {"inputs": names} if fit.facts else None,
    }

    def around(values: Floats) -> Floats:
        """A channel has no azimuth, and has the same value at each."""
        return np.broadcast_to(values, (*values.shape[:-1], study.config.fatigue.azimuths))

    normal = means[:, -1] if detail.is_section else np.nan * means[:, 0]
    variables = {
        "damage": (("system_point", "azimuth"), around(means[:, 0])),
        "normal_stress_damage": (("system_point", "azimuth"), around(normal)),
        "low": ("azimuth", around(low)),
        "high": ("azimuth", around(high)),
        "condition_damage": (("condition", "azimuth"), around(nominal)),
        "condition_weight": ("condition", fit.shares),
        "idling_damage": ("azimuth", around(np.maximum(means[0, 0] - producing, 0.0))),
    }
    return xr.Dataset(variables), facts


def _general_warnings(study: Study, failed: int, conditions: int) -> list[str]:
    config, warnings = study.config, []
    runs = conditions * config.runs_per_condition
    if failed:
        warnings.append(
            f"{failed:,} of {runs:,} runs failed, {failed / runs:.1%} of the "
            "simulated lifetime. Like runs stand in for them, and the interval allows each "
            "failed nominal run anything from no damage to that of the worst run seen."
        )
    if conditions < _FEW_CONDITIONS:
        warnings.append(
            f"With only {conditions} conditions the rare, harmful ones are likely "
            "to be missed, and the interval itself is unsure. Use 100 or more for a result to "
            "rely on."
        )
    if config.design.method == "binning":
        warnings.append(
            "Each bin is one lumped condition. The interval does not hold the error of that "
            "lumping, which can be far larger. Check it with design.method: importance."
        )
    if not study.simulator.external and config.crop.seconds < _SETTLED:
        warnings.append(
            f"Only {config.crop.seconds:g} s are cropped. The start-up swing lasts about "
            f"{_SETTLED:g} s, and adds to the damage of every run."
        )
    return warnings


def _detail_warnings(detail: Detail, result: xr.Dataset, from_spectrum: float) -> list[str]:
    warnings = []
    damage, normal = (float(result[name][0].max()) for name in ("damage", "normal_stress_damage"))
    if abs(damage - normal) > _STRESS_AGREEMENT * normal:
        warnings.append(
            f"{detail.name}: {detail.settings.stress} stress gives a damage of {damage:.3g}, but "
            f"normal stress, for which DNV's curves are meant, gives {normal:.3g}."
        )
    if not detail.is_section and damage > _ABSURD:
        warnings.append(
            f"{detail.name}: a lifetime damage of {damage:.3g} suggests a curve for another unit. "
            "A channel's ranges are in N, N m or Pa: add 3 m to a log_a that is for kN or kN m, "
            "and 6 m to one for MPa, where m is the slope."
        )
    by_condition = result["condition_damage"].sum("azimuth").to_numpy()
    if len(by_condition) > 1 and np.ptp(by_condition) <= 1e-9 * by_condition.max():
        warnings.append(
            f"{detail.name}: every condition does the same damage. Check that the solver reads "
            "its case."
        )
    if from_spectrum:
        warnings.append(
            f"{detail.name}: for {from_spectrum:.0%} of the runs the series were not kept, so "
            "their damage on this curve comes from the stored range spectra, within 0.5%."
        )
    return warnings
