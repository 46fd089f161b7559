"""A finished study as a file of load surrogates, and that file applied to another site."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.config.site_models import PARTITIONS, WATER
from mudline.design.positive import POWER
from mudline.design.sampling import stratified
from mudline.errors import InputError
from mudline.loadcases.case import AIR, CONDITION
from mudline.operating import OperatingRange
from mudline.results.lifetime import DetailDamage, LifetimeDamage, governing_azimuth
from mudline.store.files import DamagedFileError, note, read_netcdf, write_netcdf
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.basis.details import even_azimuths
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.reference import REFERENCE
from mudline.study.study import Study
from mudline.surrogate.loads import LoadSurrogate, ModelUncertainty, model_uncertainty
from mudline.surrogate.sites import INPUTS, DamageSurrogate
from mudline.units import YEAR

_MOST_ROWS = 65_536
_REFERENCE = "reference solver"
_PARTS = ("inputs", "loads", "parameters")


def train(
    study: Study, lifetime: LifetimeDamage, kind: str, output: Path
) -> dict[str, ModelUncertainty]:
    """Gives, for each detail, the error of single conditions as the others predict them."""
    if study.main.is_listed:
        raise InputError("A load set spans no domain. Train on a study with a site.")
    if study.config.design.method == "binning":
        raise InputError("Lumped bins span no domain. Train on design.method: halton.")
    conditions, operating = _conditions(study, lifetime.data), study.outline.operation.range
    variables, errors = {}, {}
    for number, detail in enumerate(study.details):
        damage = lifetime.of(detail.name).data["condition_damage"].data[:, : detail.azimuths]
        surrogate = DamageSurrogate.fit(conditions, damage / lifetime.seconds, operating, kind)
        for state, model in surrogate.states.items():
            for part in _PARTS:
                name, values = f"{state}_{number}_{part}", getattr(model, part)
                variables[name] = [f"{name}_{axis}" for axis in range(values.ndim)], values
        models = surrogate.states.values()
        direct = np.concatenate([model.loads.max(axis=1) for model in models])
        left = np.concatenate([(model.loads - model.residuals).max(axis=1) for model in models])
        both = (direct > 0) & (left > 0)
        errors[detail.name] = model_uncertainty(direct[both], left[both])
    names = [detail.name for detail in study.details]
    notes = {"kind": kind, "inputs": INPUTS, "details": names, "operating": operating}
    write_netcdf(output, xr.Dataset(variables), **notes, trained_for=_identity(study))
    return errors


def apply(study: Study, path: Path, lifetime: LifetimeDamage | None) -> dict[str, Any]:
    """The nominal system's lifetime damage at the study's site, without a run, as `mudline apply`
    prints it. It is compared with the study's own `lifetime` damage, if that is known."""
    if study.main.is_listed:
        raise InputError("A surrogate is applied to a site, and a load set has none.")
    stored = _read(path, study)
    site, operating = site_of(study), tuple(note(stored, "operating"))
    conditions = _conditions(study, site.data)
    rows, shares = stratified(np.column_stack(list(conditions.values())), _MOST_ROWS)
    conditions = {name: values[rows] for name, values in conditions.items()}
    speed, warnings, details = conditions["wind_speed"], list(site.warnings), {}
    is_corrected_alone = bool(note(stored, "trained_for").get(_REFERENCE) and not study.reference)
    if is_corrected_alone:
        warnings.append(
            f"{path} was trained with a reference solver, which this config lacks. The damage is "
            "that solver's, and not the twin's."
        )
    if not study.config.simulator.idling:
        shares = shares * OperatingRange(*operating).covers(speed)
        warnings.append(
            f"{1 - shares.sum():.1%} of the time is outside the operating range, and adds no "
            "damage here."
        )
    for detail in study.details:
        rates, outside = _surrogate(stored, detail.name).predict(conditions)
        damage = shares @ rates * study.config.fatigue.lifetime_years * YEAR
        worst = governing_azimuth(damage)
        direct = None
        if lifetime and damage[worst] > 0 and not is_corrected_alone:
            direct = _direct(lifetime.of(detail.name), damage[worst])
        parts = shares * rates[:, worst]
        details[detail.name] = result = {
            "damage": float(damage[worst]),
            "azimuth": float(even_azimuths(len(damage))[worst]) if detail.is_section else None,
            "time_outside": float(shares @ outside),
            "damage_outside": float(parts @ outside / (parts.sum() or 1.0)),
            "direct": direct,
        }
        if result["time_outside"]:
            warnings.append(
                f"{detail.name}: {result['time_outside']:.2%} of the time is outside the trained "
                f"domain, with {result['damage_outside']:.1%} of the predicted damage. There the "
                "surrogate extrapolates, and may be far off. Train it on a wider domain."
            )
    return {"name": study.config.name, "details": details, "warnings": warnings}


