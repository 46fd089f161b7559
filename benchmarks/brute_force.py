"""Every row of a site simulated at a study's defaults, for studies to draw their runs from."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from benchmarks.damages import RECORDS
from mudline.arrays import Floats, Indices
from mudline.config import load_config
from mudline.design.importance import severity
from mudline.results.conditions import SiteConditions
from mudline.store.counts import Counts
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.counting import count_run
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study
from mudline.units import YEAR

_MOST_SEEDS = 12
NOMINAL = ((1.0, 0.0),)


def config_of(record: str, **design: Any) -> dict[str, Any]:
    pattern, height = RECORDS[record]
    site = {"records": [str(Path(os.environ["MUDLINE_TEST_DATA"], "sites", pattern))]}
    return {"name": record, "site": site | {"wind_height": height}, "design": design}


def study_of(record: str, **design: Any) -> Study:
    return Study.of(load_config(overrides=config_of(record, **design)))


@dataclass(frozen=True)
class BruteForce:
    """The `counts` of the mudline for each of the `rows` of the `site` in order, and for each at
    the system `points` in turn."""

    site: SiteConditions
    rows: Indices
    counts: Counts
    points: Sequence[tuple[float, float]]

    @classmethod
    def of(
        cls,
        record: str,
        folder: Path,
        most: int = 9000,
        points: Sequence[tuple[float, float]] = NOMINAL,
    ) -> Self:
        """A long record is thinned evenly to the `most` rows. A harsh row, which a study draws
        again and again, gets several seeds. The runs are kept in `folder` for the next time."""
        study = study_of(record, seeds=1, system_points=1)
        site = site_of(study)
        step = -(-site.data.sizes["row"] // most)
        site = site.model_copy(update={"data": site.data.isel(row=slice(None, None, step))})
        table = site.table(site.variables)
        guess = severity(table.to_numpy(), study.outline.operation.range)
        rows = np.repeat(np.arange(len(table)), np.rint(guess / 2).clip(1, _MOST_SEEDS).astype(int))
        if not (kept := folder / f"{record}_{most}_{len(points)}.npz").exists():
            plan = xr.Dataset({name: ("condition", table[name].iloc[rows]) for name in table})
            plan = plan.assign(
                soil=("system_point", np.array(points)[:, 0]),
                yaw=("system_point", np.array(points)[:, 1]),
            )
            folder.mkdir(parents=True, exist_ok=True)
            np.savez(kept, **vars(_simulate(study, Campaign(study.main, plan))))
        with np.load(kept) as stored:
            return cls(site, rows, Counts(*(stored[item.name] for item in fields(Counts))), points)

    @property
    def damage(self) -> Floats:
        """Each nominal run's in 25 years (run, azimuth)."""
        rates = self.counts.damage[:, 0] / self.counts.duration[:, None]
        return rates[:: len(self.points)] * 25 * YEAR

    @property
    def truth(self) -> float:
        """The mean over the rows of each row's mean over its seeds, at the governing azimuth."""
        seeds = np.bincount(self.rows)
        return float((1 / seeds[self.rows] @ self.damage).max() / len(seeds))

    def any_run_of(self, rows: Indices, rng: np.random.Generator) -> Indices:
        return np.searchsorted(self.rows, rows) + rng.integers(np.bincount(self.rows)[rows])


def _simulate(study: Study, campaign: Campaign) -> Counts:
    main, detail, parts = study.main, study.details[0], []
    curve = detail.curve()
    with threadpool_limits(1):
        for realisation in campaign.realisations():
            wind = main.simulator.make_wind(realisation.nominal)
            for case in map(realisation.case, realisation.numbers):
                series = crop_run(main.simulator.run(case, wind, Path()), main)
                parts.append(count_run(series, detail, curve, case.wind_direction))
    return Counts.join(parts)
