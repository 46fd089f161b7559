"""One run's stress, for the report to show."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns
from mudline.fatigue import Section
from mudline.fatigue.section import angles_of_bearings
from mudline.outputs.series import Series
from mudline.report.view import Sample
from mudline.results.verdicts import worst_azimuth
from mudline.store.files import read_hdf5
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign, Realisation
from mudline.study.study import Study

_TRIED = 5


def sample_of(study: Study, detail: Detail, lifetime: xr.Dataset, shares: Floats) -> Sample | None:
    """From the condition with the largest of the `shares` of the damage, unless its run failed."""
    campaign, size = Campaign(study, lifetime), study.config.runs_per_condition
    bearing = float(lifetime["azimuth"][worst_azimuth(lifetime["damage"].data[0])])
    for condition in np.argsort(-shares)[:_TRIED].tolist():
        (realisation,) = campaign.realisations(range(condition * size, condition * size + 1))
        with suppress(MudlineError, OSError):
            if series := _series(study, realisation):
                series, case = crop_run(series, study), realisation.nominal
                names = {key: name for key, name in detail.loads.items() if name in series.channels}
                loads = {key: series.channels[name] for key, name in names.items()}
                if not detail.is_section:
                    return Sample(
                        series.time, loads["value"], series.units[names["value"]], str(case)
                    )
                section = Section(detail.settings.diameter or 0.0, detail.settings.wall or 0.0)
                angles = angles_of_bearings([bearing], case.wind_direction)
                (stress,) = section.stresses(loads, angles, detail.settings.stress)
                return Sample(series.time, stress, "MPa", str(case))
    return None


def _series(study: Study, realisation: Realisation) -> Series | None:
    """A run of the built-in simulator is quicker to repeat than to keep."""
    for point, stored in StoredRuns(Launch(study), verifies=False).series(realisation).items():
        with read_hdf5(stored.path) as file:
            return read_series(file[point])
    if study.simulator.external:
        return None
    return study.simulator.run(realisation.nominal, None, Path())
