"""A site's candidate conditions, each standing for an equal share of the lifetime."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mudline.config.site import DEFAULT_INTENSITY, SiteSettings
from mudline.config.site_models import PARTITIONS
from mudline.errors import InputError
from mudline.site.checks.physics import STEEPEST, steepness
from mudline.site.cleaning import complete_calms
from mudline.site.columns.names import DIRECTIONS, SYSTEM_DIRECTIONS, VARIABLES
from mudline.site.columns.sheets import Findings
from mudline.site.models import MODELS
from mudline.site.models.checking import check_model
from mudline.site.partitions.borrowing import borrow_partitions
from mudline.site.partitions.completing import check_partitions
from mudline.site.seasons import repeat_by_weight
from mudline.site.stated import class_intensity, draw_stated, draw_water
from mudline.site.survey import Survey, survey_records
from mudline.site.timeline import in_time_order
from mudline.site.turbulence import design_turbulence, draw_turbulence
from mudline.site.water import check_water

_DECIMALS = 4
_FEWEST_FITTED = 100
_SHOWN_ROWS = 2000


@dataclass(frozen=True)
class Site:
    """The wind and wave conditions that a turbine meets, as `read_site` returns them.

    Each `row` of `conditions` stands for an equal share of the lifetime. Its variables are the mean
    `wind_speed` and its standard deviation `wind_std` at the hub (m/s), the significant wave height
    `hs` (m), the peak period `tp` (s), and `wind_direction` and `wave_direction`, from which they
    come (degrees clockwise from north). It may also have `shear_exponent`, `air_density` (kg/m^3),
    `inflow_angle` (degrees), `water_level` (m), `current_speed` (m/s) and `current_direction`,
    which is where the current goes. If the sea is partitioned, `hs`, `tp` and `wave_direction` are
    still the total's, beside `wind_sea_hs`, `wind_sea_tp` and `wind_sea_direction`, and the same
    three of the `swell`.

    `rows` counts the rows that were read, and `dropped` those that were left out, by reason.
    `sources` names the column or distribution behind each variable, and `warnings` say what was
    assumed. `facts` has the unused columns, the coverage by month and the check of any fitted
    model. With such a model, `record` has some of the rows that it was fitted to.

    `timeline` is the record in time order, or None if it has no times. Each `period` is a usable
    row within the bounds, once, whatever the reweighting or the model. It has the variables of
    `conditions`, the `time` since the first row (s), which rises strictly and has the record's
    gaps, and the `step` that the row stands for (s). `time.attrs["start"]` is the first row's date.
    """

    conditions: xr.Dataset
    rows: int
    dropped: dict[str, int]
    sources: dict[str, str]
    warnings: list[str]
    facts: dict[str, Any] = field(default_factory=dict)
    record: xr.Dataset | None = None
    timeline: xr.Dataset | None = None


def read_site(
    settings: SiteSettings, *, hub_height: float, seed: int = 0, has_downtime: bool = False
) -> Site:
    """Read or draw the conditions that `settings` describe, and return them as a `Site`.

    The wind is scaled to `hub_height` (m). `seed` fixes all random draws, such as those of missing
    turbulence. An `InputError` lists what the files leave open. That includes a column which could
    show the turbine's status, unless `has_downtime` says that the study allows for downtime.
    """
    facts: dict[str, Any] = {"model": settings.model.kind if settings.records else "stated"}
    survey, record, rows, dropped = None, None, 0, dict[str, int]()
    if settings.records:
        survey = survey_records(settings, hub_height, has_downtime=has_downtime)
        findings, rows, dropped = survey.findings, survey.rows, survey.dropped
        stop_for_questions(findings)
        sources = {key: column["source"] for key, column in survey.columns.items()}
        table = survey.table[[key for key in VARIABLES if key in survey.table]]
        facts |= {"usable": len(table), "files": survey.files, "days_by_month": survey.days}
        facts["unused"] = survey.unused
        facts["wind_height"] = survey.columns["wind_speed"]["height"]
        table = table.iloc[repeat_by_weight(survey.weights)].reset_index(drop=True)
    else:
        findings = Findings()
        table, sources, facts["unused"] = draw_stated(settings, hub_height, seed, findings)
        check_partitions(table, settings, findings)
        stop_for_questions(findings)
    measured = [key for key in table if table[key].notna().all()]
    if settings.model.kind != "record":
        fitted = _fitted_rows(table, settings, seed, findings)
        totals = fitted.drop(columns=list(PARTITIONS), errors="ignore")
        facts["check"] = asdict(check_model(totals, settings.model, seed, findings))
        table = MODELS[settings.model.kind](totals, settings.model, seed, findings)
        if "swell_hs" in fitted:
            table = borrow_partitions(table, fitted)
            findings.note("Each drawn sea takes its wind sea and swell from the most like row.")
        shown = np.linspace(0, len(fitted) - 1, min(len(fitted), _SHOWN_ROWS), dtype=int)
        record = _dataset(_completed(fitted.iloc[shown], settings, seed, Findings()))
    drawn = draw_water(table, settings, seed, findings)
    sources |= dict.fromkeys(drawn, "a distribution, independent of the waves")
    table = _completed(complete_calms(table.assign(**drawn)), settings, seed, findings)
    check_water(table, findings)
    timeline = _timeline(survey, table, settings, seed) if survey else None
    table = _within_bounds(table, settings, findings)
    if not settings.records:
        _check_steepness(table, findings)
    facts |= {"candidates": len(table), "given": measured}
    return Site(_dataset(table), rows, dropped, sources, findings.notes, facts, record, timeline)


def _timeline(
    survey: Survey, candidates: pd.DataFrame, settings: SiteSettings, seed: int
) -> xr.Dataset | None:
    if survey.steps is None:
        return None
    table = candidates
    if settings.model.kind != "record" or np.ptp(survey.weights):
        table = survey.table[[key for key in VARIABLES if key in survey.table]]
        drawn = draw_water(table, settings, seed, Findings())
        table = _completed(complete_calms(table.assign(**drawn)), settings, seed, Findings())
    time = np.where(_is_within_bounds(table, settings), survey.table["time"], np.nan)
    return in_time_order(_dataset(table, np.float32), time, survey.steps)


def stop_for_questions(findings: Findings, what: str = "site") -> None:
    texts = [question.text for question in findings.questions]
    if texts:
        listed = "".join(f"\n- {text}" for text in texts)
        raise InputError(texts[0] if len(texts) == 1 else f"The {what} leaves these open:{listed}")


def _fitted_rows(
    table: pd.DataFrame, settings: SiteSettings, seed: int, findings: Findings
) -> pd.DataFrame:
    if len(table) < _FEWEST_FITTED:
        raise InputError(
            f"site.model: {len(table)} rows are too few to fit a model to; it takes "
            f"{_FEWEST_FITTED}. Use a longer record, or the record itself."
        )
    samples, kind = settings.model.samples, settings.model.kind
    findings.note(f"The conditions are {samples:,} draws from a {kind} model of the record.")
    if "wind_std" in table and table["wind_std"].isna().any():
        return _completed(table, settings, seed, findings)[list(table)]
    return table


def _completed(
    table: pd.DataFrame, settings: SiteSettings, seed: int, findings: Findings
) -> pd.DataFrame:
    table = table.round(_DECIMALS)
    present = [key for key in DIRECTIONS if key in table]
    for key in DIRECTIONS:
        table[key] = table[key if key in present else present[0]] if present else 0.0
        table[key] = (table[key] % 360).round(_DECIMALS) % 360
    for key in SYSTEM_DIRECTIONS if "swell_hs" in table else ():
        table[key] = (table.get(key, table["wave_direction"]) % 360).round(_DECIMALS) % 360
    if not settings.waves:
        table[["hs", "tp"]] = 0.0
        findings.note(
            "The study has no waves: the damage is that of wind alone, for the whole lifetime."
        )
    elif len(present) < 2:
        findings.note(
            "The site lacks the direction of wind or waves, so the two are aligned for the whole "
            "lifetime. That leaves out the poorly damped side-to-side motion in cross seas."
        )
    if not present:
        findings.note("The site has no directions, so all loads come from the north.")
    _complete_turbulence(table, settings, seed, findings)
    return table


def _complete_turbulence(
    table: pd.DataFrame, settings: SiteSettings, seed: int, findings: Findings
) -> None:
    measured = table["wind_std"] if "wind_std" in table else pd.Series(np.nan, table.index)
    if measured.notna().all():
        return
    intensity = settings.turbulence_intensity or DEFAULT_INTENSITY
    intensity = class_intensity(settings.iec_class) if settings.iec_class else intensity
    speed = table["wind_speed"].to_numpy()
    if settings.turbulence_model == "design":
        modelled = design_turbulence(speed, intensity)
        how = "is the 90% design value of IEC 61400-1's normal turbulence model (editions 3 and 4)"
        other = ""
    else:
        heading = ((table["wind_direction"] - table["wave_direction"]) % 360).round(_DECIMALS) % 360
        others = np.column_stack([table["hs"], table["tp"], heading])
        modelled = draw_turbulence(speed, others, intensity, seed)
        how = "is drawn from IEC 61400-1's normal turbulence model (edition 3, lognormal)"
        other = " site.turbulence_model: design takes its 90% design value in place of the draws."
    table["wind_std"] = np.where(measured.isna(), modelled.round(_DECIMALS), measured)
    share = "" if measured.isna().all() else f" for {measured.isna().mean():.1%} of the time"
    findings.note(
        f"The site has no turbulence data{share}. The standard deviation of wind speed {how}, with "
        f"a reference intensity of {intensity:g}.{other}"
    )


def _steepness(table: pd.DataFrame) -> pd.Series:
    return steepness(table["hs"], table["tp"]).fillna(0.0)


def _check_steepness(table: pd.DataFrame, findings: Findings) -> None:
    if (share := (_steepness(table) > STEEPEST).mean()) > 0.001:
        findings.note(
            f"{share:.1%} of the sea states are steeper than 1 in 15, which real ones are not. "
            "Short, high waves overstate the damage. site.bounds.steepness leaves them out."
        )


def _is_within_bounds(table: pd.DataFrame, settings: SiteSettings) -> np.ndarray:
    inside = np.ones(len(table), dtype=bool)
    for key, span in settings.bounds:
        if span and (settings.waves or key.startswith("wind")):
            values = _steepness(table) if key == "steepness" else table[key]
            inside &= values.between(*span).to_numpy()
    return inside


def _within_bounds(table: pd.DataFrame, settings: SiteSettings, findings: Findings) -> pd.DataFrame:
    inside = _is_within_bounds(table, settings)
    if not inside.any():
        raise InputError("No condition is within site.bounds. Widen them, and check their units.")
    if not inside.all():
        findings.note(
            f"{1 - inside.mean():.2%} of the time is outside site.bounds and is left out. The rest "
            "stands for the whole lifetime, so the damage is that of a site without those "
            "conditions."
        )
    return table[inside]


def _dataset(table: pd.DataFrame, dtype: type = float) -> xr.Dataset:
    units = {key: {"units": quantity.unit} for key, quantity in VARIABLES.items() if key in table}
    values = {key: table[key].to_numpy(dtype=dtype) + 0.0 for key in units}
    return xr.Dataset({key: ("row", values[key], units[key]) for key in units})