def _direct(damage: DetailDamage, predicted: float) -> dict[str, Any]:
    """The study's own damage, and the bias of the surrogate's load."""
    found = damage.estimate(None)
    ends = found.value, found.low, found.high or 0.0
    bias, low, high = ((end / predicted) ** (1 / POWER) for end in ends)
    return {
        "damage": found.value,
        "bias": bias,
        "bias_interval": None if found.high is None else [low, high],
        "accuracy": ModelUncertainty(bias, math.nan).accuracy,
    }


def _conditions(study: Study, dataset: xr.Dataset) -> dict[str, Floats]:
    if study.outline.floats:
        raise InputError(
            "A load surrogate takes the loads to turn with the wind, and a floater's do not. Run "
            "the study itself at each site."
        )
    of_site = (name for name in (*WATER, *PARTITIONS) if name not in study.config.design.variables)
    if given := [name for name in of_site if name in dataset.variables]:
        raise InputError(
            f"A load surrogate has no input for the site's {given[0]}, and would ignore it. Leave "
            "it out of the site, or for wind sea and swell set site.partitions: false."
        )
    count = dataset["wind_speed"].size
    usual = {name: np.full(count, value) for name, value in study.usual_air.items()}
    return {
        name: dataset[name].to_numpy() if name in dataset.variables else usual[name]
        for name in (*CONDITION, *AIR)
    }


def _identity(study: Study) -> dict[str, Any]:
    """What a surrogate's damage holds for."""
    operating = study.outline.operation.model_dump().values()
    return {
        "turbine or simulator": study.store_names[MAIN],
        **({_REFERENCE: study.store_names[REFERENCE]} if study.reference else {}),
        "operation": [*operating, study.config.idle_share],
        "spreading": study.site.spreading and study.site.spreading.model_dump(),
        **{f"detail {each.name}": [each.count_key, each.curve_key] for each in study.details},
    }


def _read(path: Path, study: Study) -> xr.Dataset:
    try:
        stored = read_netcdf(path)
        trained = note(stored, "trained_for")
    except (DamagedFileError, KeyError):
        raise InputError(f"{path} is missing, damaged, or no file of `mudline train`.") from None
    if changed := [key for key, value in _identity(study).items() if trained.get(key) != value]:
        raise InputError(
            f"{path} was not trained for this study's {' and '.join(changed)}. Give both studies "
            "the same turbine, simulator, reference, operation, spreading, crop and fatigue "
            "settings."
        )
    return stored


def _surrogate(stored: xr.Dataset, detail: str) -> DamageSurrogate:
    number, states = note(stored, "details").index(detail), {}
    for state in ("producing", "idling"):
        if f"{state}_{number}_inputs" in stored:
            inputs, loads, parameters = (stored[f"{state}_{number}_{part}"].data for part in _PARTS)
            states[state] = LoadSurrogate(inputs, loads, (0,), note(stored, "kind"), parameters)
    return DamageSurrogate(states, tuple(note(stored, "operating")))
