"""Stage 6, concluded: each detail's damage over the site and the lifetime."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config.study import MAX_TOLERANCE
from mudline.design.gaps import fill_gaps
from mudline.design.integration import integrate_columns
from mudline.design.kernel import Space
from mudline.errors import MudlineError
from mudline.stages.cycles import bearings
from mudline.stages.damage import LostRunsError
from mudline.stages.design import CIRCULAR, candidates_of
from mudline.stages.details import Detail
from mudline.stages.study import Study
from mudline.store.files import DamagedFileError, read_hdf5, read_netcdf, write_netcdf
from mudline.units import YEAR

_LISTED = 20
_STRESS_AGREEMENT = 0.10
_FEW_CONDITIONS = 30
_SETTLED = 120.0  # s


def write_lifetime(
    study: Study, site_file: Path, design_file: Path, blocks: Sequence[Path], output: Path
) -> None:
    site, design = read_netcdf(site_file), read_netcdf(design_file)
    rows, candidates = candidates_of(study, site)
    space, picked = Space.of(candidates, CIRCULAR), np.searchsorted(rows, design["row"].to_numpy())
    seconds = study.config.fatigue.lifetime_years * YEAR * len(rows) / site.sizes["row"]
    operation, speed = study.outline.operation, design["wind_speed"].to_numpy()
    in_range = (speed >= operation.cut_in) & (speed <= operation.cut_out)

    failed = [entry for text in _collect(blocks, "failed") for entry in json.loads(text)]
    _check_failures(study, failed)
    warnings, results = _general_warnings(study, len(failed)), []
    notes = sum((Counter(json.loads(text)) for text in _collect(blocks, "notes")), Counter[str]())
    warnings += [
        f"{count:,} of the runs ({count / study.runs:.1%}) {note}."
        for note, count in sorted(notes.items())
    ]
    for detail in study.details:
        rate, from_spectrum = (
            np.concatenate(_collect(blocks, f"details/{detail.name}/{name}"))
            for name in ("rate", "from_spectrum")
        )
        results.append(_integrate(study, detail, rate * seconds, space, picked, in_range))
        warnings += _detail_warnings(detail, results[-1], from_spectrum.mean())
    lifetime = xr.concat(results, "detail").assign_coords(
        detail=[detail.name for detail in study.details],
        azimuth=("azimuth", bearings(study.config.fatigue.azimuths), {"units": "deg"}),
        soil=design["soil"],
        yaw=design["yaw"],
    )
    for variable in lifetime.data_vars.values():
        variable.attrs["units"] = "1"
    write_netcdf(
        output, lifetime, failed=failed, warnings=warnings, settings=study.settings["lifetime"]
    )


def _collect(blocks: Sequence[Path], name: str) -> list[Any]:
    parts = []
    for path in blocks:
        try:
            with read_hdf5(path) as file:
                parts.append(file[name][()])
        except (DamagedFileError, OSError, KeyError):
            path.unlink(missing_ok=True)
            raise LostRunsError(f"{path} was damaged. Start again to renew it.") from None
    return parts


def _integrate(
    study: Study,
    detail: Detail,
    damage: Floats,
    space: Space,
    picked: np.ndarray,
    in_range: np.ndarray,
) -> xr.Dataset:
    """`damage` (run, stress, azimuth) is what each run would do if it lasted the whole lifetime."""
    design, shape = study.config.design, (len(detail.stresses), detail.azimuths)
    runs = damage.reshape(design.conditions, study.config.repetitions, design.system_points, -1)
    if not np.isfinite(runs[~np.isnan(runs)]).all():
        raise MudlineError(
            f"The damage of {detail.name} overflows. Check its curve and the channel's unit."
        )
    downtime, conditions = study.config.operation.downtime, space.take(picked)
    parts = [_average(runs[:, : design.seeds], conditions, 1 - downtime)]
    if downtime:
        parts.append(_average(runs[:, design.seeds :], conditions, downtime))
    by_condition, less, more = (np.sum(values, axis=0) for values in zip(*parts, strict=True))
    nominal = by_condition[:, 0, : detail.azimuths]
    estimates = integrate_columns(space, picked, nominal)
    low, high = np.array([(estimate.low, estimate.high) for estimate in estimates]).T
    low, high = np.maximum(low - less[: detail.azimuths], 0.0), high + more[: detail.azimuths]
    means = by_condition.mean(axis=0).reshape(design.system_points, *shape)
    producing = (parts[0][0][:, 0, : detail.azimuths] * in_range[:, None]).mean(axis=0)

    def around(values: Floats) -> Floats:
        """A channel has no azimuth, and has the same value at each."""
        return np.broadcast_to(values, (*values.shape[:-1], study.config.fatigue.azimuths))

    return xr.Dataset(
        {
            "damage": (("system_point", "azimuth"), around(means[:, 0])),
            "normal_stress_damage": (
                ("system_point", "azimuth"),
                around(means[:, -1] if detail.is_section else np.nan * means[:, 0]),
            ),
            "low": ("azimuth", around(low)),
            "high": ("azimuth", around(high)),
            "condition_damage": (("condition", "azimuth"), around(nominal)),
            "idling_damage": ("azimuth", around(np.maximum(means[0, 0] - producing, 0.0))),
        }
    )


def _average(runs: Floats, conditions: Space, share: float) -> tuple[Floats, Floats, Floats]:
    """`share` times the mean over the seeds, and how much less or more the nominal one may be.

    The failed runs may have done nothing, or each as much as the worst run seen.
    """
    missing = np.isnan(runs[:, :, 0, 0])
    if missing.all():
        raise MudlineError(
            "Every run of the nominal system failed, or every one of its downtime. "
            "`mudline status` lists the causes."
        )
    filled = share * (fill_gaps(runs, conditions) if np.isnan(runs).any() else runs)
    stand_ins = filled[:, :, 0][missing].sum(axis=0) / missing.size
    worst = missing.mean() * filled[:, :, 0].max(axis=(0, 1))
    return filled.mean(axis=1), stand_ins, worst - stand_ins


def _check_failures(study: Study, failed: list[dict[str, Any]]) -> None:
    if len(failed) <= study.config.failures.tolerance * study.runs:
        return
    lines = [f"{len(failed):,} of {study.runs:,} runs failed:"]
    for entry in failed[:_LISTED]:
        lines.append(
            f"- {entry['case']}: {entry['cause']}"
            + (f" See {entry['folder']}" if entry["folder"] else "")
        )
    if len(failed) > _LISTED:
        lines.append(f"- and {len(failed) - _LISTED:,} more.")
    if any(entry["folder"] for entry in failed):
        lines.append(
            "All other runs are stored. Mend the cause and start again, which retries only these."
        )
    else:
        lines.append(
            "These runs are stored, but do not suit the present details or crop. Change those. "
            "If the solver must write more, a new simulator.version repeats all runs."
        )
    if (share := len(failed) / study.runs) < MAX_TOLERANCE:
        lines.append(f"To go on without them, set failures.tolerance above {share:.3g}.")
    raise MudlineError("\n".join(lines))


def _general_warnings(study: Study, failed: int) -> list[str]:
    config, warnings = study.config, []
    if failed:
        warnings.append(
            f"{failed:,} of {study.runs:,} runs failed, {failed / study.runs:.1%} of the "
            "simulated lifetime. Like runs stand in for them, and the interval allows each "
            "failed nominal run anything from no damage to that of the worst run seen."
        )
    if config.design.conditions < _FEW_CONDITIONS:
        warnings.append(
            f"With only {config.design.conditions} conditions the rare, harmful ones are likely "
            "to be missed, and the interval itself is unsure. Use 100 or more for a result to "
            "rely on."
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
