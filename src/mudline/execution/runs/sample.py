"""One run's stress, for the report to show."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns
from mudline.outputs.series import Series
from mudline.report.view import Sample
from mudline.results.lifetime import DetailDamage
from mudline.store.files import read_hdf5
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.counting import stress_history
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign, Realisation
from mudline.study.study import Study

_TRIED = 5


def sample_of(study: Study, detail: Detail, damage: DetailDamage) -> Sample | None:
    """From the condition with the largest share of the damage, unless its run failed."""
    campaign, size = Campaign(study.main, damage.data), study.main.runs_per_condition
    azimuth, shares = (
        float(damage.data["azimuth"][damage.governing]),
        damage.contributions["damage"].to_numpy(),
    )
    for condition in np.argsort(-shares)[:_TRIED].tolist():
        (realisation,) = campaign.realisations(range(condition * size, condition * size + 1))
        with suppress(MudlineError, OSError):
            if series := _series(study, realisation):
                series, case = crop_run(series, study.main), realisation.nominal
                values = stress_history(series, detail, azimuth, case.wind_direction)
                unit = "MPa" if detail.is_section else series.units[detail.required[0]]
                return Sample(series.time, values, unit, str(case))
    return None


def _series(study: Study, realisation: Realisation) -> Series | None:
    """A run of the built-in simulator is quicker to repeat than to keep."""
    for point, stored in (
        StoredRuns(Launch(study), study.main, verifies=False).series(realisation).items()
    ):
        with read_hdf5(stored.path) as file:
            return read_series(file[point])
    if study.main.simulator.capabilities.is_external:
        return None
    return study.main.simulator.run(realisation.nominal, None, Path())
