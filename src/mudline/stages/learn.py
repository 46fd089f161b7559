"""Between two cycles of learning: the next conditions, or the end."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mudline.design.learning import next_batch
from mudline.design.space import Space
from mudline.store.files import note, read_netcdf, write_netcdf
from mudline.study.analysis.averaging import rates_of, runs_of, tolerated_failures
from mudline.study.analysis.conditions import CIRCULAR, conditions_of, selection_of
from mudline.study.study import Study


def write_cycle(
    study: Study, site_file: Path, design_file: Path, blocks: Sequence[Path], output: Path
) -> None:
    """`output` is the design so far. It has the attribute `finished` if nothing was added."""
    site, design, settings = read_netcdf(site_file), read_netcdf(design_file), study.config.design
    (rows, selection), count = selection_of(study, site, design), design.sizes["condition"]
    tolerated_failures(study, blocks, count * study.config.runs_per_condition)
    conditions = Space.of(selection.design.points, CIRCULAR, selection.candidates)
    rates = [
        rates_of(study, detail, runs_of(study, detail, blocks, len(conditions)), conditions)
        for detail in study.details
    ]
    picks, variations = next_batch(
        selection,
        [(own.nominal, own.noise) for own in rates],
        min(settings.learning.batch, settings.conditions - count),
        settings.learning.target,
        settings.method,
        settings.learning.correlation,
    )
    by_detail = {detail.name: own for detail, own in zip(study.details, variations, strict=True)}
    history = note(design, "learning") if "learning" in design.attrs else []
    indices = np.r_[selection.design.indices, picks]
    grown = replace(selection.design, points=selection.candidates[indices], indices=indices)
    write_netcdf(
        output,
        conditions_of(site, rows, grown).assign({name: design[name] for name in settings.nominal}),
        learning=[*history, {"conditions": count, "variation": by_detail}],
        **({} if len(picks) else {"finished": True}),
    )
    print(f"{count} conditions leave a coefficient of variation of {max(variations):.2%}.")
