"""One stored run's stress, for the report to show."""

from contextlib import suppress

import numpy as np

from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns
from mudline.report.view import Sample
from mudline.results.lifetime import DetailDamage
from mudline.store.files import read_hdf5
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.counting import stress_history
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study


def sample_of(study: Study, detail: Detail, damage: DetailDamage) -> Sample | None:
    """From the condition with the largest share of the damage whose first run has its series."""
    if detail.is_interpolated:
        return None
    main, azimuth = study.main, float(damage.data["azimuth"][damage.governing])
    campaign, stored = Campaign(main, damage.data), StoredRuns(Launch(study), main, verifies=False)
    for condition in np.argsort(-damage.contributions["damage"].to_numpy()).tolist():
        first = condition * main.repetitions * damage.data.sizes["system_point"]
        (realisation,) = campaign.realisations(range(first, first + 1))
        for point, shown in stored.shown(realisation).items():
            with suppress(MudlineError, OSError), read_hdf5(shown.path) as file:
                series, case = crop_run(read_series(file[point]), main), realisation.nominal
                values = stress_history(series, detail, azimuth, case.wind_direction)
                unit = "MPa" if detail.is_section else series.units[detail.required[0]]
                return Sample(series.time, values, unit, str(case))
    return None
