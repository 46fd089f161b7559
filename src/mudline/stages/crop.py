"""Stage 5: leave out the transient, and make sure that what is left can be counted."""

import json
from pathlib import Path

import numpy as np

from mudline.errors import RunError, suggest
from mudline.outputs.series import Series
from mudline.stages.campaign import Campaign
from mudline.stages.details import Detail
from mudline.stages.launch import Launch
from mudline.stages.ledger import Ledger, cycles_kind
from mudline.stages.study import Study
from mudline.store.files import read_hdf5, write_hdf5
from mudline.store.series import read_series, write_series
from mudline.units import is_unit

_SHORTFALL = 0.01
_GAP = 0.05
_FEWEST_SAMPLES = 4
_ROUNDING = 1e-12


def crop_run(series: Series, study: Study) -> Series:
    """The channels in use, after the crop. A series that would count as no damage is an error."""
    start, end = study.config.crop.seconds, study.config.simulator.duration
    cropped = series.select(study.channels).after(start)
    steps = np.diff(cropped.time)
    if len(cropped.time) < _FEWEST_SAMPLES or (
        cropped.duration + 2.001 * np.median(steps) < (1 - _SHORTFALL) * (end - start)
    ):
        raise RunError(
            f"The output is too short: it has {len(cropped.time)} samples over "
            f"{cropped.duration:g} s after the crop, and must cover {start:g} to {end:g} s."
        )
    if steps.max() > max(_GAP * cropped.duration, 3 * np.median(steps)):
        raise RunError(
            f"The output has a gap of {steps.max():g} s after {cropped.time[steps.argmax()]:g} s."
        )
    for detail in study.details:
        for name in detail.required:
            if name not in series.channels:
                raise RunError(
                    f"The output has no channel '{name}'. {suggest(name, series.channels)}"
                )
        _check_channels(cropped, detail)
    return cropped


def is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())


def _check_channels(series: Series, detail: Detail) -> None:
    for name, values in series.select(detail.loads.values()).channels.items():
        unit, expected = series.units[name], detail.units.get(name)
        if not is_unit(unit) or expected not in (None, unit):
            problem = f"the unit '{unit}', which is unknown or does not fit" if unit else "no unit"
            raise RunError(
                f"The channel '{name}' has {problem}. Write it as in '{name} [k{expected or 'N'}]'."
            )
        if not np.isfinite(values).all():
            moment = series.time[np.argmin(np.isfinite(values))]
            raise RunError(f"The channel '{name}' is not a finite number at {moment:g} s.")
    if all(is_constant(series.channels[name]) for name in detail.required):
        names = " and ".join(f"'{name}'" for name in detail.required)
        raise RunError(f"The load is constant in {names}, which would mean an infinite life.")


def crop_block(launch: Launch, runs: range, design_file: Path, output: Path) -> None:
    """Write the cropped series of those runs whose cycles are not yet stored with this curve."""
    study, ledger, glance = (
        launch.study,
        Ledger(launch, verifies=True),
        Ledger(launch, verifies=False),
    )
    rejected, kinds = {}, [cycles_kind(detail) for detail in study.details]
    with write_hdf5(output) as cropped:
        for realisation in Campaign.read(study, design_file).realisations(runs):
            cycles = [ledger.cycles(realisation, detail) for detail in study.details]
            wanted = [
                point
                for point in glance.series(realisation)
                if not all(
                    point in held and held[point].kind == kind
                    for held, kind in zip(cycles, kinds, strict=True)
                )
            ]
            series = ledger.series(realisation) if wanted else {}
            for stored in {series[point] for point in wanted if point in series}:
                with read_hdf5(stored.path) as file:
                    for point in (point for point in wanted if series.get(point) == stored):
                        name = realisation.run_name(point)
                        try:
                            write_series(cropped, name, crop_run(read_series(file[point]), study))
                        except RunError as error:
                            rejected[name] = str(error)
        cropped["rejected"] = json.dumps(rejected)
    print(f"{len(rejected)} stored runs do not suit the present settings.")
